"""A chart's title and legend above the plot, where they cover no data and come into view first."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QTransform

from gui.charts.drawing import Key
from gui.charts.style import Style

TITLE_FLAGS = Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap


class Frame(pg.GraphicsObject):
    def __init__(self, title: str, keys: Sequence[Key], style: Style) -> None:
        super().__init__()
        self._title, self._keys, self._style = title, keys, style
        self._area = self._title_box = QRectF()
        self._key_boxes: list[QRectF] = []

    def arrange(self, area: QRectF) -> QRectF:
        """Takes the room that it needs from `area`, and returns what is left for the plot."""
        self.prepareGeometryChange()
        self._area, unit = area, self._style.scale
        inner = area.adjusted(10 * unit, 8 * unit, -10 * unit, -6 * unit)
        title = QFontMetricsF(self._style.font(13, bold=True)).boundingRect(inner, TITLE_FLAGS, self._title)
        self._title_box = QRectF(inner.left(), inner.top(), inner.width(), title.height())
        metrics = QFontMetricsF(self._style.font(11))
        boxes, x, y, line = [], 0.0, 0.0, metrics.height() + 3 * unit
        for key in self._keys:
            width = metrics.horizontalAdvance(key.name) + 36 * unit
            if x and x + width - 10 * unit > inner.width():
                x, y = 0.0, y + line
            boxes.append(QRectF(x, y, width, line))
            x += width
        legend_top = self._title_box.bottom() + 4 * unit
        self._key_boxes = [box.translated(inner.left(), legend_top) for box in boxes]
        top_left = QPointF(inner.left() - 2 * unit, legend_top + (y + line if boxes else 0) + 6 * unit)
        return QRectF(top_left, QPointF(inner.right() - 10 * unit, inner.bottom() - 4 * unit))

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor(self._style.foreground))
        painter.setFont(self._style.font(13, bold=True))
        painter.drawText(self._title_box, TITLE_FLAGS, self._title)
        painter.setFont(self._style.font(11))
        for key, box in zip(self._keys, self._key_boxes, strict=True):
            self._paint_sample(painter, key, QPointF(box.left() + 9 * self._style.scale, box.center().y()))
            painter.setPen(QColor(self._style.foreground))
            painter.drawText(
                box.adjusted(23 * self._style.scale, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, key.name
            )

    def _paint_sample(self, painter: QPainter, key: Key, centre: QPointF) -> None:
        half = 9 * self._style.scale
        if key.shape == "patch":
            corner = QPointF(half * 0.8, half * 0.55)
            painter.fillRect(QRectF(centre - corner, centre + corner), key.colour)
        elif key.shape in ("line", "dashes"):
            painter.setPen(self._style.pen(key.colour, 2, key.shape == "dashes"))
            painter.drawLine(centre - QPointF(half, 0), centre + QPointF(half, 0))
        else:
            painter.setPen(self._style.pen(key.colour, 1.3))
            painter.setBrush(key.colour if key.shape == "marker" else QColor(self._style.background))
            painter.drawPath(QTransform(half, 0, 0, half, centre.x(), centre.y()).map(Symbols[key.symbol]))
