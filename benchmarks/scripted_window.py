"""The real window, for a benchmark to drive. It needs a display, such as `xvfb-run` gives."""

import gc
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QFileDialog

from gui.documents.report_dialog import ReportDialog
from gui.shell.application import application
from gui.shell.main_window import MainWindow
from gui.shell.workbench import Workbench
from gui.tabs.analysis_tab import AnalysisTab
from gui.widgets.section_page import SectionPage


@contextmanager
def scripted_window() -> Iterator[tuple[Workbench, Path]]:
    """The window, started as the program starts it, and a folder for scratch files."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SCREENLENS_HOME"] = folder
        application(None)
        window = MainWindow()
        window.resize(1366, 700)
        window.show()
        bench = window.load()
        gc.freeze()
        pause(300)
        try:
            yield bench, Path(folder)
        finally:
            bench.session.mark_saved(None)
            window.close()


def wait_until(is_done: Callable[[], bool]) -> None:
    loop, timer = QEventLoop(), QTimer(interval=10)
    timer.timeout.connect(lambda: loop.quit() if is_done() else None)
    timer.start()
    loop.exec()
    timer.stop()


def pause(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait_for_result(tab: AnalysisTab) -> None:
    """Until the result is worked out and its page is drawn."""
    wait_until(lambda: tab.is_settled)
    if not tab.pane.is_current:
        raise SystemExit(f"{tab.analysis.title} gave no result: {tab.pane.message.text()}")
    wait_until(
        lambda: isinstance(page := tab.pane.view.sections.currentWidget(), SectionPage) and page.is_built
    )


def save_through_dialog(bench: Workbench, path: Path, command: Callable[[], None]) -> None:
    with patch.object(QFileDialog, "getSaveFileName", lambda *_: (str(path), "")):
        command()
        pause(20)
        next(each for each in bench.window.findChildren(ReportDialog) if each.isVisible()).accept()
    wait_until(lambda: not bench.exporter.runner.busy)
    if not path.exists():
        raise SystemExit(f"{path.name} was not written")
