"""Which rules meet the limits, which is best, and what to ease when none does."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from core.numerics import Flags, Floats, Indices
from core.protocols.measures import Measures
from core.protocols.request import ProtocolRequest
from core.protocols.result import Remedy
from core.protocols.rules import Rule

NO_RULE = -1
EXTRAPOLATION = "recommend_extrapolated"
FLOORS = ("min_sensitivity", "min_specificity")
# Rounding error must neither fail a rule that meets a limit exactly nor settle a tie.
TOLERANCE = 1e-12


def is_extrapolated(rule: Rule, tests_observed: int | None) -> bool:
    return tests_observed is not None and (rule.repeat or rule.tests > tests_observed)


@dataclass(frozen=True)
class Limit:
    """`reached` is the limited quantity, with a row a scenario and a column a rule."""

    name: str
    allowed: float
    reached: Floats

    @property
    def met(self) -> Flags:
        if self.name in FLOORS:
            return self.reached >= self.allowed * (1 - TOLERANCE)
        return self.reached <= self.allowed * (1 + TOLERANCE)

    @property
    def shortfall(self) -> Floats:
        """From 0 to 1, so that limits in different units can be added."""
        scale = max(self.allowed, float(self.reached.max())) or 1.0
        return np.where(self.met, 0.0, abs(self.reached - self.allowed) / scale)


class Chooser:
    """Applies a request's limits and objective to every scenario of some measures."""

    def __init__(self, request: ProtocolRequest, tests_observed: int | None) -> None:
        self._request = request
        self._rules = request.rules
        self._most_tests = np.array([rule.most_tests for rule in self._rules], dtype=float)
        self._extrapolated = np.array([is_extrapolated(rule, tests_observed) for rule in self._rules], float)

    def limits(self, measures: Measures) -> list[Limit]:
        """Keeping to what the counts show is treated as one more limit."""
        reached = {
            "min_sensitivity": measures.sensitivity,
            "min_specificity": measures.specificity,
            "max_tests_each": self._most_tests,
            "budget": measures.cost,
            "follow_up_capacity": measures.follow_ups,
            EXTRAPOLATION: self._extrapolated,
        }
        allowed = self._request.limits
        if self._extrapolated.any() and not self._request.recommend_extrapolated:
            allowed[EXTRAPOLATION] = 0
        return [
            Limit(name, value, np.broadcast_to(reached[name], measures.cost.shape))
            for name, value in allowed.items()
        ]

    def qualifying(self, measures: Measures, waived: Iterable[str] = ()) -> Flags:
        """A rule that finds no case never qualifies."""
        qualifies = np.isfinite(measures.cost_per_case)
        for limit in self.limits(measures):
            if limit.name not in waived:
                qualifies &= limit.met
        return qualifies

    def near_best(self, measures: Measures, among: Flags, margin: float) -> Flags:
        """The rules whose objective is within a share `margin` of the best."""
        if self._request.objective == "cheapest":
            return _near_least(measures.cost_per_case, among, margin)
        return _near_least(-measures.cases_found, among, margin)

    def best(self, measures: Measures, among: Flags) -> Indices:
        """A rule for each scenario, or NO_RULE. Ties go to more cases, then less cost, then the first."""
        tied = self.near_best(measures, among, TOLERANCE)
        tied = _near_least(measures.cost, _near_least(-measures.cases_found, tied, TOLERANCE), TOLERANCE)
        return np.where(among.any(axis=1), tied.argmax(axis=1), NO_RULE)

    def remedies(self, measures: Measures) -> tuple[Remedy, ...]:
        """Each way of admitting a rule by easing as few limits as possible, in the one scenario."""
        limits = self.limits(measures)
        for count in range(1, len(limits) + 1):
            found = [self._remedy(measures, eased) for eased in itertools.combinations(limits, count)]
            if any(found):
                return tuple(filter(None, found))
        return ()

    def _remedy(self, measures: Measures, eased: tuple[Limit, ...]) -> Remedy | None:
        admitted = self.qualifying(measures, [limit.name for limit in eased])
        nearest = _near_least(np.sum([limit.shortfall for limit in eased], axis=0), admitted, TOLERANCE)
        (rule,) = self.best(measures, nearest)
        if rule == NO_RULE:
            return None
        needed = tuple((limit.name, float(limit.reached[0, rule])) for limit in eased)
        return Remedy(self._rules[rule], needed)


def _near_least(values: Floats, among: Flags, margin: float) -> Flags:
    least = np.where(among, values, np.inf).min(axis=1, keepdims=True)
    with np.errstate(over="ignore"):
        return among & (values <= least + margin * abs(least))
