"""Writes reports as a Word document."""

import datetime
import io
from collections.abc import Mapping, Sequence
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from core.export.document import Document, made_by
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
)
from core.export.wide_tables import fitted
from core.files.cells import xml_safe
from core.presentation.report import KeyFigure, Table
from core.progress import Progress

STYLES = {
    "title": "Title",
    "chapter": "Heading 1",
    "section": "Heading 2",
    "bullet": "List Bullet",
    "caption": "Caption",
}
BLUE = RGBColor(0x0B, 0x4F, 0x86)
TEXT_WIDTH_MM = 174
TABLE_SIZE = Pt(9)
LINE_DIGITS = 108  # Of Calibri at that size, across the text.
WORD_2013_AND_LATER = "15"


def word_bytes(
    source: Document, parts: Sequence[Part], pngs: Mapping[int, bytes], progress: Progress
) -> bytes:
    """`pngs` are keyed by the `id` of their picture."""
    document = _blank(source)
    for index, part in enumerate(parts):
        progress(index / len(parts), "Writing the Word document")
        match part:
            case Paragraph():
                _paragraph(document, part)
            case Table():
                for piece, shares in fitted(part, LINE_DIGITS):
                    _table(document, piece, shares)
                _paragraph(document, Paragraph(part.note, "caption"))
            case Picture():
                _picture(document, part, pngs[id(part)])
            case KeyFigures():
                _key_figures(document, part.figures)
            case Contents():
                _contents(document, part.chapters)
        if index and isinstance(parts[index - 1], PageBreak):
            document.paragraphs[-1].paragraph_format.page_break_before = True
    saved = io.BytesIO()
    document.save(saved)
    # Left to the garbage collector, the tree would be freed in one long pause of the window.
    for block in document.element.body:
        while len(block):
            del block[0]
    return saved.getvalue()


def _blank(source: Document) -> Any:
    document: Any = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(18)
    footer = page.footer.paragraphs[0].add_run(f"{made_by()}, page ")
    footer.element.addnext(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
    properties = document.core_properties
    properties.title, properties.comments = xml_safe(source.title)[:250], ""
    properties.author = xml_safe(source.request.author) or "Screenlens"
    _renew(document)
    normal, caption = document.styles["Normal"], document.styles["Caption"]
    normal.font.name, normal.font.size = "Calibri", Pt(10)
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(5), 1
    caption.font.bold, caption.font.color.rgb = False, RGBColor(0x57, 0x60, 0x6A)
    caption.paragraph_format.space_before = Pt(3)
    document.styles["Heading 2"].paragraph_format.space_before = Pt(7)
    return document


def _renew(document: Any) -> None:
    """python-docx starts from a file that an old Word saved in 2013, with a picture of its blank page."""
    properties = document.core_properties
    properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
    for mode in document.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), WORD_2013_AND_LATER)
    parts = document.part.package.rels
    for key in [key for key, part in parts.items() if part.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        del parts[key]


def _paragraph(document: Any, paragraph: Paragraph) -> None:
    made = document.add_paragraph(style=STYLES.get(paragraph.style))
    if paragraph.lead:
        lead = made.add_run(f"{paragraph.lead}. ")
        lead.bold, lead.font.color.rgb = True, BLUE
    run = made.add_run(xml_safe(paragraph.text))
    if paragraph.style == "answer":
        run.font.size, made.paragraph_format.keep_with_next = Pt(12.5), True
    if paragraph.style == "small":
        run.font.size = TABLE_SIZE
    if paragraph.style == "warning":
        run.font.color.rgb = RGBColor(0x8A, 0x3B, 0x00)
    if paragraph.style == "chapter":
        mark = {qn("w:id"): str(len(document.paragraphs))}
        run.element.addprevious(
            OxmlElement("w:bookmarkStart", mark | {qn("w:name"): _bookmark(paragraph.text)})
        )
        run.element.addnext(OxmlElement("w:bookmarkEnd", mark))


def _bookmark(chapter: str) -> str:
    return "".join(filter(str.isalnum, chapter))


def _contents(document: Any, chapters: Sequence[str]) -> None:
    """Links, since only Word knows on which page it will set a chapter."""
    for chapter in chapters:
        made = document.add_paragraph(style="List Number")
        run, link = made.add_run(chapter), OxmlElement("w:hyperlink", {qn("w:anchor"): _bookmark(chapter)})
        run.font.color.rgb = BLUE
        run.element.addprevious(link)
        link.append(run.element)


def _picture(document: Any, picture: Picture, png: bytes) -> None:
    made = document.add_paragraph()
    made.add_run().add_picture(io.BytesIO(png), width=Mm(FIGURE_SHARE * TEXT_WIDTH_MM))
    made.alignment, made.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    made.paragraph_format.space_after = Pt(0)
    document.element.xpath("//wp:docPr")[-1].set("descr", xml_safe(picture.figure.title))
    _paragraph(document, Paragraph(picture.caption, "caption"))


def _key_figures(document: Any, figures: Sequence[KeyFigure]) -> None:
    for cell, figure in zip(document.add_table(1, len(figures)).rows[0].cells, figures, strict=True):
        made = cell.paragraphs[0]
        made.paragraph_format.line_spacing = 1
        made.add_run(f"{xml_safe(figure.label)}\n").font.size = TABLE_SIZE
        value = made.add_run(xml_safe(figure.value))
        value.font.size, value.bold, value.font.color.rgb = Pt(15), True, BLUE
        made.add_run(f"\n{xml_safe(figure.range)}").font.size = TABLE_SIZE


def _table(document: Any, table: Table, shares: Sequence[float]) -> None:
    document.add_paragraph(xml_safe(table.title), style="Heading 3")
    rows = [table.labels(), *table.texts()]
    grid = document.add_table(0, len(table.columns), style="Light List Accent 1")
    grid.autofit = False
    for column, share in zip(grid.columns, shares, strict=True):
        column.width = Mm(TEXT_WIDTH_MM * share)
    words = table.word_columns()
    element = document.element.body.tbl_lst[-1]
    for index, texts in enumerate(rows):
        row = grid.add_row()
        may_break = len(rows) > WHOLE_ROWS and FEWEST_ROWS <= index < len(rows) - FEWEST_ROWS
        element[-1].get_or_add_trPr().append(OxmlElement("w:cantSplit" if index else "w:tblHeader"))
        for cell, text, is_word in zip(row.cells, texts, words, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph.alignment = WD_ALIGN_PARAGRAPH.LEFT if is_word else WD_ALIGN_PARAGRAPH.RIGHT
            paragraph.paragraph_format.space_after = Pt(1)
            paragraph.paragraph_format.keep_with_next = not may_break
            run = paragraph.add_run(xml_safe(text))
            run.font.size, run.bold = TABLE_SIZE, index == 0 or index - 1 in table.marked
