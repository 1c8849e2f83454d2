"""Saves reports as a workbook, a PDF or a Word document."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QImage

from core.export.document import Document
from core.export.outline import Picture, outline
from core.presentation.charts import Figure
from core.progress import Progress, part_of
from core.safe_write import replacing
from gui.charts.images import png_bytes
from gui.documents.pdf import pdf_bytes

Draw = Callable[[Figure, Callable[[], None]], QImage]
"""Gives a figure's image. While it waits it calls its second argument, which raises on Cancel."""


def save_document(path: Path, kind: str, document: Document, draw: Draw, progress: Progress) -> None:
    """Safe on any thread. The Office writers load only when needed, since they are slow to import."""
    if kind == "xlsx":
        from core.export.workbook import save_workbook

        save_workbook(path, document, progress)
        return
    parts = outline(document)
    pictures = [part for part in parts if isinstance(part, Picture)]
    images, pngs = {}, {}
    for index, picture in enumerate(pictures):
        image = draw(picture.figure, partial(progress, 0.5 * index / len(pictures), "Drawing the charts"))
        if kind == "pdf":
            images[id(picture)] = image
        else:
            pngs[id(picture)] = png_bytes(image)
    if kind == "pdf":
        content = pdf_bytes(document, parts, images, part_of(progress, 0.5, 1))
    else:
        from core.export.word import word_bytes

        content = word_bytes(document, parts, pngs, part_of(progress, 0.5, 1))
    with replacing(path) as handle:
        handle.write(content)
