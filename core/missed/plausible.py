"""One range from many models, and the estimate that leads the headline."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from core.missed.any_mixture import AnyMixture
from core.missed.count_models import TRUNCATED_MODELS
from core.missed.estimates import Fit, MissedEstimate, widened_to
from core.missed.request import MissedRequest
from core.numerics import Interval

AIC_MARGIN = 6.0  # A model this far behind has an Akaike weight a twentieth of the best one's.


@dataclass(frozen=True)
class Verdict:
    """What the methods say together. Methods are named by their keys.

    `supported` are the count models whose intervals the range holds; `redundant` ones fit as well but add
    nothing to a simpler model. `lead` gives the headline number.
    `regression_objection` is why the regression does not: "none made", "fit" or "total".
    `floor` is the one used for the any-mixture upper limit. `uncapped` ignores the known total.
    """

    plausible: Interval
    uncapped: Interval
    best: str
    supported: tuple[str, ...]
    redundant: tuple[str, ...]
    lead: str | None
    regression_objection: str
    floor: float | None


def combine_estimates(
    estimates: Mapping[str, MissedEstimate],
    fits: Mapping[str, Fit],
    mixture: AnyMixture,
    request: MissedRequest,
    all_negative: int | None,
) -> Verdict:
    ranked = sorted((key for key in fits if key in TRUNCATED_MODELS), key=lambda key: fits[key].aic)
    cap = math.inf if all_negative is None else float(all_negative)
    limit = fits[ranked[0]].aic + AIC_MARGIN
    near = [key for key in ranked if fits[key].aic <= limit]
    redundant = tuple(key for key in near if _redundant(key, fits))
    supported = tuple(key for key in near if key not in redundant)
    at_floor = mixture.allowed(request.floor)
    limits = [mixture.lower, math.inf if at_floor is None or at_floor.upper is None else at_floor.upper]
    limits += [end for key in supported for end in estimates[key].interval or ()]
    low, high = min(limits), max(limits)

    regression, objection = estimates[request.regression_key].missed, ""
    if regression is None:
        objection = "none made"
    elif fits["ratio_regression"].aic > limit:
        objection = "fit"
    elif regression > cap:
        objection = "total"
    else:
        low, high = widened_to(regression, low, high)

    plausible = min(low, cap), min(high, cap)
    candidates = ranked if objection else [request.regression_key]
    inside = (key for key in candidates if _lies_in(estimates[key].missed, plausible))
    lead, floor = next(inside, None), at_floor.floor if at_floor else None
    return Verdict(plausible, (low, high), ranked[0], supported, redundant, lead, objection, floor)


def _redundant(key: str, fits: Mapping[str, Fit]) -> bool:
    """Two binomials that do no better than one.

    They are always within 4 AIC of it, and the spare class can hide any number of people at a chance of
    zero. That is the question that the floor of the any-mixture limit answers.
    """
    return TRUNCATED_MODELS[key].finite_mixture and fits[key].aic > fits["binomial"].aic


def _lies_in(missed: float | None, interval: Interval) -> bool:
    return missed is not None and interval[0] <= missed <= interval[1]
