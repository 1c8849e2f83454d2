"""The window's tabs. Those that are parts of one step are pages within one tab."""

from collections.abc import Iterable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from gui.tabs.analysis_tab import AnalysisTab
from gui.widgets.roomy_tabs import RoomyTabs


class TabBook(RoomyTabs):
    page_changed = Signal()

    def __init__(self, data: QWidget, analyses: Iterable[AnalysisTab]) -> None:
        super().__init__("Steps of the work")
        self.setDocumentMode(True)
        larger = self.font()
        larger.setPointSizeF(1.12 * larger.pointSizeF())
        self.tabBar().setFont(larger)
        self.addTab(data, "Data")
        self.holders: dict[str, RoomyTabs] = {}
        for tab in analyses:
            if tab.part_of:
                self._holder(tab.part_of).addTab(tab, tab.page_title)
            else:
                self.addTab(tab, tab.analysis.title)
        for tabs in (self, *self.holders.values()):
            tabs.currentChanged.connect(self.page_changed)

    @property
    def page(self) -> QWidget:
        shown = self.currentWidget()
        return shown.currentWidget() if isinstance(shown, RoomyTabs) else shown

    def show_page(self, page: QWidget) -> None:
        if isinstance(page, AnalysisTab) and page.part_of:
            self.holders[page.part_of].setCurrentWidget(page)
            page = self.holders[page.part_of]
        self.setCurrentWidget(page)

    def _holder(self, title: str) -> RoomyTabs:
        if title not in self.holders:
            self.holders[title] = RoomyTabs(f"Pages of {title}")
            self.holders[title].setDocumentMode(True)
            self.addTab(self.holders[title], title)
        return self.holders[title]
