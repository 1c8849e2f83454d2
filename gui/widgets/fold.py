"""A heading that shows or hides what is under it."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QVBoxLayout, QWidget

from gui.widgets.text import no_mnemonic

RowT = TypeVar("RowT", bound=QWidget)


class Fold(QWidget, Generic[RowT]):
    def __init__(self, title: str, rows: Sequence[RowT], folded: bool) -> None:
        super().__init__()
        self.rows = rows
        self.toggle = QToolButton(autoRaise=True)
        self.toggle.setCheckable(True)
        self.toggle.setChecked(not folded)
        self.toggle.setText(no_mnemonic(title))
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggle.setStyleSheet(
            "QToolButton { border: none; font-weight: bold; } :focus { border: 1px dotted gray; }"
        )
        self._content = QWidget()
        self.body = bare_column(self._content, 5)
        self.body.setContentsMargins(6, 0, 0, 4)
        for row in rows:
            self.body.addWidget(row)
        column = bare_column(self, 3)
        column.addWidget(self.toggle)
        column.addWidget(self._content)
        self.toggle.setVisible(bool(title))
        self.toggle.toggled.connect(self._unfold)
        self._unfold(not folded)

    def _unfold(self, shown: bool) -> None:
        self._content.setVisible(shown)
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)


def bare_column(parent: QWidget, spacing: int) -> QVBoxLayout:
    column = QVBoxLayout(parent)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(spacing)
    return column
