import pytest
from PySide6.QtCore import QEvent, QLocale, QThread
from PySide6.QtWidgets import QApplication

from gui.state.workers import _Worker
from tests.gui.driver import Driver


@pytest.fixture(autouse=True)
def own_user_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SCREENLENS_HOME", str(tmp_path / "home"))


@pytest.fixture
def start(qtbot, monkeypatch):
    """Opens windows. A thread that outlives them fails the test."""
    drivers, workers = [], []

    def start_and_note(worker):
        workers.append(worker)
        QThread.start(worker)

    monkeypatch.setattr(_Worker, "start", start_and_note)

    def open_window():
        drivers.append(Driver(qtbot, monkeypatch))
        return drivers[-1]

    yield open_window
    for driver in drivers:
        driver.close()
        driver.window.deleteLater()
    assert not any(each.isRunning() for each in workers)
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QApplication.clipboard().clear()


@pytest.fixture
def app(start):
    return start()


@pytest.fixture
def locale():
    yield lambda name: QLocale.setDefault(QLocale(name))
    QLocale.setDefault(QLocale.c())
