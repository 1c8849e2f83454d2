"""How often the plausible range and the two-test intervals hold the truth, in simulated studies.

Run as `python -m benchmarks.missed_coverage [targets|others|two-tests] [--runs 500]`.
"""

import argparse
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import comb, expit, factorial

from core.missed import (
    CountTable,
    Group,
    MissedRequest,
    TwoTestClass,
    TwoTestTable,
    estimate_missed,
    estimate_two_tests,
)
from core.numerics import Floats, Interval

Generator = np.random.Generator
LEAST_COVERAGE = 0.93
MOST_WIDTH = 1.15
SIZES = (100, 500, 5000)


@dataclass(frozen=True)
class Truth:
    """`positives` simulates each person's number of positive tests.

    A truth with a `target` has a number of people, and the median width that a prototype reached there.
    """

    name: str
    positives: Callable[[Generator, int], np.ndarray]
    tests: int = 6
    target: tuple[int, float] | None = None


def mixed(
    name: str,
    chances: Callable[[Generator, int], Floats],
    tests: int = 6,
    target: tuple[int, float] | None = None,
) -> Truth:
    return Truth(name, lambda rng, people: rng.binomial(tests, chances(rng, people)), tests, target)


def classes(chances: tuple[float, ...], shares: tuple[float, ...]) -> Callable[[Generator, int], Floats]:
    return lambda rng, people: rng.choice(chances, people, p=shares)


def log_linear(rng: Generator, people: int) -> np.ndarray:
    x = np.arange(7)
    weights = comb(6, x) * np.exp(-3.77 * x) * factorial(x) ** 3.18
    return rng.choice(x, people, p=weights / weights.sum())


TRUTHS = (
    Truth("Log-linear, α = −3.77, β = 3.18", log_linear, target=(500, 3.7)),
    mixed("Binomial, 0.3", classes((0.3,), (1.0,)), target=(500, 4.0)),
    mixed("Beta-binomial (0.8, 0.7)", lambda rng, n: rng.beta(0.8, 0.7, n), target=(500, 1.3)),
    mixed("Equal classes at 0.2 and 0.8", classes((0.2, 0.8), (0.5, 0.5)), target=(500, 1.2)),
    mixed("Logit-normal (−0.3, sd 1.5)", lambda rng, n: expit(rng.normal(-0.3, 1.5, n)), target=(500, 1.6)),
    mixed(
        "35%, 35%, 30% at 0.1, 0.45, 0.85", classes((0.1, 0.45, 0.85), (0.35, 0.35, 0.3)), target=(5000, 1.2)
    ),
    mixed("Link’s uniform (0.026, 0.80), 4 tests", lambda rng, n: rng.uniform(0.026, 0.8, n), tests=4),
    mixed("Beta-binomial (0.8, 0.7), 3 tests", lambda rng, n: rng.beta(0.8, 0.7, n), tests=3),
    mixed("Beta-binomial (0.8, 0.7), 2 tests", lambda rng, n: rng.beta(0.8, 0.7, n), tests=2),
    mixed("20% at 0.03, the rest at 0.6", classes((0.03, 0.6), (0.2, 0.8))),
    mixed(
        "20% never positive, the rest beta (2, 1)", lambda rng, n: rng.beta(2, 1, n) * (rng.random(n) > 0.2)
    ),
)


def holds(interval: Interval | None, truth: float) -> bool:
    """A missing interval counts as a miss."""
    return interval is not None and interval[0] <= truth <= interval[1]


def repeated_tests(truth: Truth, people: int, runs: int) -> tuple[float, float, float, float]:
    """The range's coverage, median width and share unbounded, and the regression's coverage."""
    rng, outcomes = np.random.default_rng([TRUTHS.index(truth), people]), []
    for _ in range(runs):
        missed, *seen = np.bincount(truth.positives(rng, people), minlength=truth.tests + 1).tolist()
        group = estimate_missed(
            CountTable((Group("cases", tuple(seen)),)), MissedRequest(bootstrap=500)
        ).focus
        low, high = group.plausible or (0.0, math.inf)
        width = (group.observed + high) / (group.observed + low)
        regression = holds(group.estimates["ratio_regression"].interval, missed)
        outcomes.append((holds(group.plausible, missed), width, regression))
    covered, widths, regressions = np.array(outcomes).T
    return covered.mean(), np.sort(widths)[runs // 2], np.isinf(widths).mean(), regressions.mean()


def repeated_tests_table(runs: int, *, targets: bool) -> bool:
    print(
        "| Truth | People | Range holds it | Median width | No upper limit | Regression holds it | Target |"
    )
    print("|---" * 7 + "|")
    all_hold = True
    for truth in TRUTHS:
        at, prototype = truth.target or (0, math.inf)
        for people in (size for size in SIZES if (size == at) == targets):
            coverage, width, unbounded, regression = repeated_tests(truth, people, runs)
            met = not targets or (coverage >= LEAST_COVERAGE and width <= MOST_WIDTH * prototype)
            verdict = f"{MOST_WIDTH * prototype:.2f}: {'holds' if met else 'FAILS'}" if targets else "–"
            figures = f"{coverage:.1%} | {width:.2f} | {unbounded:.0%} | {regression:.0%}"
            print(f"| {truth.name} | {people:,} | {figures} | {verdict} |", flush=True)
            all_hold &= met
    print()
    return all_hold


def two_test_cells(model: str, dependence: float, first: float, second: float) -> Floats:
    """One class's chances of both, first only, second only and neither, from each test's chance."""
    both = dependence * first * second
    if model == "alpha":
        middle = 1 + (first + second) * (dependence - 1)
        both = (middle - math.sqrt(middle**2 - 4 * (dependence - 1) * both)) / (2 * (dependence - 1))
    return np.array([both, first - both, second - both, 1 - first - second + both])


# The model, its dependence, the people, the prevalence, and each test's chance in the ill and in the well.
TWO_TEST_TRUTHS = (
    ("alpha", 18.05, 20211, 0.04773, (0.0352, 0.0321), (0.00816, 0.00561)),
    ("theta", 14.33, 20211, 0.07477, (0.0225, 0.0205), (0.0084, 0.00578)),
    *(
        (model, dependence, people, 0.1, (0.6, 0.5), (0.1, 0.15))
        for model, dependence in (("alpha", 3.0), ("theta", 1.3), ("independence", 1.0))
        for people in SIZES
    ),
)


def two_tests_table(runs: int) -> bool:
    print("| True model | People | Interval holds the cases | Holds the prevalence | Wald holds it |")
    print("|---" * 5 + "|")
    all_hold = True
    for seed, (model, dependence, people, prevalence, ill, well) in enumerate(TWO_TEST_TRUTHS):
        chances = np.array([two_test_cells(model, dependence, *each) for each in (ill, well)])
        chances *= np.array([[prevalence], [1 - prevalence]])
        outcomes = []
        for cells in np.random.default_rng(seed).multinomial(people, chances.ravel(), runs).tolist():
            both = TwoTestClass("cancer", *cells[:3]), TwoTestClass("healthy", *cells[4:7])
            found = estimate_two_tests(TwoTestTable(both, cells[3] + cells[7])).focus.estimates.get(model)
            if found is None or found.prevalence is None:
                outcomes.append([False] * 3)
            else:
                rates = (holds(each, prevalence) for each in (found.prevalence.interval, found.wald))
                outcomes.append([holds(found.cases.interval, sum(cells[:4])), *rates])
        shares = np.mean(outcomes, axis=0)
        print(
            f"| {model}, {dependence:g} | {people:,} | {' | '.join(f'{s:.1%}' for s in shares)} |", flush=True
        )
        all_hold &= bool(shares[0] >= LEAST_COVERAGE)
    print(
        f"\nEach holds the cases in {LEAST_COVERAGE:.0%} of runs or more: {'holds' if all_hold else 'FAILS'}"
    )
    return all_hold


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=("targets", "others", "two-tests"))
    parser.add_argument("--runs", type=int, default=500)
    arguments = parser.parse_args()
    parts = {
        "targets": lambda: repeated_tests_table(arguments.runs, targets=True),
        "others": lambda: repeated_tests_table(arguments.runs, targets=False),
        "two-tests": lambda: two_tests_table(arguments.runs),
    }
    verdicts = [study() for name, study in parts.items() if arguments.part in (None, name)]
    return all(verdicts)


if __name__ == "__main__":
    sys.exit(not main())
