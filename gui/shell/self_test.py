"""Help ▸ Run the self-test. It runs the command itself, in a process of its own."""

import subprocess
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.errors import InputError
from core.progress import Progress
from core.self_test.record import record_name
from gui.state.workers import Runner
from gui.widgets.dialogs import choose_new_file, tell
from gui.widgets.failures import show_failure
from resources import FOLDER


def run_self_test(window: QWidget, runner: Runner) -> None:
    def done(passed: bool) -> None:
        verdict = "Every check holds." if passed else "A check FAILED. Do not rely on this installation."
        tell(
            window,
            f"{verdict} The record is in {path}.",
            path.read_text(encoding="utf-8"),
            problem=not passed,
        )

    chosen = choose_new_file(window, "Save the record of the self-test", record_name(), {"txt": "Text file"})
    if chosen is not None:
        path = chosen
        runner.start(partial(_run_command, path), done, partial(show_failure, window))


def _run_command(record: Path, progress: Progress) -> bool:
    program = (
        [sys.executable]
        if getattr(sys, "frozen", False)
        else [sys.executable, str(FOLDER.parent / "main.py")]
    )
    command = [*program, "self-test", "--record", str(record)]
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        try:
            while process.returncode is None:
                progress(0, "Running the self-test")
                with suppress(subprocess.TimeoutExpired):
                    printed, errors = process.communicate(timeout=0.05)
        finally:
            process.kill()
    if not printed:
        raise InputError(f"The self-test did not finish. {errors.decode(errors='replace').strip()[-600:]}")
    return process.returncode == 0
