"""One section of a report as a scrolling page."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPalette, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QToolButton, QVBoxLayout, QWidget

from core.export.outline import Paragraph
from core.presentation.charts import Figure
from core.presentation.report import Block, Table
from gui.widgets.chart_view import ChartView
from gui.widgets.table_view import TableView
from gui.widgets.text import label

TWO_ABREAST_PIXELS = 760


class SectionPage(QScrollArea):
    """Built when first shown, a row at a time, so that the window never stalls on a long page."""

    def __init__(self, blocks: Sequence[Block | Paragraph], scroll_to: int = 0) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # Always there, or its coming would change the width and redraw every chart.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setAccessibleName("Results")
        self.is_built = False
        self._rows = self._make_rows(list(blocks))
        self._scroll_to = scroll_to
        self.content = QWidget(autoFillBackground=True)
        self.content.setBackgroundRole(QPalette.ColorRole.Base)
        self._column = QVBoxLayout(self.content)
        self._column.setSpacing(12)
        self._column.addStretch(1)
        self.setWidget(self.content)
        self._timer = QTimer(self, interval=1)
        self._timer.timeout.connect(self._add_row)

    @property
    def position(self) -> int:
        return self.verticalScrollBar().value() if self.is_built else self._scroll_to

    def showEvent(self, event: QShowEvent) -> None:
        if not self.is_built:
            self._timer.start()

    def _add_row(self) -> None:
        if self._scroll_to:
            self.verticalScrollBar().setValue(self._scroll_to)
        row = next(self._rows, None)
        if row is None:
            self._timer.stop()
            self.is_built = True
        else:
            self._column.insertWidget(self._column.count() - 1, row)

    def _make_rows(self, blocks: list[Block | Paragraph]) -> Iterator[QWidget]:
        while blocks:
            block = blocks.pop(0)
            if isinstance(block, str):
                yield label(block)
            elif isinstance(block, Paragraph):
                text = f"• {block.text}" if block.style == "bullet" else block.text
                yield label(text, "heading" if block.style == "section" else "body")
            elif isinstance(block, Table):
                yield _titled_table(block)
            else:
                row = QWidget()
                line = QHBoxLayout(row)
                line.setContentsMargins(0, 0, 0, 0)
                line.addWidget(_captioned(ChartView(block), block.note), 1)
                has_room = not block.wide and self.width() >= TWO_ABREAST_PIXELS
                partner = blocks[0] if blocks and has_room else None
                yield row
                if isinstance(partner, Figure) and not partner.wide:
                    line.addWidget(_captioned(ChartView(partner), partner.note), 1)
                    blocks.pop(0)


def _captioned(content: QWidget, note: str, heading: QHBoxLayout | None = None) -> QWidget:
    box = QWidget()
    column = QVBoxLayout(box)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(3)
    if heading:
        column.addLayout(heading)
    column.addWidget(content)
    if note:
        column.addWidget(label(note, "caption"))
    column.addStretch()
    return box


def _titled_table(table: Table) -> QWidget:
    view = TableView(table)
    copy = QToolButton(autoRaise=True)
    copy.setText("Copy")
    copy.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    copy.setToolTip("Copy this table for Excel or Word")
    copy.clicked.connect(view.copy_all)
    heading = QHBoxLayout()
    heading.addWidget(label(table.title, "heading"), 1)
    heading.addWidget(copy)
    return _captioned(view, table.note, heading)
