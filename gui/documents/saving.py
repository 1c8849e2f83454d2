"""Saves reports as a workbook, a PDF or a Word document."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtGui import QImage

from core.presentation.charts import Figure
from core.presentation.report import Report
from core.progress import Progress, part_of
from core.safe_write import replacing
from gui.charts.images import png_bytes
from gui.documents.pdf import pdf_bytes

Draw = Callable[[Figure, Callable[[], None]], QImage]
"""Gives a figure's image. While it waits it calls its second argument, which raises on Cancel."""


def save_document(
    path: Path, kind: str, title: str, reports: Sequence[Report], draw: Draw, progress: Progress
) -> None:
    """Safe on any thread. The Office writers load only when needed, since they are slow to import."""
    if kind == "xlsx":
        from core.export.workbook import save_workbook

        save_workbook(path, title, reports, progress)
        return
    figures = [figure for report in reports for figure in report.figures()]
    images, pngs = {}, {}
    for index, figure in enumerate(figures):
        image = draw(figure, partial(progress, 0.5 * index / len(figures), "Drawing the charts"))
        if kind == "pdf":
            images[id(figure)] = image
        else:
            pngs[id(figure)] = png_bytes(image)
    if kind == "pdf":
        content = pdf_bytes(title, reports, images, part_of(progress, 0.5, 1))
    else:
        from core.export.word import word_bytes

        content = word_bytes(title, reports, pngs, part_of(progress, 0.5, 1))
    with replacing(path) as handle:
        handle.write(content)
