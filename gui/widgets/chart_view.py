"""A figure in the window, with hover values, Copy and Save."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QMenu, QToolButton, QToolTip, QWidget

from core.errors import InputError
from core.presentation.charts import Figure
from core.safe_write import replacing
from gui.charts.images import figure_image, figure_svg, painted_image, png_bytes
from gui.charts.painting import Hover
from gui.charts.style import Style
from gui.widgets.actions import Keys, add_action
from gui.widgets.dialogs import choose_new_file, tell
from gui.widgets.text import tooltip


class ChartView(QWidget):
    """Drawn when it first comes into view and kept as an image, so that scrolling costs nothing."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(mouseTracking=True, focusPolicy=Qt.FocusPolicy.StrongFocus)
        self.figure = figure
        self.hover: Hover | None = None
        self._image = QImage()
        self._drawn_for: tuple[Style, QSize] | None = None
        self.setMinimumWidth(260)
        self.setAccessibleName(f"Chart: {figure.title}")
        self.setAccessibleDescription(figure.note)
        add_action(self, "&Copy chart", self.copy, Keys.Copy)
        add_action(self, "&Save as PNG or SVG…", self.save)
        self._more = QToolButton(self, autoRaise=True)
        self._more.setText("…")
        self._more.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._more.setToolTip("Copy or save this chart")
        self._more.setAccessibleName(self._more.toolTip())
        self._more.clicked.connect(self._offer_actions)

    def copy(self) -> None:
        QApplication.clipboard().setImage(figure_image(self.figure))

    def save(self) -> None:
        path = choose_new_file(
            self, "Save the chart", self.figure.title, {"png": "PNG image", "svg": "SVG drawing"}
        )
        if path is None:
            return
        is_svg = path.suffix.lower() == ".svg"
        try:
            with replacing(path) as handle:
                handle.write(figure_svg(self.figure) if is_svg else png_bytes(figure_image(self.figure)))
        except InputError as error:
            tell(self, str(error))

    def paintEvent(self, event: QPaintEvent) -> None:
        wanted = (Style.of(self.palette(), self.devicePixelRatioF()), self.size())
        if wanted != self._drawn_for:
            self._drawn_for = wanted
            self._image, self.hover = painted_image(self.figure, *wanted)
        with QPainter(self) as painter:
            painter.drawImage(self.rect(), self._image)
            painter.setPen((self.palette().highlight() if self.hasFocus() else self.palette().mid()).color())
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._more.setGeometry(self.width() - 27, 3, 24, 20)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        text = self.hover.text_at(event.position()) if self.hover else ""
        QToolTip.showText(event.globalPosition().toPoint(), tooltip(text), self)

    def _offer_actions(self) -> None:
        QMenu.exec(self.actions(), self._more.mapToGlobal(self._more.rect().bottomLeft()))
