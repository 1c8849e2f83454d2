"""Tabs that are a little taller than Qt's, which cut off the tails of g and y."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QTabBar, QTabWidget


class RoomyTabBar(QTabBar):
    def tabSizeHint(self, index: int) -> QSize:
        return super().tabSizeHint(index) + QSize(0, 5)


class RoomyTabs(QTabWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setTabBar(RoomyTabBar())
        self.setAccessibleName(name)
