"""Speed and memory of lifetime outcomes against scalar quadrature, and of the schedule search.

Times are of the processor, on one thread. Memory is the peak of the whole process so far.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import time
from collections.abc import Callable
from functools import partial
from statistics import median

from benchmarks.measuring import peak_megabytes, row, seconds
from core.natural_history import (
    ExamAgesRequest,
    HistoryRequest,
    LeadTimeRequest,
    Model,
    OutcomesRequest,
    SearchRequest,
    lead_time,
    lifetime_outcomes,
    plan_exam_ages,
    screening_history,
    search_schedules,
)
from tests.lifetime.by_quad import QuadLifetime
from tests.lifetime.models import MALE, men, simulated_posterior
from tests.reference.scalar_model import ScalarModel

DRAWS = 1000
ROUNDS = 3
NINE_SCHEDULES = OutcomesRequest(starts=(40, 50, 60), every_months=(12, 18, 24))
SEARCH = SearchRequest(max_exams=10, current_start=50, current_stop=74, current_every_months=24)


def baseline(model: Model, draw: int) -> float:
    """The seconds that quad takes for one draw at its default tolerance. Its answers must agree."""
    began = time.process_time()
    by_quad = QuadLifetime(ScalarModel.of(model, draw), MALE)
    expected = [by_quad.outcomes(schedule.ages.tolist())[3] for schedule in NINE_SCHEDULES.schedules]
    taken = time.process_time() - began
    found = lifetime_outcomes([men(model.take(slice(draw, draw + 1)))], NINE_SCHEDULES).schedules
    for each, overdiagnosis in zip(found, expected, strict=True):
        assert abs(each.outcomes.overdiagnosis.mean / overdiagnosis - 1) < 1e-4
    return taken


def outcomes() -> None:
    """The three timings take turns, so that a busy moment falls on all of them."""
    few, many = simulated_posterior(DRAWS), simulated_posterior(10 * DRAWS)
    run_few, run_many = (partial(lifetime_outcomes, [men(model)], NINE_SCHEDULES) for model in (few, many))
    scalar, small, large = [], [], []
    for draw in range(ROUNDS):
        scalar.append(baseline(few, draw))
        small.append(sum(seconds(run_few) for _ in range(5)) / 5)
        large.append(seconds(run_many))
    speed_up, growth = median(scalar) * DRAWS / median(small), median(large) / median(small)
    row(f"Scalar baseline, nine schedules of one draw (median of {ROUNDS} draws)", f"{median(scalar):.2f} s")
    row("Outcomes, 1,000 draws × 9 schedules", f"{median(small):.3f} s")
    row("Times as fast as the baseline", f"{speed_up:,.0f}", "25,000 or more", speed_up >= 25_000)
    row("Time for ten times the draws", f"{growth:.1f} times", "11 or less", growth <= 11)
    row("Peak memory, up to 10,000 draws", f"{peak_megabytes():.0f} MB", "under 500", peak_megabytes() < 500)


def search() -> None:
    one = seconds(partial(search_schedules, men(), SEARCH))
    row("Search, one parameter set", f"{one:.2f} s", "2 or less", one <= 2)
    many = seconds(partial(search_schedules, men(simulated_posterior(DRAWS)), SEARCH))
    row("Search, 1,000 draws", f"{many:.1f} s", "30 or less", many <= 30)
    row("Peak memory after the search", f"{peak_megabytes():.0f} MB", "under 1,000", peak_megabytes() < 1000)


def the_rest() -> None:
    model = simulated_posterior(DRAWS)
    works: dict[str, Callable[[], object]] = {
        "Outcomes off the lattice (47.3, every 7 months)": partial(
            lifetime_outcomes, [men(model)], OutcomesRequest((47.3,), (7,), 75)
        ),
        "Lead time, four intervals": partial(lead_time, model, LeadTimeRequest()),
        "Best ages for ten exams": partial(plan_exam_ages, men(model), ExamAgesRequest(exams=10)),
        "One person’s history": partial(screening_history, men(model), HistoryRequest(past_exams=(56, 58))),
    }
    for what, work in works.items():
        row(f"{what}, 1,000 draws", f"{seconds(work):.2f} s")


if __name__ == "__main__":
    print("| Measure | Result | Target | Holds |\n|---|---|---|---|")
    outcomes()
    search()
    the_rest()
