"""How firm the choice is: the tornado, the chance of being best, and the map of the best rule."""

import math
from collections import Counter

from core.presentation.charts import GREY, Axis, Bars, Chart, Guide, HeatMap
from core.presentation.formats import PERCENT
from core.presentation.protocols import words
from core.presentation.protocols.choice import BLUE, RED
from core.presentation.protocols.words import (
    MONEY,
    NO_RULE,
    input_format,
    input_label,
    money_column,
    rule_name,
)
from core.presentation.report import Block, Cell, Column, Section, Table, Value
from core.protocols.result import NEAR_BEST, Protocol, ProtocolResult, RuleMap

MOST_RULES = 7  # More rules than this are pooled, in the bars and in the map's colours.


def firmness_section(result: ProtocolResult) -> Section:
    winners = sorted(
        (each for each in result.protocols if each.chance_best or each is result.recommended),
        key=lambda each: -each.chance_best,
    )
    blocks: list[Block] = [_chance_chart(result, winners), _chance_table(result, winners)]
    if result.swings and math.isfinite(result.shown.cost_per_case):
        blocks = [_tornado(result), blocks[0], _swing_table(result), blocks[1]]
    return Section("How firm", tuple(blocks))


def _tornado(result: ProtocolResult) -> Chart:
    swings, base = result.swings, result.shown.cost_per_case
    bars = (
        Bars(
            name,
            range(len(swings)),
            [each.cost_per_case[end] for each in swings],
            colour,
            base=base,
            horizontal=True,
        )
        for end, (name, colour) in enumerate((("Input low", BLUE), ("Input high", RED)))
    )
    note = "One input at a time goes to each end of its range."
    if result.counts and result.counts.table.all_negative is not None and not result.shown.extrapolated:
        note += " Missed cases change the sensitivity, but not how many are found or at what cost."
    return Chart(
        f"What moves the cost of “{result.shown.rule}”",
        Axis(words.priced(result, "Cost per case found"), MONEY),
        Axis("", categories=tuple(words.INPUTS[each.name] for each in swings)),
        (*bars, Guide("", "x", base)),
        note,
    )


def _swing_table(result: ProtocolResult) -> Table:
    columns = (
        *(Column(label) for label in ("Input", "Low", "As given", "High")),
        *(money_column(result, f"Per case if {end}") for end in ("low", "high")),
        *(Column(f"Best rule if {end}") for end in ("low", "high")),
    )
    rows: list[tuple[Cell, ...]] = [
        (
            input_label(result, each.name),
            *(
                Value(value, input_format(each.name))
                for value in (each.span.low, each.span.value, each.span.high)
            ),
            *each.cost_per_case,
            *(str(rule or NO_RULE) for rule in each.best),
        )
        for each in result.swings
    ]
    return Table("One input at a time", columns, rows, f"The costs are those of “{result.shown.rule}”.")


def _chance_chart(result: ProtocolResult, winners: list[Protocol]) -> Chart:
    bars = {rule_name(each): each.chance_best for each in winners[:MOST_RULES]}
    rest = {
        "other rules": sum(each.chance_best for each in winners[MOST_RULES:]),
        NO_RULE: result.chance_none,
    }
    rest = {name: share for name, share in rest.items() if share}
    series = (
        Bars("", range(len(bars)), [*bars.values()], BLUE, horizontal=True),
        Bars("", range(len(bars), len(bars) + len(rest)), [*rest.values()], GREY, horizontal=True),
    )
    return Chart(
        "Chance that each rule is best",
        Axis("Share of the draws", words.SHORT_PERCENT, limits=(0, 1)),
        Axis("", categories=(*bars, *rest)),
        tuple(each for each in series if len(each.values)),
        f"All the inputs vary at once, in {result.request.draws:,} draws from their ranges. "
        f"The chances are only as good as those ranges.{words.star_note(winners[:MOST_RULES])}",
    )


def _chance_table(result: ProtocolResult, winners: list[Protocol]) -> Table:
    columns = (
        words.RULE,
        Column("Best", PERCENT),
        Column(f"Within {NEAR_BEST:.0%} of the best", PERCENT, "On the objective, while meeting the limits"),
        Column("Meets the limits", PERCENT),
    )
    rows: list[tuple[Cell, ...]] = [
        (rule_name(each), each.chance_best, each.chance_near_best, each.chance_qualifies) for each in winners
    ]
    if result.chance_none:
        rows.append((NO_RULE, result.chance_none, None, None))
    note = f"Shares of the draws. Rules that were never best are left out.{words.star_note(winners)}"
    return Table("All the inputs at once", columns, rows, note, words.marked(result, winners))


def map_section(result: ProtocolResult) -> Section:
    rule_map = result.rule_map
    if rule_map is None:
        return Section(
            "Best-rule map", ("The map needs two inputs that vary. Give the inputs some uncertainty.",)
        )
    return Section("Best-rule map", (_map(result, rule_map), _map_table(result, rule_map)))


def _map(result: ProtocolResult, rule_map: RuleMap) -> HeatMap:
    cells = [[each.rule if each else None for each in row] for row in reversed(rule_map.best)]
    present = Counter(rule for row in cells for rule in row if rule)
    commonest = dict(present.most_common(MOST_RULES))
    coloured = [rule for rule in result.request.rules if rule in commonest]
    classes = [*map(str, coloured)]
    if len(present) > len(coloured):
        classes.append("others: see the table")
    shades = dict.fromkeys(present, len(coloured)) | {rule: shade for shade, rule in enumerate(coloured)}
    blank = " In a blank cell no rule qualifies." if any(None in row for row in cells) else ""
    return HeatMap(
        "The best rule as two inputs vary",
        _side(result, rule_map.x, rule_map.x_values),
        _side(result, rule_map.y, rule_map.y_values[::-1]),
        [[shades[rule] if rule else None for rule in row] for row in cells],
        classes=tuple(classes),
        note=f"The other inputs, the limits and the objective are as given.{blank}",
        wide=True,
    )


def _side(result: ProtocolResult, name: str, values: tuple[float, ...]) -> Axis:
    labels = tuple(map(input_format(name), values))
    if len(set(labels)) < len(labels):
        labels = tuple(map(input_format(name, rounded=False), values))
    return Axis(input_label(result, name), categories=labels)


def _map_table(result: ProtocolResult, rule_map: RuleMap) -> Table:
    columns = (
        *(Column(input_label(result, name), input_format(name)) for name in (rule_map.x, rule_map.y)),
        *(Column("Best rule"), words.SENSITIVITY, words.SPECIFICITY),
        *(money_column(result, "Per case"), words.NPV, words.PPV),
    )
    rows: list[tuple[Cell, ...]] = []
    for column, x in enumerate(rule_map.x_values):
        for y, row in zip(rule_map.y_values, rule_map.best, strict=True):
            if best := row[column]:
                figures = best.sensitivity, best.specificity, best.cost_per_case, best.npv, best.ppv
                rows.append((x, y, str(best.rule), *figures))
            else:
                rows.append((x, y, NO_RULE, *[None] * 5))
    return Table("The best rule in each cell", columns, rows)
