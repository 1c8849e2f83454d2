"""Writes reports as a Word document."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from core.export.outline import FIGURE_SHARE, Paragraph, byline, column_needs, outline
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
            _table(document, part)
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
    normal, caption = document.styles["Normal"], document.styles["Caption"]
    normal.font.name, normal.font.size = "Calibri", Pt(10)
    normal.paragraph_format.space_after = Pt(6)
    caption.font.bold, caption.font.color.rgb = False, RGBColor(0x57, 0x60, 0x6A)
    caption.paragraph_format.space_before = Pt(3)
    document.styles["Heading 1"].paragraph_format.page_break_before = True
    return document


def _paragraph(document: Any, paragraph: Paragraph) -> None:
    run = document.add_paragraph(style=STYLES.get(paragraph.style)).add_run(xml_safe(paragraph.text))
    if paragraph.style == "answer":
        run.font.size = Pt(12.5)
    if paragraph.style == "warning":
        run.font.color.rgb = RGBColor(0x8A, 0x3B, 0x00)


def _table(document: Any, table: Table) -> None:
    document.add_paragraph(xml_safe(table.title), style="Heading 3")
    rows = [table.labels(), *table.texts()]
    grid = document.add_table(0, len(table.columns), style="Light List Accent 1")
    grid.autofit = False
    needs = [characters + 4 for characters in column_needs(table, len)]
    for column, need in zip(grid.columns, needs, strict=True):
        column.width = Mm(TEXT_WIDTH_MM * need / sum(needs))
    size = Pt(max(5.5, min(8.5, 860 / sum(needs))))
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
            run.font.size, run.bold = size, index == 0 or index - 1 in table.marked
