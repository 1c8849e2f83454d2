"""The project in the window, and whether it has been saved."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.files import Kind
from core.project.grid import Grid
from core.project.state import Project

UNDO_STEPS = 200


class Session(QObject):
    """`replaced` announces another project, and then `changed` follows as after any edit."""

    changed = Signal()
    replaced = Signal()
    grid_changed = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = Project()
        self.path: Path | None = None
        self.unsaved = False
        self.undo_stack = QUndoStack(self, undoLimit=UNDO_STEPS)

    @property
    def name(self) -> str:
        return self.path.stem if self.path else "Untitled"

    def begin(self, project: Project, path: Path | None = None, unsaved: bool = False) -> None:
        self.project, self.path, self.unsaved = project, path, unsaved
        self.undo_stack.clear()
        self.replaced.emit()
        self.changed.emit()

    def update(self, project: Project) -> None:
        self.project, self.unsaved = project, True
        self.changed.emit()

    def note_tab(self, key: str) -> None:
        """It is saved with the project, but is no reason to ask about saving."""
        self.project = replace(self.project, tab=key)

    def mark_saved(self, path: Path | None) -> None:
        self.path, self.unsaved = path, False
        self.changed.emit()

    def edit_grid(self, kind: Kind, grid: Grid, words: str) -> None:
        if grid != self.project.grids.get(kind):
            self.undo_stack.push(_GridChange(self, kind, grid, words))

    def load_grid(self, kind: Kind, grid: Grid) -> None:
        self.undo_stack.push(_GridChange(self, kind, grid, "new table"))
        self.update(self.project.with_new_table(kind, grid))


class _GridChange(QUndoCommand):
    def __init__(self, session: Session, kind: Kind, grid: Grid, words: str) -> None:
        super().__init__(words)
        self._session, self._kind = session, kind
        self._before, self._after = session.project.grids.get(kind), grid

    def redo(self) -> None:
        self._put(self._after)

    def undo(self) -> None:
        self._put(self._before)

    def _put(self, grid: Grid | None) -> None:
        self._session.update(self._session.project.with_grid(self._kind, grid))
        self._session.grid_changed.emit(self._kind)
