"""The numbers behind a figure, as rows for a workbook."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from core.numerics import Interval
from core.presentation.charts import (
    Axis,
    Band,
    Bars,
    Boxes,
    Chart,
    Flow,
    Guide,
    HeatMap,
    Line,
    Pictogram,
    Points,
    Series,
)
from core.presentation.formats import HEADCOUNT, WHOLE
from core.presentation.report import Column, Table

PointRow = list[str | float | None]
Limits = Sequence[float | None]
COLUMNS = ("Series", "Label", "x", "y", "x low", "x high", "y low", "y high", "Bar below", "Bar above")
BOX_PARTS = ("lower whisker", "lower quartile", "median", "upper quartile", "upper whisker")


class _Point(NamedTuple):
    x: float | None
    y: float | None
    x_limits: Limits = (None, None)
    y_limits: Limits = (None, None)
    label: str = ""


def series_rows(chart: Chart, series: Series) -> list[PointRow]:
    """One row a point, under `COLUMNS`. What is not finite is left blank, so that Excel skips it."""
    rows = []
    for point in _points(series):
        numbers = (point.x, point.y, *point.x_limits, *point.y_limits)
        x, y, *limits = (float(n) if n is not None and math.isfinite(n) else None for n in numbers)
        words = [_category(chart.x, x), _category(chart.y, y), point.label]
        if isinstance(series, Bars) and not any(words):
            words = [str(round((y if series.horizontal else x) or 0))]
        value, ends = (x, limits[:2]) if isinstance(series, Bars) and series.horizontal else (y, limits[2:])
        bars = [None if value is None or end is None else abs(end - value) for end in ends]
        rows.append([series.name, ", ".join(filter(None, words)), x, y, *limits, *bars])
    return rows


def heat_map_table(heat: HeatMap) -> Table:
    columns = (Column(heat.y.label), *(Column(name, heat.format) for name in heat.x.categories))
    rows = [
        [name, *("" if v is None else heat.classes[int(v)] if heat.classes else v for v in values)]
        for name, values in zip(heat.y.categories, heat.values, strict=True)
    ]
    return Table(heat.title, columns, rows, f"Columns: {heat.x.label}. {heat.note}")


def flow_table(flow: Flow) -> Table:
    rows = [("    " * level + node.label, node.people) for level, node in flow.root.walk()]
    return Table(flow.title, (Column("Who"), Column("People", HEADCOUNT)), rows, flow.note)


def pictogram_table(picture: Pictogram) -> Table:
    rows = [(crowd.label, crowd.people) for crowd in picture.crowds]
    return Table(picture.title, (Column("Who"), Column("People", WHOLE)), rows, picture.note)


def _category(axis: Axis, position: float | None) -> str:
    if position is None or not 0 <= round(position) < len(axis.categories):
        return ""
    return axis.categories[round(position)]


def _points(series: Series) -> Iterator[_Point]:
    match series:
        case Line():
            yield from map(_Point, series.x, series.y)
        case Points():
            for i, (x, y) in enumerate(zip(series.x, series.y, strict=True)):
                label = series.labels[i] if len(series.labels) else ""
                yield _Point(x, y, _limits(series.x_limits, i), _limits(series.y_limits, i), label)
        case Band():
            for x, low, high in zip(series.x, series.low, series.high, strict=True):
                yield _Point(x, None, y_limits=(low, high))
        case Bars():
            for i, (at, value) in enumerate(zip(series.positions, series.values, strict=True)):
                ends = _limits(series.limits, i)
                yield _Point(value, at, ends) if series.horizontal else _Point(at, value, y_limits=ends)
        case Boxes():
            for at, summary in zip(series.positions, series.summaries, strict=True):
                yield from (_Point(at, y, label=part) for part, y in zip(BOX_PARTS, summary, strict=True))
        case Guide():
            for at in (series.at,) if series.to is None else (series.at, series.to):
                yield _Point(at, None) if series.axis == "x" else _Point(None, at)


def _limits(limits: Sequence[Interval], index: int) -> Limits:
    return limits[index] if len(limits) else (None, None)
