"""The frontier, and the people who pass through the chosen rule."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from core.presentation.charts import GREY, Axis, Chart, Flow, FlowNode, Guide, Line, Points, Series
from core.presentation.formats import TWO_PLACES
from core.presentation.protocols import words
from core.presentation.protocols.headline import LIMIT_WORDS, trade_off
from core.presentation.protocols.words import HEADCOUNT, MONEY, PER_PEOPLE, money, priced, rule_name
from core.presentation.report import Block, Cell, Column, Section, Table, Value
from core.protocols.choice import EXTRAPOLATION
from core.protocols.request import PEOPLE
from core.protocols.result import Protocol, ProtocolResult

Coordinate = Callable[[Protocol], float]
BLUE, RED, GREEN, PINK, AMBER = range(5)
_WIDE_RATIO = 8
_STANDINGS = {
    "efficient": "good value",
    "beaten_by_blend": "poor value",
    "dominated": "costs more for no more",
    "excluded": "finds no case",
}


def standing(result: ProtocolResult, protocol: Protocol) -> str:
    if protocol is result.recommended:
        return "recommended"
    if protocol.fails == (EXTRAPOLATION,):
        return "extrapolated"
    if protocol.fails:
        return "fails " + ", ".join(LIMIT_WORDS[name] for name in protocol.fails if name != EXTRAPOLATION)
    return _STANDINGS[protocol.standing]


def choice_section(result: ProtocolResult) -> Section:
    blocks: list[Block] = [_frontier_chart(result), _cost_per_case_chart(result), _frontier_table(result)]
    blocks += filter(None, [trade_off(result)])
    if better := result.better_extrapolated:
        blocks.append(
            f"If extrapolated rules were allowed, “{better.rule}” would be recommended: it would find "
            f"{words.percent(better.sensitivity)} of cases at {money(result, better.cost_per_case)} each. "
            "Those figures rest on a model of tests that nobody in the counts took."
        )
    return Section("Choice", tuple(blocks))


def _rule_points(result: ProtocolResult, x: Coordinate, y: Coordinate) -> list[Series]:
    def points(name: str, protocols: Sequence[Protocol], colour: int) -> Points:
        labels = [rule_name(each) for each in protocols]
        return Points(name, [*map(x, protocols)], [*map(y, protocols)], colour, labels=labels)

    finding = [each for each in result.protocols if each.cases_found]
    excluded = [each for each in finding if each.standing == "excluded"]
    dominated = [each for each in finding if each.standing == "dominated"]
    best = [result.recommended] if result.recommended else []
    why = "Extrapolated" if all(each.fails == (EXTRAPOLATION,) for each in excluded) else "Does not qualify"
    groups = (
        replace(points(why, excluded, GREY), hollow=True),
        points("Others", dominated, AMBER),
        points("Contenders", result.frontier, BLUE),
        *(replace(points(f"Recommended: {each.rule}", best, RED), symbol="star") for each in best),
    )
    return [group for group in groups if len(group.x)]


def _frontier_chart(result: ProtocolResult) -> Chart:
    steps = [each for each in result.frontier if each.standing == "efficient"]
    costs = [each.cost for each in result.protocols]
    # Rules that follow up almost everyone would otherwise squeeze the useful ones into a corner.
    log = max(costs) > _WIDE_RATIO * min(costs) > 0
    series = [
        Line("", [each.cost for each in steps], [each.cases_found for each in steps], BLUE),
        *_rule_points(result, lambda each: each.cost, lambda each: each.cases_found),
    ]
    if result.request.budget is not None:
        series.append(Guide("Budget", "x", result.request.budget, colour=GREEN))
    return Chart(
        "Cases found for the money",
        Axis(priced(result, f"Cost {PER_PEOPLE}"), words.ROUND, log=log),
        Axis(f"Cases found {PER_PEOPLE}", words.ROUND),
        tuple(series),
        "The line joins the rules of good value. Where it flattens, each extra case costs more.",
    )


def _cost_per_case_chart(result: ProtocolResult) -> Chart:
    series = _rule_points(result, lambda each: each.sensitivity, lambda each: each.cost_per_case)
    if result.request.min_sensitivity is not None:
        series.append(Guide("Least sensitivity", "x", result.request.min_sensitivity, colour=GREEN))
    log = all(each.cost > 0 for each in result.protocols)
    return Chart(
        "Cost against sensitivity",
        Axis("Sensitivity", words.SHORT_PERCENT),
        Axis(priced(result, "Cost per case found"), MONEY, log=log),
        tuple(series),
        "Lower and further right is better.",
    )


def _frontier_table(result: ProtocolResult) -> Table:
    frontier = result.frontier
    columns = (
        words.RULE,
        words.SENSITIVITY,
        words.SPECIFICITY,
        words.CASES_FOUND,
        words.FOLLOW_UPS,
        words.money_column(result, "Per case"),
        words.money_column(result, "Per extra case", "The incremental cost-effectiveness ratio"),
        Column("Standing"),
    )
    rows = [
        (
            rule_name(each),
            *(each.sensitivity, each.specificity, each.cases_found, each.follow_ups),
            *(each.cost_per_case, each.incremental_cost, standing(result, each)),
        )
        for each in frontier
    ]
    among = "that qualifies " if result.recommended and any(each.fails for each in result.protocols) else ""
    note = (
        f"No other rule {among}finds as many cases for less. The cost per extra case is against the "
        "good-value rule above it; the first is against no screening. A rule is poor value if giving "
        "some people a cheaper rule and the rest a dearer one finds more for the same money."
        + words.star_note(frontier)
    )
    return Table(f"The contenders, {PER_PEOPLE}", columns, rows, note, words.marked(result, frontier))


def flow_section(result: ProtocolResult) -> Section:
    shown, request = result.shown, result.request
    why = "the rule you chose" if request.chosen else "the recommended rule"
    if not (request.chosen or result.recommended):
        why = "which does not qualify"
    rule = shown.rule
    note = f"A person is positive if at least {rule.threshold} of {rule.tests} tests are"
    note += ", and again in a second sequence." if rule.repeat else "."
    if result.counts:
        note += " How the negatives divide rests on the estimate of missed cases."
    flow = Flow(f"{PEOPLE:,} people under “{rule}”, {why}", _tree(result), note)
    workload = shown.stopping_early if request.early_stopping else shown.in_full
    rows: list[tuple[str, Cell]] = [
        ("Cases found", shown.cases_found),
        ("False alarms", shown.false_alarms),
        ("Cases missed", shown.cases_missed),
        ("Rightly cleared", shown.true_negatives),
        ("Tests a person", Value(workload.tests, TWO_PLACES)),
        (priced(result, "Cost"), Value(shown.cost, MONEY)),
        (priced(result, "Cost per case found"), Value(shown.cost_per_case, MONEY)),
        ("Standing", standing(result, shown)),
    ]
    columns = (Column("Outcome"), Column(rule_name(shown), HEADCOUNT))
    table = Table(f"Expected {PER_PEOPLE}", columns, rows, words.star_note([shown]).strip())
    return Section(f"{PEOPLE:,} people", (flow, table))


def _tree(result: ProtocolResult) -> FlowNode:
    shown = result.shown
    positive = (
        FlowNode("Cases found", shown.cases_found, GREEN),
        FlowNode("False alarms", shown.false_alarms, AMBER),
    )
    negative = (
        FlowNode("Cases missed", shown.cases_missed, RED),
        FlowNode("Rightly cleared", shown.true_negatives, BLUE),
    )
    branches = (
        FlowNode("Positive: followed up", shown.follow_ups, children=positive),
        FlowNode("Negative: no follow-up", shown.cases_missed + shown.true_negatives, children=negative),
    )
    return FlowNode("Screened", PEOPLE, children=branches)
