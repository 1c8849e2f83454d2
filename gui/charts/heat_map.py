"""Draws a heat map."""

from typing import cast

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor, qGray

from core.numerics import Floats
from core.presentation.charts import GREY, PALETTE, SHADES, HeatMap
from gui.charts.axes import AxisScale
from gui.charts.drawing import Drawing, Key, Spots
from gui.charts.labels import Label
from gui.charts.style import Style

DARK_GREY_LEVEL = 135
MOST_LABELLED_CELLS = 250


def draw_heat_map(heat: HeatMap, style: Style) -> Drawing:
    drawing = Drawing(AxisScale(heat.x, []), AxisScale(heat.y, []))
    grid = np.array(heat.values, dtype=float)
    rows, columns = np.nonzero(~np.isnan(grid))
    values = grid[rows, columns]
    if not values.size:
        return drawing
    if heat.classes:
        colours = [_class_colour(int(value)) for value in values]
        texts = [heat.classes[int(value)] for value in values]
        for index in np.unique(values).astype(int):
            drawing.add_key(Key(heat.classes[index], _class_colour(index), "patch"))
    else:
        colours = _shades(values, heat.log)
        texts = [heat.format(value) for value in values]
        for index in (values.argmin(), values.argmax()):
            drawing.add_key(Key(texts[index], colours[index], "patch"))
    if len(values) <= MOST_LABELLED_CELLS:
        drawing.labels = [
            Label(x, y, text, "#ffffff" if qGray(colour.rgb()) < DARK_GREY_LEVEL else "#16202a", (1, 1))
            for x, y, text, colour in zip(columns.tolist(), rows.tolist(), texts, colours, strict=True)
        ]
    pen = style.pen(style.background)
    drawing.items.append(pg.BarGraphItem(x=columns, y=rows, width=1, height=1, brushes=colours, pen=pen))

    def text(index: int) -> str:
        across, down = heat.x.categories[columns[index]], heat.y.categories[rows[index]]
        return f"{heat.x.label}: {across}\n{heat.y.label}: {down}\n{texts[index]}"

    drawing.spots.append(Spots(columns.astype(float), rows.astype(float), text))
    return drawing


def _class_colour(index: int) -> QColor:
    """Each further round of the palette is paler, so that no two classes look the same."""
    rounds, colour = divmod(index, GREY)
    hue, saturation, lightness, _ = cast(tuple[float, ...], QColor(PALETTE[colour]).getHslF())
    return QColor.fromHslF(hue, saturation, 1 - (1 - lightness) * 0.5**rounds)


def _shades(values: Floats, log: bool) -> list[QColor]:
    with np.errstate(divide="ignore", invalid="ignore"):
        levels = np.log(values) if log else values
    finite = levels[np.isfinite(levels)]
    low, high = (finite.min(), finite.max()) if finite.size else (0, 1)
    shares = np.clip(np.nan_to_num((levels - low) / (high - low or 1)), 0, 1)
    ramp = pg.ColorMap(None, [QColor(shade) for shade in SHADES])
    return [QColor(*colour) for colour in ramp.map(shares, mode="byte").tolist()]
