"""A report as text for a terminal, without its charts. Warnings go to standard error instead."""

import textwrap

from core.export.outline import shortened
from core.presentation.report import Report, Table

WIDTH = 100
MOST_LINES = 50
_MORE = "Add --full for the rest."
_FEWEST_ROWS = 3


def short_text(report: Report, lines: int = MOST_LINES) -> str:
    """The answer, and as much of its evidence as fits."""
    parts = [_answer(report)]
    for block in report.sections[0].blocks if report.sections else ():
        room = lines - _length(*parts, _MORE) - 1
        if isinstance(block, Table):
            over = _length(_table_text(block)) - room
            rows = len(block.rows) - (over + 1 if over > 0 else 0)
            if rows >= min(_FEWEST_ROWS, len(block.rows)):
                parts.append(_table_text(shortened(block, rows, "--full has all.")))
        elif isinstance(block, str) and _length(_wrapped(block)) <= room:
            parts.append(_wrapped(block))
    return "\n\n".join([*parts, _MORE])


def full_text(report: Report) -> str:
    parts = [_answer(report)]
    for section in report.sections:
        shown = [
            _table_text(block) if isinstance(block, Table) else _wrapped(block)
            for block in section.blocks
            if isinstance(block, str | Table)
        ]
        if shown:
            parts += [f"{section.title}\n{'=' * len(section.title)}", *shown]
    if report.assumptions:
        parts.append("\n".join(["Assumptions", *(_wrapped(f"- {a}", "  ") for a in report.assumptions)]))
    if report.inputs:
        parts.append(_table_text(report.inputs_table()))
    return "\n\n".join(parts)


def _answer(report: Report) -> str:
    figures = (f"  {each}" for each in report.key_figures)
    lines = (report.basis_line, report.headline, *figures, report.proviso)
    return "\n".join(_wrapped(line) for line in lines if line)


def _length(*parts: str) -> int:
    return "\n\n".join(parts).count("\n") + 1


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, WIDTH, subsequent_indent=indent)


def _table_text(table: Table) -> str:
    rows = [table.labels(), *table.texts()]
    widths = [max(len(row[index]) for row in rows) for index in range(len(table.columns))]
    rows.insert(1, ["-" * width for width in widths])
    aligns = ["<" if is_words else ">" for is_words in table.word_columns()]
    lines = [
        "  ".join(f"{text:{align}{width}}" for text, align, width in zip(row, aligns, widths, strict=True))
        for row in rows
    ]
    return "\n".join([table.title, *(line.rstrip() for line in lines), _wrapped(table.note)]).rstrip()
