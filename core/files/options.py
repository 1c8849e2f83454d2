"""What to read, how to read it, and what comes back."""

import codecs
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from core.errors import InputError, check_choice, check_range
from core.files.kinds import Kind
from core.missed.tables import MAX_TESTS
from core.natural_history.model.life_table import BOTH_SEXES, SEXES

DECIMAL_MARKS = {".": "Point (1,234.5)", ",": "Comma (1.234,5)"}
DELIMITERS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Vertical bar", " ": "Spaces"}
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp1257": "Baltic (Windows)",
    "cp932": "Japanese (Windows)",
    "cp936": "Simplified Chinese (Windows)",
    "cp949": "Korean (Windows)",
    "cp850": "Western European (DOS)",
    "mac-roman": "Western European (Mac)",
}


@dataclass(frozen=True)
class PastedText:
    """The clipboard's plain text."""

    text: str


@dataclass(frozen=True)
class Cells:
    """A grid as typed, with its header in row 0. `name` names a model or life table."""

    name: str
    rows: Sequence[Sequence[object]]


FilePath = str | os.PathLike[str]
Source = FilePath | Sequence[FilePath] | PastedText | Cells


@dataclass(frozen=True)
class ReadOptions:
    """Corrections to what the reader would recognise by itself.

    `header_row` is the last row of the header, from 0. `columns` pairs a role with a column: its
    index from 0, its heading or its letter. A role may repeat, and "ignore" leaves a column out.
    """

    sheet: str | None = None
    header_row: int | None = None
    layout: str | None = None
    columns: tuple[tuple[str, int | str], ...] = ()
    decimal: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    tests: int | None = None
    year: int | None = None
    sex: str | None = None

    def __post_init__(self) -> None:
        if self.header_row is not None:
            check_range("header_row", "The header row", self.header_row + 1, 1, 100_000)
        if self.tests is not None:
            check_range("tests", "The number of tests", self.tests, 1, MAX_TESTS)
        if self.decimal is not None:
            check_choice("decimal", "The decimal mark", self.decimal, DECIMAL_MARKS)
        if self.sex is not None:
            check_choice("sex", "The sex", self.sex, (*SEXES, BOTH_SEXES))
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n\0'):
            raise InputError(
                f"The delimiter is “{self.delimiter}”. Give one character, such as ;", field="delimiter"
            )
        if self.encoding is not None and not _is_text_encoding(self.encoding):
            raise InputError(
                f"“{self.encoding}” is not an encoding. Give one such as utf-8 or cp1250.", field="encoding"
            )


AUTOMATIC = ReadOptions()


@dataclass(frozen=True)
class Imported:
    """`table` is the checked table of that kind. `notes` say what was decided or left out."""

    kind: Kind
    table: Any
    notes: tuple[str, ...] = ()


def _is_text_encoding(name: str) -> bool:
    try:
        "a".encode(codecs.lookup(name).name)
    except (LookupError, ValueError):
        return False
    return True
