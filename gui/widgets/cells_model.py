"""Rows of text as a spreadsheet shows them, with the bad cells marked."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics
from PySide6.QtWidgets import QTableView

from core.files import Problem
from core.files.cells import column_letters
from core.project.grid import Grid
from gui.widgets.text import LEFT, RED, RIGHT, tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
NO_PARENT = QModelIndex()
MEASURED_ROWS = 50
CELL_MARGINS = 12


class CellsModel(QAbstractTableModel):
    """An editable one has spare rows and columns to type into, and reports edits rather than making them."""

    typed = Signal(int, int, str)

    def __init__(self, editable: bool) -> None:
        super().__init__()
        self._editable = editable
        self.grid = Grid(())
        self.header_row: int | None = 0
        self.column_notes: dict[int, str] = {}
        self._problems: dict[tuple[int | None, int], str] = {}
        self._rows = self._columns = 0

    def show(self, grid: Grid, problems: Sequence[Problem] = ()) -> None:
        """The model only grows while it is edited, so that the current cell stays where it is."""
        self.grid = grid
        self._problems = {(p.row, p.column or 0): p.message for p in reversed(problems)}
        if not self._editable:
            self.beginResetModel()
            self._rows, self._columns = len(grid.rows), grid.width
            self.endResetModel()
            return
        if (rows := max(len(grid.rows) + 10, 40)) > self._rows:
            self.beginInsertRows(NO_PARENT, self._rows, rows - 1)
            self._rows = rows
            self.endInsertRows()
        if (columns := max(grid.width + 3, 14)) > self._columns:
            self.beginInsertColumns(NO_PARENT, self._columns, columns - 1)
            self._columns = columns
            self.endInsertColumns()
        self.dataChanged.emit(self.index(0, 0), self.index(self._rows - 1, self._columns - 1))

    def problem_at(self, index: Index) -> str:
        return self._problems.get((index.row(), index.column()), "")

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else self._columns

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1)
        return "\n".join(filter(None, (column_letters(section), self.column_notes.get(section))))

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if self._editable else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DisplayRole, Role.EditRole):
            return self.grid.cell(index.row(), index.column())
        if role == Role.TextAlignmentRole:
            return RIGHT if index.column() else LEFT
        if role == Role.FontRole and index.row() == self.header_row:
            bold = QFont()
            bold.setBold(True)
            return bold
        if role == Role.BackgroundRole and self.problem_at(index):
            tint = QColor(RED)
            tint.setAlphaF(0.35 if self.grid.cell(index.row(), index.column()) else 0.14)
            return tint
        if role == Role.ToolTipRole:
            return tooltip(self.problem_at(index))
        return self.problem_at(index) if role == Role.AccessibleDescriptionRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.typed.emit(index.row(), index.column(), str(value).strip())
        return True


def fit_columns(view: QTableView, grid: Grid) -> None:
    """Qt's own `resizeColumnsToContents` asks Python for seven roles of each cell, even an empty one."""
    bold, header = view.font(), view.horizontalHeader()
    bold.setBold(True)
    measure = QFontMetrics(bold).horizontalAdvance
    for column in range(header.count()):
        texts = {grid.cell(row, column)[:200] for row in range(MEASURED_ROWS)}
        view.setColumnWidth(
            column, max(header.sectionSizeHint(column), *(measure(t) + CELL_MARGINS for t in texts))
        )
