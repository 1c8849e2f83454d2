"""Reports as the run of headings, paragraphs, tables and figures that the PDF and Word files share."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from core import __version__
from core.presentation.charts import Figure
from core.presentation.report import Report, Table

PRINTED_ROWS = 120
FIGURE_SHARE = 0.88  # Of the width of the text.
SENTENCE_CHARACTERS = 30


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["title", "chapter", "section", "answer", "body", "bullet", "warning", "caption"] = "body"


Part = Paragraph | Table | Figure


def byline() -> str:
    return f"Screenlens {__version__}, {datetime.date.today():%Y-%m-%d}"


def outline(title: str, reports: Sequence[Report]) -> Iterator[Part]:
    """Several reports open with all their answers, and each then has a chapter."""
    yield Paragraph(title, "title")
    yield Paragraph(byline(), "caption")
    if len(reports) > 1:
        for report in reports:
            yield Paragraph(report.title, "section")
            yield Paragraph(report.headline)
            if report.warnings:
                yield Paragraph(f"Read this with the warnings in the chapter “{report.title}”.", "caption")
    for report in reports:
        if len(reports) > 1:
            yield Paragraph(report.title, "chapter")
        yield from _chapter(report)


def column_needs(table: Table, width_of: Callable[[str], float]) -> list[float]:
    """The least width of each column. Its header may wrap between words, and so may a long sentence."""
    longest_line = width_of("n" * SENTENCE_CHARACTERS)
    needs = []
    for column, *texts in zip(table.columns, *table.texts(), strict=True):
        words = max(map(width_of, column.label.split()), default=0)
        needs.append(max(words, min(longest_line, max(map(width_of, texts), default=0))))
    return needs


def closing_notes(report: Report) -> Iterator[Paragraph]:
    if report.assumptions:
        yield Paragraph("Assumptions that could change the answer", "section")
        yield from (Paragraph(assumption, "bullet") for assumption in report.assumptions)
    if report.method:
        yield Paragraph("Method", "section")
        yield Paragraph(report.method)
        yield from (Paragraph(reference, "bullet") for reference in report.references)


def _chapter(report: Report) -> Iterator[Part]:
    yield Paragraph(report.headline, "answer")
    yield from (Paragraph(str(each), "bullet") for each in report.key_figures)
    if report.proviso:
        yield Paragraph(report.proviso)
    yield from (Paragraph(f"Warning: {warning}", "warning") for warning in report.warnings)
    for section in report.sections:
        yield Paragraph(section.title, "section")
        for block in section.blocks:
            if isinstance(block, str):
                yield Paragraph(block)
            else:
                yield _shortened(block) if isinstance(block, Table) else block
    yield from closing_notes(report)
    yield report.inputs_table()


def _shortened(table: Table) -> Table:
    if len(table.rows) <= PRINTED_ROWS:
        return table
    note = f"{table.note} The first {PRINTED_ROWS} of {len(table.rows):,} rows; the workbook has them all."
    return replace(table, rows=table.rows[:PRINTED_ROWS], note=note.strip())
