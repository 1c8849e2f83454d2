"""Draws people as small figures, in rows."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QTransform

from core.presentation.charts import GREY, Axis, Pictogram
from gui.charts.axes import AxisScale
from gui.charts.drawing import Drawing, Key, Spots
from gui.charts.style import Style

IN_A_ROW = 50


def draw_pictogram(picture: Pictogram, style: Style) -> Drawing:
    crowds = np.repeat(range(len(picture.crowds)), [crowd.people for crowd in picture.crowds])
    rows, columns = np.divmod(np.arange(len(crowds), dtype=float), IN_A_ROW)
    counts = IN_A_ROW, math.ceil(len(crowds) / IN_A_ROW)
    across, down = (AxisScale(Axis("", categories=("",) * count), []) for count in counts)
    drawing = Drawing(across, down, axes=False)
    colours = [style.colour(crowd.colour, 0.35 if crowd.colour == GREY else 1) for crowd in picture.crowds]
    names = [f"{crowd.people:,} {crowd.label}" for crowd in picture.crowds]
    for name, colour in zip(names, colours, strict=True):
        drawing.add_key(Key(name, colour, "patch"))
    drawing.items.append(_Figures([colours[crowd] for crowd in crowds], drawing.area))
    drawing.spots.append(Spots(columns, rows, lambda person: names[crowds[person]]))
    return drawing


class _Figures(pg.GraphicsObject):
    """Each is as large as its cell allows, and keeps its shape however the chart is stretched."""

    def __init__(self, colours: Sequence[QColor], area: QRectF) -> None:
        super().__init__()
        self._colours, self._area = colours, area

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(self, painter: QPainter, *_: Any) -> None:
        to_pixels = painter.worldTransform()
        height = min(abs(to_pixels.m22()), 1.5 * abs(to_pixels.m11()))
        person = QTransform.fromScale(height, height).map(_person())
        painter.setWorldTransform(QTransform())
        painter.setPen(Qt.PenStyle.NoPen)
        for place, colour in enumerate(self._colours):
            row, column = divmod(place, IN_A_ROW)
            painter.fillPath(person.translated(to_pixels.map(QPointF(column, row))), colour)
        painter.setWorldTransform(to_pixels)


def _person() -> QPainterPath:
    """A head and shoulders, in a cell one high."""
    path = QPainterPath()
    path.addEllipse(QPointF(0, -0.25), 0.17, 0.17)
    path.addRoundedRect(QRectF(-0.27, -0.04, 0.54, 0.44), 0.16, 0.16)
    return path
