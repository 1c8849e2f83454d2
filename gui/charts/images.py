"""Figures as images and SVG. Exports are always in the light style."""

from PySide6.QtCore import QBuffer, QRectF, QSize
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from core.presentation.charts import Figure
from gui.charts.painting import Hover, natural_height, paint_figure
from gui.charts.style import Style

SHARPNESS = 2
WIDTH = 720


def painted_image(figure: Figure, style: Style, size: QSize) -> tuple[QImage, Hover]:
    image = QImage(size * style.scale, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        hover = paint_figure(painter, figure, style, QRectF(image.rect()))
    return image, hover


def figure_image(figure: Figure) -> QImage:
    return painted_image(figure, Style(scale=SHARPNESS), QSize(WIDTH, natural_height(figure)))[0]


def png_bytes(image: QImage) -> bytes:
    """Unlike the others here, safe on any thread."""
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def figure_svg(figure: Figure) -> bytes:
    # pyqtgraph's own SVG exporter raises on recent PySide6.
    area, buffer, generator = QRectF(0, 0, WIDTH, natural_height(figure)), QBuffer(), QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setSize(area.size().toSize())
    generator.setViewBox(area)
    generator.setResolution(96)
    generator.setTitle(figure.title)
    generator.setDescription(figure.note)
    with QPainter(generator) as painter:
        paint_figure(painter, figure, Style(), area, vector=True)
    return bytes(buffer.data().data())
