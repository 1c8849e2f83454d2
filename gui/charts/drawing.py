"""What a figure turns into before it is put on a canvas."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from core.numerics import Floats
from gui.charts.axes import AxisScale
from gui.charts.labels import Label


@dataclass(frozen=True)
class Key:
    """A legend entry. `symbol` is one of pyqtgraph's."""

    name: str
    colour: QColor
    shape: Literal["line", "dashes", "patch", "marker", "ring"]
    symbol: str = "o"


@dataclass(frozen=True)
class Spots:
    """Positions that answer a hovering pointer, and the text for the one at an index."""

    x: Floats
    y: Floats
    text: Callable[[int], str]


@dataclass
class Drawing:
    x: AxisScale
    y: AxisScale
    axes: bool = True
    items: list[Any] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    keys: list[Key] = field(default_factory=list)
    spots: list[Spots] = field(default_factory=list)

    @property
    def area(self) -> QRectF:
        return QRectF(self.x.low, self.y.low, self.x.high - self.x.low, self.y.high - self.y.low)

    def add_key(self, key: Key) -> None:
        if key.name and all(key.name != other.name for other in self.keys):
            self.keys.append(key)
