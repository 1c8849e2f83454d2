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

from core.export.outline import FIGURE_SHARE, Paragraph, byline, outline
from core.export.wide_tables import fitted
from core.files.cells import xml_safe
from core.presentation.report import Report, Table
from core.progress import Progress

STYLES = {
    "title": "Title",
    "chapter": "Heading 1",
    "section": "Heading 2",
    "bullet": "List Bullet",
    "caption": "Caption",
}
TEXT_WIDTH_MM = 174
TABLE_SIZE = Pt(9)
LINE_DIGITS = 108  # Of Calibri at that size, across the text.
WORD_2013_AND_LATER = "15"


def word_bytes(title: str, reports: Sequence[Report], pngs: Mapping[int, bytes], progress: Progress) -> bytes:
    """`pngs` are keyed by the `id` of their figure."""
    document = _blank(title)
    parts = list(outline(title, reports))
    for index, part in enumerate(parts):
        progress(index / len(parts), "Writing the Word document")
        if isinstance(part, Paragraph):
            _paragraph(document, part)
            continue
        if isinstance(part, Table):
            for piece, shares in fitted(part, LINE_DIGITS):
                _table(document, piece, shares)
        else:
            document.add_picture(io.BytesIO(pngs[id(part)]), width=Mm(FIGURE_SHARE * TEXT_WIDTH_MM))
            document.element.xpath("//wp:docPr")[-1].set("descr", xml_safe(part.title))
            document.paragraphs[-1].alignment = WD_ALIGN_PARAGRAPH.CENTER
            document.paragraphs[-1].paragraph_format.keep_with_next = True
        _paragraph(document, Paragraph(part.note, "caption"))
    saved = io.BytesIO()
    document.save(saved)
    # Left to the garbage collector, the tree would be freed in one long pause of the window.
    while len(body := document.element.body):
        del body[0]
    return saved.getvalue()


def _blank(title: str) -> Any:
    document: Any = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(18)
    footer = page.footer.paragraphs[0].add_run(f"{byline()}, page ")
    footer.element.addnext(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))
    properties = document.core_properties
    properties.title, properties.author, properties.comments = xml_safe(title)[:250], "Screenlens", ""
    _renew(document)
    normal, caption = document.styles["Normal"], document.styles["Caption"]
    normal.font.name, normal.font.size = "Calibri", Pt(10)
    normal.paragraph_format.space_after = Pt(6)
    caption.font.bold, caption.font.color.rgb = False, RGBColor(0x57, 0x60, 0x6A)
    caption.paragraph_format.space_before = Pt(3)
    document.styles["Heading 1"].paragraph_format.page_break_before = True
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
    run = document.add_paragraph(style=STYLES.get(paragraph.style)).add_run(xml_safe(paragraph.text))
    if paragraph.style == "answer":
        run.font.size = Pt(12.5)
    if paragraph.style == "warning":
        run.font.color.rgb = RGBColor(0x8A, 0x3B, 0x00)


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
        element[-1].get_or_add_trPr().append(OxmlElement("w:cantSplit" if index else "w:tblHeader"))
        for cell, text, is_word in zip(row.cells, texts, words, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph.alignment = WD_ALIGN_PARAGRAPH.LEFT if is_word else WD_ALIGN_PARAGRAPH.RIGHT
            paragraph.paragraph_format.space_after = Pt(1)
            paragraph.paragraph_format.keep_with_next = index < 2
            run = paragraph.add_run(xml_safe(text))
            run.font.size, run.bold = TABLE_SIZE, index == 0 or index - 1 in table.marked
