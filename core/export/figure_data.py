"""The numbers behind a figure, as rows for a workbook."""

import math
from collections.abc import Iterator

import numpy as np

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
    Points,
    Series,
)
from core.presentation.formats import PEOPLE
from core.presentation.report import Column, Table

Row = list[str | float | None]
COLUMNS = ("Series", "Label", "x", "y", "x low", "x high", "y low", "y high", "Bar below", "Bar above")
BOX_PARTS = ("lower whisker", "lower quartile", "median", "upper quartile", "upper whisker")


def series_rows(chart: Chart, series: Series) -> list[Row]:
    """One row a point, under `COLUMNS`. What is not finite is left blank, so that Excel skips it."""
    rows = []
    for label, *numbers in _points(series):
        x, y, *limits = (float(n) if n is not None and math.isfinite(n) else None for n in numbers)
        words = [_category(chart.x, x), _category(chart.y, y), label]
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
    return Table(flow.title, (Column("Who"), Column("People", PEOPLE)), rows, flow.note)


def _category(axis: Axis, position: float | None) -> str:
    if position is None or not 0 <= round(position) < len(axis.categories):
        return ""
    return axis.categories[round(position)]


def _points(series: Series) -> Iterator[tuple]:
    none = (None, None)
    match series:
        case Line():
            yield from (("", x, y, *none, *none) for x, y in zip(series.x, series.y, strict=True))
        case Points():
            for i, (x, y) in enumerate(zip(series.x, series.y, strict=True)):
                across, up = (
                    limits[i] if len(limits) else none for limits in (series.x_limits, series.y_limits)
                )
                yield (series.labels[i] if len(series.labels) else "", x, y, *across, *up)
        case Band():
            yield from (
                ("", x, None, *none, *y) for x, *y in np.column_stack([series.x, series.low, series.high])
            )
        case Bars():
            for i, (at, value) in enumerate(zip(series.positions, series.values, strict=True)):
                limits = series.limits[i] if len(series.limits) else none
                yield (
                    ("", value, at, *limits, *none) if series.horizontal else ("", at, value, *none, *limits)
                )
        case Boxes():
            for at, summary in zip(series.positions, series.summaries, strict=True):
                yield from ((part, at, y, *none, *none) for part, y in zip(BOX_PARTS, summary, strict=True))
        case Guide():
            for at in (series.at,) if series.to is None else (series.at, series.to):
                yield ("", *((at, None) if series.axis == "x" else (None, at)), *none, *none)
