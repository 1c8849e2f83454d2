"""Figures as PNG and SVG, always in the light style. Call these on the window's thread."""

from PySide6.QtCore import QBuffer, QSize
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from core.presentation.charts import Figure
from gui.charts.scene import FigureScene, natural_height
from gui.charts.style import Style

SHARPNESS = 2
WIDTH = 720


def figure_image(figure: Figure) -> QImage:
    image = QImage(_size(figure) * SHARPNESS, QImage.Format.Format_RGB32)
    scene = FigureScene(figure, Style(scale=SHARPNESS))
    scene.resize(image.width(), image.height())
    with QPainter(image) as painter:
        scene.paint_onto(painter)
    return image


def png_bytes(image: QImage) -> bytes:
    """Safe on any thread."""
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def figure_svg(figure: Figure) -> bytes:
    # pyqtgraph's own SVG exporter raises on recent PySide6.
    size, buffer, generator = _size(figure), QBuffer(), QSvgGenerator()
    scene = FigureScene(figure, Style())
    scene.resize(size.width(), size.height())
    generator.setOutputDevice(buffer)
    generator.setSize(size)
    generator.setViewBox(scene.sceneRect())
    generator.setResolution(96)
    generator.setTitle(figure.title)
    generator.setDescription(figure.note)
    with QPainter(generator) as painter:
        scene.paint_onto(painter, vector=True)
    return bytes(buffer.data().data())


def _size(figure: Figure) -> QSize:
    return QSize(WIDTH, natural_height(figure))
