"""Every input of a disease, with its value, range and source, to read and to change."""

from collections.abc import Mapping
from math import isclose

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QGridLayout,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from core.errors import InputError
from core.programme.disease import YOURS, Disease, Input
from gui.widgets.editors import NumberEdit, PercentEdit
from gui.widgets.text import label

ABOUT = (
    "Give a range that you are 95% sure holds the truth, or clear both ends for a value that you know. "
    "Clear a value to get the disease’s own back."
)
BOX_CHARACTERS = 10


class InputsDialog(QDialog):
    chosen = Signal(object)
    """The inputs that differ from the disease's own."""

    def __init__(self, parent: QWidget, disease: Disease, edits: Mapping[str, Input]) -> None:
        """`disease` is without the `edits`."""
        super().__init__(parent)
        self.setWindowTitle(f"The inputs of {disease.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._disease, self._edits, self._kinds = disease, edits, disease.input_kinds
        self.boxes: dict[str, list[NumberEdit]] = {}
        self.error = label(kind="error")
        page = QWidget()
        grid = QGridLayout(page)
        for place, heading in enumerate(("Input", "Value", "Low", "High", "Source")):
            grid.addWidget(label(heading, "heading"), 0, place)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(4, 1)
        edited = disease.with_inputs({key: each for key, each in edits.items() if key in self._kinds})
        for row, key in enumerate(edited.keys_in_use(disease.tests), 1):
            grid.addWidget(label(self._kinds[key].label), row, 0)
            self.boxes[key] = self._boxes(key, edited.inputs.get(key))
            for place, box in enumerate(self.boxes[key], 1):
                grid.addWidget(box, row, place)
            grid.addWidget(
                label(edited.source_of(key) if key in edited.inputs else "Not used unless given", "caption"),
                row,
                4,
            )
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setWidget(page)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for widget in (label(ABOUT), self._scroll, self.error, buttons):
            column.addWidget(widget)
        self.resize(parent.window().size() * 0.85)

    def accept(self) -> None:
        edits = {key: each for key, each in self._edits.items() if key not in self.boxes}
        for key, (box, *_) in self.boxes.items():
            try:
                if typed := self._typed(key):
                    self._disease.with_inputs({key: typed})
                    edits[key] = typed
            except InputError as error:
                self.error.setText(str(error))
                self._scroll.ensureWidgetVisible(box)
                box.setFocus()
                return
        self.chosen.emit(edits)
        super().accept()

    def _boxes(self, key: str, shown: Input | None) -> list[NumberEdit]:
        kind, boxes = self._kinds[key], []
        ends = (shown.low, shown.high) if shown and shown.is_uncertain else (None, None)
        for name, number in zip(
            ("value", "low", "high"), (shown.value if shown else None, *ends), strict=True
        ):
            box = (PercentEdit if kind.allowed.percent else NumberEdit)("none")
            box.set_value(number)
            box.setAccessibleName(f"{kind.label}, {name}")
            box.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * BOX_CHARACTERS))
            boxes.append(box)
        if shown and shown == self._disease.inputs.get(key) and self._disease.is_placeholder(key):
            # A placeholder's range says nothing of the user's own price.
            for end in boxes[1:]:
                boxes[0].edited.connect(lambda end=end: None if end.isModified() else end.clear())
        return boxes

    def _typed(self, key: str) -> Input | None:
        """None if it is the disease's own."""
        name = f"“{self._kinds[key].label}”"
        try:
            value, low, high = (box.value() for box in self.boxes[key])
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if value is None:
            return None
        if (low is None) != (high is None):
            raise InputError(f"{name}: give both ends of the range, or neither.")
        typed = Input.fixed(value, YOURS) if low is None or high is None else Input(value, low, high, YOURS)
        own = self._disease.inputs.get(key)
        is_own = own and all(
            map(isclose, (typed.value, typed.low, typed.high), (own.value, own.low, own.high))
        )
        return None if is_own else typed
