import gc

import pytest
from PySide6.QtCore import QEvent, QLocale, QThread
from PySide6.QtWidgets import QApplication

from tests.gui.driver import Driver


@pytest.fixture(autouse=True)
def own_user_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SCREENLENS_HOME", str(tmp_path / "home"))


@pytest.fixture
def start(qtbot, monkeypatch):
    """Opens windows. A thread that outlives them fails the test."""
    drivers = []

    def open_window():
        drivers.append(Driver(qtbot, monkeypatch))
        return drivers[-1]

    yield open_window
    for driver in drivers:
        driver.close()
        driver.window.deleteLater()
    assert not [
        each
        for each in gc.get_objects()
        if isinstance(each, QThread) and hasattr(each, "cancelled") and each.isRunning()
    ]
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QApplication.clipboard().clear()


@pytest.fixture
def app(start):
    return start()


@pytest.fixture
def locale():
    yield lambda name: QLocale.setDefault(QLocale(name))
    QLocale.setDefault(QLocale.c())
