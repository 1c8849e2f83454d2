"""New, Open, Save and the recent files, with a question before unsaved work is discarded."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.errors import InputError
from core.project.file import SUFFIX, fingerprint, open_with_fingerprint, save_project
from core.project.state import Project
from core.safe_write import same_file
from gui.shell.shared_saves import keep_copy, saving_alone
from gui.state.preferences import preferences
from gui.state.session import Session
from gui.widgets.dialogs import ask, choose_files, choose_new_file, tell

MOST_RECENT = 8
PROJECT = "Screenlens project"
SAVE_APART, REPLACE = "Save mine under &another name", "&Replace it, and keep a copy"


def recent_projects() -> list[Path]:
    return [Path(line) for line in str(preferences().value("recent", "")).splitlines()]


class ProjectFiles:
    def __init__(self, window: QWidget, session: Session, option_problem: Callable[[], str]) -> None:
        self._window, self._session, self._option_problem = window, session, option_problem

    def new(self) -> None:
        if self.may_discard():
            self._session.begin(Project())

    def choose_and_open(self) -> None:
        if paths := choose_files(self._window, "Open a project", f"{PROJECT} (*.{SUFFIX})"):
            self.open(paths[0])

    def open(self, path: Path) -> None:
        if not self.may_discard():
            return
        try:
            project, opened = open_with_fingerprint(path)
        except InputError as error:
            tell(self._window, str(error))
            return
        self._session.begin(project, path.absolute(), fingerprint=opened)
        _remember(path.absolute())

    def save(self) -> bool:
        return self._save_to(self._session.path) if self._session.path else self.save_as()

    def save_as(self) -> bool:
        path = self._choose_path(self._session.name)
        return path is not None and self._save_to(path)

    def may_discard(self) -> bool:
        self._session.finishing_edits.emit()
        if not self._session.unsaved:
            return True
        answer = ask(self._window, f"Save the changes to {self._session.name}?", ["&Save", "&Don’t save"])
        return self.save() if answer == "&Save" else answer is not None

    def _save_to(self, path: Path) -> bool:
        if problem := self._option_problem():
            question = f"{problem}\n\nThe project would keep the last good value that was typed there."
            if not ask(self._window, question, ["Save anyway"]):
                return False
        return self._write(path)

    def _choose_path(self, name: str) -> Path | None:
        return choose_new_file(self._window, "Save the project", name, {SUFFIX: PROJECT})

    def _write(self, path: Path, may_replace: bool = False) -> bool:
        saved = copy = None
        try:
            with saving_alone(path):
                if may_replace or not self._was_saved_elsewhere(path):
                    copy = keep_copy(path) if may_replace else None
                    saved = save_project(self._session.project, path)
        except InputError as error:
            tell(self._window, str(error))
            return False
        if saved is None:
            return self._settle_clash(path)
        self._session.mark_saved(path, saved)
        _remember(path)
        if copy:
            tell(self._window, f"The version that you replaced is kept as {copy}.", problem=False)
        return True

    def _was_saved_elsewhere(self, path: Path) -> bool:
        """For any other file than the open one, the file chooser has already asked."""
        own = self._session.path
        return bool(own and same_file(path, own)) and fingerprint(path) not in (
            None,
            self._session.fingerprint,
        )

    def _settle_clash(self, path: Path) -> bool:
        question = (
            f"{path.name} has been saved by another window or person since you opened or saved it. "
            "Their changes are not in this window."
        )
        answer = ask(self._window, question, [SAVE_APART, REPLACE])
        if answer == REPLACE:
            return self._write(path, may_replace=True)
        other = self._choose_path(f"{self._session.name} (mine)") if answer else None
        return other is not None and self._write(other)


def _remember(path: Path) -> None:
    paths = list(dict.fromkeys([path, *recent_projects()]))[:MOST_RECENT]
    preferences().setValue("recent", "\n".join(map(str, paths)))
