"""What the centre's counts say, beside what independent tests would."""

from collections.abc import Sequence
from typing import NamedTuple

from core.phrases import listed
from core.presentation.charts import GREY, Axis, Chart, Line, Points
from core.presentation.formats import PERCENT, WHOLE, span
from core.presentation.protocols import words
from core.presentation.protocols.choice import BLUE, RED
from core.presentation.protocols.words import money_column, rule_name
from core.presentation.report import Cell, Column, Section, Table
from core.protocols.result import CountBasis, Performance, Protocol, ProtocolResult, Ranges


class Compared(NamedTuple):
    protocol: Protocol
    ranges: Ranges
    independent: Performance


def counts_section(result: ProtocolResult, counts: CountBasis) -> Section:
    compared = [
        Compared(each, each.ranges, each.if_independent)
        for each in result.protocols
        if each.ranges and each.if_independent
    ]
    single = [row for row in compared if not row.protocol.rule.repeat]
    length = min(counts.table.tests, result.request.max_tests)
    any_positive = [row for row in single if row.protocol.rule.threshold == 1]
    same_length = [row for row in single if row.protocol.rule.tests == length]
    accuracy = {"sensitivity": words.SENSITIVITY, "specificity": words.SPECIFICITY}
    economy = {"cases_found": words.CASES_FOUND, "cost_per_case": money_column(result, "Per case")}
    blocks = (
        _comparison_chart("Sensitivity of “1 of n”", "Tests (n)", any_positive),
        _comparison_chart(f"Sensitivity of “k of {length}”", "Positives needed (k)", same_length),
        _basis(counts, same_length[0]),
        _comparison_table(result, "Accuracy", accuracy, compared),
        _comparison_table(result, f"Yield {words.PER_PEOPLE} and cost", economy, compared),
    )
    return Section("Your counts", blocks)


def _basis(counts: CountBasis, example: Compared) -> str:
    protocol, _, independent = example
    missed = counts.missed
    doubt = f" (plausibly {span(missed.low, missed.high)})" if missed.varies else ""
    return (
        f"The counts hold {WHOLE(counts.cases_observed)} cases ({listed(counts.diseased)}), and "
        f"{WHOLE(missed.value)} more{doubt} are taken to have been negative every time. One test finds "
        f"{PERCENT(counts.per_test_sensitivity)} of them all. If a person's tests were independent, "
        f"“{protocol.rule}” would find {words.percent(independent.sensitivity)}; the counts say "
        f"{words.percent(protocol.sensitivity)}."
    )


def _comparison_chart(title: str, across: str, rows: Sequence[Compared]) -> Chart:
    def points(name: str, extrapolated: bool, colour: int) -> Points:
        chosen = [(x, row) for x, row in enumerate(rows, 1) if row.protocol.extrapolated == extrapolated]
        return Points(
            name,
            [x for x, _ in chosen],
            [row.protocol.sensitivity for _, row in chosen],
            colour,
            hollow=extrapolated,
            y_limits=[row.ranges.sensitivity for _, row in chosen],
            labels=[rule_name(row.protocol) for _, row in chosen],
        )

    independent = [row.independent.sensitivity for row in rows]
    series = (
        Line("If tests were independent", range(1, len(rows) + 1), independent, RED, dashed=True),
        points("From the counts", False, BLUE),
        points("Extrapolated", True, GREY),
    )
    return Chart(
        title,
        Axis(across, WHOLE, whole_numbers=True),
        Axis("Sensitivity", words.SHORT_PERCENT, limits=(0, 1)),
        tuple(each for each in series if len(each.x)),
        "The bars are plausible ranges.",
    )


def _comparison_table(
    result: ProtocolResult, title: str, measures: dict[str, Column], compared: Sequence[Compared]
) -> Table:
    columns = [words.RULE]
    for first in measures.values():
        columns += [first, *(Column(label, first.format) for label in ("Low", "High", "If independent"))]
    rows = []
    for protocol, ranges, independent in compared:
        row: list[Cell] = [rule_name(protocol)]
        for name in measures:
            row += [getattr(protocol, name), *getattr(ranges, name), getattr(independent, name)]
        rows.append(row)
    note = (
        "Low and high carry the plausible range of missed cases and the chance variation of the counts, "
        f"at the costs as given.{words.star_note(result.protocols)}"
    )
    return Table(
        f"{title}, from the counts", tuple(columns), rows, note, words.marked(result, result.protocols)
    )
