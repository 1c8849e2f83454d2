"""The pieces of the multinomial likelihood, in forms that stay exact with counts in the billions."""

from functools import cache

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from core.numerics import Floats

MAX_MISSED_PER_FOUND = 1e6  # Searches stop here. An estimate or a limit beyond it counts as unbounded.
TINY = 1e-200  # Stands in for zero under a logarithm or a division.


@cache
def log_choose(tests: int) -> Floats:
    positives = np.arange(tests + 1.0)
    return gammaln(tests + 1.0) - gammaln(positives + 1) - gammaln(tests - positives + 1)


def binomial_table(chances: Floats, tests: int) -> Floats:
    """A row of probabilities of 0..tests positives for each per-test chance."""
    positives, chance = np.arange(tests + 1.0), chances[:, np.newaxis]
    return np.exp(log_choose(tests) + xlogy(positives, chance) + xlog1py(tests - positives, -chance))


def normalised(log_weights: Floats) -> Floats:
    """Log probabilities along the last axis."""
    shifted = log_weights - log_weights.max(axis=-1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(axis=-1, keepdims=True))


def half_deviance(counts: Floats, log_expected: Floats) -> Floats:
    """How far the log-likelihood lies below that of a perfect fit.

    Summing small gaps, not large log-likelihoods, keeps the digits that an interval depends on.
    """
    gap = log_expected - np.log(np.maximum(counts, TINY))
    return (np.maximum(counts, TINY) * (np.expm1(gap) - gap)).sum(axis=-1)


def with_zero_counts(zero_counts: Floats, seen: Floats) -> Floats:
    """A row of complete counts for each supposed zero count."""
    completed = np.empty((len(zero_counts), len(seen) + 1))
    completed[:, 0], completed[:, 1:] = zero_counts, seen
    return completed


def perfect_log_likelihood(zero_counts: Floats, observed: float) -> Floats:
    """The full log-likelihood of a perfect fit, log N!/f0! included, up to a constant."""
    return _stirling_rest(zero_counts + observed) - _stirling_rest(zero_counts)


def _stirling_rest(count: Floats) -> Floats:
    """log(count!) − count·log(count) + count."""
    large = np.maximum(count, 1e3)
    series = 0.5 * np.log(2 * np.pi * large) + 1 / (12 * large)
    return np.where(count < 1e3, gammaln(count + 1) - xlogy(count, count) + count, series)
