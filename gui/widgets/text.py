"""Labels and notices. They show text as typed, never as markup."""

from html import escape
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QHBoxLayout, QLabel, QWidget

LabelKind = Literal["body", "title", "headline", "figure", "heading", "caption", "error"]
SIZES = {"title": 2.2, "headline": 1.28, "figure": 1.75}
COLOURS = {"caption": QPalette.ColorRole.PlaceholderText, "error": QPalette.ColorRole.BrightText}
AMBER, RED, BLUE = "#e69f00", "#d5352b", "#2f7fc1"
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def label(text: str = "", kind: LabelKind = "body") -> QLabel:
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    made.setForegroundRole(COLOURS.get(kind, QPalette.ColorRole.WindowText))
    font = made.font()
    font.setPointSizeF(font.pointSizeF() * SIZES.get(kind, 1))
    font.setBold(kind in ("heading", "title", "figure"))
    made.setFont(font)
    return made


def tooltip(text: str) -> str:
    """Qt takes a tooltip for markup if it looks like markup."""
    return f"<p style='white-space:pre-wrap'>{escape(text)}</p>" if text else ""


def no_mnemonic(text: str) -> str:
    """On buttons, tabs and menus an ampersand would mark a shortcut."""
    return text.replace("&", "&&")


class Notice(QWidget):
    """A tinted strip, hidden while it has nothing to say. Buttons may be added to `row`."""

    def __init__(self, colour: str) -> None:
        super().__init__()
        self._colour = QColor(colour)
        self.label = label()
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(12, 5, 8, 5)
        self.row.addWidget(self.label, 1)
        self.hide()

    def say(self, text: str) -> None:
        self.label.setText(text)
        self.setVisible(bool(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        tint = QColor(self._colour)
        tint.setAlphaF(0.15)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tint)
            painter.fillRect(0, 0, 3, self.height(), self._colour)
