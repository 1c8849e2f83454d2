"""The editable grid, with the keys and the clipboard of a spreadsheet."""

import re

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QTableView, QWidget

from core.project.grid import Grid
from core.project.pasting import is_whole_table, pasted_cells
from gui.widgets.actions import Keys, add_action
from gui.widgets.cells_model import CellsModel, Index
from gui.widgets.clipboard import copy_table
from gui.widgets.numbers import decimal_mark

# Only these are copied as numbers: Excel would alter 007 or 1,5.
NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?")


class GridView(QTableView):
    edited = Signal(object, str)
    """The new grid, and the edit in words."""
    table_pasted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Table of data")
        self.setTabKeyNavigation(False)
        # Where a run of Tabs began. As in Excel, Enter goes to the cell below it.
        self._row_start: QModelIndex | None = None
        self.cells = CellsModel(editable=True)
        self.cells.setParent(self)
        self.setModel(self.cells)
        self.setSelectionMode(self.SelectionMode.ContiguousSelection)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.horizontalHeader().setMinimumSectionSize(self.fontMetrics().horizontalAdvance("0" * 10))
        self.cells.typed.connect(self._typed)
        add_action(self, "Cu&t", self.cut, Keys.Cut)
        add_action(self, "&Copy", self.copy, Keys.Copy)
        add_action(self, "&Paste", self.paste, Keys.Paste)
        add_action(self, "C&lear", self.clear_cells, Keys.Delete)
        add_action(self, "&Insert rows", self.insert_rows, "Ctrl++")
        add_action(self, "&Delete rows", self.delete_rows, "Ctrl+-")
        add_action(self, "I&nsert columns", self.insert_columns)
        add_action(self, "Delete c&olumns", self.delete_columns)

    @property
    def grid(self) -> Grid:
        return self.cells.grid

    def commit_edit(self) -> None:
        if self._is_editing() and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def copy(self) -> None:
        rows, columns = self._selection()
        texts = [row[columns.start : columns.stop] for row in self.grid.rows[rows.start : rows.stop]]
        words = [[not NUMBER.fullmatch(text) for text in row] for row in texts]
        local = [[t.replace(".", decimal_mark()) if NUMBER.fullmatch(t) else t for t in row] for row in texts]
        copy_table([], local, words)

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        if is_whole_table(text):
            self.table_pasted.emit(text)
        elif block := pasted_cells(text):
            rows, columns = self._selection()
            if list(block) == [(0, 0)]:
                cells = {(r, c): block[0, 0] for r in rows for c in columns}
            else:
                cells = {(rows.start + r, columns.start + c): cell for (r, c), cell in block.items()}
            self.edited.emit(self.grid.with_cells(cells), "paste")

    def clear_cells(self) -> None:
        rows, columns = self._selection()
        self.edited.emit(self.grid.with_cells({(r, c): "" for r in rows for c in columns}), "clear")

    def insert_rows(self) -> None:
        rows, _ = self._selection()
        self.edited.emit(self.grid.with_rows(rows.start, inserted=len(rows)), "insert rows")

    def delete_rows(self) -> None:
        rows, _ = self._selection()
        self.edited.emit(self.grid.with_rows(rows.start, removed=len(rows)), "delete rows")

    def insert_columns(self) -> None:
        _, columns = self._selection()
        self.edited.emit(self.grid.with_columns(columns.start, inserted=len(columns)), "insert columns")

    def delete_columns(self) -> None:
        _, columns = self._selection()
        self.edited.emit(self.grid.with_columns(columns.start, removed=len(columns)), "delete columns")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self._is_editing():
            self._step_down()
        elif event.key() == Qt.Key.Key_Backspace:
            self.clear_cells()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        start = self._row_start or self.currentIndex()
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.EditNextItem:
            self._row_start = start
        elif hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._step_down()

    def currentChanged(self, current: Index, previous: Index) -> None:
        self._row_start = None
        super().currentChanged(current, previous)

    def _is_editing(self) -> bool:
        return self.state() == self.State.EditingState

    def _step_down(self) -> None:
        here = self._row_start or self.currentIndex()
        if (below := here.siblingAtRow(here.row() + 1)).isValid():
            self.setCurrentIndex(below)

    def _typed(self, row: int, column: int, text: str) -> None:
        if "\n" in text or "\t" in text:
            self.paste()  # A block was pasted into the open cell.
        else:
            self.edited.emit(self.grid.with_cells({(row, column): text}), "typing")

    def _selection(self) -> tuple[range, range]:
        blocks = self.selectionModel().selection()
        if blocks.isEmpty():
            row, column = max(self.currentIndex().row(), 0), max(self.currentIndex().column(), 0)
            return range(row, row + 1), range(column, column + 1)
        block = blocks.first()
        return range(block.top(), block.bottom() + 1), range(block.left(), block.right() + 1)
