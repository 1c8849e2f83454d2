"""Draws a tree of people as boxes joined from left to right."""

import itertools
from collections.abc import Iterator

import pyqtgraph as pg

from core.presentation.charts import Axis, Flow, FlowNode
from core.presentation.formats import HEADCOUNT
from gui.charts.axes import AxisScale
from gui.charts.drawing import Drawing
from gui.charts.labels import Label
from gui.charts.style import Style

BOX = BOX_WIDTH, BOX_HEIGHT = 0.8, 0.78


def draw_flow(flow: Flow, style: Style) -> Drawing:
    depth = max(level for level, _ in flow.root.walk()) + 1
    leaves = sum(not node.children for _, node in flow.root.walk())
    across, down = (AxisScale(Axis("", categories=("",) * count), []) for count in (depth, leaves))
    drawing = Drawing(across, down, axes=False)
    _place(flow.root, 0, itertools.count(), drawing, style)
    return drawing


def _place(node: FlowNode, level: int, free_rows: Iterator[int], drawing: Drawing, style: Style) -> float:
    """Draws a box level with the middle of its children, and returns its row."""
    below = [_place(child, level + 1, free_rows, drawing, style) for child in node.children]
    row = (below[0] + below[-1]) / 2 if below else next(free_rows)
    for child_row in below:
        x = [level + BOX_WIDTH / 2, level + 0.5, level + 0.5, level + 1 - BOX_WIDTH / 2]
        y = [row, row, child_row, child_row]
        drawing.items.append(pg.PlotCurveItem(x, y, pen=style.pen("#8a8a8a", 1.4)))
    fill, pen = style.colour(node.colour, 0.18), style.pen(style.colour(node.colour), 1.4)
    box = pg.BarGraphItem(x=[level], y=[row], width=BOX_WIDTH, height=BOX_HEIGHT, brush=fill, pen=pen)
    drawing.items.append(box)
    drawing.labels.append(Label(level, row, f"{HEADCOUNT(node.people)}\n{node.label}", style.foreground, BOX))
    return row
