"""Do the count models reach their global maxima? Compares them with a slow, independent fitter.

Run as `python -m benchmarks.missed_optima [TABLES]`.
"""

import math
import sys

import numpy as np
from scipy.optimize import minimize_scalar

from core.missed import CountTable, Group, MissedRequest, estimate_missed
from core.missed.likelihood import MAX_MISSED_PER_FOUND
from core.missed.results import GroupResult
from core.numerics import Z_95
from tests.missed.slow_fitter import MODELS, best_log_likelihood, profile_log_likelihood

TOLERANCE = 0.02


def random_counts(generator: np.random.Generator) -> tuple[int, ...]:
    """Mixtures of one to four chances, smooth mixtures, and counts that follow no model."""
    tests, people = int(generator.choice([3, 4, 5, 6, 8, 12])), int(10 ** generator.uniform(1.2, 3.7))
    kind = generator.integers(3)
    if kind == 0:
        chances = generator.choice(generator.uniform(0.02, 0.98, generator.integers(1, 5)), people)
    elif kind == 1:
        chances = generator.beta(generator.uniform(0.2, 4), generator.uniform(0.2, 4), people)
    else:
        return tuple(generator.multinomial(people, generator.dirichlet(np.ones(tests))).tolist())
    return tuple(np.bincount(generator.binomial(tests, chances), minlength=tests + 1)[1:].tolist())


def shortfalls(group: GroupResult, model: str) -> tuple[float, float]:
    """In log-likelihood: how far the fit is below the slow one, and how far the interval is too short."""
    seen, estimate = group.counts, group.estimates[model]
    fit = best_log_likelihood(model, seen, len(seen)) - group.fits[model].log_likelihood
    low, high = estimate.interval or (0.0, math.inf)
    farthest = MAX_MISSED_PER_FOUND * group.observed
    if low > farthest:
        return fit, 0.0

    def log_likelihood(position: float) -> float:
        return profile_log_likelihood(model, seen, math.expm1(position))

    scan = math.log1p(low) + (math.log1p(min(high, farthest)) - math.log1p(low)) * np.linspace(0, 1, 7) ** 2
    scanned = [log_likelihood(position) for position in scan]
    best = int(np.argmax(scanned))
    ends = scan[max(best - 1, 0)], scan[min(best + 1, len(scan) - 1)]
    top = minimize_scalar(
        lambda at: -log_likelihood(at), bounds=ends, options={"xatol": 0.05 * (ends[1] - ends[0])}
    )
    peak = max(-top.fun, *scanned)
    outside = [low, low / 3, 0.0] * (low > 0) + [high, high * 3, high * 30, farthest]
    log_likelihoods = [
        log_likelihood(math.log1p(missed))
        for missed in outside
        if high <= missed <= farthest or missed <= low
    ]
    return fit, max(log_likelihoods, default=-math.inf) - (peak - Z_95**2 / 2)


def main(tables: int) -> bool:
    generator = np.random.default_rng(1)
    found: dict[str, list[tuple[float, float]]] = {model: [] for model in MODELS}
    for _ in range(tables):
        table = CountTable((Group("cases", random_counts(generator)),))
        group = estimate_missed(table, MissedRequest(bootstrap=0)).focus
        for model in filter(group.fits.__contains__, MODELS):
            found[model].append(shortfalls(group, model))
            if max(found[model][-1]) > TOLERANCE:
                print(model, group.counts, found[model][-1], group.estimates[model], file=sys.stderr)
    print("| Model | Tables | Worst shortfall of the fit | At or beyond a limit |\n|---|---|---|---|")
    for model, pairs in found.items():
        fit, limit = np.max(pairs, axis=0)
        print(f"| {model} | {len(pairs)} | {fit:.4f} | {limit:.4f} |")
    holds = all(np.max(pairs) <= TOLERANCE for pairs in found.values())
    print(f"\nNo shortfall above {TOLERANCE} in log-likelihood: {'holds' if holds else 'FAILS'}")
    return holds


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if sys.argv[1:] else 200))
