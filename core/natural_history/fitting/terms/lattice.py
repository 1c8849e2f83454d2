"""A lattice of ages and lags on which everyone's integrals are taken once, and then interpolated."""

from typing import NamedTuple

import numpy as np

from core.natural_history.fitting.probabilities import Unscreened
from core.natural_history.model import Model
from core.numerics import Floats, Indices

# Lags are evenly spaced in log(1 + lag / LAG_UNIT): a week apart at first, and later a sixth of the lag.
LAG_UNIT, LAG_STEP = 0.12, 0.16
POINTS = 4
_TO_POWERS = np.linalg.inv(np.vander(np.arange(POINTS), increasing=True))  # Lagrange's cubics.


class Stencil(NamedTuple):
    """For each person, some rows of the lattice's table and their weights."""

    rows: Indices
    weights: Floats


class Lattice:
    """Its table has a row for each lag and age, and then the share undiagnosed at each age."""

    def __init__(self, youngest: float, oldest: float, longest_lag: float) -> None:
        self.ages = np.arange(max(np.floor(youngest) - 1, 0), np.ceil(oldest) + POINTS - 1)
        self.lags = LAG_UNIT * np.expm1(LAG_STEP * np.arange(int(_lag_steps(longest_lag)) + POINTS))
        self.first_undiagnosed_row = len(self.lags) * len(self.ages)
        self.rows = self.first_undiagnosed_row + len(self.ages)

    def table(self, unscreened: Unscreened, model: Model) -> Floats:
        """Shaped (rows, draws)."""
        preclinical, undiagnosed = unscreened.chances(model)
        return np.concatenate([preclinical.swapaxes(1, 2).reshape(-1, len(model)), undiagnosed.T])

    def undiagnosed(self, ages: Floats) -> Stencil:
        rows, weights = _cubic(ages - self.ages[0], len(self.ages))
        return Stencil(self.first_undiagnosed_row + rows, weights)

    def incidence(self, ages: Floats) -> Stencil:
        """The density of symptoms at these ages, with no screening."""
        rows, slopes = _cubic(ages - self.ages[0], len(self.ages), slope=True)
        return Stencil(self.first_undiagnosed_row + rows, -slopes)

    def preclinical(self, ages: Floats, lags: Floats) -> Stencil:
        """The chance of onset by the age, and no symptoms the lag later."""
        return self._across(ages, _cubic(_lag_steps(lags), len(self.lags)))

    def surfacing(self, ages: Floats, lags: Floats) -> Stencil:
        """The density of onset by the age, and symptoms the lag later."""
        rows, slopes = _cubic(_lag_steps(lags), len(self.lags), slope=True)
        return self._across(ages, Stencil(rows, -slopes / (LAG_STEP * (LAG_UNIT + lags))[:, np.newaxis]))

    def _across(self, ages: Floats, by_lag: Stencil) -> Stencil:
        by_age = _cubic(ages - self.ages[0], len(self.ages))
        rows = by_lag.rows[:, :, np.newaxis] * len(self.ages) + by_age.rows[:, np.newaxis]
        weights = by_lag.weights[:, :, np.newaxis] * by_age.weights[:, np.newaxis]
        return Stencil(rows.reshape(-1, POINTS**2), weights.reshape(-1, POINTS**2))


def _lag_steps(lags: Floats | float) -> Floats:
    return np.asarray(np.log1p(lags / LAG_UNIT) / LAG_STEP)


def _cubic(places: Floats, count: int, slope: bool = False) -> Stencil:
    """Through the four nearest of the points 0, 1… `count` − 1."""
    first = np.clip(np.floor(places).astype(np.intp) - 1, 0, count - POINTS)
    powers = np.vander(places - first, POINTS, increasing=True)
    if slope:
        powers = np.roll(powers, 1, axis=1) * np.arange(POINTS)
    return Stencil(first[:, np.newaxis] + np.arange(POINTS), powers @ _TO_POWERS)
