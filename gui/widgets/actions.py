"""Makes actions and buttons in one line."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

Keys = QKeySequence.StandardKey


def add_action(owner: QWidget, text: str, run: Callable[[], object], keys: str | Keys = "") -> QAction:
    """A menu's shortcut works in the whole window; any other widget's only while it has the focus."""
    action = QAction(text, owner)
    action.setShortcuts([QKeySequence(keys)] if isinstance(keys, str) else QKeySequence.keyBindings(keys))
    if not isinstance(owner, QMenu):
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        owner.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    action.triggered.connect(lambda: run())
    owner.addAction(action)
    return action


def button(text: str, run: Callable[[], object]) -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.clicked.connect(lambda: run())
    return made
