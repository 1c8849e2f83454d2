"""A result's few large numbers, each with its label and its range."""

from collections.abc import Sequence

from PySide6.QtWidgets import QGridLayout, QWidget

from core.presentation.report import KeyFigure
from gui.widgets.text import label

MOST = 4


class KeyFigureRow(QWidget):
    def __init__(self) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 2, 0, 2)
        grid.setVerticalSpacing(0)
        self._labels = [(label(), label(kind="figure"), label(kind="caption")) for _ in range(MOST)]
        for column, labels in enumerate(self._labels):
            grid.setColumnStretch(column, 1)
            for row, each in enumerate(labels):
                grid.addWidget(each, row, column)

    def show_figures(self, figures: Sequence[KeyFigure]) -> None:
        shown = [*figures, *[KeyFigure("", "")] * MOST]
        for labels, figure in zip(self._labels, shown, strict=False):
            for each, text in zip(labels, (figure.label, figure.value, figure.range), strict=True):
                each.setText(text)
        self.setVisible(bool(figures))
