"""The self-test's look at the window: every tab, with the examples in it, off screen."""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from core.self_test.round_trips import example_project
from gui.shell.main_window import MainWindow
from gui.shell.manual import Manual
from gui.tabs.analysis_tab import AnalysisTab

PATIENCE_SECONDS = 300


def check_tabs() -> dict[str, str]:
    """Each tab's problem, or an empty string."""
    errors: list[str] = []
    problems = {}
    with _apart_from_the_user(errors):
        window = MainWindow()
        bench = window.load()
        window.show()
        bench.session.begin(example_project())
        window.grab()
        problems["Data"] = bench.data.problem.label.text() or "; ".join(errors)
        for key, tab in bench.analyses.items():
            errors.clear()
            bench.show_tab(key)
            problems[tab.analysis.title] = _look_at(tab) or "; ".join(errors)
        manual = Manual(window)
        manual.open_page(bench.data.manual_page)
        problems["Manual"] = "" if manual.browser.toPlainText() else "its page is empty"
        bench.session.mark_saved(None)
        window.close()
    return problems


def _look_at(tab: AnalysisTab) -> str:
    tab.run()
    if not _wait(lambda: tab.is_settled) or not tab.pane.is_current:
        return tab.pane.message.text() or "it gave no result"
    for title in tab.pane.view.titles:
        column = tab.pane.view.show_section(title)
        _wait(lambda column=column: column.is_built)  # type: ignore[misc]
        column.grab()
    return ""


def _wait(is_done: Callable[[], bool]) -> bool:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not is_done() and time.monotonic() < deadline:
        QApplication.processEvents()
        time.sleep(0.002)
    return is_done()


@contextmanager
def _apart_from_the_user(errors: list[str]) -> Iterator[None]:
    """Leaves the user's preferences alone, and collects the errors that Qt would only print."""
    hook, environment = sys.excepthook, dict(os.environ)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["SCREENLENS_HOME"] = folder
        # The off-screen platform remarks on every window that it cannot raise or size.
        qt_handler = qInstallMessageHandler(lambda *message: None)
        sys.excepthook = lambda kind, error, trace: errors.append(repr(error))
        try:
            yield
        finally:
            sys.excepthook = hook
            qInstallMessageHandler(qt_handler)
            del os.environ["SCREENLENS_HOME"]
            os.environ.update(environment)
