"""What the user asks of the protocol analysis."""

from dataclasses import dataclass

from core.errors import InputError, check_choice, check_range
from core.missed.request import diseased_option
from core.options import Request, currency_option, labels_of, option, seed_option
from core.options.kinds import (
    COST,
    NAME,
    Choice,
    Number,
    NumberList,
    RangeList,
    RangeRow,
    Switch,
    probability,
)
from core.protocols.rules import Rule, all_rules, parse_rule

PEOPLE = 10_000
"""Budgets, capacities and results are for this many people screened."""
LONGEST_SEQUENCE = 50

OBJECTIVES = {"cheapest": "Least cost per case found", "most_cases": "Most cases found within the limits"}
HEAT_MAP_MEASURES = {
    "cost_per_case": "Cost per case found",
    "marginal_cost": "Marginal cost per case",
    "sensitivity": "Sensitivity",
    "specificity": "Specificity",
    "ppv": "Positive predictive value",
    "npv": "Negative predictive value",
    "expected_tests": "Tests a person, stopping early",
}


@dataclass(frozen=True)
class _VariedInputs(Request):
    """These come first, since the options of the map and the ranges choose among them."""

    sensitivity: float = option(0.916667, "Sensitivity of one test", probability(), symbol="Cornell’s α")
    false_positive_rate: float = option(
        0.365079,
        "False-positive rate of one test",
        probability(),
        "One minus the specificity.",
        symbol="Cornell’s β",
    )
    prevalence: float = option(0.0072, "Prevalence", probability(), symbol="Cornell’s λ")
    overhead: float = option(3.0, "Overhead a person", COST, "The cost apart from the tests.", symbol="c0")
    test_cost: float = option(1.0, "Cost of one test", COST, symbol="c1")
    follow_up_cost: float = option(100.0, "Cost of one follow-up", COST, symbol="c2")


TEST_INPUTS = labels_of(_VariedInputs, "sensitivity", "false_positive_rate", "prevalence")
COST_INPUTS = labels_of(_VariedInputs, "overhead", "test_cost", "follow_up_cost")
ESTIMATED_INPUTS = {"missed": "Cases missed", "other_negatives": "Others never positive"}
TYPED_INPUTS = TEST_INPUTS | COST_INPUTS
INPUTS = TYPED_INPUTS | ESTIMATED_INPUTS
LIMITS = ("min_sensitivity", "min_specificity", "max_tests_each", "budget", "follow_up_capacity")

_MAP_INPUT = Choice({"auto": "Choose for me"} | INPUTS)
_MAP_VALUES = NumberList(Number(0, COST.high), 0, 15, distinct=False)


@dataclass(frozen=True)
class InputRange:
    """How low and how high one of `TYPED_INPUTS` may really be."""

    name: str = "sensitivity"
    low: float = 0.0
    high: float = 1.0


@dataclass(frozen=True)
class ProtocolRequest(_VariedInputs):
    """The defaults are Cornell's. With counts, the three characteristics of the test are not used."""

    currency: str = currency_option()
    max_tests: int = option(8, "Longest sequence", Number(1, LONGEST_SEQUENCE, whole=True), "The largest n.")
    repeats: bool = option(
        True,
        "Include repeated sequences",
        Switch(),
        "A positive sequence is run again, and both must be positive.",
        flag="--no-repeats",
    )
    early_stopping: bool = option(
        False, "Stop once the result is settled", Switch(), "Costs then count only the tests needed."
    )
    diseased: tuple[str, ...] = diseased_option()
    recommend_extrapolated: bool = option(
        False, "Recommend beyond the counts", Switch(), "Lets a repeat, or a longer sequence, be chosen."
    )
    objective: str = option("cheapest", "Recommend the rule with", Choice(OBJECTIVES))
    min_sensitivity: float | None = option(None, "Least sensitivity", probability(), blank="no limit")
    min_specificity: float | None = option(None, "Least specificity", probability(), blank="no limit")
    max_tests_each: int | None = option(
        None, "Most tests for one person", Number(1, 2 * LONGEST_SEQUENCE, whole=True), blank="no limit"
    )
    budget: float | None = option(
        None, f"Budget per {PEOPLE:,} people", Number(0, 1e20, "COST"), blank="no limit"
    )
    follow_up_capacity: float | None = option(
        None, f"Follow-ups per {PEOPLE:,} people", Number(0, PEOPLE), blank="no limit"
    )
    chosen_rule: str = option(
        "",
        "Rule shown in detail",
        NAME,
        "Such as “4 of 6 repeated”.",
        flag="--rule",
        blank="the recommended rule",
    )
    heat_map: str = option("cost_per_case", "Heat map shows", Choice(HEAT_MAP_MEASURES))
    map_x: str = option("auto", "Input across the map", _MAP_INPUT)
    map_y: str = option("auto", "Input down the map", _MAP_INPUT)
    map_x_values: tuple[float, ...] = option((), "Values across the map", _MAP_VALUES, blank="automatic")
    map_y_values: tuple[float, ...] = option((), "Values down the map", _MAP_VALUES, blank="automatic")
    uncertainty: float = option(
        0.5,
        "Uncertainty of the inputs",
        Number(0, 20, "U", percent=True),
        "At a half, each cost and the odds of each probability may be 1.5 times higher or lower.",
    )
    ranges: tuple[InputRange, ...] = option(
        (),
        "Ranges of your own",
        RangeList(InputRange, lambda: {name: RangeRow(label) for name, label in TYPED_INPUTS.items()}),
        flag="--range",
        blank="none",
    )
    draws: int = option(2000, "Random draws", Number(200, 20_000, whole=True))
    seed: int = seed_option()

    def _check_together(self) -> None:
        self._check_map()
        self._check_ranges()
        if self.chosen and self.chosen not in self.rules:
            needs = f"sequences of {self.chosen.tests} tests{' and repeats' if self.chosen.repeat else ''}"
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

    def _check_map(self) -> None:
        for field, name, values in (
            ("map_x", self.map_x, self.map_x_values),
            ("map_y", self.map_y, self.map_y_values),
        ):
            if values and name == "auto":
                raise InputError("Name the input that the map's values belong to.", field=field)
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


def _check_input(field: str, name: str, value: float) -> None:
    check_range(field, INPUTS[name], value, 0, 1 if name in TEST_INPUTS else COST.high)
