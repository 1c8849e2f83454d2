"""What one method says about one group: its estimate, and how well it fits."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from core.missed.likelihood import TINY, log_choose, normalised
from core.numerics import Floats, Interval

POOR_FIT = 0.01
_LEAST_EXPECTED = 5.0  # Cochran's rule for the cells of a χ² test.


@dataclass(frozen=True)
class MissedEstimate:
    """The number missed, with its 95% interval if the method's model holds.

    Without a number, `reason` says why; a model whose estimate is infinite still has an interval.
    `note` is anything else that the reader must know.
    """

    missed: float | None
    interval: Interval | None = None
    reason: str = ""
    note: str = ""

    def scaled(self, factor: float) -> "MissedEstimate":
        missed = None if self.missed is None else self.missed * factor
        interval = self.interval and (self.interval[0] * factor, self.interval[1] * factor)
        return replace(self, missed=missed, interval=interval)

    def holds(self, count: float) -> bool | None:
        return None if self.interval is None else self.interval[0] <= count <= self.interval[1]


@dataclass(frozen=True)
class Fit:
    """A fitted distribution against the counts, which begin at one positive if they are truncated.

    `ratios` are the fitted r_0..r_{m−1}. `residuals` are Pearson's. `poor` is the verdict of the χ² test
    once sparse cells are pooled, as they make its p-value too small.
    """

    parameters: Mapping[str, float]
    expected: tuple[float, ...]
    residuals: tuple[float, ...]
    ratios: tuple[float, ...]
    log_likelihood: float
    aic: float
    chi_square: float
    degrees_of_freedom: int
    p_value: float | None
    poor: bool


def widened_to(estimate: float, low: float, high: float) -> Interval:
    """The interval, stretched if need be to hold its own estimate."""
    return float(min(low, estimate)), float(max(high, estimate))


def judge_fit(counts: Floats, log_weights: Floats, parameters: Mapping[str, float]) -> Fit:
    """`log_weights` are of 0..m positives; counts one shorter are truncated."""
    tests = len(log_weights) - 1
    log_shares = normalised(log_weights[-len(counts) :])
    expected = counts.sum() * np.exp(log_shares)
    residuals = (counts - expected) / np.sqrt(np.maximum(expected, TINY))
    chi_square, freedom = float(residuals @ residuals), len(counts) - 1 - len(parameters)
    log_likelihood = float(counts @ log_shares)
    log_ratios = np.clip(np.diff(log_weights - log_choose(tests)), -400, 400)
    return Fit(
        parameters={name: float(value) for name, value in parameters.items()},
        expected=tuple(expected.tolist()),
        residuals=tuple(residuals.tolist()),
        ratios=tuple(np.exp(log_ratios).tolist()),
        log_likelihood=log_likelihood,
        aic=2 * (len(parameters) - log_likelihood),
        chi_square=chi_square,
        degrees_of_freedom=freedom,
        p_value=float(chdtrc(freedom, chi_square)) if freedom > 0 else None,
        poor=_fits_poorly(counts, expected, len(parameters)),
    )


def _fits_poorly(counts: Floats, expected: Floats, size: int) -> bool:
    starts, gathered = [0], 0.0
    remaining = expected[::-1].cumsum()[::-1]
    for cell, each in enumerate(expected):
        if gathered >= _LEAST_EXPECTED and remaining[cell] >= _LEAST_EXPECTED:
            starts.append(cell)
            gathered = 0.0
        gathered += each
    pooled, pooled_expected = np.add.reduceat(counts, starts), np.add.reduceat(expected, starts)
    chi_square = ((pooled - pooled_expected) ** 2 / pooled_expected).sum()
    # A model with no freedom left should fit exactly, so one degree is a lenient test of it.
    return bool(chdtrc(max(len(starts) - 1 - size, 1), chi_square) < POOR_FIT)
