"""The strategies of a programme, a row each, edited in place."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QRadioButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from core.errors import InputError
from core.options import options_of
from core.programme.strategy import MOST_STRATEGIES, Strategy, StrategyTable, attending
from gui.widgets.options import editor_for, tip_for, with_blank
from gui.widgets.text import label, tooltip

# Each column's share of the width.
COLUMNS = {"name": 22, "test": 18, "start": 8, "stop": 8, "every_months": 10, "ages": 14, "attendance": 10}
ROWS_IN_VIEW = 4
OPTIONS = options_of(Strategy)


class StrategyEdit(QWidget):
    """`edited` follows every keystroke. `problem` then says whether `strategies` are what is on screen."""

    edited = Signal(str)
    """With the edit in words."""

    def __init__(self) -> None:
        super().__init__()
        self.strategies: tuple[Strategy, ...] = ()
        self.problem = ""
        self.rows: list[dict[str, Any]] = []
        self._tests: Mapping[str, str] = {}
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self._scroll)

    def show_strategies(self, strategies: Sequence[Strategy], tests: Mapping[str, str]) -> None:
        self.strategies, self._tests, self.problem = tuple(strategies), dict(tests), ""
        page = QWidget()
        grid = QGridLayout(page)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        for place, field in enumerate(("current", *COLUMNS)):
            heading = label(OPTIONS[field].label, "caption")
            heading.setWordWrap(False)
            heading.setToolTip(tooltip(tip_for(OPTIONS[field])))
            grid.addWidget(heading, 0, place)
            grid.setColumnStretch(place, COLUMNS.get(field, 0))
        grid.setColumnMinimumWidth(0, self.fontMetrics().horizontalAdvance(f"{OPTIONS['current'].label}  "))
        self.add_button = _tool("+ Add", "Add a strategy, as a copy of the last", self._add)
        self.add_button.setEnabled(len(strategies) < MOST_STRATEGIES)
        grid.addWidget(self.add_button, 0, len(COLUMNS) + 1)
        self.rows = [self._row(grid, number, each) for number, each in enumerate(strategies, 1)]
        self._mark_unused()
        if old := self._scroll.takeWidget():
            old.deleteLater()  # Not at once: one of its buttons may have asked for this.
        self._scroll.setWidget(page)
        in_view = (1 + min(len(strategies), ROWS_IN_VIEW)) / (1 + len(strategies))
        self._scroll.setFixedHeight(round(page.sizeHint().height() * in_view) + 2)

    def shows(self, strategies: Sequence[Strategy], tests: Mapping[str, str]) -> bool:
        return (self.strategies, self._tests) == (tuple(strategies), tests)

    def _row(self, grid: QGridLayout, number: int, strategy: Strategy) -> dict[str, Any]:
        current = QRadioButton()
        current.setChecked(strategy.current)
        current.setAccessibleName(f"Strategy {number} is the current one")
        current.clicked.connect(lambda: self._read("choice of the current strategy"))
        grid.addWidget(current, number, 0, Qt.AlignmentFlag.AlignHCenter)
        row: dict[str, Any] = {"current": current}
        for place, field in enumerate(COLUMNS, 1):
            option = OPTIONS[field]
            editor = row[field] = editor_for(option, "")
            if field == "test":
                row[field].set_choices(self._tests if strategy.test else with_blank(option, "", self._tests))
            editor.set_value(getattr(strategy, field))
            editor.setAccessibleName(f"Strategy {number}: {option.label}")
            editor.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            if field == "attendance":
                editor.edited.connect(partial(self._share_attendance, number - 1))
            editor.edited.connect(partial(self._read, f"change to “{option.label}” of strategy {number}"))
            grid.addWidget(editor, number, place)
        row["remove"] = _tool("Remove", f"Remove strategy {number}", partial(self._remove, number - 1))
        row["remove"].setEnabled(len(self.strategies) > 1)
        grid.addWidget(row["remove"], number, len(COLUMNS) + 1)
        return row

    def _share_attendance(self, place: int) -> None:
        """Otherwise a change to today's attendance would pass for an effect of the other strategies."""
        if not self.strategies[place].current:
            return
        try:
            shared = attending(self.strategies, self.rows[place]["attendance"].value())
        except InputError:
            return
        for row, old, new in zip(self.rows, self.strategies, shared, strict=True):
            if not old.current and old != new:
                row["attendance"].set_value(new.attendance)

    def _read(self, words: str) -> None:
        """A row with a bad box keeps its last good values, and does not hold back the others."""
        strategies, self.problem = list(self.strategies), ""
        for place, row in enumerate(self.rows):
            strategies[place] = replace(strategies[place], current=row["current"].isChecked())
            try:
                strategies[place] = replace(
                    strategies[place], **{field: _value(row, field) for field in COLUMNS}
                )
            except InputError as error:
                self.problem = self.problem or f"Strategy {place + 1} needs mending. {error}"
        try:
            self.strategies = StrategyTable(tuple(strategies)).strategies
        except InputError as error:
            self.problem = self.problem or str(error)
        self._mark_unused()
        self.edited.emit(words)

    def _mark_unused(self) -> None:
        """Listed ages replace the regular schedule."""
        for row, strategy in zip(self.rows, self.strategies, strict=True):
            for field in ("start", "stop", "every_months"):
                row[field].setEnabled(not strategy.ages)

    def _add(self) -> None:
        copy = replace(self.strategies[-1], name="", current=False) if self.strategies else Strategy()
        self.show_strategies([*self.strategies, copy], self._tests)
        self.rows[-1]["name"].setFocus()
        self._scroll.ensureWidgetVisible(self.rows[-1]["name"])
        self.edited.emit(f"addition of strategy {len(self.rows)}")

    def _remove(self, place: int) -> None:
        self.show_strategies([*self.strategies[:place], *self.strategies[place + 1 :]], self._tests)
        self.edited.emit(f"removal of one of {len(self.rows) + 1} strategies")


def _value(row: Mapping[str, Any], field: str) -> Any:
    try:
        return row[field].value()
    except InputError as error:
        raise InputError(f"“{OPTIONS[field].label}”: {error}") from None


def _tool(text: str, purpose: str, run: Callable[[], None]) -> QToolButton:
    made = QToolButton(autoRaise=True)
    made.setText(text)
    made.setToolTip(purpose)
    made.setAccessibleName(purpose)
    made.clicked.connect(lambda: run())
    return made
