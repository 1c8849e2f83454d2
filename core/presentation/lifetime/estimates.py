"""An estimate as a phrase, as table cells and as chart values."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from core.natural_history.projections.estimates import Curve, Estimate
from core.numerics import Floats, Interval
from core.presentation.charts import Axis, Band, Line, Series
from core.presentation.formats import PERCENT, Format, span
from core.presentation.money import with_currency
from core.presentation.report import Cell, Column, KeyFigure, Table, Value, interval_figure

# The integrals cannot tell anything smaller from zero.
_RESOLUTION = 1e-8
_NEGLIGIBLE = 0.002  # Of the width of an interval.


@dataclass(frozen=True)
class Unit:
    """What a result is multiplied by to be shown, and how it is then written."""

    label: str
    format: Format
    scale: float = 1.0
    currency: str = ""
    """Stands before an amount of money in a sentence."""

    def axis(self, label: str = "") -> Axis:
        return Axis(label or self.label, self.format)

    def shown(self, number: float) -> float:
        return number * self.scale if abs(number) >= _RESOLUTION else 0.0

    def mean(self, estimate: Estimate) -> float | None:
        return None if estimate.mean is None else self.shown(estimate.mean)

    def limits(self, estimate: Estimate) -> Interval | None:
        return estimate.interval and (self.shown(estimate.interval[0]), self.shown(estimate.interval[1]))

    def text(self, estimate: Estimate) -> str:
        return self.format(self.mean(estimate))

    def phrase(self, estimate: Estimate, noun: str = "") -> str:
        """The mean, for a sentence."""
        return f"{with_currency(self.currency, self.text(estimate))} {noun}".rstrip()

    def change(self, estimate: Estimate, noun: str) -> str:
        """A difference as so many more or fewer."""
        if (estimate.mean or 0) >= 0:
            return self.phrase(estimate, f"more {noun}")
        return self.phrase(estimate.negated(), f"fewer {noun}")

    def range(self, estimate: Estimate) -> str:
        if not (limits := self.limits(estimate)):
            return ""
        width = limits[1] - limits[0]
        # A limit such as -0.00023 beside 0.73 would claim a precision that the draws do not have.
        low, high = (0.0 if abs(end) < _NEGLIGIBLE * width < math.inf else end for end in limits)
        return span(low, high, self.format)

    def with_range(self, estimate: Estimate) -> str:
        """With true minus signs, since a line may break after a hyphen."""
        return (self.text(estimate) + (f" ({self.range(estimate)})" if estimate.interval else "")).replace(
            "-", "−"
        )

    def figure(self, label: str, estimate: Estimate) -> KeyFigure:
        return interval_figure(label, self.phrase(estimate), self.range(estimate))

    def change_figure(self, label: str, estimate: Estimate) -> KeyFigure:
        """As so many more or fewer, with its range in the same direction."""
        rises = (estimate.mean or 0) >= 0
        size, word = (
            (estimate, "more") if rises else (estimate.negated(), "less" if self.currency else "fewer")
        )
        return interval_figure(label, self.phrase(size, word), self.range(size))

    def cells(self, estimate: Estimate, with_limits: bool = True) -> list[Cell]:
        limits = (self.limits(estimate) or (None, None)) if with_limits else ()
        return [Value(number, self.format) for number in (self.mean(estimate), *limits)]

    def values(self, estimates: Iterable[Estimate]) -> list[float]:
        return [math.nan if each.mean is None else each.mean * self.scale for each in estimates]

    def error_bars(self, estimates: Sequence[Estimate]) -> list[Interval]:
        bars = [self.limits(each) for each in estimates]
        return [each or (math.nan, math.nan) for each in bars] if any(bars) else []

    def curve(self, name: str, x: Floats, curve: Curve, colour: int = 0) -> list[Series]:
        line = Line(name, x, curve.mean * self.scale, colour)
        if curve.band is None:
            return [line]
        return [Band("", x, curve.band[0] * self.scale, curve.band[1] * self.scale, colour), line]


PER_1000 = Unit("Per 1,000 people", Format(1, digits=2), 1000)
EXAMS = Unit("Expected exams a person", Format(1))
SHARE = Unit("Share", PERCENT)
YEARS = Unit("Years", Format(2))

LIMITS = (
    Column("95% low", tip="The lower limit of the 95% highest-density interval"),
    Column("95% high", tip="The upper limit of the 95% highest-density interval"),
)


def estimate_columns(label: str, with_limits: bool) -> tuple[Column, ...]:
    return (Column(label), *(LIMITS if with_limits else ()))


def interval_table(
    title: str,
    keys: Sequence[Column],
    entries: Iterable[tuple[Sequence[Cell], str, Unit, Estimate]],
    note: str = "",
) -> Table:
    """One row for each quantity, so that any number of them fit."""
    rows = [[*key, label, *unit.cells(estimate)] for key, label, unit, estimate in entries]
    return Table(title, (*keys, Column("Quantity"), Column("Mean"), *LIMITS), rows, note)
