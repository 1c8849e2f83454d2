"""Writes text, numbers and tables down a worksheet."""

import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.pagebreak import Break

from core.files.cells import CODE_START, FORMULA_STARTS, column_letters, store_exactly, xml_safe
from core.presentation.formats import MISSING, UNBOUNDED
from core.presentation.report import Table, Value

FONTS = {
    "title": Font("Calibri", size=16, bold=True, color="0B4F86"),
    "chapter": Font("Calibri", size=14, bold=True, color="0B4F86"),
    "section": Font("Calibri", size=12, bold=True, color="0B4F86"),
    "answer": Font("Calibri", size=13),
    "warning": Font("Calibri", size=11, color="8A3B00"),
    "caption": Font("Calibri", size=10, color="57606A"),
    "bold": Font("Calibri", size=11, bold=True),
}
HEADER_FILL = PatternFill("solid", fgColor="E9F1F8")
LEFT = Alignment(horizontal="left", vertical="top", wrap_text=True)
INDENTED = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
RIGHT = Alignment(horizontal="right", vertical="top", wrap_text=True)
LONGEST_NAME = 31  # Excel's limit.
PAGE_CHARACTERS, PAGE_ROWS = 115, 68
NARROWEST, WIDEST = 13, 46


class SheetWriter:
    """`row` is the next free row. Call `finish` last, when the columns' widths are known."""

    def __init__(self, workbook: Workbook, name: str) -> None:
        self.cells: Any = workbook.create_sheet(_free_name(name, workbook.sheetnames))
        self.row = self._page_top = 1
        self._widths: dict[int, int] = {}
        self._paragraph_rows: list[int] = []

    def put(self, row: int, column: int, value: str | float | Value | None) -> Any:
        cell = self.cells.cell(row, column)
        if isinstance(value, Value):
            if value.number is not None and math.isfinite(value.number):
                cell.value, cell.number_format = float(value.number), value.format.excel(value.number)
            else:
                cell.value = UNBOUNDED if value.number and math.isinf(value.number) else MISSING
        elif isinstance(value, str | float):
            store_exactly(cell, value)
            if isinstance(value, str) and value.startswith(FORMULA_STARTS):
                cell.quotePrefix = True
        else:
            cell.value = value
        return cell

    def paragraph(self, text: str, style: str = "body") -> None:
        if not text:
            return
        cell = self.put(self.row, 1, f"• {text}" if style == "bullet" else text)
        cell.alignment = LEFT
        if style in FONTS:
            cell.font = FONTS[style]
        self._paragraph_rows.append(self.row)
        self.row += 1

    def table(self, table: Table) -> int:
        """Returns the row of its header."""
        self.paragraph(table.title, "section")
        header = self.row
        aligns = [INDENTED if is_words else RIGHT for is_words in table.word_columns()]
        self._header(table.labels(), aligns)
        for index, cells in enumerate(table.rows):
            for number, (column, content) in enumerate(zip(table.columns, cells, strict=True), 1):
                cell = self.put(self.row, number, column.value(content))
                cell.alignment = aligns[number - 1]
                if index in table.marked:
                    cell.font = FONTS["bold"]
                self._widen(number, column.text(content))
            self.row += 1
        self.paragraph(table.note, "caption")
        self.row += 1
        return header

    def plain_rows(self, rows: Sequence[Sequence[str | float | None]]) -> None:
        """A header and its rows, with every number at full precision."""
        self._header(map(str, rows[0]), [RIGHT] * len(rows[0]))
        for cells in rows[1:]:
            for number, content in enumerate(cells, 1):
                cell = self.put(self.row, number, content)
                if isinstance(content, str):
                    cell.alignment = Alignment(horizontal="right")
                    self._widen(number, content)
            self.row += 1

    def keep_together(self, rows: int) -> None:
        """Starts a printed page here, if the next rows might not fit on this one."""
        if self.row + rows - self._page_top > PAGE_ROWS:
            self.cells.row_breaks.append(Break(self.row - 1))
            self._page_top = self.row

    def finish(self) -> None:
        last = width = 0
        while last < len(self._widths) or (self._paragraph_rows and width < PAGE_CHARACTERS):
            last += 1
            characters = self._widths.get(last, NARROWEST)
            self.cells.column_dimensions[column_letters(last - 1)].width = characters
            width += characters
        for row in self._paragraph_rows:
            # Excel never fits the height of a merged cell to its text.
            cell = self.cells.cell(row, 1)
            lines = math.ceil(len(cell.value) * cell.font.sz / 11 / width)
            self.cells.merge_cells(f"A{row}:{column_letters(last - 1)}{row}")
            self.cells.row_dimensions[row].height = lines * cell.font.sz * 1.36 + 4
        self.cells.sheet_view.showGridLines = not self._paragraph_rows
        self.cells.page_setup.paperSize = self.cells.PAPERSIZE_A4
        self.cells.page_setup.fitToHeight = 0
        self.cells.sheet_properties.pageSetUpPr.fitToPage = True

    def _header(self, labels: Iterable[str], aligns: Sequence[Alignment]) -> None:
        lines = 1
        for number, (label, align) in enumerate(zip(labels, aligns, strict=True), 1):
            cell = self.put(self.row, number, label)
            cell.font, cell.fill, cell.alignment = FONTS["bold"], HEADER_FILL, align
            pieces = textwrap.wrap(label, NARROWEST, break_long_words=False)
            self._widen(number, max(pieces, key=len, default=""))
            lines = max(lines, len(textwrap.wrap(label, self._widths[number] - 3)))
        self.cells.row_dimensions[self.row].height = 15 * lines + 2
        self.row += 1

    def _widen(self, column: int, text: str) -> None:
        self._widths[column] = max(self._widths.get(column, NARROWEST), min(len(text) + 4, WIDEST))


def _free_name(wanted: str, taken: Sequence[str]) -> str:
    """Excel limits a sheet name's length and characters, and ignores its case."""
    plain = CODE_START.sub(" ", xml_safe(wanted))
    base = re.sub(r"[\\/*?:\[\]\s]+", " ", plain)[:LONGEST_NAME].strip("' ") or "Sheet"
    name, number = base, 1
    while name.casefold() in map(str.casefold, taken):
        number += 1
        name = f"{base[: LONGEST_NAME - 1 - len(str(number))]} {number}"
    return name
