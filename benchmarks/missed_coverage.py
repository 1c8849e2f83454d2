"""How often the plausible range and the two-test intervals hold the truth, in simulated studies.

Run as `python -m benchmarks.missed_coverage [targets|others|mixtures|two-tests] [--runs 500]`. Run from a
copy of another version's `core`, `mixtures` draws the same tables.
"""

import argparse
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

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
SEED = 1226  # The method was settled on other seeds.
SIZES = (100, 500, 5000)


@dataclass(frozen=True)
class Truth:
    """`positives` simulates each person's positive tests. Coverage has a target at `target` people."""

    name: str
    positives: Callable[[Generator, int], np.ndarray]
    tests: int = 6
    target: int | None = None


def mixed(
    name: str,
    chances: Callable[[Generator, int], Floats],
    tests: int = 6,
    target: int | None = None,
) -> Truth:
    return Truth(name, lambda rng, people: rng.binomial(tests, chances(rng, people)), tests, target)


def classes(chances: tuple[float, ...], shares: tuple[float, ...]) -> Callable[[Generator, int], Floats]:
    return lambda rng, people: rng.choice(chances, people, p=shares)


def log_linear(rng: Generator, people: int) -> np.ndarray:
    x = np.arange(7)
    weights = comb(6, x) * np.exp(-3.77 * x) * factorial(x) ** 3.18
    return rng.choice(x, people, p=weights / weights.sum())


TRUTHS = (
    Truth("Log-linear, α = −3.77, β = 3.18", log_linear, target=500),
    mixed("Binomial, 0.3", classes((0.3,), (1.0,)), target=500),
    mixed("Beta-binomial (0.8, 0.7)", lambda rng, n: rng.beta(0.8, 0.7, n), target=500),
    mixed("Equal classes at 0.2 and 0.8", classes((0.2, 0.8), (0.5, 0.5)), target=500),
    mixed("Logit-normal (−0.3, sd 1.5)", lambda rng, n: expit(rng.normal(-0.3, 1.5, n)), target=500),
    mixed("35%, 35%, 30% at 0.1, 0.45, 0.85", classes((0.1, 0.45, 0.85), (0.35, 0.35, 0.3)), target=5000),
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


class Outcome(NamedTuple):
    """`width` is the total's upper limit over its lower, and `error` the estimate's, as a share of it."""

    covered: bool
    width: float
    error: float
    regression_covered: bool


def analyse(positives: np.ndarray, tests: int, bootstrap: int) -> Outcome:
    missed, *seen = np.bincount(positives, minlength=tests + 1).tolist()
    table = CountTable((Group("cases", tuple(seen)),))
    group = estimate_missed(table, MissedRequest(bootstrap=bootstrap)).focus
    low, high = group.plausible or (0.0, math.inf)
    return Outcome(
        holds(group.plausible, missed),
        (group.observed + high) / (group.observed + low),
        math.inf if group.headline is None else abs(group.headline - missed) / len(positives),
        holds(group.estimates["ratio_regression"].interval, missed),
    )


def repeated_tests_table(runs: int, *, targets: bool) -> bool:
    print("| Truth | People | Range holds it | Median width | Median error | Regression holds it |")
    print("|---" * 6 + "|")
    all_hold = True
    for number, truth in enumerate(TRUTHS):
        for people in (size for size in SIZES if (size == truth.target) == targets):
            rng = np.random.default_rng([SEED, number, people])
            outcomes = [analyse(truth.positives(rng, people), truth.tests, 500) for _ in range(runs)]
            covered, widths, errors, regression = np.array(outcomes).T
            figures = f"{np.median(widths):.2f} | {np.median(errors):.1%} | {regression.mean():.0%}"
            print(f"| {truth.name} | {people:,} | {covered.mean():.1%} | {figures} |", flush=True)
            all_hold &= not targets or covered.mean() >= LEAST_COVERAGE
    return all_hold


def random_chances(rng: Generator, people: int) -> Floats:
    """A beta, a logit-normal, two to four classes, a uniform, or two humps."""
    match rng.integers(5):
        case 0:
            return rng.beta(rng.uniform(0.6, 4), rng.uniform(0.6, 4), people)
        case 1:
            return expit(rng.normal(rng.uniform(-1.2, 1.2), rng.uniform(0.3, 2), people))
        case 2:
            count = rng.integers(2, 5)
            return rng.choice(rng.uniform(0.03, 0.95, count), people, p=rng.dirichlet([2] * count))
        case 3:
            low = rng.uniform(0.02, 0.4)
            return rng.uniform(low, rng.uniform(low + 0.2, 1), people)
    humps = rng.beta(2, rng.uniform(3, 8), people), rng.beta(rng.uniform(3, 8), 2, people)
    return np.where(rng.random(people) < rng.uniform(0.2, 0.8), *humps)


def mixtures_table(runs: int) -> bool:
    """Each run has a truth of its own, with 3 to 8 tests and 120 to 3,000 people."""
    rng, outcomes = np.random.default_rng(SEED), []
    for _ in range(runs):
        tests, people = int(rng.integers(3, 9)), round(120 * 25 ** rng.random())
        outcomes.append(analyse(rng.binomial(tests, random_chances(rng, people)), tests, 0))
    covered, widths, errors, _ = np.array(outcomes).T
    median, tail = np.quantile(errors, [0.5, 0.9], method="higher")
    print(
        "| Median error | 90th percentile | Range holds it | Median width | No upper limit |\n"
        + "|---" * 5
        + "|"
    )
    ranges = f"{covered.mean():.1%} | {np.median(widths):.2f} | {np.isinf(widths).mean():.1%}"
    print(f"| {median:.1%} | {tail:.1%} | {ranges} |")
    return bool(median <= 0.03 and tail <= 0.16 and covered.mean() >= 0.95 and np.isfinite(widths).all())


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
        all_hold &= bool(min(shares[:2]) >= LEAST_COVERAGE)
    print(f"\nEach holds both in {LEAST_COVERAGE:.0%} of runs or more: {'holds' if all_hold else 'FAILS'}")
    return all_hold


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=("targets", "others", "mixtures", "two-tests"))
    parser.add_argument("--runs", type=int, default=500)
    arguments = parser.parse_args()
    parts = {
        "targets": lambda: repeated_tests_table(arguments.runs, targets=True),
        "others": lambda: repeated_tests_table(arguments.runs, targets=False),
        "mixtures": lambda: mixtures_table(arguments.runs),
        "two-tests": lambda: two_tests_table(arguments.runs),
    }
    verdicts = [study() for name, study in parts.items() if arguments.part in (None, name)]
    return all(verdicts)


if __name__ == "__main__":
    sys.exit(not main())
