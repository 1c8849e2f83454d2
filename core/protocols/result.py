"""What the protocol analysis finds. Numbers of people and whole costs are per 10,000 screened."""

from dataclasses import dataclass
from typing import Literal

from core.missed.tables import CountTable
from core.numerics import Interval
from core.protocols.request import ProtocolRequest
from core.protocols.rules import Rule
from core.protocols.sources import Span

Standing = Literal["efficient", "beaten_by_blend", "dominated", "excluded"]
NEAR_BEST = 0.05


@dataclass(frozen=True)
class Performance:
    """What a rule finds and costs in one scenario. A predictive value is None if nobody has that result."""

    rule: Rule
    sensitivity: float
    specificity: float
    ppv: float | None
    npv: float | None
    cases_found: float
    cases_missed: float
    false_alarms: float
    true_negatives: float
    follow_ups: float
    cost: float
    cost_per_case: float


@dataclass(frozen=True)
class Workload:
    """Expected tests a person, and what the programme then costs."""

    tests: float
    cost: float
    cost_per_case: float


@dataclass(frozen=True)
class Ranges:
    """The plausible range of missed cases, with the chance variation of the counts, carried through."""

    sensitivity: Interval
    specificity: Interval
    cases_found: Interval
    cost_per_case: Interval


@dataclass(frozen=True)
class Protocol(Performance):
    """One rule at the inputs as given.

    `marginal_cost` is that of the rule's last test, or None if it finds no more cases.
    `fails` names the limits that it breaks. `incremental_cost` is the cost of each case more than the
    efficient rule before it finds. `ranges` and `if_independent` come only with counts.
    """

    marginal_cost: float | None
    in_full: Workload
    stopping_early: Workload
    extrapolated: bool
    fails: tuple[str, ...]
    standing: Standing
    incremental_cost: float | None
    chance_best: float
    chance_near_best: float
    chance_qualifies: float
    ranges: Ranges | None
    if_independent: Performance | None

    @property
    def expected_tests(self) -> float:
        return self.stopping_early.tests


@dataclass(frozen=True)
class Remedy:
    """A rule that would qualify if these limits were eased to these values."""

    rule: Rule
    eased: tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Swing:
    """The shown rule's cost per case, and the best rule, at the low and the high end of one input."""

    name: str
    span: Span
    cost_per_case: tuple[float, float]
    best: tuple[Rule | None, Rule | None]


@dataclass(frozen=True)
class RuleMap:
    """The best rule as two inputs vary: `best[row][column]`, with a row for each value of `y`."""

    x: str
    y: str
    x_values: tuple[float, ...]
    y_values: tuple[float, ...]
    best: tuple[tuple[Performance | None, ...], ...]


@dataclass(frozen=True)
class CountBasis:
    """How the centre's counts were completed.

    `missed` and `other_negatives` are the people never positive, with and without the disease.
    The two rates per test are those that independent tests would need.
    """

    table: CountTable
    diseased: tuple[str, ...]
    lost: int
    cases_observed: float
    missed: Span
    other_negatives: Span
    per_test_sensitivity: float
    per_test_false_positive_rate: float


@dataclass(frozen=True)
class FromCounts:
    """What counts add to a result. The lists run over the rules."""

    basis: CountBasis
    ranges: list[Ranges]
    if_independent: list[Performance]


@dataclass(frozen=True)
class ProtocolResult:
    """`recommended` is None if no rule qualifies, and `remedies` then says which limits bind.

    `shown` is the rule of the flow picture and the tornado: the user's, else the recommended one, else
    the nearest to qualifying. `better_extrapolated` would be recommended if such rules were allowed.
    `chance_none` is the share of the draws in which no rule qualifies.
    """

    request: ProtocolRequest
    prevalence: float
    protocols: tuple[Protocol, ...]
    recommended: Protocol | None
    remedies: tuple[Remedy, ...]
    shown: Protocol
    better_extrapolated: Protocol | None
    spans: dict[str, Span]
    swings: tuple[Swing, ...]
    rule_map: RuleMap | None
    chance_none: float
    counts: CountBasis | None
    warnings: tuple[str, ...]

    @property
    def frontier(self) -> list[Protocol]:
        """The undominated rules by rising cost: of those that qualify or, if none does, of all."""
        undominated = [each for each in self.protocols if each.standing in ("efficient", "beaten_by_blend")]
        return sorted(undominated, key=lambda each: each.cost)

    def protocol(self, tests: int, threshold: int, repeat: bool = False) -> Protocol:
        return {each.rule: each for each in self.protocols}[Rule(tests, threshold, repeat)]
