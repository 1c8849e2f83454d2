"""What every rule finds and costs, for many scenarios at once."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.numerics import Floats
from core.protocols.chances import RuleChances
from core.protocols.request import PEOPLE

Scenarios = Mapping[str, Floats]
"""Each input's value in each scenario."""


@dataclass(frozen=True)
class CaseMix:
    """A row a scenario. `prevalence` has one column, and the chances one for each rule."""

    prevalence: Floats
    diseased: RuleChances
    others: RuleChances


@dataclass(frozen=True)
class Measures:
    """A row a scenario and a column a rule. Numbers of people and `cost` are per 10,000 screened."""

    case_mix: CaseMix
    scenarios: Scenarios
    early_stopping: bool

    @cached_property
    def sensitivity(self) -> Floats:
        return _accurate(self.case_mix.diseased.positive, self.case_mix.diseased.negative)

    @cached_property
    def specificity(self) -> Floats:
        return _accurate(self.case_mix.others.negative, self.case_mix.others.positive)

    @cached_property
    def cases_found(self) -> Floats:
        return PEOPLE * self.case_mix.prevalence * self.sensitivity

    @cached_property
    def cases_missed(self) -> Floats:
        return PEOPLE * self.case_mix.prevalence * self.case_mix.diseased.negative

    @cached_property
    def false_alarms(self) -> Floats:
        return PEOPLE * (1 - self.case_mix.prevalence) * self.case_mix.others.positive

    @cached_property
    def true_negatives(self) -> Floats:
        return PEOPLE * (1 - self.case_mix.prevalence) * self.specificity

    @cached_property
    def follow_ups(self) -> Floats:
        return self.cases_found + self.false_alarms

    @cached_property
    def cost(self) -> Floats:
        return self.cost_when(self.early_stopping)

    @cached_property
    def cost_per_case(self) -> Floats:
        return per_case(self.cost, self.cases_found)

    def tests_when(self, stopping_early: bool) -> Floats:
        """The expected number a person."""
        diseased, others = (
            each.tests_stopping_early if stopping_early else each.tests_in_full
            for each in (self.case_mix.diseased, self.case_mix.others)
        )
        return others + self.case_mix.prevalence * (diseased - others)

    def cost_when(self, stopping_early: bool) -> Floats:
        overhead, test, follow_up = (
            self.scenarios[name][:, np.newaxis] for name in ("overhead", "test_cost", "follow_up_cost")
        )
        return PEOPLE * (overhead + test * self.tests_when(stopping_early)) + follow_up * self.follow_ups


def per_case(cost: Floats, cases: Floats) -> Floats:
    """Unbounded where no case is found."""
    with np.errstate(over="ignore"):
        return np.divide(cost, cases, out=np.full(np.shape(cost), np.inf), where=cases > 0)


def _accurate(chance: Floats, complement: Floats) -> Floats:
    """Near 1, a long sum's rounding error would reorder the rules; the short sum has none."""
    return np.where(chance < complement, chance, 1 - complement)
