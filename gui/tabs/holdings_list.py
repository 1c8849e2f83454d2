"""The list of the project's tables, models and life tables, with Rename and Remove."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QWidget

from core.errors import InputError
from core.project.holdings import Holding, checked_name, holdings
from gui.state.session import Session
from gui.widgets.actions import button
from gui.widgets.dialogs import ask_text, tell
from gui.widgets.fold import bare_column
from gui.widgets.text import tooltip


class HoldingsList(QWidget):
    chosen = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.holdings: list[Holding] = []
        self.list = QListWidget()
        self.list.setAlternatingRowColors(True)
        self.list.setAccessibleName("Tables and models")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setStyleSheet(
            "QListView::item { padding: 4px; } "
            "::item:selected { background: palette(highlight); color: palette(highlighted-text); }"
        )
        self.list.currentRowChanged.connect(self.chosen)
        buttons = QHBoxLayout()
        buttons.addWidget(button("Rename…", self._rename))
        buttons.addWidget(button("Remove", self._remove))
        column = bare_column(self, 4)
        column.addWidget(self.list)
        column.addLayout(buttons)

    @property
    def current(self) -> Holding | None:
        return self.holdings[self.list.currentRow()] if self.holdings else None

    def refresh(self, kind: str = "") -> None:
        """Keeps the choice, unless it is to move to the table of that kind."""
        old, self.holdings = self.current, list(holdings(self._session.project))
        keys = [(each.kind, each.key) for each in self.holdings]
        wanted = (kind, "") if kind else old and (old.kind, old.key)
        row = (
            keys.index(wanted)
            if wanted and wanted in keys
            else max(min(self.list.currentRow(), len(keys) - 1), 0)
        )
        self.list.blockSignals(True)
        self.list.clear()
        for each in self.holdings:
            QListWidgetItem(f"{each.name}\n{each.about}", self.list).setToolTip(tooltip(each.name))
        self.list.setCurrentRow(row)
        self.list.blockSignals(False)

    def _rename(self) -> None:
        if (held := self.current) and (typed := ask_text(self, "New name", held.name)) is not None:
            self._session.finishing_edits.emit()
            try:
                self._session.change(held.renamed(self._session.project, checked_name(typed)), "renaming")
            except InputError as error:
                tell(self, str(error))

    def _remove(self) -> None:
        if held := self.current:
            self._session.finishing_edits.emit()
            self._session.change(held.removed(self._session.project), "removal")
