"""A form that edits the fields of a frozen request, and shows each error at its field."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Generic, NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from core.errors import InputError
from core.options import Option, RequestT, options_of
from gui.widgets.editors import insert_in_tab_order
from gui.widgets.fold import Fold, bare_column
from gui.widgets.options import editor_for, tip_for, with_blank
from gui.widgets.text import label, tooltip

NARROW_CHARACTERS, PANEL_CHARACTERS = 11, 40


class OptionGroup(NamedTuple):
    """A heading over some fields of a request."""

    title: str
    fields: Sequence[str]
    folded: bool = False


class Form(QWidget, Generic[RequestT]):
    """`edited` follows every keystroke. `problem` then says whether `request` is what is on screen."""

    edited = Signal()

    def __init__(
        self,
        request: RequestT,
        groups: Sequence[OptionGroup],
        applies: Callable[[str], bool] = lambda field: True,
        without: Sequence[str] = (),
    ) -> None:
        """Options in no group come last. `applies` may hide one for a reason outside the request."""
        super().__init__()
        self.request, self._applies = request, applies
        self.problem = ""
        self.rows: dict[str, _OptionRow] = {}
        self._folds: list[Fold[_OptionRow]] = []
        options, column = options_of(type(request)), bare_column(self, 6)
        placed = {*without, *(field for group in groups for field in group.fields)}
        others = OptionGroup("Other options", [field for field in options if field not in placed])
        for group in (*groups, others) if others.fields else groups:
            rows = [
                _OptionRow(field, options[field], getattr(type(request), field)) for field in group.fields
            ]
            self._folds.append(Fold(group.title, rows, group.folded))
            column.addWidget(self._folds[-1])
            for row in rows:
                self.rows[row.field] = row
                row.editor.edited.connect(self._read)
        self._show_values()

    def offer(self, field: str, choices: Mapping[Any, str]) -> None:
        """Fills a list that depends on the data, such as its groups."""
        row = self.rows[field]
        row.editor.set_choices(with_blank(row.option, getattr(type(self.request), field), choices))

    def add_widget(self, widget: QWidget) -> None:
        """Puts something that is no option, such as a button, at the end of the last group."""
        self._folds[-1].body.addWidget(widget)
        insert_in_tab_order(widget, self._folds[-1].rows[-1].editor)

    def editor(self, field: str) -> Any:
        return self.rows[field].editor

    def show_request(self, request: RequestT) -> None:
        self.request, self.problem = request, ""
        self._show_values()
        self.show_what_applies()

    def _show_values(self) -> None:
        for field, row in self.rows.items():
            row.editor.set_value(getattr(self.request, field))
            row.mark("")

    def show_what_applies(self) -> None:
        for row in self.rows.values():
            row.setVisible(row.is_marked or (row.option.applies(self.request) and self._applies(row.field)))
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
            row.editor.setFocus()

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
        place = f"“{marked.option.label}”" if marked else "An option"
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


class _OptionRow(QWidget):
    def __init__(self, field: str, option: Option, default: object) -> None:
        super().__init__()
        self.field, self.option = field, option
        self.editor = editor = editor_for(option, default)
        self.error = label(kind="error")
        self.setToolTip(tooltip(tip_for(option)))
        editor.setAccessibleName(option.label)
        editor.setObjectName(field)
        column = bare_column(self, 2)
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
            return self.editor.value()
        except InputError as error:
            raise InputError(str(error), field=self.field) from None

    def mark(self, problem: str) -> None:
        self.error.setText(problem)
        self.error.setVisible(bool(problem))
        self.editor.setAccessibleDescription(problem or tip_for(self.option))
