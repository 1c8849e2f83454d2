"""A figure as a graphics scene, which the window shows and the exports paint."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QGraphicsScene

from core.presentation.charts import Chart, Figure, HeatMap
from gui.charts.axes import ScaleAxis
from gui.charts.drawing import Drawing
from gui.charts.flow import draw_flow
from gui.charts.frame import Frame
from gui.charts.heat_map import draw_heat_map
from gui.charts.labels import Labels
from gui.charts.series import draw_chart
from gui.charts.style import Style

HOVER_PIXELS = 28


def natural_height(figure: Figure) -> int:
    """Taller where many rows must each have a label."""
    rows = len(figure.y.categories) if isinstance(figure, Chart | HeatMap) else 0
    return min(max(330, 130 + 18 * rows), 620)


class FigureScene(QGraphicsScene):
    def __init__(self, figure: Figure, style: Style) -> None:
        super().__init__()
        self.setBackgroundBrush(QColor(style.background))
        self._drawing = drawing = _draw(figure, style)
        self._frame = Frame(figure.title, drawing.keys, style)
        self._box = pg.ViewBox(enableMouse=False, enableMenu=False, invertY=bool(drawing.y.axis.categories))
        self._box.setRange(drawing.area, padding=0)
        self._axes = {
            side: ScaleAxis(side, scale, style, grid=True)
            for side, scale in (("left", drawing.y), ("bottom", drawing.x))
            if drawing.axes
        }
        for item in (self._frame, *self._axes.values(), self._box):
            self.addItem(item)
        self._box.setZValue(1)
        for axis in self._axes.values():
            axis.linkToView(self._box)
        for item in (*drawing.items, Labels(drawing.labels, drawing.area, style)):
            self._box.addItem(item, ignoreBounds=True)

    def resize(self, width: float, height: float) -> None:
        self.setSceneRect(0, 0, width, height)
        plot = self._frame.arrange(self.sceneRect())
        if self._axes:
            left, bottom = self._axes["left"].maximumWidth(), self._axes["bottom"].maximumHeight()
            plot.adjust(left, 0, 0, -bottom)
            self._axes["left"].setGeometry(QRectF(plot.left() - left, plot.top(), left, plot.height()))
            self._axes["bottom"].setGeometry(QRectF(plot.left(), plot.bottom(), plot.width(), bottom))
        self._box.setGeometry(plot)
        self._box.updateMatrix()
        for axis in self._axes.values():
            axis.setRange(*self._box.viewRange()[axis.orientation == "left"])

    def paint_onto(self, painter: QPainter, vector: bool = False) -> None:
        """`vector` draws markers as shapes rather than as cached pictures."""
        for item in self._drawing.items:
            if vector and isinstance(item, pg.ScatterPlotItem):
                item.setExportMode(True, {"antialias": True})
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.render(painter, self.sceneRect(), self.sceneRect())

    def text_at(self, point: QPointF) -> str:
        """The values nearest to a point of the scene, if any are near."""
        to_scene = self._box.childGroup.sceneTransform()
        nearest, text = float(HOVER_PIXELS), ""
        for spots in self._drawing.spots:
            across = spots.x * to_scene.m11() + to_scene.dx() - point.x()
            down = spots.y * to_scene.m22() + to_scene.dy() - point.y()
            distances = np.nan_to_num(np.hypot(across, down), nan=np.inf)
            if distances.size and distances.min() <= nearest:
                nearest, text = distances.min(), spots.text(int(distances.argmin()))
        return text


def _draw(figure: Figure, style: Style) -> Drawing:
    if isinstance(figure, Chart):
        return draw_chart(figure, style)
    return draw_heat_map(figure, style) if isinstance(figure, HeatMap) else draw_flow(figure, style)
