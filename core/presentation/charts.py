"""Charts as descriptions: what to draw, never how. Values are in data units, on a log axis too.

A series with an empty `name` stays out of the legend. `colour` indexes the palette. A point that is
not finite, or not positive on a log axis, is left out; an infinite limit runs to the chart's edge.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.numerics import Floats, Interval
from core.presentation.formats import SIGNIFICANT, Format

Reals = Sequence[float] | Floats

# Okabe and Ito's colour-blind-safe colours, then grey for what stands in the background.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C6D31", "#7B61C4", "#8A8A8A")
GREY = len(PALETTE) - 1
SHADES = ("#F1F7FC", "#7DB8DC", "#0B4F86")


def palette_colour(index: int) -> str:
    """Past the last colour they start again, and never give grey."""
    return PALETTE[GREY if index == GREY else index % GREY]


@dataclass(frozen=True)
class Axis:
    """`categories` label the positions 0, 1, 2…; on a y axis they run from the top."""

    label: str
    format: Format = SIGNIFICANT
    log: bool = False
    categories: tuple[str, ...] = ()
    limits: Interval | None = None
    whole_numbers: bool = False


@dataclass(frozen=True)
class Line:
    name: str
    x: Reals
    y: Reals
    colour: int = 0
    dashed: bool = False
    thin: bool = False


@dataclass(frozen=True)
class Points:
    """Markers with optional error bars. `labels` show on hover, and beside the marker if `annotate`."""

    name: str
    x: Reals
    y: Reals
    colour: int = 0
    symbol: Literal["circle", "square", "diamond", "triangle", "star", "dot"] = "circle"
    hollow: bool = False
    x_limits: Sequence[Interval] = ()
    y_limits: Sequence[Interval] = ()
    labels: Sequence[str] = ()
    annotate: bool = False


@dataclass(frozen=True)
class Band:
    name: str
    x: Reals
    low: Reals
    high: Reals
    colour: int = 0


@dataclass(frozen=True)
class Bars:
    """Bars from `base` to each value. Shift `positions` to set several series side by side."""

    name: str
    positions: Reals
    values: Reals
    colour: int = 0
    width: float = 0.7
    base: float = 0.0
    horizontal: bool = False
    limits: Sequence[Interval] = ()


@dataclass(frozen=True)
class Boxes:
    """Box plots. Each row of `summaries` is lower whisker, three quartiles, upper whisker."""

    name: str
    positions: Reals
    summaries: Sequence[Reals]
    colour: int = 0
    width: float = 0.3


@dataclass(frozen=True)
class Guide:
    """A line across the chart at one value of an axis or, with `to`, a shaded strip."""

    name: str
    axis: Literal["x", "y"]
    at: float
    to: float | None = None
    colour: int = GREY


Series = Line | Points | Band | Bars | Boxes | Guide


@dataclass(frozen=True)
class Chart:
    """Charts stand two abreast unless `wide`. `note` is the caption."""

    title: str
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    note: str = ""
    wide: bool = False


@dataclass(frozen=True)
class HeatMap:
    """`values[row][column]`, with row 0 on top and None for an empty cell. Both axes have categories.

    Cells are shaded by value and show it. With `classes`, a value is an index into those names, and
    each class has a colour.
    """

    title: str
    x: Axis
    y: Axis
    values: Sequence[Sequence[float | None]]
    format: Format = SIGNIFICANT
    log: bool = False
    classes: tuple[str, ...] = ()
    note: str = ""
    wide: bool = False


@dataclass(frozen=True)
class FlowNode:
    """A box that holds `people`, and the boxes they go on to."""

    label: str
    people: float
    colour: int = GREY
    children: tuple["FlowNode", ...] = ()

    def walk(self, level: int = 0) -> Iterator[tuple[int, "FlowNode"]]:
        yield level, self
        for child in self.children:
            yield from child.walk(level + 1)


@dataclass(frozen=True)
class Flow:
    """A tree of people, drawn from left to right."""

    title: str
    root: FlowNode
    note: str = ""
    wide: bool = True


@dataclass(frozen=True)
class Crowd:
    label: str
    people: int
    colour: int


@dataclass(frozen=True)
class Pictogram:
    """A figure for each person, crowd after crowd."""

    title: str
    crowds: tuple[Crowd, ...]
    note: str = ""
    wide: bool = True


Figure = Chart | HeatMap | Flow | Pictogram


def extent(chart: Chart) -> tuple[Floats, Floats]:
    """Every x and every y that the chart's axes should hold."""
    xs: list[object] = [[]]
    ys: list[object] = [[]]
    for series in chart.series:
        match series:
            case Line():
                xs.append(series.x)
                ys.append(series.y)
            case Points():
                xs += [series.x, series.x_limits]
                ys += [series.y, series.y_limits]
            case Band():
                xs.append(series.x)
                ys += [series.low, series.high]
            case Bars():
                across, along = (ys, xs) if series.horizontal else (xs, ys)
                across.append(np.add.outer(series.positions, [-series.width / 2, series.width / 2]))
                along += [series.values, series.limits, series.base]
            case Boxes():
                xs.append(np.add.outer(series.positions, [-series.width, series.width]))
                ys.append(series.summaries)
            case Guide():
                (xs if series.axis == "x" else ys).append([series.at, series.to])
    x, y = (np.concatenate([np.asarray(part, float).ravel() for part in parts]) for parts in (xs, ys))
    return x, y
