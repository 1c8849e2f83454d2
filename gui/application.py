"""Starts Qt."""

from PySide6.QtWidgets import QApplication


def application(arguments: list[str]) -> QApplication:
    running = QApplication.instance()
    return running if isinstance(running, QApplication) else QApplication(arguments)
