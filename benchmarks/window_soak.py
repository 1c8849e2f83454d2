"""Cycles of edit, run, cancel and export in the real window, watching its threads and memory."""

import argparse
import gc
import random
import sys
from pathlib import Path

import numpy as np
import psutil
from PySide6.QtWidgets import QApplication

from benchmarks.scripted_window import (
    pause,
    save_through_dialog,
    scripted_window,
    wait_for_result,
    wait_until,
)
from core.self_test.round_trips import example_project
from gui.memory import TRIM_MS
from gui.workbench import Workbench

# Each tab in turn, and an option to type into.
EDITS = (
    ("missed", "lost", 0, 300),
    ("two_tests", "seed", 1, 9999),
    ("protocols", "follow_up_cost", 50, 500),
    ("fit", "onset_from", 35, 50),
    ("lead_time", "start", 45, 60),
    ("outcomes", "stop", 65, 90),
    ("search", "max_exams", 5, 25),
    ("history", "age", 50, 75),
)
STEADY_MB_A_CYCLE = 0.02


def cycle(bench: Workbench, number: int, folder: Path, chance: random.Random) -> None:
    key, field, low, high = EDITS[number % len(EDITS)]
    bench.show_grid("counts")
    cells = bench.data.view.cells
    cells.setData(cells.index(3, 2), str(chance.randint(30, 60)))
    bench.show_tab(key)
    tab = bench.analyses[key]
    box = tab.forms[key].editor(field)
    box.selectAll()
    box.insert(str(chance.randint(low, high)))
    tab.run()
    pause(chance.randint(0, 60))
    tab.pane.progress.cancel()
    tab.run()
    wait_for_result(tab)
    tab.pane.view.sections.setCurrentIndex(chance.randrange(tab.pane.view.sections.count()))
    wait_for_result(tab)
    path = folder / f"export.{chance.choices(('xlsx', 'pdf', 'docx'), (4, 1, 1))[0]}"
    save_through_dialog(bench, path, tab.pane.export)
    path.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cycles", type=int, default=500)
    cycles, process, chance = parser.parse_args().cycles, psutil.Process(), random.Random(1)
    errors: list[BaseException] = []
    sys.excepthook = lambda kind, error, trace: errors.append(error)
    megabytes, every = [], max(1, cycles // 10)
    print("| Cycle | Memory | Threads | Widgets |\n|---|---|---|---|")
    with scripted_window() as (bench, folder):
        bench.session.begin(example_project())
        threads = []
        for number in range(1, cycles + 1):
            cycle(bench, number, folder, chance)
            if number % every == 0:
                # At rest, and on the same tab each time, so that the readings compare.
                bench.show_tab("data")
                wait_until(lambda: not bench.autosave.runner.busy)
                gc.collect()
                pause(TRIM_MS)
                megabytes.append(process.memory_info().rss / 1e6)
                threads.append(process.num_threads())
                widgets = len(QApplication.allWidgets())
                print(f"| {number} | {megabytes[-1]:.0f} MB | {threads[-1]} | {widgets} |", flush=True)
    later = megabytes[len(megabytes) // 2 - 1 :]
    growth = float(np.polyfit(range(len(later)), later, 1)[0]) / every
    print(f"\nErrors: {len(errors)}. Threads: {threads[0]} early, {threads[-1]} at the end.")
    print(
        f"Memory over the second half: {growth:+.3f} MB a cycle (steady growth is above {STEADY_MB_A_CYCLE})."
    )
    print(*map(repr, errors[:5]), sep="\n")


if __name__ == "__main__":
    main()
