"""A result's table in the window, which copies into Excel and Word."""

import math
import textwrap

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from core.presentation.report import Table, Value
from gui.widgets.actions import Keys, add_action
from gui.widgets.clipboard import copy_table
from gui.widgets.numbers import decimal_mark
from gui.widgets.text import LEFT, RIGHT, tooltip

ROWS_IN_VIEW = 14
ROWS_AT_A_TIME = 80
HEADER_CHARACTERS = 15
WIDEST_COLUMN = 380
STYLE = """
    QTableView::item { padding: 0 6px; }
    QTableView::item:selected { background: palette(highlight); color: palette(highlighted-text); }
    QHeaderView::section {
        background: palette(window); padding: 4px 7px; border: none; border-bottom: 1px solid palette(mid);
    }
"""


class TableView(QTableWidget):
    """Holds its cells in Qt rather than in a Python model, so that painting never waits for a worker."""

    def __init__(self, table: Table) -> None:
        super().__init__(0, len(table.columns))
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.table = table
        self._words = table.word_columns()
        self.setAccessibleName(f"Table: {table.title}")
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionMode(self.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setStyleSheet(STYLE)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        for index, column in enumerate(table.columns):
            item = self._item(textwrap.fill(column.label, HEADER_CHARACTERS, break_long_words=False), index)
            item.setToolTip(tooltip(column.tip))
            self.setHorizontalHeaderItem(index, item)
        self._add_rows()
        self.resizeColumnsToContents()
        self._natural = [self.columnWidth(index) + 2 for index in range(self.columnCount())]
        self.verticalScrollBar().valueChanged.connect(self._scrolled)
        add_action(self, "&Copy", self.copy_selection, Keys.Copy)
        add_action(self, "Copy the &whole table", self.copy_all)

    def copy_all(self) -> None:
        self._copy(range(len(self.table.rows)), range(self.columnCount()), with_header=True)

    def copy_selection(self) -> None:
        block = next(iter(self.selectedRanges()), None)
        if block is None or (block.rowCount(), block.columnCount()) == (self.rowCount(), self.columnCount()):
            self.copy_all()
            return
        columns = range(block.leftColumn(), block.rightColumn() + 1)
        if block.rowCount() == self.rowCount():
            self._copy(range(len(self.table.rows)), columns, with_header=True)
        else:
            self._copy(range(block.topRow(), block.bottomRow() + 1), columns, with_header=False)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """Shares out spare width. Where there is none, long words wrap before the table scrolls."""
        room, widths = self.viewport().width(), list(self._natural)
        widest = WIDEST_COLUMN
        while sum(widths) > room and widest >= WIDEST_COLUMN / 2.5:
            widths = [min(width, widest) for width in widths]
            widest -= 20
        spare = max(0, room - sum(widths)) // len(widths)
        for index, width in enumerate(widths):
            self.setColumnWidth(index, width + spare)
        usual = self.verticalHeader().defaultSectionSize()
        wraps = widths != self._natural
        for row in range(self.rowCount()):
            self.setRowHeight(row, max(usual, self.sizeHintForRow(row) + 4) if wraps else usual)
        shown = self.rowCount() if self.rowCount() <= ROWS_IN_VIEW + 4 else ROWS_IN_VIEW
        scroll_bar = self.horizontalScrollBar().sizeHint().height() if sum(widths) > room else 0
        header = self.horizontalHeader().sizeHint().height()
        body = sum(map(self.rowHeight, range(shown)))
        self.setFixedHeight(header + body + scroll_bar + 2 * self.frameWidth())

    def _scrolled(self, position: int) -> None:
        if position == self.verticalScrollBar().maximum() and self.rowCount() < len(self.table.rows):
            self._add_rows()
            self._fit()

    def _add_rows(self) -> None:
        first = self.rowCount()
        self.setRowCount(min(first + ROWS_AT_A_TIME, len(self.table.rows)))
        bold = self.font()
        bold.setBold(True)
        for row in range(first, self.rowCount()):
            for index, column in enumerate(self.table.columns):
                item = self._item(column.text(self.table.rows[row][index]), index)
                if row in self.table.marked:
                    item.setFont(bold)
                self.setItem(row, index, item)

    def _item(self, text: str, column: int) -> QTableWidgetItem:
        item = QTableWidgetItem(text)
        item.setTextAlignment(LEFT if self._words[column] else RIGHT)
        return item

    def _copy(self, rows: range, columns: range, with_header: bool) -> None:
        values = [[self.table.columns[c].value(self.table.rows[row][c]) for c in columns] for row in rows]
        copy_table(
            [self.table.columns[c].label for c in columns] if with_header else [],
            [[_for_clipboard(value) for value in row] for row in values],
            [[isinstance(value, str) for value in row] for row in values],
        )


def _for_clipboard(value: str | Value) -> str:
    """A number as shown, but written so that the user's Excel reads it as that number."""
    if isinstance(value, str):
        return value
    if value.number is None or not math.isfinite(value.number):
        return value.format(value.number)
    return value.format.in_digits(value.number).replace(",", "").replace(".", decimal_mark())
