"""Keeps the program's memory safe and level over hours of use."""

import ctypes
import gc
import sys
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

M_ARENA_MAX = -8
TRIM_MS = 3000


class GarbageCollector(QObject):
    """Collects cycles on the window's thread alone: a Qt object that a worker frees can crash Qt."""

    def __init__(self, parent: QObject, is_busy: Callable[[], bool]) -> None:
        super().__init__(parent)
        self._is_busy = is_busy
        gc.disable()
        # Left to itself, glibc gives each thread a heap, and each heap keeps the peak of its work.
        _call_glibc("mallopt", M_ARENA_MAX, 1)
        for interval, work in ((200, self._collect), (TRIM_MS, self._trim)):
            timer = QTimer(self, interval=interval)
            timer.timeout.connect(work)
            timer.start()

    def _collect(self) -> None:
        due = [count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)]
        if due[0]:
            # An export holds a million objects while it runs, and a look at them all would stall the window.
            oldest = 2 if due[2] else 1 if due[1] else 0
            gc.collect(0 if oldest and self._is_busy() else oldest)

    def _trim(self) -> None:
        _call_glibc("malloc_trim", 0)


def _call_glibc(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
