"""Text from the clipboard: a few cells for the grid, or a whole table for the reader."""

import csv
import io

from core.export.markup import FORMULA_STARTS
from core.files import PastedText, preview

MOST_ROWS, MOST_CHARACTERS = 2000, 100_000
MOST_ROWS_OF_WORDS = 12
LONGEST_NUMBER = 6


def pasted_cells(text: str) -> dict[tuple[int, int], str]:
    """By row and column within the block."""
    return {
        (r, c): _unguarded(cell.strip()) for r, row in enumerate(_rows(text)) for c, cell in enumerate(row)
    }


def is_whole_table(text: str) -> bool:
    """Whatever may be a line list counts as one, since the grid is saved and must hold no personal data."""
    if len(text) > MOST_CHARACTERS:
        return True
    rows = _rows(text)
    if len(rows) < 2:
        return False
    labels = {
        cell for row in rows for cell in row if any(map(str.isalpha, cell)) or len(cell) > LONGEST_NUMBER
    }
    if len(rows) > MOST_ROWS or (len(rows) > MOST_ROWS_OF_WORDS and len(labels) > MOST_ROWS_OF_WORDS):
        return True
    seen = preview(PastedText(text))
    return bool(seen.is_line_list or seen.imported)


def _rows(text: str) -> list[list[str]]:
    return list(csv.reader(io.StringIO(text.replace("\0", ""), newline=None), delimiter="\t"))


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS) else cell
