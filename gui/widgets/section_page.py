"""The sections of a report as a scrolling page."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPalette, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QToolButton, QVBoxLayout, QWidget

from core.export.outline import Paragraph
from core.presentation.charts import Figure
from core.presentation.report import Block, Table
from gui.charts.painting import fitted_height
from gui.widgets.chart_view import ChartView
from gui.widgets.fold import Fold
from gui.widgets.table_view import TableView
from gui.widgets.text import label

TWO_ABREAST_PIXELS = 760
CAPTION_ROOM = 60
ROW_PAUSE_MS = 5  # Long enough for a row to be painted before the next arrives.
Blocks = Sequence[Block | Paragraph]


class SectionPage(QScrollArea):
    """One section or, each under a heading that folds it away, several."""

    def __init__(
        self, sections: Mapping[str, Blocks], unfolded: Collection[str] | None, scroll_to: int = 0
    ) -> None:
        """`unfolded` is None for a lone section."""
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # Always there, or its coming would change the width and redraw every chart.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setAccessibleName("Results")
        self._scroll_to = scroll_to
        self.content = QWidget(autoFillBackground=True)
        self.content.setBackgroundRole(QPalette.ColorRole.Base)
        column = QVBoxLayout(self.content)
        self.columns = {title: BlockColumn(blocks, self) for title, blocks in sections.items()}
        self.folds: dict[str, Fold] = {}
        for title, blocks in self.columns.items():
            if unfolded is not None:
                self.folds[title] = Fold(title, [blocks], folded=title not in unfolded)
            column.addWidget(self.folds.get(title, blocks))
        column.addStretch(1)
        self.setWidget(self.content)

    @property
    def is_built(self) -> bool:
        return all(each.is_built for each in self.columns.values() if each.isVisibleTo(self))

    @property
    def position(self) -> int:
        return self._scroll_to or self.verticalScrollBar().value()

    def follow_growth(self) -> None:
        """Returns to where the last result was scrolled to, as its rows arrive."""
        if self._scroll_to:
            self.verticalScrollBar().setValue(self._scroll_to)
        if self.is_built:
            self._scroll_to = 0

    def height_for(self, abreast: Sequence[Figure]) -> int:
        width, room = self.width() // len(abreast), self.height() - CAPTION_ROOM
        return max(fitted_height(figure, width, room) for figure in abreast)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        for column in self.columns.values():
            for chart, abreast in column.charts:
                chart.setFixedHeight(self.height_for(abreast))


class BlockColumn(QWidget):
    """Built when first shown, a row at a time, so that the window never stalls on a long page."""

    def __init__(self, blocks: Blocks, page: SectionPage) -> None:
        super().__init__()
        self.is_built = False
        self.charts: list[tuple[ChartView, Sequence[Figure]]] = []
        self._page, self._rows = page, self._make_rows(list(blocks))
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(12)
        self._timer = QTimer(self, singleShot=True, interval=ROW_PAUSE_MS)
        self._timer.timeout.connect(self._add_row)

    def showEvent(self, event: QShowEvent) -> None:
        if not self.is_built:
            self._timer.start()

    def _add_row(self) -> None:
        row = next(self._rows, None)
        if row is None:
            self.is_built = True
        else:
            self._column.addWidget(row)
            self._timer.start()
        self._page.follow_growth()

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
                has_room = not block.wide and self._page.width() >= TWO_ABREAST_PIXELS
                following = blocks[0] if blocks and has_room else None
                partner = following if isinstance(following, Figure) and not following.wide else None
                abreast = [block, partner] if partner else [block]
                del blocks[: len(abreast) - 1]
                for figure in abreast:
                    line.addWidget(self._chart(figure, abreast), 1)
                yield row

    def _chart(self, figure: Figure, abreast: Sequence[Figure]) -> QWidget:
        chart = ChartView(figure)
        chart.setFixedHeight(self._page.height_for(abreast))
        self.charts.append((chart, abreast))
        return _captioned(chart, figure.note)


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
