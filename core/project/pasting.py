"""Text from the clipboard: a few cells for the grid, or a whole table for the reader."""

import csv
import io
import re

from core.files.cells import unguarded
from core.files.options import PastedText
from core.files.preview import preview
from core.numerals import ANY_SEPARATOR

MOST_ROWS, MOST_CHARACTERS, MOST_LABELS = 400, 100_000, 12
_NUMBER = rf"-?\d+([{ANY_SEPARATOR}]\d{{3}})*([.,]\d+)?"
# Nothing, a mark for “unknown”, a band of ages or a number.
FIGURE = re.compile(r"\W{0,2}|n/?a|\d{1,3}\s?[-–]\s?\d{1,3}|" + _NUMBER, re.IGNORECASE)


def pasted_cells(text: str) -> dict[tuple[int, int], str]:
    """By row and column within the block."""
    return {(r, c): unguarded(cell) for r, row in enumerate(_rows(text)) for c, cell in enumerate(row)}


def is_whole_table(text: str) -> bool:
    """Only figures, beside a few row labels, go straight into the grid.

    Anything else may be a line list, and the grid is saved, so it must hold no personal data.
    """
    if len(text) > MOST_CHARACTERS:
        return True
    rows = [row for row in _rows(text) if row]
    if len(rows) < 2:
        return False
    first_column = {row[0] for row in rows}
    # A long column of different entries identifies people, unless they are ages.
    labels = {
        cell for cell in first_column if not FIGURE.fullmatch(cell) or (len(cell) > 5 and len(rows[0]) > 1)
    }
    if len(rows) > MOST_ROWS or len(labels) > MOST_LABELS:
        return True
    if any(re.search("[,;]", label) for label in labels if not FIGURE.fullmatch(label)):
        return True  # Lines of a CSV file, each in one cell.
    if not all(FIGURE.fullmatch(cell) for row in rows for cell in row[1:]):
        return True
    seen = preview(PastedText(text))
    return bool(seen.is_line_list or seen.imported)


def _rows(text: str) -> list[list[str]]:
    lines = csv.reader(io.StringIO(text.replace("\0", ""), newline=None), delimiter="\t")
    return [[cell.strip() for cell in line] for line in lines]
