"""A report as text for a terminal."""

import textwrap

from core.presentation.report import Report, Table

WIDTH = 100


def report_text(report: Report) -> str:
    """Warnings are left out, since they go to standard error, and so are charts."""
    parts = [_wrapped(" ".join(filter(None, [report.headline, report.proviso])))]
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
