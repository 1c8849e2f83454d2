import io
import re
import zipfile
from datetime import UTC, datetime, timedelta

import docx
import pytest
from PySide6.QtGui import QImage

from core.export.document import Document, ReportRequest
from core.export.outline import outline
from core.export.word import word_bytes
from core.presentation.charts import Axis, Chart
from core.presentation.formats import WHOLE
from core.presentation.report import Column, Report, Section, Table
from core.progress import no_progress
from gui.charts.images import png_bytes


def test_word_has_page_numbers_repeating_headers_and_described_pictures():
    charts = [Chart(title, Axis("x"), Axis("y"), ()) for title in ("First", "Second")]
    table = Table("Table", (Column("n"),), [[1], [2]])
    report = Report("Title", "Answer", (Section("Section", (table, *charts)),))
    png = png_bytes(QImage(4, 4, QImage.Format.Format_RGB32))
    parts = outline(source := Document("Title", [report], ReportRequest(full=True)))
    content = word_bytes(source, parts, dict.fromkeys(map(id, parts), png), no_progress)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        body, footer = (archive.read(f"word/{part}.xml").decode() for part in ("document", "footer1"))
    assert '</w:r><w:fldSimple w:instr="PAGE"/></w:p>' in footer
    assert body.index('descr="First"') < body.index('descr="Second"')
    assert (body.count("<w:tblHeader/>"), body.count("<w:cantSplit/>")) == (2, 4)


def written(*blocks):
    source = Document("Title", [Report("T", "Answer", (Section("S", blocks),))], ReportRequest(full=True))
    return io.BytesIO(word_bytes(source, outline(source), {}, no_progress))


def test_word_is_dated_now_and_not_in_compatibility_mode():
    content = written("Text")
    properties = docx.Document(content).core_properties
    for moment in (properties.created, properties.modified):
        assert abs(moment.replace(tzinfo=UTC) - datetime.now(UTC)) < timedelta(minutes=10)
    with zipfile.ZipFile(content) as archive:
        settings = archive.read("word/settings.xml").decode()
        assert not [name for name in archive.namelist() if "thumbnail" in name]
    assert re.findall(r'"compatibilityMode"[^>]*w:val="(\d+)"', settings) == ["15"]


def test_a_wide_table_continues_below_at_the_same_size_with_every_number():
    columns = (Column("Group"), Column("Model"), *(Column(f"n{n}", WHOLE) for n in range(25)))
    rows = [["cancer", model, *range(1_000_000, 1_000_025)] for model in ("binomial", "mixture")]
    narrow, *parts = docx.Document(
        written(Table("Narrow", columns[:3], [row[:3] for row in rows]), Table("Wide", columns, rows))
    ).tables[:-1]
    runs = [
        run for t in (narrow, *parts) for row in t.rows for c in row.cells for run in c.paragraphs[0].runs
    ]
    assert {run.font.size.pt for run in runs} == {9}
    last_rows = [[cell.text for cell in part.rows[-1].cells] for part in parts]
    assert {tuple(row[:2]) for row in last_rows} == {("cancer", "mixture")}
    assert [text for row in last_rows for text in row[2:]] == [f"{n:,}" for n in rows[1][2:]]
    for part in parts:
        assert sum(column.width.mm for column in part.columns) == pytest.approx(174, abs=0.5)
        assert min(column.width.mm for column in list(part.columns)[2:]) > 18  # Nine digits and the margins.
