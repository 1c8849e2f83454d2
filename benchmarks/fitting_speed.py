"""The likelihood and the default Bayesian fit, timed against scalar quadrature in the same run.

Times are of the processor, on one thread. Memory is the peak of the whole process.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import time
from statistics import median

import numpy as np

from benchmarks.measuring import peak_megabytes, row, seconds
from benchmarks.simulated_trial import preset, simulate_histories, simulate_trial, uneven_visits
from core.natural_history.fitting import FitRequest, RoundsTable, fit_rounds
from core.natural_history.fitting.likelihood import Likelihood
from core.natural_history.fitting.selection import select_trial
from tests.fitting.scalar_rounds import scalar_log_likelihood
from tests.reference.scalar_model import ScalarModel

PEOPLE = (8_000, 46_000, 10_000_000)
BASELINES_ALLOWED = 500
REPEATS = 9


def simulated_table(people: int) -> RoundsTable:
    """63 entry ages by 5 rounds, like the men of the Minnesota trial."""
    rng = np.random.default_rng(people)
    ages = 28.0 + np.arange(63)
    rows = []
    # One age at a time, so that the simulation does not set the peak of memory.
    for age in ages:
        rows += simulate_trial(preset("men"), np.full(people // len(ages), age), rng)
    return RoundsTable(tuple(rows))


def time_likelihood(table: RoundsTable) -> float:
    """Returns the seconds of one baseline likelihood."""
    likelihood = Likelihood(select_trial(table, FitRequest()), FitRequest())
    model = fit_rounds(table, FitRequest("bayes", compare_families=False)).model
    points = likelihood.space.points(model)
    slow, fast = [], []
    for draw, value in enumerate(likelihood(points[:REPEATS])):
        began = time.process_time()
        expected = scalar_log_likelihood(ScalarModel.of(model, draw), table.rows)
        slow.append(time.process_time() - began)
        assert abs(value - expected) < 1e-3, "The two must compute the same thing."
        fast.append(seconds(lambda: likelihood(points)) / len(points))
    baseline, ratio = median(slow), median(slow) / median(fast)
    row("Baseline likelihood", f"{baseline * 1e3:.1f} ms")
    row(
        "Likelihood, in batches",
        f"{median(fast) * 1e6:.1f} µs, {ratio:,.0f} times as fast",
        "1,000",
        ratio >= 1000,
    )
    return baseline


def time_fit(table: RoundsTable, baseline: float) -> None:
    began = time.process_time()
    result = fit_rounds(table, FitRequest("bayes"))
    taken, sampling, facts = time.process_time() - began, result.sampling, result.facts
    assert sampling
    trial = f"{facts.people:,} people, {facts.screen_detected + facts.interval_cases:,} cases"
    row(
        f"Bayesian fit and family comparison: {trial}",
        f"{taken:.1f} s, {taken / baseline:.0f} baselines, R-hat {sampling.worst_r_hat:.3f}, "
        f"effective size {sampling.least_ess:,.0f}",
        f"{BASELINES_ALLOWED}, 1.01, 400",
        sampling.converged and taken <= BASELINES_ALLOWED * baseline,
    )
    row("The same by maximum likelihood", f"{seconds(lambda: fit_rounds(table, FitRequest())):.1f} s")


def time_histories(baseline: float) -> None:
    """Of a disease about as common as breast cancer, since each case costs more than anyone else."""
    truth, taken = preset("men") | {"w_max": 0.25, "rho": 0.4}, []
    for people in (50_000, 500_000):
        rng = np.random.default_rng(people)
        histories = simulate_histories(truth, *uneven_visits(people, rng), rng)
        began = time.process_time()
        result = fit_rounds(histories, FitRequest("bayes"))
        taken.append(time.process_time() - began)
        assert result.sampling
        cases = result.facts.screen_detected + result.facts.interval_cases
        is_first = len(taken) == 1
        row(
            f"Bayesian fit and family comparison: {people:,} uneven histories, {cases:,} cases",
            f"{taken[-1]:.1f} s, {taken[-1] / baseline:.0f} baselines, {taken[-1] / taken[0]:.1f} times the "
            f"first, R-hat {result.sampling.worst_r_hat:.3f}, peak {peak_megabytes():.0f} MB",
            "1,000 baselines, 1 GB" if is_first else "11 times",
            result.sampling.converged and taken[-1] <= (1000 * baseline if is_first else 11 * taken[0]),
        )


def main() -> None:
    print("| What | Measured | Target | Holds |\n|---|---|---|---|")
    tables = [simulated_table(people) for people in PEOPLE]
    baseline = time_likelihood(tables[1])
    for table in tables:
        time_fit(table, baseline)
    row("Peak memory", f"{peak_megabytes():.0f} MB", "500 MB", peak_megabytes() < 500)
    time_histories(baseline)


if __name__ == "__main__":
    main()
