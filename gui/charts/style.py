"""Colours, pens and fonts of a chart."""

from dataclasses import dataclass

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPalette, QPen
from PySide6.QtWidgets import QApplication

from core.presentation.charts import palette_colour


@dataclass(frozen=True)
class Style:
    """`scale` enlarges every pen, marker and letter alike, for a sharp image. The default is light."""

    background: str = "#ffffff"
    foreground: str = "#24292f"
    scale: float = 1.0

    @classmethod
    def of(cls, palette: QPalette, scale: float) -> "Style":
        return cls(palette.base().color().name(), palette.text().color().name(), scale)

    def colour(self, index: int, opacity: float = 1.0) -> QColor:
        colour = QColor(palette_colour(index))
        if QColor(self.background).lightness() < 128:
            colour = colour.lighter(130)
        colour.setAlphaF(opacity)
        return colour

    def pen(self, colour: QColor | str, width: float = 1.0, dashed: bool = False) -> QPen:
        dashes = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        return pg.mkPen(colour, width=width * self.scale, style=dashes)

    def font(self, pixels: int = 12, bold: bool = False) -> QFont:
        font = QFont(QApplication.font())
        font.setPixelSize(round(pixels * self.scale))
        font.setBold(bold)
        return font
