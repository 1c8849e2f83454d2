"""What the user asks of the protocol analysis."""

import math
from dataclasses import dataclass

from core.errors import InputError, check_choice, check_range
from core.numerics import DEFAULT_SEED
from core.protocols.rules import Rule, all_rules, parse_rule

PEOPLE = 10_000
"""Budgets, capacities and results are for this many people screened."""
LONGEST_SEQUENCE = 50
MOST_DRAWS = 20_000
MOST_MAP_VALUES = 15
LARGEST_COST = 1e12
LONGEST_CURRENCY = 8

OBJECTIVES = {"cheapest": "Least cost per case found", "most_cases": "Most cases found within the limits"}
MEASURES = {
    "cost_per_case": "Cost per case found",
    "marginal_cost": "Marginal cost per case",
    "sensitivity": "Sensitivity",
    "specificity": "Specificity",
    "ppv": "Positive predictive value",
    "npv": "Negative predictive value",
    "expected_tests": "Tests a person, stopping early",
}
TEST_INPUTS = {
    "sensitivity": "Sensitivity of one test",
    "false_positive_rate": "False-positive rate of one test",
    "prevalence": "Prevalence",
}
COST_INPUTS = {
    "overhead": "Overhead a person",
    "test_cost": "Cost of one test",
    "follow_up_cost": "Cost of one follow-up",
}
ESTIMATED_INPUTS = {"missed": "Cases missed", "other_negatives": "Others never positive"}
TYPED_INPUTS = TEST_INPUTS | COST_INPUTS
INPUTS = TYPED_INPUTS | ESTIMATED_INPUTS
MAP_INPUTS = {"auto": "Choose for me"} | INPUTS
LIMITS = {
    "min_sensitivity": "Least sensitivity",
    "min_specificity": "Least specificity",
    "max_tests_each": "Most tests for one person",
    "budget": f"Budget per {PEOPLE:,} people",
    "follow_up_capacity": f"Follow-ups per {PEOPLE:,} people",
}


@dataclass(frozen=True)
class InputRange:
    """How low and how high one of `TYPED_INPUTS` may really be."""

    name: str = "sensitivity"
    low: float = 0.0
    high: float = 1.0


@dataclass(frozen=True)
class ProtocolRequest:
    """The defaults are Cornell's. A limit of None is no limit.

    With counts, the three test characteristics are not used, and `diseased` names the groups that
    screening is meant to find (if empty, those whose names suggest it).
    `recommend_extrapolated` lets a rule that goes beyond the counts be recommended.
    `uncertainty` of 0.5 lets each cost, and the odds of each probability, be 1.5 times as large or as
    small, unless `ranges` says otherwise.
    `chosen_rule`, such as "4 of 6 repeated", is shown in place of the recommended rule.
    """

    sensitivity: float = 0.916667
    false_positive_rate: float = 0.365079
    prevalence: float = 0.0072
    overhead: float = 3.0
    test_cost: float = 1.0
    follow_up_cost: float = 100.0
    currency: str = "$"
    max_tests: int = 8
    repeats: bool = True
    early_stopping: bool = False
    diseased: tuple[str, ...] = ()
    recommend_extrapolated: bool = False
    objective: str = "cheapest"
    min_sensitivity: float | None = None
    min_specificity: float | None = None
    max_tests_each: int | None = None
    budget: float | None = None
    follow_up_capacity: float | None = None
    chosen_rule: str = ""
    heat_map: str = "cost_per_case"
    map_x: str = "auto"
    map_y: str = "auto"
    map_x_values: tuple[float, ...] = ()
    map_y_values: tuple[float, ...] = ()
    uncertainty: float = 0.5
    ranges: tuple[InputRange, ...] = ()
    draws: int = 2000
    seed: int = DEFAULT_SEED

    def __post_init__(self) -> None:
        for name in TYPED_INPUTS:
            _check_input(name, name, getattr(self, name))
        _check_whole("max_tests", "The longest sequence", self.max_tests, 1, LONGEST_SEQUENCE)
        _check_whole("draws", "The number of draws", self.draws, 200, MOST_DRAWS)
        _check_whole("seed", "The seed", self.seed, 0, 2**63)
        check_range("uncertainty", "The uncertainty of the inputs", self.uncertainty, 0, 20)
        check_choice("objective", "The objective", self.objective, OBJECTIVES)
        check_choice("heat_map", "The heat map's measure", self.heat_map, MEASURES)
        if len(self.currency) > LONGEST_CURRENCY or not self.currency.isprintable():
            raise InputError(
                f"Give the currency in up to {LONGEST_CURRENCY} characters, such as £ or CHF.",
                field="currency",
            )
        self._check_limits()
        self._check_map()
        self._check_ranges()
        if self.chosen and self.chosen not in self.rules:
            needs = f"sequences of {self.chosen.tests} tests{' and repeats' * self.chosen.repeat}"
            raise InputError(
                f"“{self.chosen}” is not among the rules compared. Choose another, or allow {needs}.",
                field="chosen_rule",
            )

    @property
    def rules(self) -> tuple[Rule, ...]:
        return all_rules(int(self.max_tests), self.repeats)

    @property
    def chosen(self) -> Rule | None:
        return parse_rule(self.chosen_rule, "chosen_rule") if self.chosen_rule.strip() else None

    @property
    def limits(self) -> dict[str, float]:
        """Those that are set."""
        return {name: value for name in LIMITS if (value := getattr(self, name)) is not None}

    def _check_limits(self) -> None:
        largest = {"budget": 1e20, "follow_up_capacity": PEOPLE}
        for name, value in self.limits.items():
            if name == "max_tests_each":
                _check_whole(name, LIMITS[name], value, 1, 2 * LONGEST_SEQUENCE)
            else:
                check_range(name, LIMITS[name], value, 0, largest.get(name, 1))

    def _check_map(self) -> None:
        for field, name, values in (
            ("map_x", self.map_x, self.map_x_values),
            ("map_y", self.map_y, self.map_y_values),
        ):
            check_choice(field, "The map's input", name, MAP_INPUTS)
            if values and name == "auto":
                raise InputError("Name the input that the map's values belong to.", field=field)
            if len(values) > MOST_MAP_VALUES:
                message = f"The map has {len(values)} values on one side. Give at most {MOST_MAP_VALUES}."
                raise InputError(message, field=f"{field}_values")
            for value in values:
                _check_input(f"{field}_values", name, value)
        if self.map_x == self.map_y != "auto":
            raise InputError("The map has the same input on both sides. Choose two.", field="map_y")

    def _check_ranges(self) -> None:
        names = [each.name for each in self.ranges]
        for each in self.ranges:
            check_choice("ranges", "The range's input", each.name, TYPED_INPUTS)
            label, value = INPUTS[each.name], getattr(self, each.name)
            _check_input("ranges", each.name, each.low)
            _check_input("ranges", each.name, each.high)
            if names.count(each.name) > 1:
                raise InputError(f"{label} has two ranges. Keep one.", field="ranges")
            if not each.low <= value <= each.high:
                raise InputError(
                    f"{label} is {value:,g}, outside its range of {each.low:,g} to {each.high:,g}. "
                    "Give a range that holds it, lower end first.",
                    field="ranges",
                )


def rule_choices(request: ProtocolRequest) -> dict[str, str]:
    """What `chosen_rule` may be, with labels."""
    return {"": "The recommended rule"} | {str(rule): str(rule) for rule in request.rules}


def _check_input(field: str, name: str, value: float) -> None:
    check_range(field, INPUTS[name], value, 0, 1 if name in TEST_INPUTS else LARGEST_COST)


def _check_whole(field: str, label: str, value: float, low: int, high: int) -> None:
    if not (low <= value <= high and value == math.floor(value)):
        raise InputError(f"{label} is {value}. Give a whole number from {low:,} to {high:,}.", field=field)
