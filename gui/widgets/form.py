"""A form that edits the fields of a frozen request, and shows each error at its field."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from core.errors import InputError
from gui.widgets.editors import insert_in_tab_order
from gui.widgets.text import label, tooltip

NARROW_CHARACTERS, PANEL_CHARACTERS = 11, 40


@dataclass(frozen=True)
class Option:
    """`editor` is a widget from `editors`. `tip` gives the paper's symbol, or says more.

    `applies` takes the request and says whether the option matters now; if not, it is hidden.
    """

    field: str
    label: str
    editor: Any
    tip: str = ""
    applies: Callable[[Any], bool] | None = None


@dataclass(frozen=True)
class Group:
    title: str
    options: Sequence[Option]
    folded: bool = False


class Form(QWidget):
    """`edited` follows every keystroke. `problem` then says whether `request` is what is on screen."""

    edited = Signal()

    def __init__(self, request: Any, groups: Sequence[Group]) -> None:
        super().__init__()
        self.request = request
        self.problem = ""
        self.rows: dict[str, _Row] = {}
        self._folds: list[_Fold] = []
        column = _column(self, 6)
        for group in groups:
            rows = [_Row(option) for option in group.options]
            self._folds.append(_Fold(group.title, rows, group.folded))
            column.addWidget(self._folds[-1])
            for row in rows:
                self.rows[row.option.field] = row
                row.option.editor.edited.connect(self._read)
        self.show_request(request)

    def add_widget(self, widget: QWidget) -> None:
        """Puts something that is no option, such as a button, at the end of the last group."""
        self._folds[-1].body.addWidget(widget)
        insert_in_tab_order(widget, self._folds[-1].rows[-1].option.editor)

    def editor(self, field: str) -> Any:
        return self.rows[field].option.editor

    def show_request(self, request: Any) -> None:
        self.request, self.problem = request, ""
        for field, row in self.rows.items():
            row.option.editor.set_value(getattr(request, field))
            row.mark("")
        self.show_what_applies()

    def show_what_applies(self) -> None:
        for row in self.rows.values():
            row.setVisible(row.option.applies is None or row.option.applies(self.request) or row.is_marked)
        for fold in self._folds:
            fold.setVisible(not all(row.isHidden() for row in fold.rows))

    def mark(self, error: InputError | None) -> None:
        """Shows an error at its field, if that is here, and clears the others."""
        for field, row in self.rows.items():
            row.mark(str(error) if error and error.field == field else "")
        for fold in self._folds:
            if any(row.is_marked for row in fold.rows):
                fold.toggle.setChecked(True)
        self.show_what_applies()

    def go_to_problem(self) -> None:
        row = next((row for row in self.rows.values() if row.is_marked), None)
        holder = self.parentWidget()
        while holder and not isinstance(holder, QScrollArea):
            holder = holder.parentWidget()
        if row and isinstance(holder, QScrollArea):
            holder.ensureWidgetVisible(row.error)
            row.option.editor.setFocus()

    def _read(self) -> None:
        """One bad box keeps its last good value, and does not hold back the others."""
        values, errors = {}, []
        for field, row in self.rows.items():
            try:
                values[field] = row.value()
            except InputError as error:
                errors.append(error)
        while values:
            try:
                self.request = replace(self.request, **values)
                break
            except InputError as error:
                errors.append(error)
                if error.field not in values:
                    break
                del values[error.field]
        first = errors[0] if errors else None
        marked = self.rows.get(first.field or "") if first else None
        place = f"“{marked.option.label.rstrip(':')}”" if marked else "An option"
        self.problem = f"{place} needs mending. {first}" if first else ""
        self.mark(first)
        self.edited.emit()


def options_panel(forms: Sequence[Form]) -> QScrollArea:
    """The scrolling column of options on the left of a tab or a dialog."""
    panel = QWidget()
    column = QVBoxLayout(panel)
    for form in forms:
        column.addWidget(form)
    column.addStretch(1)
    scroll = QScrollArea(widgetResizable=True)
    scroll.setFrameShape(QFrame.Shape.NoFrame)
    scroll.setAccessibleName("Options")
    scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    scroll.setFixedWidth(scroll.fontMetrics().horizontalAdvance("0" * PANEL_CHARACTERS))
    # A long name must be cut off, rather than push the other options out of view.
    panel.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    scroll.setWidget(panel)
    return scroll


class _Row(QWidget):
    def __init__(self, option: Option) -> None:
        super().__init__()
        self.option, editor = option, option.editor
        self.error = label(kind="error")
        self.setToolTip(tooltip(option.tip))
        editor.setAccessibleName(option.label)
        editor.setObjectName(option.field)
        column = _column(self, 2)
        if isinstance(editor, QCheckBox):
            editor.setText(option.label)
            column.addWidget(editor)
        else:
            caption = QLabel(option.label, wordWrap=True)
            caption.setBuddy(editor)
            line = QHBoxLayout() if editor.narrow else QVBoxLayout()
            line.addWidget(caption, 1)
            line.addWidget(editor)
            column.addLayout(line)
            if editor.narrow:
                editor.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * NARROW_CHARACTERS))
        column.addWidget(self.error)

    @property
    def is_marked(self) -> bool:
        return bool(self.error.text())

    def value(self) -> Any:
        try:
            return self.option.editor.value()
        except InputError as error:
            raise InputError(str(error), field=self.option.field) from None

    def mark(self, problem: str) -> None:
        self.error.setText(problem)
        self.error.setVisible(bool(problem))
        self.option.editor.setAccessibleDescription(problem or self.option.tip)


class _Fold(QWidget):
    """A heading that shows or hides its rows."""

    def __init__(self, title: str, rows: Sequence[_Row], folded: bool) -> None:
        super().__init__()
        self.rows = rows
        self.toggle = QToolButton(autoRaise=True)
        self.toggle.setCheckable(True)
        self.toggle.setChecked(not folded)
        self.toggle.setText(title)
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggle.setStyleSheet(
            "QToolButton { border: none; font-weight: bold; } :focus { border: 1px dotted gray; }"
        )
        self._content = QWidget()
        self.body = _column(self._content, 5)
        self.body.setContentsMargins(6, 0, 0, 4)
        for row in rows:
            self.body.addWidget(row)
        column = _column(self, 3)
        column.addWidget(self.toggle)
        column.addWidget(self._content)
        self.toggle.setVisible(bool(title))
        self.toggle.toggled.connect(self._unfold)
        self._unfold(not folded)

    def _unfold(self, shown: bool) -> None:
        self._content.setVisible(shown)
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)


def _column(parent: QWidget, spacing: int) -> QVBoxLayout:
    column = QVBoxLayout(parent)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(spacing)
    return column
