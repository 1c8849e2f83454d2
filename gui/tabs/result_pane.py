"""The right of an analysis tab: its report, or in its place what is needed to make one."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QVBoxLayout, QWidget

from core.files.kinds import Kind
from core.presentation.report import Report
from gui.state.workers import Runner
from gui.tabs.host import Host
from gui.tabs.start_card import StartCard
from gui.widgets.actions import button
from gui.widgets.progress_strip import ProgressStrip
from gui.widgets.report_view import ReportView
from gui.widgets.text import RED, Notice, label


class ResultPane(QWidget):
    """`report` is the one on view, and `is_current` says whether it answers the inputs as they are now."""

    def __init__(self, host: Host, runner: Runner) -> None:
        super().__init__()
        self._host = host
        self.report: Report | None = None
        self.is_current = False
        self.stale = Notice(RED)
        self.view = ReportView()
        self.message = label(kind="headline")
        self._remedy = QWidget()
        self._blank = QWidget()
        self._middle = QVBoxLayout(self._blank)
        self._middle.setContentsMargins(60, 30, 60, 0)
        self._middle.setSpacing(16)
        self._middle.addWidget(self.message)
        self._middle.addWidget(self._remedy)
        self._middle.addStretch()
        self._pages = QStackedWidget()
        self._pages.addWidget(self._blank)
        self._pages.addWidget(self.view)
        self.progress = ProgressStrip(runner)
        self.export_button = button("Export…", self.export)
        self.export_button.setToolTip(
            "Save this result as an Excel workbook, a PDF or a Word document (Ctrl+E)"
        )
        self._commands = QWidget()
        self._command_row = QHBoxLayout(self._commands)
        self._command_row.setContentsMargins(0, 0, 0, 0)
        self._command_row.addWidget(self.export_button)
        self._command_row.setSpacing(4)
        self.view.sections.setCornerWidget(self._commands)
        self._column = column = QVBoxLayout(self)
        column.setContentsMargins(6, 6, 8, 2)
        column.setSpacing(4)
        column.addWidget(self.stale)
        column.addWidget(self._pages, 1)
        column.addWidget(self.progress)
        self.show_message("")

    def add_command(self, made: QWidget) -> None:
        """A button beside Export, which likewise works only on a current result."""
        self._command_row.insertWidget(self._command_row.count() - 1, made)

    def add_above(self, made: QWidget) -> None:
        """For inputs that need the result's width."""
        self._column.insertWidget(0, made)

    def export(self) -> None:
        if self.report and self.is_current:
            self._host.export_result(self.report)

    def show_report(self, report: Report) -> None:
        self.report = report
        self.view.show_report(report)
        self._pages.setCurrentWidget(self.view)
        self.mark_current()

    def show_message(self, text: str, kind: Kind | None = None) -> None:
        """Takes any report away. With a `kind`, it offers the way to such a table."""
        self.report = None
        self.mark_stale("")
        self.message.setText(text)
        remedy = QWidget()
        if kind and kind in self._host.session.project.grids:
            remedy = button("Go to the table", partial(self._host.show_grid, kind))
        elif kind:
            remedy = StartCard(self._host, kind)
            remedy.setMinimumWidth(remedy.maximumWidth())
        self._remedy.hide()
        self._remedy.deleteLater()
        self._remedy = remedy
        self._middle.insertWidget(1, remedy, alignment=Qt.AlignmentFlag.AlignLeft)
        self._pages.setCurrentWidget(self._blank)
        remedy.show()

    def mark_current(self) -> None:
        """It answers the inputs, though what they rest on may have changed."""
        if self.report and self.report.out_of_date:
            self.mark_stale(f"Out of date. {self.report.out_of_date}")
        else:
            self._mark(self.report is not None, "")

    def mark_stale(self, why: str) -> None:
        """With no reason, a newer result is on its way, and the headline only fades."""
        self._mark(False, why)

    def _mark(self, current: bool, why: str) -> None:
        self.is_current = current
        self.stale.say(why)
        for answer in (self.view.headline, self.view.key_figures):
            answer.setEnabled(current)
        self._commands.setEnabled(current)
