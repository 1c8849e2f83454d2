"""Two windows on one project, or on one folder of autosaves."""

import os

import pytest
from PySide6.QtWidgets import QMessageBox, QWidget

from core.project.file import open_project, save_project
from core.project.state import Project
from gui.shell import autosave, shared_saves
from gui.shell.project_files import ProjectFiles
from gui.state.session import Session


class Desk:
    """As much of a window as saves a project."""

    def __init__(self, qtbot, path):
        self.window = QWidget()
        qtbot.addWidget(self.window)
        self.session = Session(self.window)
        self.files = ProjectFiles(self.window, self.session, lambda: "")
        self.files.open(path)

    def save(self, lost):
        self.session.update(self.session.project.with_options("missed", lost=lost))
        return self.files.save()


def lost_in(folder):
    return {path.stem: open_project(path).settings.missed.lost for path in folder.glob("*.screenlens")}


@pytest.fixture
def desks(qtbot, tmp_path):
    save_project(Project(), path := tmp_path / "p.screenlens")
    return Desk(qtbot, path), Desk(qtbot, path)


def answering(monkeypatch, choice):
    asked = []

    def ask(parent, question, answers):
        asked.append(question)
        return None if choice is None else answers[choice]

    monkeypatch.setattr("gui.shell.project_files.ask", ask)
    return asked


def test_a_save_over_anothers_asks_and_cancel_changes_nothing(desks, tmp_path, monkeypatch):
    first, second = desks
    asked = answering(monkeypatch, None)
    assert (first.save(1), first.save(2), asked) == (True, True, [])
    assert not second.save(3)
    assert "another window or person" in asked[0]
    assert (lost_in(tmp_path), second.session.unsaved) == ({"p": 2}, True)


def test_saving_under_another_name_keeps_both(desks, tmp_path, monkeypatch):
    answering(monkeypatch, 0)
    monkeypatch.setattr(
        "gui.shell.project_files.choose_new_file",
        lambda _, title, name, kinds: tmp_path / f"{name}.screenlens",
    )
    assert desks[0].save(1) and desks[1].save(2) and desks[1].save(3)
    assert lost_in(tmp_path) == {"p": 1, "p (mine)": 3}


def test_replacing_keeps_a_copy_of_each_version_replaced(desks, tmp_path, monkeypatch):
    answering(monkeypatch, 1)
    assert desks[0].save(1) and desks[1].save(2) and desks[0].save(3)
    kept = lost_in(tmp_path)
    assert (kept.pop("p"), sorted(kept.values())) == (3, [1, 2])
    assert min(kept) in desks[1].window.findChild(QMessageBox).text()
    assert not list(tmp_path.glob(".*"))


def test_two_saves_never_run_at_once(desks, tmp_path, monkeypatch):
    monkeypatch.setattr(shared_saves, "PATIENCE_MS", 0)
    with shared_saves.saving_alone(tmp_path / "p.screenlens"):
        assert not desks[0].save(1)
    assert "is saving" in desks[0].window.findChild(QMessageBox).text()
    assert desks[0].save(1)


def test_a_window_may_close_while_another_offers_recovery(desks, monkeypatch):
    closing, offering = (autosave.Autosave(desk.window, desk.session) for desk in desks)
    crashed = closing.path.with_stem("left-by-a-crash")
    for path in (closing.path, crashed):
        save_project(Project(), path)
    os.utime(closing.path, (1e9, 1e9))
    asked = []

    def close_the_other(parent, question, answers, refusal):
        asked.append(question)
        closing.close()

    monkeypatch.setattr(autosave, "ask", close_the_other)
    assert not offering.offer_recovery()
    offering.close()
    assert (len(asked), crashed.exists()) == (1, True)
