"""Speed and memory of the programme model against a vectorised simulation of a million lives.

Times are of the processor, on one thread. Memory is the peak of the whole process so far.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from statistics import median

from benchmarks.measuring import peak_megabytes, row, seconds
from benchmarks.simulated_programme import SimulatedProgramme
from core.files import load_bundled_life_tables
from core.files.diseases import load_disease
from core.natural_history import SearchRequest
from core.programme import Programme, ProgrammeRequest, Strategy, compare_strategies, search_programme
from core.programme.ledger import Offer
from core.programme.projection import Projection
from core.progress import no_progress

DRAWS, LIVES, ROUNDS = 1000, 1_000_000, 5
TODAY = Strategy(test="fit-20", start=50, stop=74, every_months=24, attendance=0.8)
NINE = [replace(TODAY, start=age, every_months=gap) for age, gap in product((45, 50, 55), (12, 24, 36))]


def bowel(draws: int, sex: str = "male") -> Programme:
    request = ProgrammeRequest(sex=sex, never_attend=0.25, draws=draws)
    return Programme(load_disease("bowel"), load_bundled_life_tables("us-2023"), request)


def offers(strategies: list[Strategy]) -> list[Offer]:
    return [Offer(each.exam_ages, each.test, each.attendance) for each in strategies]


def baseline(projection: Projection, seed: int) -> float:
    """The seconds that the simulation takes for one draw of one strategy. Its answers must agree."""
    began = time.process_time()
    simulated = SimulatedProgramme(projection, LIVES, seed).benefits(TODAY)
    taken = time.process_time() - began
    found = projection.means(offers([TODAY]), no_progress)
    for name, (mean, error) in simulated.items():
        assert abs(found[name][0] - mean[0]) < 4 * error[0], name
    return taken


def memory() -> None:
    """It runs first, so that the peak is not the simulation's."""
    taken = seconds(partial(compare_strategies, bowel(DRAWS, "both"), NINE))
    row("Whole comparison, 1,000 draws × 9 strategies, both sexes", f"{taken:.1f} s")
    row("Peak memory", f"{peak_megabytes():.0f} MB", "under 500", peak_megabytes() < 500)


def speed() -> None:
    """The timings take turns, so that a busy moment falls on all of them. Both sides are given calibrated."""
    one, many = (Projection.of(bowel(draws), no_progress) for draws in (1, DRAWS))
    works: list[Callable[[], object]] = [
        partial(many.draws, offers([TODAY]), no_progress),
        partial(many.draws, offers([TODAY] * 9), no_progress),
        partial(Projection.of, many.programme, no_progress),
    ]
    rounds = [(baseline(one, seed), *(seconds(work) for work in works)) for seed in range(ROUNDS)]
    simulation, alone, nine, calibration = map(median, zip(*rounds, strict=True))
    row(f"A million simulated lives, 13 exams (median of {ROUNDS})", f"{simulation:.2f} s")
    row("One strategy with precursors, 1,000 draws", f"{alone:.3f} s")
    ratio = simulation * DRAWS / alone
    row("Times as fast as the simulation, a draw", f"{ratio:,.0f}", "3,000 or more", ratio >= 3000)
    row("The same, when nine strategies share their exam ages", f"{simulation * DRAWS * 9 / nine:,.0f}")
    row("Calibration, 1,000 draws, counted on neither side", f"{calibration:.3f} s")


def search() -> None:
    for sex, label in {"male": "men", "both": "both sexes"}.items():
        taken = seconds(partial(search_programme, bowel(1, sex), SearchRequest(max_exams=12)))
        row(f"Search, one draw, {label}", f"{taken:.2f} s", "2 or less", taken <= 2)


if __name__ == "__main__":
    print("| Measure | Result | Target | Holds |\n|---|---|---|---|")
    memory()
    speed()
    search()
