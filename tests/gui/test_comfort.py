"""Locales, the keyboard, screen readers, small screens, users' text and the manual."""

import dataclasses

import pytest
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QAbstractItemView, QApplication, QComboBox, QLabel, QLineEdit, QWidget

from core.errors import InputError
from core.project.grid import Grid
from gui.shell.main_window import MainWindow
from gui.shell.manual import Manual
from gui.state.preferences import preferences
from gui.widgets.numbers import read_number, read_numbers
from gui.widgets.table_view import TableView

AWKWARD_NAMES = ["=1+1", "<b>x</b>", "../a"]


@pytest.mark.parametrize(
    ("name", "typed", "number"),
    [
        ("en_GB", "1,500.25", 1500.25),
        ("en_GB", "0,5", 0.5),
        ("en_GB", "91.7%", 0.917),
        ("de_DE", "0,0072", 0.0072),
        ("de_DE", "0.125", 0.125),
        ("de_DE", "1.500,25", 1500.25),
        ("de_DE", "2,233", 2.233),
        ("fr_FR", "12\u202f500,5", 12500.5),
        ("fr_FR", "91,7 %", 0.917),
    ],
)
def test_numbers_are_read_as_the_locale_writes_them(locale, name, typed, number):
    locale(name)
    assert read_number(typed) == pytest.approx(number)


@pytest.mark.parametrize("typed", ["2.233", "", "1,2,3", "nan", "1e999", "1 2"])
def test_a_doubtful_number_is_refused(locale, typed):
    locale("de_DE")
    with pytest.raises(InputError):
        read_number(typed)


def test_a_german_window_reads_writes_and_copies_decimal_commas(locale, start):
    locale("de_DE")
    app = start()
    assert read_numbers("40; 47,5, 60") == (40, 47.5, 60)
    app.tab("protocols")
    assert app.editor("prevalence").text() == "0,72%"
    app.type(prevalence="1,0", budget="1.000.000")
    assert (app.project.settings.protocols.prevalence, app.project.settings.protocols.budget) == (0.01, 1e6)
    app.page("All rules").findChild(TableView).copy_all()
    assert "91,67%" in QApplication.clipboard().text()


def test_every_option_of_every_request_is_in_the_window(app):
    for tab in app.bench.analyses.values():
        for form in tab.forms.values():
            assert set(form.rows) == {field.name for field in dataclasses.fields(form.request)}


def test_every_tab_fits_a_small_screen_and_names_its_controls(app):
    for example in ("sydney", "hip", "cnbss2"):
        app.bench.load_example(example)
    for key in app.bench.analyses:
        tab = app.tab(key)
        assert app.window.minimumSizeHint().width() <= 1366
        assert app.window.minimumSizeHint().height() <= 700
        for control in tab.findChildren(QWidget):
            if isinstance(control, QLineEdit | QComboBox | TableView):
                assert control.accessibleName(), (key, control)


def test_the_tab_key_goes_through_the_options_in_order_and_reaches_the_results(app):
    app.bench.load_example("sydney")
    tab = app.tab("missed")
    chart = app.charts("Answer")[0]
    visited = [app.editor("diseased").boxes["healthy"]]
    visited[0].setFocus()
    for _ in range(40):
        app.qtbot.keyClick(app.window.focusWidget(), Qt.Key.Key_Tab)
        visited.append(app.window.focusWidget())
    expected = [*map(app.editor, ("lost", "lead")), chart]
    places = [visited.index(widget) for widget in expected]
    assert places == sorted(places)
    assert tab.pane.export_button in visited
    assert any(isinstance(widget, QAbstractItemView) for widget in visited)


def test_no_stray_window_flashes_at_the_start(qapp, start):
    shown = []

    class Watcher(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Show and isinstance(watched, QWidget) and watched.isWindow():
                shown.append(type(watched).__name__)
            return False

    qapp.installEventFilter(watcher := Watcher())
    start().tab("protocols")
    qapp.removeEventFilter(watcher)
    assert shown == ["MainWindow"]


def test_users_text_is_shown_and_copied_as_typed(app):
    rows = [["status", 1, 2, 3, 4], *([name, 40, 20, 10, 8] for name in AWKWARD_NAMES)]
    app.bench.session.load_grid("counts", Grid.of(rows))
    tab = app.tab("missed")
    app.choose(focus="<b>x</b>")
    assert "<b>x</b>" in app.headline()
    assert set(AWKWARD_NAMES) <= {row[0] for row in app.rows("Answer")}
    for label in tab.findChildren(QLabel):
        assert "<b>" not in label.text() or label.textFormat() == Qt.TextFormat.PlainText
    app.page("Answer").findChild(TableView).copy_all()
    copied = QApplication.clipboard().mimeData()
    assert "\n'=1+1\t" in copied.text()
    assert '<td class="word" align="left">=1+1</td>' in copied.html()
    assert "&lt;b&gt;x&lt;/b&gt;" in copied.html()


def test_f1_opens_the_page_of_the_current_tab(app):
    for key, words in (
        ("two_tests", "Missed cases"),
        ("lead_time", "Natural history"),
        ("search", "Programme"),
    ):
        app.bench.show_tab(key)
        app.menu("Help on this tab")
        assert app.window.findChild(Manual).browser.toPlainText().startswith(words)


def test_the_manual_is_searchable(app):
    app.menu("Manual")
    manual = app.window.findChild(Manual)
    everything = manual.contents.count()
    app.qtbot.keyClicks(manual.search, "power cut")
    assert manual.contents.count() < everything
    assert (manual.page, manual.browser.textCursor().selectedText()) == ("projects.md", "power cut")


def test_the_window_and_the_folder_are_remembered(start, tmp_path):
    app = start()
    app.window.resize(780, 650)
    app.will_save(tmp_path / "p.screenlens")
    app.menu("Save")
    size = app.window.size()
    app.close()
    assert MainWindow().height() == size.height()
    assert preferences().value("folder") == str(tmp_path)
