"""The project in the window, and whether it has been saved."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.files.kinds import Kind
from core.project.grid import Grid
from core.project.state import Project

UNDO_STEPS = 200


class Session(QObject):
    """`replaced` announces another project, and then `changed` follows as after any edit."""

    changed = Signal()
    replaced = Signal()
    undone_or_redone = Signal(str)
    finishing_edits = Signal()
    """Asks for a cell that is still being typed to be entered."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = Project()
        self.path: Path | None = None
        self.fingerprint: bytes | None = None
        """Of the file as this window last opened or saved it."""
        self.unsaved = False
        self.undo_stack = QUndoStack(self, undoLimit=UNDO_STEPS)

    @property
    def name(self) -> str:
        return self.path.stem if self.path else "Untitled"

    def begin(
        self,
        project: Project,
        path: Path | None = None,
        unsaved: bool = False,
        fingerprint: bytes | None = None,
    ) -> None:
        self.finishing_edits.emit()
        self.project, self.path, self.unsaved, self.fingerprint = project, path, unsaved, fingerprint
        self.undo_stack.clear()
        self.replaced.emit()
        self.changed.emit()

    def update(self, project: Project) -> None:
        self.project, self.unsaved = project, True
        self.changed.emit()

    def note_tab(self, key: str) -> None:
        """It is saved with the project, but is no reason to ask about saving."""
        self.project = replace(self.project, tab=key)

    def mark_saved(self, path: Path | None, fingerprint: bytes | None = None) -> None:
        self.path, self.unsaved, self.fingerprint = path, False, fingerprint
        self.changed.emit()

    def edit_grid(self, kind: Kind, grid: Grid, words: str) -> None:
        if grid != self.project.grids.get(kind):
            self.undo_stack.push(_GridChange(self, words, kind, grid, {}))

    def load_grid(self, kind: Kind, grid: Grid) -> None:
        """Also resets the options that described the old table, until this is undone."""
        self.finishing_edits.emit()
        self.undo_stack.push(_GridChange(self, "new table", kind, grid, Project().table_options(kind)))


class _GridChange(QUndoCommand):
    """Doing and undoing are both a swap of what it holds with what the project holds."""

    def __init__(self, session: Session, words: str, kind: Kind, grid: Grid, options: dict[str, Any]) -> None:
        super().__init__(words)
        self._session, self._kind, self._options = session, kind, options
        self._grid: Grid | None = grid
        self._is_new = True

    def redo(self) -> None:
        project, kind = self._session.project, self._kind
        swapped = project.with_grid(kind, self._grid).with_table_options(self._options)
        self._grid, self._options = project.grids.get(kind), self._options and project.table_options(kind)
        self._session.update(swapped)
        if not self._is_new:
            self._session.undone_or_redone.emit(kind)
        self._is_new = False

    def undo(self) -> None:
        self.redo()
