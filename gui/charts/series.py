"""Draws a chart's lines, points, bands, bars, boxes and guides."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from core.numerics import Floats, Interval
from core.presentation.charts import Band, Bars, Boxes, Chart, Guide, Line, Points, Reals, extent
from core.presentation.formats import span
from gui.charts.axes import AxisScale
from gui.charts.drawing import Drawing, Key, Spots
from gui.charts.labels import Label
from gui.charts.style import Style

SYMBOLS = {"circle": "o", "square": "s", "diamond": "d", "triangle": "t1", "star": "star", "dot": "o"}
MARKER_PIXELS = {"dot": 3, "star": 16, "diamond": 11}


def draw_chart(chart: Chart, style: Style) -> Drawing:
    xs, ys = extent(chart)
    bars = [series for series in chart.series if isinstance(series, Bars)]
    drawing = Drawing(
        AxisScale(chart.x, xs, from_zero=any(each.horizontal for each in bars)),
        AxisScale(chart.y, ys, from_zero=any(not each.horizontal for each in bars)),
    )
    painter = _SeriesPainter(drawing, style)
    for series in chart.series:
        getattr(painter, type(series).__name__.lower())(series)
    return drawing


class _SeriesPainter:
    """One method for each kind of series, named after it."""

    def __init__(self, drawing: Drawing, style: Style) -> None:
        self.drawing, self.style = drawing, style
        self.x, self.y = drawing.x, drawing.y
        self._add, self._add_key = drawing.items.append, drawing.add_key

    def line(self, line: Line) -> None:
        colour = self.style.colour(line.colour)
        # Qt strokes a long jagged line, such as a trace, quickly only if it is one pixel wide.
        is_trace = line.thin and len(line.x) > 100
        pen = self.style.pen(colour, 1 / self.style.scale if is_trace else 1 if line.thin else 2, line.dashed)
        x, y = self.x.positions(line.x), self.y.positions(line.y)
        curve = pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True)
        self._add(curve)
        self._add_key(Key(line.name, colour, "dashes" if line.dashed else "line"))
        self._hover(line.name, line.x, line.y)

    def points(self, points: Points) -> None:
        dots = points.symbol == "dot"
        colour = self.style.colour(points.colour, 0.5 if dots else 1)
        x, y = self.x.positions(points.x), self.y.positions(points.y)
        self._limits(y, points.x_limits, points.colour, horizontal=True)
        self._limits(x, points.y_limits, points.colour, horizontal=False)
        shown = np.isfinite(x) & np.isfinite(y)
        markers = pg.ScatterPlotItem(
            x[shown],
            y[shown],
            symbol=SYMBOLS[points.symbol],
            size=MARKER_PIXELS.get(points.symbol, 8) * self.style.scale,
            pen=pg.mkPen(None) if dots else self.style.pen(colour, 1.3),
            brush=pg.mkBrush(self.style.background if points.hollow else colour),
        )
        self._add(markers)
        self._add_key(Key(points.name, colour, "ring" if points.hollow else "marker", SYMBOLS[points.symbol]))
        self._hover(points.name, points.x, points.y, points.labels, points.x_limits, points.y_limits)
        if points.annotate:
            self.drawing.labels += [
                Label(x[i], y[i], text, self.style.foreground)
                for i, text in enumerate(points.labels)
                if shown[i] and text
            ]

    def band(self, band: Band) -> None:
        colour = self.style.colour(band.colour, 0.22)
        x, low, high = self.x.positions(band.x), self.y.clipped(band.low), self.y.clipped(band.high)
        shown = np.isfinite(x + low + high)
        edges = (pg.PlotCurveItem(x[shown], edge[shown]) for edge in (low, high))
        self._add(pg.FillBetweenItem(*edges, brush=colour, pen=pg.mkPen(None)))
        self._add_key(Key(band.name, colour, "patch"))

    def bars(self, bars: Bars) -> None:
        colour = self.style.colour(bars.colour, 0.85)
        along, across = (self.x, self.y) if bars.horizontal else (self.y, self.x)
        at = across.positions(bars.positions)
        ends, base = along.clipped(bars.values), along.clipped([bars.base])
        shown = np.isfinite(at + ends)
        sides = (at[shown] - bars.width / 2, at[shown] + bars.width / 2)
        tips = (np.minimum(base, ends[shown]), np.maximum(base, ends[shown]))
        (x0, x1), (y0, y1) = (tips, sides) if bars.horizontal else (sides, tips)
        if shown.any():
            self._add(pg.BarGraphItem(x0=x0, x1=x1, y0=y0, y1=y1, brush=colour, pen=pg.mkPen(None)))
        self._limits(at, bars.limits, None, horizontal=bars.horizontal)
        self._add_key(Key(bars.name, colour, "patch"))
        if bars.horizontal:
            self._hover(bars.name, bars.values, bars.positions, x_limits=bars.limits)
        else:
            self._hover(bars.name, bars.positions, bars.values, y_limits=bars.limits)

    def boxes(self, boxes: Boxes) -> None:
        summaries = np.array(boxes.summaries, dtype=float).reshape(-1, 5)
        shown = np.isfinite(self.y.clipped(summaries)).all(axis=1)
        if not shown.any():
            return
        positions, summaries = np.asarray(boxes.positions)[shown], summaries[shown]
        at, half = np.nan_to_num(self.x.clipped(positions)), boxes.width / 2
        lowest, lower, median, upper, highest = self.y.clipped(summaries).T
        fill = self.style.colour(boxes.colour, 0.35)
        pen = self.style.pen(self.style.colour(boxes.colour), 1.4)
        self._add(pg.BarGraphItem(x=at, width=2 * half, y0=lower, y1=upper, brush=fill, pen=pen))
        self._segments(at, at, lowest, lower, pen)
        self._segments(at, at, upper, highest, pen)
        self._segments(at - half, at + half, median, median, pen)
        self._add_key(Key(boxes.name, self.style.colour(boxes.colour, 0.6), "patch"))
        names = ["Median, and the middle half of the draws"] * len(at)
        _, lower, median, upper, _ = summaries.T
        self._hover(boxes.name, positions, median, names, y_limits=list(zip(lower, upper, strict=True)))

    def guide(self, guide: Guide) -> None:
        scale = self.x if guide.axis == "x" else self.y
        if guide.to is None:
            colour = self.style.colour(guide.colour)
            at = scale.positions([guide.at])
            if not np.isfinite(at).all():
                return
            pen = self.style.pen(colour, 1.4, dashed=True)
            if guide.axis == "x":
                self._segments(at, at, [self.y.low], [self.y.high], pen)
            else:
                self._segments([self.x.low], [self.x.high], at, at, pen)
        else:
            colour = self.style.colour(guide.colour, 0.16)
            sides = {"x": (self.x.low, self.x.high), "y": (self.y.low, self.y.high)}
            (x0, x1), (y0, y1) = (sides | {guide.axis: tuple(scale.clipped([guide.at, guide.to]))}).values()
            strip = pg.BarGraphItem(x0=[x0], x1=[x1], y0=[y0], y1=[y1], brush=colour, pen=pg.mkPen(None))
            strip.setZValue(-10)
            self._add(strip)
        self._add_key(Key(guide.name, colour, "dashes" if guide.to is None else "patch"))

    def _segments(self, x0: Reals, x1: Reals, y0: Reals, y1: Reals, pen: object) -> None:
        x, y = np.column_stack([x0, x1]), np.column_stack([y0, y1])
        shown = np.isfinite(x + y).all(axis=1)
        self._add(
            pg.PlotCurveItem(x[shown].ravel(), y[shown].ravel(), connect="pairs", pen=pen, antialias=True)
        )

    def _limits(self, at: Floats, limits: Sequence[Interval], colour: int | None, horizontal: bool) -> None:
        """Error bars. One that runs off the top of the scale ends in an arrow."""
        if not len(limits):
            return
        scale = self.x if horizontal else self.y
        low, high = scale.clipped(np.array(limits, dtype=float)).T
        ink = self.style.foreground if colour is None else self.style.colour(colour)
        x0, x1, y0, y1 = (low, high, at, at) if horizontal else (at, at, low, high)
        self._segments(x0, x1, y0, y1, self.style.pen(ink, 1.4))
        beyond = (high >= scale.high) & np.isfinite(at)
        if beyond.any():
            tips = high[beyond] - 0.012 * (scale.high - scale.low)
            x, y, symbol = (tips, at[beyond], "t2") if horizontal else (at[beyond], tips, "t1")
            size = 9 * self.style.scale
            self._add(pg.ScatterPlotItem(x, y, symbol=symbol, size=size, pen=None, brush=ink))

    def _hover(
        self,
        name: str,
        x: Reals,
        y: Reals,
        labels: Sequence[str] = (),
        x_limits: Sequence[Interval] = (),
        y_limits: Sequence[Interval] = (),
    ) -> None:
        axes = ((self.x, np.asarray(x, float), x_limits), (self.y, np.asarray(y, float), y_limits))

        def text(index: int) -> str:
            lines = [name, labels[index] if len(labels) else ""]
            for scale, values, limits in axes:
                interval = f" ({span(*limits[index], scale.axis.format)})" if len(limits) else ""
                lines.append(scale.describe(values[index]) + interval)
            return "\n".join(filter(None, lines))

        self.drawing.spots.append(Spots(self.x.positions(x), self.y.positions(y), text))
