"""Cycles of edit, run, cancel and export in the real window, watching its threads and memory."""

import argparse
import ctypes
import gc
import random
import sys
from pathlib import Path

import numpy as np
import psutil

from benchmarks.scripted_window import (
    pause,
    save_through_dialog,
    scripted_window,
    wait_for_result,
    wait_until,
)
from core.self_test.round_trips import example_project
from gui.shell.memory import TRIM_MS
from gui.shell.workbench import Workbench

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
READINGS = 10


class _HeapTotals(ctypes.Structure):
    """glibc's mallinfo2, of which the fifth and the eighth are the bytes in use."""

    _fields_ = (("counts", ctypes.c_size_t * 10),)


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


def reading(bench: Workbench) -> tuple[float, float, int, int]:
    """At rest: resident and allocated megabytes, Python's blocks, and threads.

    Resident memory also holds freed gaps in the heap, so it wanders. What is allocated does not.
    """
    bench.show_tab("data")
    wait_until(lambda: not bench.autosave.runner.busy)
    gc.collect()
    pause(TRIM_MS + 200)
    totals = ctypes.CDLL(None).mallinfo2
    totals.restype = _HeapTotals
    counts, process = totals().counts, psutil.Process()
    # Qt keeps a pool of its own for images, which comes and goes.
    names = (Path(f"/proc/self/task/{thread.id}/comm").read_text() for thread in process.threads())
    threads = sum("pooled" not in name for name in names)
    return process.memory_info().rss / 1e6, (counts[4] + counts[7]) / 1e6, sys.getallocatedblocks(), threads


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cycles", type=int, default=1200)
    every, chance = max(1, parser.parse_args().cycles // READINGS), random.Random(1)
    errors: list[BaseException] = []
    sys.excepthook = lambda kind, error, trace: errors.append(error)
    readings = []
    print("| Cycle | Resident, MB | Allocated, MB | Python blocks | Threads |\n|---|---|---|---|---|")
    with scripted_window() as (bench, folder):
        bench.session.begin(example_project().with_options("disease", disease=""))
        for number in range(1, every * READINGS + 1):
            cycle(bench, number, folder, chance)
            if number % every == 0:
                readings.append(reading(bench))
                print("| {} | {:.0f} | {:.1f} | {} | {} |".format(number, *readings[-1]), flush=True)
    later = np.array(readings[READINGS // 2 - 1 :])
    resident, allocated, blocks, threads = np.polyfit(every * np.arange(len(later)), later, 1)[0]
    print(f"\nErrors: {len(errors)}", *map(repr, errors[:5]), sep="\n")
    print(f"Growth a cycle in the second half (steady if above {STEADY_MB_A_CYCLE} MB):")
    print(f"resident {resident:+.3f} MB, allocated {allocated:+.3f} MB")
    print(f"{blocks:+.1f} Python blocks, {threads:+.3f} threads")


if __name__ == "__main__":
    main()
