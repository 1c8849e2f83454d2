"""Runs work from `core` on a QThread, so that a stale result never arrives."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from core.errors import Cancelled
from core.progress import Progress

ResultT = TypeVar("ResultT")
PROGRESS_MS = 100


class Panic(RuntimeError):
    """Work ended with what is no `Exception`, as when a library written in Rust panics."""


class _Worker(QThread):
    def __init__(self, work: Callable[[Progress], Any]) -> None:
        super().__init__()
        self._work = work
        self.cancelled = False
        self.state = (0.0, "Working")
        self.result: Any = None
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.result = self._work(self._progress)
        except Exception as error:
            self.error = error
        except BaseException as error:
            self.error = Panic(type(error).__name__).with_traceback(error.__traceback__)

    def _progress(self, done: float, doing: str) -> None:
        if self.cancelled:
            raise Cancelled
        self.state = (done, doing)


class Runner(QObject):
    """One task at a time: starting another cancels the last, whose callbacks are then never called."""

    busy_changed = Signal(bool)
    progressed = Signal(float, str, float)
    """The share done, what is being done, and the seconds so far."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._current: _Worker | None = None
        self._callbacks: tuple[Callable[[Any], object], Callable[[Exception], object]] | None = None
        self._alive: list[_Worker] = []
        self._started = 0.0
        # Polled rather than signalled, so that a task may report as often as it likes.
        self._poll = QTimer(self, interval=PROGRESS_MS)
        self._poll.timeout.connect(self._report)

    @property
    def busy(self) -> bool:
        return self._current is not None

    def start(
        self,
        work: Callable[[Progress], ResultT],
        done: Callable[[ResultT], object],
        failed: Callable[[Exception], object],
    ) -> None:
        if self._current:
            self._current.cancelled = True
        self._current, self._callbacks, self._started = _Worker(work), (done, failed), time.monotonic()
        self._alive.append(self._current)
        self._current.finished.connect(self._collect)
        self._current.start()
        self._poll.start()
        self.busy_changed.emit(True)

    def cancel(self) -> None:
        if self._current:
            self._current.cancelled = True
            self._become_idle()

    def shut_down(self) -> None:
        """Cancels, and waits for every thread to end."""
        self.cancel()
        while self._alive:
            self._alive.pop().wait()

    def _become_idle(self) -> None:
        self._current = self._callbacks = None
        self._poll.stop()
        self.busy_changed.emit(False)

    def _report(self) -> None:
        if self._current:
            self.progressed.emit(*self._current.state, time.monotonic() - self._started)

    def _collect(self) -> None:
        worker = self.sender()
        if not isinstance(worker, _Worker) or worker not in self._alive:
            return
        worker.wait()
        self._alive.remove(worker)
        if worker is self._current and self._callbacks:
            done, failed = self._callbacks
            self._become_idle()
            if worker.error is None:
                done(worker.result)
            else:
                failed(worker.error)
