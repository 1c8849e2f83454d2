"""The time for one group, with every model and every interval, laid out as a report.

Run as `python -m benchmarks.missed_speed`.
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial

from core.missed import CountTable, Group, estimate_missed, estimate_two_tests
from core.presentation.missed import present_missed, present_two_tests
from tests.missed.published import GOLF_TEES, HIP, RETEST, SYDNEY

TARGET = 0.3
REPEATS = 7


def seconds(work: Callable[[], object]) -> tuple[float, float, float]:
    """The first run and the median by the clock, and the median on the processor."""
    clock, processor = [], []
    for _ in range(REPEATS):
        started = time.perf_counter(), time.process_time()
        work()
        clock.append(time.perf_counter() - started[0])
        processor.append(time.process_time() - started[1])
    return clock[0], statistics.median(clock), statistics.median(processor)


def report_on(table: CountTable) -> object:
    return present_missed(estimate_missed(table))


def main() -> bool:
    single = {f"Sydney {group.name}": CountTable((group,)) for group in reversed(SYDNEY.groups)}
    single |= {"Sydney retest": RETEST, "Golf tees": CountTable((Group("tees", GOLF_TEES),))}
    larger = {"Sydney, three groups and the total": SYDNEY}
    larger["50 tests"] = CountTable((Group("cases", tuple(range(50, 0, -1))),))
    work = {name: partial(report_on, table) for name, table in (single | larger).items()}
    times = {name: seconds(each) for name, each in work.items()}
    times["HIP, two tests"] = seconds(lambda: present_two_tests(estimate_two_tests(HIP)))
    print("| Table | First run, s | Median, s | Median on the processor, s |\n|---|---|---|---|")
    for name, figures in times.items():
        print(f"| {name} | {' | '.join(f'{each:.3f}' for each in figures)} |")
    holds = all(times[name][1] <= TARGET for name in single)
    print(f"\nOne group in {TARGET} s or less: {'holds' if holds else 'FAILS'}")
    return holds


if __name__ == "__main__":
    sys.exit(not main())
