"""Each group's one answer, and how the answers are made to add up to the known total."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from core.missed.count_models import TRUNCATED_MODELS
from core.missed.estimates import Fit, MissedEstimate, widened_to
from core.missed.request import AVERAGE, MissedRequest
from core.numerics import Interval

REMAINDER = "remainder"
_SUPPORTED = 0.05  # A family with less weight hardly moves the median.


@dataclass(frozen=True)
class Verdict:
    """The number who were negative every time, and its plausible range. `lead` is the method's key.

    `alone` and `uncapped` are the same from the group's own counts, whatever the known total.
    `best` has the lowest AIC, and `weights` are the families' in the average.
    """

    missed: float | None
    plausible: Interval
    lead: str | None
    alone: float | None
    uncapped: Interval
    best: str
    weights: Mapping[str, float]

    @property
    def supported(self) -> tuple[str, ...]:
        """The count models that carry weight in the average, the heaviest first."""
        keys = (key for key, each in self.weights.items() if each >= _SUPPORTED and key in TRUNCATED_MODELS)
        return tuple(sorted(keys, key=lambda key: -self.weights[key]))


def own_verdict(
    estimates: Mapping[str, MissedEstimate],
    fits: Mapping[str, Fit],
    weights: Mapping[str, float],
    request: MissedRequest,
) -> Verdict:
    wanted = (request.regression_key, AVERAGE) if request.lead == "regression" else (AVERAGE,)
    lead = next((key for key in wanted if estimates[key].missed is not None), None)
    limits = estimates[AVERAGE].interval or (0.0, math.inf)
    missed = estimates[lead].missed if lead else None
    plausible = limits if missed is None else widened_to(missed, *limits)
    best = min((key for key in fits if key in TRUNCATED_MODELS), key=lambda key: fits[key].aic)
    return Verdict(missed, plausible, lead, missed, plausible, best, weights)


def within(verdicts: Sequence[Verdict], room: float) -> list[Verdict]:
    """Estimates that together exceed `room` shrink in proportion, and no range goes beyond it."""
    wanted = sum(each.missed or 0.0 for each in verdicts)
    shrunk = []
    for each in verdicts:
        low, high = (min(end, room) for end in each.plausible)
        if each.missed is not None and wanted > room:
            each = replace(each, missed=each.missed / wanted * room)
        shrunk.append(replace(each, plausible=(min(low, high if each.missed is None else each.missed), high)))
    return shrunk


def taking_the_rest(verdict: Verdict, others: Sequence[Verdict], total: float) -> Verdict:
    least, most = (max(total - sum(each.plausible[end] for each in others), 0.0) for end in (1, 0))
    numbers = [each.missed for each in others if each.missed is not None]
    if len(numbers) < len(others):
        return replace(verdict, missed=None, plausible=(least, most), lead=None)
    left = max(total - math.fsum(numbers), 0.0)
    return replace(verdict, missed=left, plausible=widened_to(left, least, most), lead=REMAINDER)
