"""Saves reports in the format that a file's suffix names."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtGui import QImage

from core.presentation.report import Report
from core.progress import Progress
from core.safe_write import replacing
from gui.charts.images import png_bytes
from gui.pdf import pdf_bytes


def save_document(
    path: Path,
    kind: str,
    title: str,
    reports: Sequence[Report],
    images: Mapping[int, QImage],
    progress: Progress,
) -> None:
    """Writes a "pdf" or "docx" on any thread. `images` are keyed by the `id` of their figure."""
    if kind == "pdf":
        content = pdf_bytes(title, reports, images, progress)
    else:
        from core.export.word import word_bytes

        pngs = {}
        for key, image in images.items():
            progress(0, "Packing the charts")
            pngs[key] = png_bytes(image)
        content = word_bytes(title, reports, pngs, progress)
    with replacing(path) as handle:
        handle.write(content)
