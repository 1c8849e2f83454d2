"""The Data tab: the three tables in a grid or, before there is any, the ways to start."""

from functools import partial
from typing import cast

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from core.errors import InputError
from core.files import Problem, TableError
from core.files.catalogue import EXAMPLES
from core.files.kinds import KINDS, Kind
from core.project.analyses import ANALYSES
from core.project.grid import GRID_KINDS, Grid
from gui.tabs.host import Host
from gui.tabs.start_card import StartCard
from gui.widgets.actions import Keys, add_action, button
from gui.widgets.grid_view import GridView
from gui.widgets.roomy_tabs import RoomyTabBar
from gui.widgets.text import AMBER, BLUE, RED, Notice, label, no_mnemonic

NO_GRID = Grid(())
ANALYSIS_OF = {"counts": "missed", "two_tests": "two_tests", "rounds": "fit"}
LAYOUTS = {
    "counts": "A row for each verified status. The columns count the people by how many of their tests were "
    "positive. Type ? for a count that is not known.\n\nA row named “total” is optional. It gives the "
    "number who were negative every time.",
    "two_tests": "A row for each verified status: the people positive on both tests, on the first only and "
    "on the second only. Type ? for a count that is not known.\n\nThe row named “total” gives the number "
    "who were negative on both.",
    "rounds": "A row for each entry age and round: the people screened, the cases found, and the cases that "
    "surfaced before the next round.\n\nAn age may be a band, such as 50–54. Add a column named “cohort” "
    "to keep groups such as the sexes apart.",
}


def examples_menu(title: str, parent: QWidget, host: Host) -> QMenu:
    menu = QMenu(title, parent)
    for key, example in EXAMPLES.items():
        add_action(menu, no_mnemonic(example.label), partial(host.load_example, key))
    return menu


class DataTab(QStackedWidget):
    key, manual_page = "data", "data.md"

    def __init__(self, host: Host) -> None:
        super().__init__()
        self._host, self._session = host, host.session
        self.kinds = RoomyTabBar(expanding=False)
        self.kinds.setAccessibleName("Kind of table")
        self.view = GridView()
        self.problem, self.ready, self.notes = Notice(RED), Notice(BLUE), Notice(AMBER)
        self.source, self._layout_help = label(kind="caption"), label()
        self._next = button("", lambda: host.show_tab(ANALYSIS_OF[self.kind]))
        self._problems: tuple[Problem, ...] = ()
        self._shown_kind: Kind = "counts"
        self._tables = QStackedWidget()
        self.welcome = _welcome(host)
        self.addWidget(self.welcome)
        self.addWidget(self._editor())
        self.kinds.currentChanged.connect(self._show_afresh)
        self.view.edited.connect(lambda grid, words: self._session.edit_grid(self._shown_kind, grid, words))
        self.view.table_pasted.connect(host.import_text)
        self.view.selectionModel().currentChanged.connect(self._explain_cell)
        self._session.undone_or_redone.connect(self.show_kind)
        self._session.finishing_edits.connect(self.view.commit_edit)
        self._session.changed.connect(self._show_if_changed)
        self._session.replaced.connect(self._show_first_table)
        paste = add_action(self.welcome, "&Paste a table", self._paste_table, Keys.Paste)
        paste.setShortcutContext(Qt.ShortcutContext.WindowShortcut)

    @property
    def kind(self) -> Kind:
        return GRID_KINDS[self.kinds.currentIndex()]

    def show_kind(self, kind: str) -> None:
        self.kinds.setCurrentIndex(GRID_KINDS.index(cast(Kind, kind)))
        self._show()

    def _editor(self) -> QWidget:
        examples = QPushButton("Examples")
        examples.setMenu(examples_menu("", self, self._host))
        left = QWidget()
        left.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 34))
        side = QVBoxLayout(left)
        side.addWidget(button("Import a file…", self._host.choose_import))
        side.addWidget(button("Paste a whole table", self._paste_table))
        side.addWidget(examples)
        side.addWidget(button("Start a blank grid", lambda: self._host.start_blank(self.kind)))
        side.addSpacing(12)
        side.addWidget(label("How to fill it in", "heading"))
        side.addWidget(self._layout_help)
        side.addStretch()
        self.problem.row.addWidget(button("Go to the cell", self._go_to_problem))
        self.ready.row.addWidget(self._next)
        self._tables.addWidget(self.view)
        for kind in GRID_KINDS:
            self.kinds.addTab(KINDS[kind].label)
            self._tables.addWidget(_scrolling(_centred(StartCard(self._host, kind))))
        right = QVBoxLayout()
        for widget in (self.kinds, self.problem, self.ready, self.notes, self._tables, self.source):
            right.addWidget(widget, 1 if widget is self._tables else 0)
        page = QWidget()
        row = QHBoxLayout(page)
        row.addWidget(left)
        row.addLayout(right, 1)
        return page

    def _paste_table(self) -> None:
        self._host.import_text(QApplication.clipboard().text())

    def _show_first_table(self) -> None:
        self.show_kind(next((kind for kind in GRID_KINDS if kind in self._session.project.grids), "counts"))

    def _show_if_changed(self) -> None:
        if self._session.project.grids.get(self.kind, NO_GRID) is not self.view.grid:
            self._show()

    def _show_afresh(self) -> None:
        self.view.commit_edit()
        self._show()
        self.view.setCurrentIndex(self.view.cells.index(0, 0))

    def _show(self) -> None:
        grids = self._session.project.grids
        grid, self._shown_kind = grids.get(self.kind), self.kind
        self.setCurrentIndex(1 if grids else 0)
        self._tables.setCurrentIndex(0 if grid else 1 + self.kinds.currentIndex())
        self._layout_help.setText(LAYOUTS[self.kind])
        self._problems, notes = _checked(grid, self.kind) if grid else ((), ())
        shown = self.view.grid
        self.view.cells.show(grid or NO_GRID, self._problems)
        if shown.rows[:1] != self.view.grid.rows[:1] or shown.source != self.view.grid.source:
            self.view.resizeColumnsToContents()
        self.ready.say("Every cell is sound." if grid and not self._problems else "")
        self._next.setText(f"Go to {ANALYSES[ANALYSIS_OF[self.kind]].title}")
        self.notes.say("\n".join(notes))
        self.source.setText(f"Source: {grid.source}" if grid and grid.source else "")
        self._explain_cell(self.view.currentIndex())

    def _explain_cell(self, index: QModelIndex) -> None:
        """The problem of the current cell if it has one, so that it can be read without a mouse."""
        first = self._problems[0].message if self._problems else ""
        others = f" ({len(self._problems) - 1} more marked.)" if len(self._problems) > 1 else ""
        self.problem.say((self.view.cells.problem_at(index) or first) + others)

    def _go_to_problem(self) -> None:
        first = self._problems[0]
        self.view.setCurrentIndex(self.view.cells.index(first.row or 0, first.column or 0))
        self.view.setFocus()


def _checked(grid: Grid, kind: Kind) -> tuple[tuple[Problem, ...], tuple[str, ...]]:
    try:
        return (), tuple(dict.fromkeys((*grid.notes, *grid.read(kind).notes)))
    except InputError as error:
        return error.problems if isinstance(error, TableError) else (Problem(str(error)),), grid.notes


def _centred(*cards: QWidget) -> QWidget:
    page = QWidget()
    row = QHBoxLayout()
    row.setSpacing(16)
    row.addStretch()
    for card in cards:
        row.addWidget(card, 100)
    row.addStretch()
    column = QVBoxLayout(page)
    column.addLayout(row)
    column.addStretch()
    return page


def _welcome(host: Host) -> QWidget:
    page = QWidget()
    column = QVBoxLayout(page)
    column.addSpacing(24)
    hint = "Drop a spreadsheet here, paste a table from Excel, or start below. Nothing leaves this computer."
    for words in (label("Screenlens", "title"), label(hint)):
        words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column.addWidget(words)
    column.addSpacing(12)
    column.addWidget(_centred(*(StartCard(host, kind) for kind in GRID_KINDS)), 1)
    return _scrolling(page)


def _scrolling(page: QWidget) -> QScrollArea:
    scroll = QScrollArea(widgetResizable=True)
    scroll.setFrameShape(QScrollArea.Shape.NoFrame)
    scroll.setWidget(page)
    return scroll
