"""Writes reports as a paged PDF. Safe on a worker thread, given the figures' images."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from html import escape

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextDocument,
    QTextLength,
    QTextTable,
)

from core.export.document import Document, made_by
from core.export.markup import html_table
from core.export.outline import (
    FEWEST_ROWS,
    FIGURE_SHARE,
    WHOLE_ROWS,
    Contents,
    KeyFigures,
    PageBreak,
    Paragraph,
    Part,
    Picture,
    column_needs,
)
from core.export.wide_tables import fitted
from core.presentation.report import KeyFigure, Table
from core.progress import Progress

STYLE_SHEET = """
    p, td, th { color: #1c2128; margin: 0; }
    .title { font-size: 26px; font-weight: bold; color: #0b4f86; }
    .chapter { font-size: 21px; font-weight: bold; color: #0b4f86; }
    .section { font-size: 15px; font-weight: bold; color: #0b4f86; }
    .answer { font-size: 15px; }
    .warning { font-size: 11px; color: #8a3b00; }
    .lead { font-weight: bold; color: #0b4f86; }
    .small { font-size: 10px; }
    .figure { font-size: 11px; color: #57606a; border: none; padding: 0 14px 0 0; }
    .value { font-size: 19px; font-weight: bold; color: #0b4f86; }
    .caption { font-size: 11px; color: #57606a; }
    .heading { font-weight: bold; }
    table { border-collapse: collapse; }
    td, th { font-size: 10px; padding: 3px 4px; border-bottom: 1px solid #d8dee4; }
    th { background-color: #e9f1f8; vertical-align: bottom; }
"""
GAP = 8
CHAPTER_ROOM = 230  # For a chapter's heading, answer and key figures together.
LINE_DIGITS = 112  # Across the page, at the size of a table.
CELL_MARGINS = 11
FOOTER = 30
ROWS_A_PAGE = 55
HEADING_ROOM = 34


def pdf_bytes(
    source: Document, parts: Sequence[Part], images: Mapping[int, QImage], progress: Progress
) -> bytes:
    """`images` are keyed by the `id` of their picture. The contents take a trial run to find their pages."""
    chapters: dict[str, int] = {}
    runs = 1 + any(isinstance(part, Contents) for part in parts)
    for run in range(runs):
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = _writer(buffer, source)
        with QPainter(writer) as painter:
            pages = _Pages(writer, painter, images, chapters, is_trial=run < runs - 1)
            for index, part in enumerate(parts):
                progress((run + index / len(parts)) / runs, "Writing the PDF")
                pages.add(part)
            pages.finish_page()
    return bytes(buffer.data().data())


def _writer(buffer: QBuffer, source: Document) -> QPdfWriter:
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setResolution(96)
    writer.setPageMargins(QMarginsF(18, 16, 18, 10))
    writer.setTitle(source.title)
    writer.setAuthor(source.request.author)
    writer.setCreator(made_by())
    return writer


class _Pages:
    """Places each part itself, since a QTextDocument cannot keep a heading with what follows it."""

    def __init__(
        self,
        writer: QPdfWriter,
        painter: QPainter,
        images: Mapping[int, QImage],
        chapters: dict[str, int],
        is_trial: bool,
    ) -> None:
        """Notes in `chapters` the page on which each starts."""
        self._writer, self._painter, self._images = writer, painter, images
        self._chapters, self._is_trial = chapters, is_trial
        self._width, self._bottom = writer.width(), writer.height() - FOOTER
        self._top, self._number = 0.0, 1
        self._heading: Paragraph | None = None

    def add(self, part: Part) -> None:
        match part:
            case Table():
                *first, last = (piece for piece, _ in fitted(part, LINE_DIGITS))
                for piece in (*(replace(each, note="") for each in first), last):
                    self._table(piece)
            case Picture():
                self._picture(part)
            case KeyFigures():
                self._place(self._document(_key_figures_html(part.figures)))
            case Contents():
                lines = (
                    f'<tr><td>{escape(each)}</td><td align="right">{self._chapters.get(each, "")}</td></tr>'
                    for each in part.chapters
                )
                self._place(self._document(f'<table width="60%">{"".join(lines)}</table>'))
            case PageBreak():
                self._new_page()
            case Paragraph(style="section"):
                self._heading = part
            case Paragraph(style="chapter"):
                self._make_room(CHAPTER_ROOM)
                self._top += 2 * GAP if self._top else 0
                self._chapters[part.text] = self._number
                self._draw(self._paragraph(part.text, part.style))
            case Paragraph():
                self._place(self._paragraph(part.text, part.style, part.lead))

    def _place(self, text: QTextDocument) -> None:
        self._make_room(text.size().height())
        self._draw(text)

    def finish_page(self) -> None:
        self._painter.setFont(_font(10))
        self._painter.setPen(QColor("#57606a"))
        foot = QRectF(0, self._bottom + 12, self._width, FOOTER - 12)
        self._painter.drawText(foot, Qt.AlignmentFlag.AlignLeft, made_by())
        self._painter.drawText(foot, Qt.AlignmentFlag.AlignRight, str(self._number))

    def _picture(self, picture: Picture) -> None:
        image, caption = self._images[id(picture)], self._paragraph(picture.caption, "caption")
        width = self._width * FIGURE_SHARE
        height = width * image.height() / image.width()
        self._make_room(height + caption.size().height())
        if not self._is_trial:
            self._painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
            self._painter.drawImage(QRectF((self._width - width) / 2, self._top, width, height), image)
        self._top += height
        self._draw(caption)

    def _table(self, table: Table) -> None:
        texts, done = table.texts(), 0
        words = table.word_columns()
        metrics = QFontMetricsF(_font(10, bold=True), self._writer)
        needs = [width + CELL_MARGINS for width in column_needs(table, metrics.horizontalAdvance)]

        def rows(count: int) -> QTextDocument:
            shown = texts[done : done + count]
            title = escape(f"{table.title} (continued)" if done else table.title)
            body = html_table(
                table.labels(), shown, [words] * len(shown), [row - done for row in table.marked]
            )
            document = self._document(f'<p class="heading">{title}</p>{body}')
            _set_widths(document, needs)
            return document

        note = self._paragraph(table.note, "caption") if table.note else None
        note_room = note.size().height() + GAP if note else 0
        while True:
            # A short table stays whole with its note. A long one leaves no stub at either end.
            left = len(texts) - done
            if left <= WHOLE_ROWS:
                self._make_room(rows(left).size().height() + note_room)
            else:
                self._make_room(rows(FEWEST_ROWS).size().height() + note_room)
            trial = rows(ROWS_A_PAGE)
            count = max(1, _rows_above(trial, (self._bottom - self._top - note_room) / self._shrink(trial)))
            if count < left:
                count = max(1, min(count, left - FEWEST_ROWS))
            self._draw(rows(count))
            done += count
            if done >= len(texts):
                break
            self._new_page()
        if note:
            self._top -= GAP / 2
            self._place(note)

    def _make_room(self, height: float) -> None:
        heading_room = HEADING_ROOM if self._heading else 0
        if self._top and self._top + height + heading_room > self._bottom:
            self._new_page()
        if self._heading:
            if self._top:
                self._top += GAP
            self._draw(self._paragraph(self._heading.text, "section"))
            self._top -= GAP / 2
            self._heading = None

    def _new_page(self) -> None:
        self.finish_page()
        self._writer.newPage()
        self._top, self._number = 0.0, self._number + 1

    def _paragraph(self, text: str, style: str, lead: str = "") -> QTextDocument:
        if style == "bullet":
            return self._document(f'<p style="margin-left:11px; text-indent:-11px">• {escape(text)}</p>')
        opening = f'<span class="lead">{escape(lead)}.</span> ' if lead else ""
        return self._document(f'<p class="{style}">{opening}{escape(text)}</p>')

    def _document(self, html: str) -> QTextDocument:
        document = QTextDocument()
        # In place of setPaintDevice, after which PySide never frees the writer.
        document.setUseDesignMetrics(True)
        document.setDefaultFont(_font(12))
        document.setDefaultStyleSheet(STYLE_SHEET)
        document.setDocumentMargin(0)
        document.setHtml(html)
        document.setTextWidth(self._width)
        return document

    def _shrink(self, document: QTextDocument) -> float:
        """A table with many columns shrinks rather than run off the page."""
        return min(1.0, self._width / max(document.size().width(), 1))

    def _draw(self, document: QTextDocument) -> None:
        shrink = self._shrink(document)
        self._painter.save()
        self._painter.translate(0, self._top)
        self._painter.scale(shrink, shrink)
        if not self._is_trial:
            document.drawContents(self._painter)
        self._painter.restore()
        self._top += document.size().height() * shrink + GAP


def _key_figures_html(figures: Sequence[KeyFigure]) -> str:
    def row(texts: Iterable[str], align: str = "top") -> str:
        cells = (
            f'<td class="figure" width="{100 // len(figures)}%" valign="{align}">{text}</td>'
            for text in texts
        )
        return f"<tr>{''.join(cells)}</tr>"

    rows = (
        row((escape(each.label) for each in figures), "bottom"),
        row(f'<span class="value">{escape(each.value)}</span>' for each in figures),
        row(escape(each.range) for each in figures),
    )
    return f'<table width="100%">{"".join(rows)}</table>'


def _font(pixels: int, bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setFeature(QFont.Tag("liga"), 0)  # Or a search for “finds” fails.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def _table_in(document: QTextDocument) -> QTextTable:
    return next(frame for frame in document.rootFrame().childFrames() if isinstance(frame, QTextTable))


def _set_widths(document: QTextDocument, needs: Sequence[float]) -> None:
    """Left to itself, Qt breaks words and numbers in the middle."""
    table = _table_in(document)
    look = table.format()
    shares = [QTextLength(QTextLength.Type.PercentageLength, 100 * need / sum(needs)) for need in needs]
    look.setColumnWidthConstraints(shares)
    table.setFormat(look)
    document.setTextWidth(max(document.textWidth(), sum(needs)))


def _rows_above(document: QTextDocument, limit: float) -> int:
    """How many rows of the document's table end above the limit."""
    table, layout = _table_in(document), document.documentLayout()
    tops = [
        layout.blockBoundingRect(table.cellAt(row, 0).firstCursorPosition().block()).top()
        for row in range(2, table.rows())
    ]
    return sum(bottom <= limit for bottom in [*tops, document.size().height()])
