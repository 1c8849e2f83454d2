"""Exports one result, or the whole project, on a worker."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from core.presentation.charts import Figure
from core.presentation.report import Report
from core.progress import Progress, part_of
from core.project.analyses import ANALYSES
from core.project.chapters import lacks, project_chapters
from core.project.fitting import fit_is_current
from core.project.state import Project
from gui.charts.images import figure_image
from gui.documents.saving import save_document
from gui.state.session import Session
from gui.state.workers import Runner
from gui.widgets.dialogs import choose_new_file, tell
from gui.widgets.editors import ChecksEdit
from gui.widgets.failures import show_failure
from gui.widgets.text import label

WORKBOOK, PDF, WORD = {"xlsx": "Excel workbook"}, {"pdf": "PDF"}, {"docx": "Word document"}


class Exporter(QObject):
    saved = Signal(str)
    _image_wanted = Signal(object, object)

    def __init__(self, window: QWidget, session: Session, option_problem: Callable[[], str]) -> None:
        super().__init__(window)
        self._window, self._session, self._option_problem = window, session, option_problem
        self.runner = Runner(self)
        self._image_wanted.connect(self._draw, Qt.ConnectionType.QueuedConnection)

    def export_result(self, report: Report) -> None:
        if not self._is_free():
            return
        if path := choose_new_file(self._window, "Export this result", report.title, WORKBOOK | PDF | WORD):
            self._start(path, report.title, lambda progress: [report])

    def export_project(self) -> None:
        if problem := self._option_problem():
            tell(self._window, f"{problem}\n\nThen ask for the report again.")
        elif self._is_free():
            dialog = ChaptersDialog(self._window, self._session.project)
            dialog.accepted.connect(lambda: self._export_chapters(dialog.chapters()))
            dialog.open()

    def _export_chapters(self, chapters: tuple[str, ...]) -> None:
        if set(chapters) != set(self._session.project.chapters):
            self._session.update(replace(self._session.project, chapters=chapters))
        project = self._session.project
        title = self._session.name if self._session.path else "Screening report"
        if path := choose_new_file(self._window, "Save the report", title, PDF | WORD | WORKBOOK):
            self._start(path, title, lambda progress: project_chapters(project, progress))

    def _is_free(self) -> bool:
        if self.runner.busy:
            tell(self._window, "An export is still being written. Wait for it, or cancel it.", problem=False)
        return not self.runner.busy

    def _start(self, path: Path, title: str, make_reports: Callable[[Progress], Sequence[Report]]) -> None:
        def work(progress: Progress) -> None:
            reports, kind = make_reports(part_of(progress, 0, 0.3)), path.suffix[1:].lower()
            save_document(path, kind, title, reports, self._image_from_window, part_of(progress, 0.3, 1))

        self.runner.start(
            work,
            lambda nothing: self.saved.emit(f"Saved {path}"),
            lambda error: show_failure(self._window, error),
        )

    def _image_from_window(self, figure: Figure, keep_going: Callable[[], None]) -> QImage:
        """Charts can be drawn only on the window's thread. The wait must stay open to Cancel."""
        image: Future[QImage] = Future()
        self._image_wanted.emit(figure, image)
        while not wait([image], timeout=0.02).done:
            keep_going()
        return image.result()

    def _draw(self, figure: Figure, image: Future[QImage]) -> None:
        try:
            image.set_result(figure_image(figure))
        except Exception as error:
            image.set_exception(error)


class ChaptersDialog(QDialog):
    def __init__(self, window: QWidget, project: Project) -> None:
        super().__init__(window)
        self.setWindowTitle("Report of the whole project")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        reasons = {key: lacks(project, key) for key in ANALYSES}
        self._waiting = tuple(key for key in project.chapters if reasons.get(key))
        remarks = reasons | ({"fit": "out of date"} if project.fit and not fit_is_current(project) else {})
        titles = {key: analysis.title for key, analysis in ANALYSES.items()}
        titles |= {key: f"{titles[key]} ({remark})" for key, remark in remarks.items() if remark}
        self.checks = ChecksEdit(titles)
        self.checks.set_value(tuple(key for key in project.chapters if key not in self._waiting))
        for key, box in self.checks.boxes.items():
            box.setEnabled(not reasons[key])
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Save | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(
            label("Choose the chapters. The report can be a PDF, a Word document or an Excel workbook.")
        )
        column.addWidget(self.checks)
        column.addWidget(buttons)

    def chapters(self) -> tuple[str, ...]:
        """A chapter that has nothing to report yet stays chosen for when it has."""
        return (*self.checks.value(), *self._waiting)
