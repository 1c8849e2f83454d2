import io
import zipfile

from PySide6.QtGui import QImage

from core.export.word import word_bytes
from core.presentation.charts import Axis, Chart
from core.presentation.report import Column, Report, Section, Table
from core.progress import no_progress
from gui.charts.images import png_bytes


def test_word_has_page_numbers_repeating_headers_and_described_pictures():
    charts = [Chart(title, Axis("x"), Axis("y"), ()) for title in ("First", "Second")]
    table = Table("Table", (Column("n"),), [[1], [2]])
    report = Report("Title", "Answer", (Section("Section", (table, *charts)),))
    png = png_bytes(QImage(4, 4, QImage.Format.Format_RGB32))
    content = word_bytes("Title", [report], {id(chart): png for chart in charts}, no_progress)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        body, footer = (archive.read(f"word/{part}.xml").decode() for part in ("document", "footer1"))
    assert '</w:r><w:fldSimple w:instr="PAGE"/></w:p>' in footer
    assert body.index('descr="First"') < body.index('descr="Second"')
    assert (body.count("<w:tblHeader/>"), body.count("<w:cantSplit/>")) == (2, 4)
