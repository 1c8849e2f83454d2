"""How a number is shown, in text and in a workbook alike."""

import math
from dataclasses import dataclass

_TOO_LARGE = 1e13
_LARGE_WORDS = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))
_TINY = 0.0001  # As shown, so also 0.0001%.
_MOST_PLACES = 7
MISSING = "–"
UNBOUNDED = "unbounded"


@dataclass(frozen=True)
class Format:
    """`decimals` places, or more for a small number that would show fewer than `digits` digits.

    `trim` drops trailing zeros, for numbers that are exact, such as ages and inputs.
    """

    decimals: int = 2
    percent: bool = False
    digits: int = 0
    trim: bool = False

    def __call__(self, number: float | None) -> str:
        if number is None or math.isnan(number):
            return MISSING
        if math.isinf(number):
            return UNBOUNDED
        size = abs(number) * (100 if self.percent else 1)
        if self.trim or not size:
            return self.in_digits(number)
        if size < _TINY and self.digits:
            return f"{'<' if number > 0 else '>-'}{_TINY}{'%' if self.percent else ''}"
        # A count is exact for longer than an estimate is.
        if size >= (1e7 if self.digits else 1e9) and not self.percent:
            return in_words(number)
        return self.in_digits(number)

    def in_digits(self, number: float) -> str:
        """However large or small, for a spreadsheet to read."""
        places = self._places(number)
        shown = number * 100 if self.percent else number
        text = f"{shown:.2e}" if places is None else f"{shown:z,.{places}f}"
        return f"{text}%" if self.percent else text

    def excel(self, number: float) -> str:
        """The number format that shows the same in a spreadsheet."""
        places = self._places(number)
        if places is None:
            return "0.00E+00"
        digits = "#,##0." + "0" * places if places else "#,##0"
        return f"{digits}%" if self.percent else digits

    def _places(self, number: float) -> int | None:
        """None asks for scientific notation."""
        size = abs(number) * (100 if self.percent else 1)
        if size >= _TOO_LARGE:
            return None
        if not (self.digits and size):
            return self.decimals
        places = max(self.decimals, self.digits - 1 - math.floor(math.log10(size)))
        while self.trim and places > self.decimals and round(size, places - 1) == round(size, places):
            places -= 1
        return places if places <= _MOST_PLACES else None


def in_words(number: float) -> str:
    """A million or more, to three digits."""
    rounded = float(f"{number:.3g}")
    if abs(rounded) >= 1e15:
        return f"{'over ' if number > 0 else 'under -'}1,000 trillion"
    unit, word = next(each for each in _LARGE_WORDS if abs(rounded) >= each[0])
    return f"{rounded / unit:g} {word}"


WHOLE = Format(0)
HEADCOUNT = Format(0, digits=2)
ONE_PLACE = Format(1)
TWO_PLACES = Format(2)
SIGNIFICANT = Format(0, digits=4)
AS_GIVEN = Format(0, digits=6, trim=True)
GIVEN_PERCENT = Format(0, percent=True, digits=6, trim=True)
ROUGH_PERCENT = Format(0, percent=True, digits=2)
PERCENT = Format(1, percent=True, digits=2)
PRECISE_PERCENT = Format(2, percent=True, digits=2)
P_VALUE = Format(3, digits=2)


def span(low: float | None, high: float | None, shown: Format = WHOLE) -> str:
    """An interval in words, for a sentence."""
    if high is not None and math.isinf(high):
        return f"{shown(low)} or more, with no upper limit"
    return f"{shown(low)} to {shown(high)}"
