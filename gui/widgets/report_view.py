"""A report in the window: the answer, its warnings, then a page for each section."""

from PySide6.QtWidgets import QToolButton, QVBoxLayout, QWidget

from core.export.outline import Paragraph, closing_notes
from core.presentation.report import Block, Report
from gui.widgets.roomy_tabs import RoomyTabs
from gui.widgets.section_page import SectionPage
from gui.widgets.text import AMBER, Notice, label, no_mnemonic

NOTES = "Assumptions"
MOST_WARNINGS = 3
WARNING_CHARACTERS = 420


class ReportView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.report: Report | None = None
        self.headline = label(kind="headline")
        self.proviso = label()
        self.warnings = Notice(AMBER)
        self._all_warnings = QToolButton(autoRaise=True)
        self._all_warnings.clicked.connect(lambda: self.show_section(NOTES))
        self.warnings.row.addWidget(self._all_warnings)
        self.sections = RoomyTabs("Sections of the result")
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.headline)
        column.addWidget(self.proviso)
        column.addWidget(self.warnings)
        column.addWidget(self.sections, 1)

    def show_section(self, title: str) -> None:
        titles = [self.sections.tabText(index) for index in range(self.sections.count())]
        self.sections.setCurrentIndex(titles.index(no_mnemonic(title)))

    def show_report(self, report: Report) -> None:
        """Keeps the section and the scroll position, so that a live result changes in place."""
        self.report = report
        self.headline.setText(report.headline)
        self.proviso.setText(report.proviso)
        self.proviso.setVisible(bool(report.proviso))
        self._show_warnings(tuple(each for each in report.warnings if each not in report.headline))
        page = self.sections.currentWidget()
        place = {}
        if isinstance(page, SectionPage):
            place[self.sections.tabText(self.sections.currentIndex())] = page.position
        for index in range(self.sections.count()):
            if old := self.sections.widget(index):
                old.deleteLater()
        self.sections.clear()
        warnings = [Paragraph("Warnings", "section")] if report.warnings else []
        warnings += [Paragraph(warning, "bullet") for warning in report.warnings]
        notes: tuple[Block | Paragraph, ...] = (*warnings, *closing_notes(report), report.inputs_table())
        for title, blocks in (*((no_mnemonic(s.title), s.blocks) for s in report.sections), (NOTES, notes)):
            index = self.sections.addTab(SectionPage(blocks, place.get(title, 0)), title)
            if title in place:
                self.sections.setCurrentIndex(index)

    def _show_warnings(self, warnings: tuple[str, ...]) -> None:
        """As many as leave room for the charts; a button leads to the rest."""
        count = len(warnings)
        while count > 1 and (count > MOST_WARNINGS or sum(map(len, warnings[:count])) > WARNING_CHARACTERS):
            count -= 1
        bullet = "• " if len(warnings) > 1 else ""
        self.warnings.say("\n".join(bullet + warning for warning in warnings[:count]))
        self._all_warnings.setText(f"{len(warnings) - count} more…")
        self._all_warnings.setVisible(count < len(warnings))
