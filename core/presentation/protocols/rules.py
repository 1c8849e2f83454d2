"""Every rule: as heat maps, as a table, and with early stopping."""

import math

from core.presentation.charts import Axis, HeatMap
from core.presentation.formats import PERCENT, TWO_PLACES
from core.presentation.protocols import words
from core.presentation.protocols.choice import standing
from core.presentation.protocols.words import MONEY, money_column, priced, rule_name
from core.presentation.report import Column, Section, Table
from core.protocols.request import HEAT_MAP_MEASURES
from core.protocols.result import ProtocolResult

_COSTS = ("cost_per_case", "marginal_cost")
_FORMATS = {"npv": words.NPV.format, "expected_tests": TWO_PLACES} | dict.fromkeys(_COSTS, MONEY)
_KINDS = {False: "single sequence", True: "repeated"}
# Longer sequences need the whole width for their numbers to be legible.
_LONGEST_ABREAST = 8


def heat_map_section(result: ProtocolResult) -> Section:
    kinds = (False, True) if result.request.repeats else (False,)
    return Section("Heat map", tuple(_heat_map(result, repeat) for repeat in kinds))


def _heat_map(result: ProtocolResult, repeat: bool) -> HeatMap:
    measure, longest = result.request.heat_map, result.request.max_tests
    values: list[list[float | None]] = [[None] * longest for _ in range(longest)]
    for each in result.protocols:
        value = getattr(each, measure)
        if each.rule.repeat == repeat and value is not None and math.isfinite(value):
            values[each.rule.tests - 1][each.rule.threshold - 1] = value
    label = priced(result, HEAT_MAP_MEASURES[measure]) if measure in _COSTS else HEAT_MAP_MEASURES[measure]
    numbers = tuple(str(number) for number in range(1, longest + 1))
    note = ""
    if result.counts and repeat:
        note = "Repeats are extrapolated."
    elif result.counts and longest > result.counts.table.tests:
        note = f"Rules of more than {result.counts.table.tests} tests are extrapolated."
    return HeatMap(
        f"{label}, {_KINDS[repeat]}",
        Axis("Positives needed (k)", categories=numbers),
        Axis("Tests (n)", categories=numbers),
        values,
        _FORMATS.get(measure, PERCENT),
        log=measure in _COSTS and all(value > 0 for row in values for value in row if value is not None),
        note=note,
        wide=longest > _LONGEST_ABREAST or measure == "marginal_cost",
    )


def all_rules_section(result: ProtocolResult) -> Section:
    columns = (
        *(words.RULE, words.SENSITIVITY, words.SPECIFICITY, words.PPV, words.NPV, words.FOLLOW_UPS),
        money_column(result, "Per case", "Average cost: all the costs over the cases found"),
        money_column(result, "Marginal", "What the last test adds to the cost, over the cases that it adds"),
        Column("Standing"),
    )
    rows = [
        (
            *(rule_name(each), each.sensitivity, each.specificity, each.ppv, each.npv, each.follow_ups),
            *(each.cost_per_case, each.marginal_cost, standing(result, each)),
        )
        for each in result.protocols
    ]
    note = (
        f"Follow-ups are {words.PER_PEOPLE}. The marginal cost is against one test fewer with the same "
        "threshold or, where every test must be positive, against no screening."
        f"{words.star_note(result.protocols)}"
    )
    table = Table("Every rule", columns, rows, note, words.marked(result, result.protocols))
    return Section("All rules", (table,))


def stopping_section(result: ProtocolResult) -> Section:
    protocols = result.protocols
    columns = (
        words.RULE,
        words.CASES_FOUND,
        Column("Tests in full", TWO_PLACES, "Expected tests a person"),
        Column("Tests if stopped", TWO_PLACES, "Expected tests a person"),
        money_column(result, "Cost in full", words.PER_PEOPLE.capitalize()),
        money_column(result, "Cost if stopped", words.PER_PEOPLE.capitalize()),
        money_column(result, "Per case in full"),
        money_column(result, "Per case if stopped"),
    )
    rows = [
        (
            *(rule_name(each), each.cases_found, each.in_full.tests, each.stopping_early.tests),
            *(each.in_full.cost, each.stopping_early.cost),
            *(each.in_full.cost_per_case, each.stopping_early.cost_per_case),
        )
        for each in protocols
    ]
    note = f"Tests are for one person; cases and costs are {words.PER_PEOPLE}.{words.star_note(protocols)}"
    table = Table(
        "Taking every test, or stopping early", columns, rows, note, words.marked(result, protocols)
    )
    return Section("Stopping early", (_stopping_summary(result), table))


def _stopping_summary(result: ProtocolResult) -> str:
    shown = result.shown
    early, in_full = shown.stopping_early, shown.in_full
    saving = (
        f"a person then takes {TWO_PLACES(early.tests)} tests on average against "
        f"{TWO_PLACES(in_full.tests)}, and a case costs {words.money(result, early.cost_per_case)} against "
        f"{words.money(result, in_full.cost_per_case)}"
    )
    used = "stop early" if result.request.early_stopping else "assume that every test is taken"
    return (
        "Testing can end once enough tests are positive, or too few are left to be. The same people are "
        f"found. Under “{shown.rule}” {saving if shown.rule.tests > 1 else 'there is no test to save'}. "
        f"The costs in the other sections {used}."
    )
