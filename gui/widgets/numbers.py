"""Numbers as the user's locale writes them."""

import math
import re

from PySide6.QtCore import QLocale

from core.errors import InputError
from core.numerals import SPACES, grouped, signed_decimal

PLAIN = re.compile(signed_decimal(".") + r"([eE][+-]?\d+)?", re.ASCII)


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def write_number(number: float) -> str:
    return f"{number:.12g}".replace(".", decimal_mark())


def write_numbers(numbers: tuple[float, ...]) -> str:
    return ("; " if decimal_mark() == "," else ", ").join(map(write_number, numbers))


def read_number(typed: str, whole: bool = False) -> float:
    """Takes either decimal mark where only one reading is possible, and a percent sign."""
    if not typed.strip():
        raise InputError("Type a number.")
    mark = decimal_mark()
    separator = "." if mark == "," else ","
    text = re.sub(rf"(?<=\d)[{SPACES}](?=\d{{3}}(?!\d))", "", typed.strip()).replace("−", "-")
    text, percent = text.removesuffix("%").strip(), text.endswith("%")
    if re.fullmatch(signed_decimal(mark, grouped(separator)), text):
        # Results and papers write 2.233 for a fraction, where this locale would read thousands.
        if mark == "," and text.count(".") == 1 and "," not in text and not whole:
            raise InputError(
                f"“{typed}” could mean {text.replace('.', ',')} or {text.replace('.', '')}. Type which."
            )
        text = text.replace(separator, "")
    text = text.replace(",", ".")
    if not PLAIN.fullmatch(text) or not math.isfinite(float(text)):
        example = "12" if whole else write_number(12.5)
        raise InputError(f"“{typed}” is not a number. Type one such as {example}.")
    number = float(text) / 100 if percent else float(text)
    if whole and not number.is_integer():
        raise InputError(f"“{typed}” is not a whole number. Type one without a fraction.")
    return int(number) if whole else number


def read_numbers(typed: str) -> tuple[float, ...]:
    """Semicolons and spaces always separate; a comma does too, unless it is a decimal mark."""
    parts = re.split(r"[;\s]+|,\s+|,$" if decimal_mark() == "," else r"[;,\s]+", typed.strip())
    if any(part.count(",") > 1 for part in parts):
        raise InputError("Put a semicolon between the numbers, as in 40; 50; 60.")
    return tuple(read_number(part) for part in parts if part)
