"""Plain text at positions in a plot. One item draws them all, which is far faster than one each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QTransform

from gui.charts.style import Style


@dataclass(frozen=True)
class Label:
    """Text centred in a box of `size` (in plot units) or, with no size, beside the point."""

    x: float
    y: float
    text: str
    colour: QColor | str
    size: tuple[float, float] | None = None


class Labels(pg.GraphicsObject):
    """A label that does not fit, or would cover another, is left to the hover text."""

    def __init__(self, labels: Sequence[Label], area: QRectF, style: Style) -> None:
        super().__init__()
        self._labels, self._area, self._style = labels, area, style
        self.setZValue(100)

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(self, painter: QPainter, *_: Any) -> None:
        to_pixels = painter.worldTransform()
        painter.setWorldTransform(QTransform())
        taken: list[QRectF] = []
        for label in self._labels:
            painter.setPen(QColor(label.colour))
            centre = to_pixels.map(QPointF(label.x, label.y))
            if label.size:
                box = to_pixels.mapRect(QRectF(0, 0, *label.size))
                box.moveCenter(centre)
                self._paint_inside(painter, label.text, box)
            else:
                self._paint_beside(painter, label.text, centre, to_pixels.mapRect(self._area), taken)
        painter.setWorldTransform(to_pixels)

    def _paint_inside(self, painter: QPainter, text: str, box: QRectF) -> None:
        flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        for pixels in (12, 11, 10, 9):
            painter.setFont(self._style.font(pixels))
            needed = painter.boundingRect(box, flags, text)
            if needed.width() <= box.width() - 2 and needed.height() <= box.height():
                painter.drawText(box, flags, text)
                return

    def _paint_beside(
        self, painter: QPainter, text: str, point: QPointF, area: QRectF, taken: list[QRectF]
    ) -> None:
        painter.setFont(self._style.font(11))
        size = QFontMetricsF(painter.font()).size(0, text)
        gap = 6 * self._style.scale
        for across in (gap, -gap - size.width()):
            for down in (-size.height() - gap / 4, -size.height() / 2, gap / 4):
                box = QRectF(point + QPointF(across, down), size)
                if area.contains(box) and not any(box.intersects(other) for other in taken):
                    taken.append(box)
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
                    return
