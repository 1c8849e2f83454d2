"""How often the fit's 95% intervals hold the truth, in trials simulated person by person.

`python -m benchmarks.fitting_coverage [--method mle] [--trials 50]` takes about five minutes.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import sys

import numpy as np

from benchmarks.simulated_trial import preset, sensitivity, simulate_trial
from core.files import load_bundled_life_tables, load_preset
from core.natural_history import Model, OutcomesRequest, Population, lifetime_outcomes
from core.natural_history.fitting import FitRequest, FitResult, RoundsTable, fit_rounds
from core.natural_history.fitting.request import METHODS
from core.natural_history.projections.estimates import Estimate
from core.numerics import Interval

SIZES = (8_000, 80_000)
LEAST_COVERAGE = 0.88
TRUTH = preset("men")
YEARLY_FROM_50 = OutcomesRequest(starts=(50,), every_months=(12,))
MALE = load_bundled_life_tables("us-2007").for_sex("male")


def overdiagnosis(model: Model) -> Estimate:
    return (
        lifetime_outcomes([Population("male", model, MALE)], YEARLY_FROM_50)
        .schedules[0]
        .outcomes.overdiagnosis
    )


def fit_trial(people: int, number: int, method: str) -> FitResult:
    rng = np.random.default_rng([people, number])
    rows = simulate_trial(TRUTH, rng.integers(50, 81, people).astype(float), rng)
    return fit_rounds(RoundsTable(tuple(rows)), FitRequest(method, compare_families=False))


def intervals_and_truths(result: FitResult) -> dict[str, tuple[Interval, float]]:
    """A quantity with no interval counts as one that spans all its possible values."""
    found = {
        "Sensitivity at the mean age": (
            result.summaries["sensitivity_at_mean_age"].interval or (0.0, 1.0),
            float(sensitivity(TRUTH, np.array(result.facts.mean_age))),
        ),
        "Median sojourn, years": (
            result.summaries["median_sojourn"].interval or (0.0, np.inf),
            1 / TRUTH["rho"],
        ),
    }
    if result.sampling:
        interval, truth = (
            overdiagnosis(result.model).interval,
            overdiagnosis(load_preset("minnesota-men")).mean,
        )
        assert interval and truth
        found["Overdiagnosis per 1,000"] = ((1000 * interval[0], 1000 * interval[1]), 1000 * truth)
    return found


def study(people: int, trials: int, method: str) -> dict[str, tuple[float, float]]:
    """Prints the rows for one size, and returns each quantity's coverage and median width."""
    results = []
    for number in range(trials):
        print(f"{people:,} people, trial {number + 1}", end="\r", file=sys.stderr)
        results.append(fit_trial(people, number, method))
    found = [intervals_and_truths(result) for result in results]
    cases = np.mean([result.facts.screen_detected + result.facts.interval_cases for result in results])
    converged = sum(bool(result.sampling and result.sampling.converged) for result in results)
    summary = {}
    for name in found[0]:
        low, high, truth = np.array([(*each[name][0], each[name][1]) for each in found]).T
        summary[name] = float(np.mean((low <= truth) & (truth <= high))), float(np.median(high - low))
        print(
            f"| {people:,} | {cases:.0f} | {converged if method == 'bayes' else '–'} | {name} "
            f"| {truth.mean():.3g} | {summary[name][0]:.0%} | {summary[name][1]:.3g} |",
            flush=True,
        )
    return summary


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=METHODS, default="bayes")
    parser.add_argument("--trials", type=int, default=50)
    arguments = parser.parse_args()
    print("| People | Mean cases | Converged | Quantity | Truth | Coverage | Median width |")
    print("|---|---|---|---|---|---|---|")
    small, large = (study(people, arguments.trials, arguments.method) for people in SIZES)
    covers = all(coverage >= LEAST_COVERAGE for coverage, _ in (*small.values(), *large.values()))
    narrows = all(large[name][1] < small[name][1] for name in small)
    print(f"\nCoverage at least {LEAST_COVERAGE:.0%}: {'holds' if covers else 'FAILS'}")
    print(f"Widths narrow with the larger trial: {'holds' if narrows else 'FAILS'}")


if __name__ == "__main__":
    main()
