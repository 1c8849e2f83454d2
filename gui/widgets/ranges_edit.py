"""A form's control for a low and a high value of each of several quantities."""

from collections.abc import Callable, Mapping
from dataclasses import astuple
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QVBoxLayout, QWidget

from core.errors import InputError
from core.options.kinds import RangeRow
from gui.widgets.editors import Editor, NumberEdit, PercentEdit
from gui.widgets.text import label


class RangesEdit(QWidget, Editor):
    """Its value holds `make(key, low, high)` for each range in which something is typed."""

    edited = Signal()

    def __init__(self, make: Callable[[str, float, float], Any], ranges: Mapping[str, RangeRow]) -> None:
        super().__init__()
        self._make, self._ranges = make, ranges
        self.ends: dict[str, list[NumberEdit]] = {}
        self._rows: dict[str, QWidget] = {}
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for key, each in ranges.items():
            self._rows[key] = self._row(key, each)
            column.addWidget(self._rows[key])

    def show_only(self, defaults: Mapping[str, tuple[float, float]]) -> None:
        """Those rows, with what an empty box stands for."""
        self._ranges = {
            key: each._replace(default=defaults.get(key, each.default)) for key, each in self._ranges.items()
        }
        for key, row in self._rows.items():
            row.setVisible(key in defaults)
            for box, end in zip(self.ends[key], defaults.get(key, ()), strict=False):
                box.setPlaceholderText(box.written(end))

    def value(self) -> tuple[Any, ...]:
        given = []
        for key, each in self._ranges.items():
            typed = [box.value() for box in self.ends[key]]
            if typed == [None, None]:
                continue
            low, high = (
                d if t is None else t for t, d in zip(typed, each.default or (None, None), strict=True)
            )
            if low is None or high is None:
                raise InputError(f"{each.label}: give both ends of the range, or neither.")
            given.append(self._make(key, low, high))
        return tuple(given)

    def set_value(self, value: tuple[Any, ...]) -> None:
        given = {key: ends for key, *ends in map(astuple, value)}
        for key, boxes in self.ends.items():
            for box, end in zip(boxes, given.get(key, (None, None)), strict=True):
                box.set_value(end)

    def _row(self, key: str, each: RangeRow) -> QWidget:
        row = QWidget()
        grid = QGridLayout(row)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(1)
        grid.addWidget(label(each.label, "caption"), 0, 0, 1, 3)
        grid.addWidget(QLabel("to"), 1, 1)
        self.ends[key] = [(PercentEdit if each.is_share else NumberEdit)(end) for end in ("low", "high")]
        for box, default in zip(self.ends[key], each.default or (), strict=False):
            box.setPlaceholderText(box.written(default))
        for place, end, box in zip((0, 2), ("low", "high"), self.ends[key], strict=True):
            box.setAccessibleName(f"{each.label}, {end}")
            box.edited.connect(self.edited)
            grid.addWidget(box, 1, place)
        return row
