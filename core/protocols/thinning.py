"""Rules evaluated on completed counts, with no assumption that a person's tests are independent."""

import functools
from dataclasses import dataclass

import numpy as np

from core.missed.any_mixture import fit_mixing_distribution
from core.numerics import Floats
from core.progress import Progress, part_of
from core.protocols.chances import RuleChances, chances_by_positives, independent_chances
from core.protocols.choice import is_extrapolated
from core.protocols.measures import CaseMix, Scenarios
from core.protocols.request import COST_INPUTS, ProtocolRequest
from core.protocols.sources import ChanceSource, Span, typed_span

REFITS = 24  # Enough for a ratio of spreads: see `_refit_stretch`.


@dataclass(frozen=True)
class Stratum:
    """Those with the disease, or all the others. `counts[0]` were positive once.

    `never_positive` is a count if `counted`, and otherwise an estimate with its plausible range.
    `counts` are `scale` times those verified, if people were lost to follow-up.
    """

    counts: tuple[float, ...]
    never_positive: Span
    counted: bool
    scale: float = 1.0

    @property
    def size(self) -> float:
        return sum(self.counts) + self.never_positive.value

    @property
    def per_test_rate(self) -> float:
        positives = sum(times * count for times, count in enumerate(self.counts, 1))
        return positives / (len(self.counts) * self.size)


class Responses:
    """How people with each number of positives fare under every rule.

    Beyond the counted tests that depends on how many were never positive, through the mixing
    distribution. So it is fitted at both ends of their span and at its value, and the numbers of
    people are interpolated between. Within the counted tests the interpolation is exact.
    """

    def __init__(self, stratum: Stratum, request: ProtocolRequest, progress: Progress) -> None:
        span, tests = stratum.never_positive, len(stratum.counts)
        self.stratum = stratum
        self._anchors = np.unique([span.low, span.value, span.high])
        self._extrapolated = np.flatnonzero([is_extrapolated(rule, tests) for rule in request.rules])
        fitted = len(self._extrapolated) > 0 and any(stratum.counts)
        rows: list[RuleChances] = []
        for anchor in self._anchors.tolist():
            mixing = _mixing((anchor, *stratum.counts)) if fitted else (np.zeros(1), np.ones(1))
            for row in chances_by_positives(tests, mixing, request.max_tests, request.repeats):
                progress(0.5 * len(rows) / (len(self._anchors) * (tests + 1)), "Thinning the counts")
                rows.append(row)
        self._table = np.reshape(rows, (len(rows), -1))
        self._stretch = self._refit_stretch(request, part_of(progress, 0.5, 1)) if fitted else np.ones(1)

    def chances(self, never_positive: Floats, counts: Floats) -> RuleChances:
        """`counts` has a row a scenario, from no positives up; `never_positive` places it in the span."""
        anchors = self._anchors
        blend = np.column_stack([np.interp(never_positive, anchors, each) for each in np.eye(len(anchors))])
        weights = blend[:, :, np.newaxis] * counts[:, np.newaxis, :]
        # Each anchor supplies the never positive in proportion to how many it has.
        supplied = blend * np.maximum(anchors, 1e-9)
        weights[:, :, 0] = counts[:, :1] * supplied / supplied.sum(axis=1, keepdims=True)
        shares = weights.reshape(len(counts), -1) / np.maximum(counts.sum(axis=1, keepdims=True), 1e-300)
        return RuleChances(*np.split(shares @ self._table, len(RuleChances._fields), axis=1))

    def resampled_chances(self, never_positive: Floats, counts: Floats) -> RuleChances:
        """As `chances`, varying as widely as if the mixing distribution were refitted to each row."""
        chances = self.chances(never_positive, counts)
        as_counted = self.chances(never_positive, _completed(self.stratum, never_positive, None))
        centre, drawn = (_angle(each.positive[:, self._extrapolated]) for each in (as_counted, chances))
        positive = np.sin(np.clip(centre + self._stretch * (drawn - centre), 0, np.pi / 2)) ** 2
        chances.positive[:, self._extrapolated] = positive
        chances.negative[:, self._extrapolated] = 1 - positive
        return chances

    def _refit_stretch(self, request: ProtocolRequest, progress: Progress) -> Floats:
        """How many times as much each extrapolated rule varies when the mixing distribution is refitted.

        It is about 2 for repeats. Refitting for every draw would take seconds, but the ratio of two
        spreads over the same resamples needs only a few.
        """
        never_positive = np.full(REFITS, self.stratum.never_positive.value)
        counts = _completed(self.stratum, never_positive, np.random.default_rng(request.seed))
        under_rules = functools.cache(
            lambda grid: independent_chances(np.array(grid), request.max_tests, request.repeats).positive
        )
        refitted = []
        for done, row in enumerate(counts.tolist()):
            progress(done / REFITS, "Refitting the mixing distribution")
            per_test, weights = _mixing(tuple(row))
            refitted.append(weights @ under_rules(tuple(per_test)))
        wide, narrow = (
            _angle(each[:, self._extrapolated]).std(axis=0)
            for each in (np.array(refitted), self.chances(never_positive, counts).positive)
        )
        return np.maximum(wide / np.maximum(narrow, 1e-12), 1)


def _angle(chance: Floats) -> Floats:
    """The scale on which a share's chance variation does not depend on its size."""
    return np.arcsin(np.sqrt(np.minimum(chance, 1)))


@functools.lru_cache(maxsize=8 * REFITS)
def _mixing(completed: tuple[float, ...]) -> tuple[Floats, Floats]:
    """Cached, since costs and limits change far more often than counts."""
    chances, weights = fit_mixing_distribution(completed)
    return chances[weights > 0], weights[weights > 0]


class CountSource(ChanceSource):
    """With `all_negative` known, every case more that was missed is one of the others fewer."""

    def __init__(
        self, request: ProtocolRequest, diseased: Responses, others: Responses, all_negative: float | None
    ) -> None:
        self.request, self._all_negative = request, all_negative
        self._diseased, self._others = diseased, others
        self.tests_observed = len(diseased.stratum.counts)
        self.spans = {name: typed_span(request, name) for name in COST_INPUTS}
        self.spans["missed"] = diseased.stratum.never_positive
        if all_negative is None:
            self.spans["other_negatives"] = others.stratum.never_positive

    def case_mix(self, scenarios: Scenarios, resample: np.random.Generator | None) -> CaseMix:
        missed = scenarios["missed"]
        diseased = _completed(self._diseased.stratum, missed, resample)
        if self._all_negative is None:
            other_negatives = scenarios["other_negatives"]
        else:
            other_negatives = self._all_negative - missed
        others = _completed(self._others.stratum, other_negatives, resample)
        if self._all_negative is not None:
            others[:, 0] = np.maximum(others[:, 0] + missed - diseased[:, 0], 0)
        cases = diseased.sum(axis=1, keepdims=True)
        respond = Responses.chances if resample is None else Responses.resampled_chances
        return CaseMix(
            cases / (cases + others.sum(axis=1, keepdims=True)),
            respond(self._diseased, missed, diseased),
            respond(self._others, other_negatives, others),
        )


def _completed(stratum: Stratum, never_positive: Floats, resample: np.random.Generator | None) -> Floats:
    """A row of counts a scenario, from no positives up. Resampling is the Bayesian bootstrap."""
    counts = np.column_stack([never_positive, np.tile(stratum.counts, (len(never_positive), 1))])
    if resample is None:
        return counts
    # One imaginary person spread over the cells, so that an empty cell is not certain to stay empty.
    scales = np.array([1.0, *[stratum.scale] * len(stratum.counts)])
    drawn = resample.gamma(counts / scales + 1 / len(scales), scales)
    if not stratum.counted and any(stratum.counts):
        # The plausible range already holds the uncertainty of the share never positive.
        drawn[:, 0] = never_positive * drawn[:, 1:].sum(axis=1) / sum(stratum.counts)
    return drawn
