"""Saving, reopening, recovery and the report, through the window."""

import shutil

import docx

from gui.shell.project_files import recent_projects
from tests.project.test_file import KEPT


def test_a_project_reopens_as_it_was_left(start, tmp_path):
    app, path = start(), tmp_path / "dépistage 2026" / "mon projet.screenlens"
    path.parent.mkdir()
    app.bench.load_example("sydney")
    app.tab("missed")
    app.type(lost="268")
    headline = app.headline()
    app.will_save(path)
    app.menu("Save")
    assert not app.window.isWindowModified()
    assert recent_projects() == [path]

    again = start()
    again.drop(path)
    assert again.headline() == headline
    assert again.editor("lost").text() == "268"


def test_a_kept_fit_is_shown_without_fitting_again(app, monkeypatch):
    monkeypatch.setattr("gui.tabs.natural_history.run_fit", None)
    app.drop(KEPT / "format-1.screenlens")
    app.tab("fit")
    assert "95% interval" in app.figures()["Sensitivity"][1]
    assert not app.window.isWindowModified()


def test_unsaved_work_is_never_discarded_without_asking(app, tmp_path):
    app.bench.load_example("sydney")
    app.will_answer("Cancel")
    assert not app.window.close()
    app.will_answer("Save")
    app.will_save(tmp_path / "no such folder" / "p.screenlens")
    app.menu("New project")
    assert "could not be saved" in app.message()
    assert app.project.grids
    app.will_answer("Don’t save")
    app.menu("New project")
    assert app.bench.data.welcome.isVisible()


def test_work_left_by_a_crash_is_recovered_but_an_open_windows_is_not(start):
    first = start()
    first.bench.autosave.timer.setInterval(0)
    first.bench.load_example("hip")
    copy = first.bench.autosave.path
    first.wait(copy.exists)

    second = start()
    assert not second.bench.autosave.offer_recovery()
    shutil.copy(copy, copy.with_stem("left-by-a-crash"))
    second.will_answer("Recover")
    second.bench.start_with(None, None)
    assert second.project.grids == first.project.grids
    assert second.window.isWindowModified()
    first.close()
    second.close()
    assert not list(copy.parent.iterdir())


def test_the_report_holds_the_chapters_that_were_ticked(app, tmp_path):
    app.bench.load_example("sydney")
    app.menu("Write a report")
    assert "fit" not in app.report_dialog().checks.boxes
    app.report_dialog().checks.boxes["protocols"].click()
    paragraphs = docx.Document(str(app.save_report(tmp_path / "report.docx"))).paragraphs
    chapters = [each.text for each in paragraphs if each.style.name == "Heading 1"]
    assert chapters == ["Missed cases", "Protocols", "Methods and sources"]


def test_a_cancelled_export_leaves_the_old_file(app, tmp_path):
    app.tab("protocols")
    (path := tmp_path / "old.pdf").write_text("old")
    app.will_save(path)
    app.click("Export")
    app.click("Save", app.report_dialog())
    app.bench.exporter.runner.shut_down()
    assert path.read_text() == "old"
