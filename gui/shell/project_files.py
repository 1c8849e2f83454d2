"""New, Open, Save and the recent files, with a question before unsaved work is discarded."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.errors import InputError
from core.project.file import SUFFIX, open_project, save_project
from core.project.state import Project
from gui.state.preferences import preferences
from gui.state.session import Session
from gui.widgets.dialogs import ask, choose_files, choose_new_file, tell

MOST_RECENT = 8
PROJECT = "Screenlens project"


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
            project = open_project(path)
        except InputError as error:
            tell(self._window, str(error))
            return
        self._session.begin(project, path.absolute())
        _remember(path.absolute())

    def save(self) -> bool:
        return self._save_to(self._session.path) if self._session.path else self.save_as()

    def save_as(self) -> bool:
        path = choose_new_file(self._window, "Save the project", self._session.name, {SUFFIX: PROJECT})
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
        try:
            save_project(self._session.project, path)
        except InputError as error:
            tell(self._window, str(error))
            return False
        self._session.mark_saved(path)
        _remember(path)
        return True


def _remember(path: Path) -> None:
    paths = list(dict.fromkeys([path, *recent_projects()]))[:MOST_RECENT]
    preferences().setValue("recent", "\n".join(map(str, paths)))
