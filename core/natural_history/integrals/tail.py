"""The tail of the sojourn's survival as a sum of exponentials, whose rates all the draws share.

An exponential has no memory, so onsets of long ago need not be told apart: one number for each rate
stands for them all. It looks only at the curve, so it serves any family.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.natural_history.integrals.lags import LagPanels
from core.natural_history.integrals.quadrature import unit_rule
from core.natural_history.integrals.resolution import LAG_NODES
from core.natural_history.model import Model
from core.numerics import Floats

_EARLIEST = 4  # Years. An earlier start needs more rates than it saves cells.
_TOLERANCE = 1e-10  # A hundredth of that of the panels, since an error here lasts for a lifetime.
_RATES = 24  # Meet the tolerance for tails from an indolent share's to a log-logistic's with κ = 7.
_PROBES = 80  # Over three to a rate, so that a fit cannot pass by threading them.
_SLOWEST, _EVEN_BELOW = 0.001, 0.015  # A year. Slow rates look alike in a lifetime, so are spaced evenly.
_FASTEST = 24  # Divided by the start: a power law z^−κ is mostly made of rates near κ / z.
_RIDGE = 1e-12  # Keeps the amplitudes of nearly equal exponentials small enough to add without loss.


@dataclass(frozen=True, eq=False)
class Tail:
    """Q and its integral, at z years after the lag `start`, are sums over the `rates`.

    The terms are amplitude × factor × exp(−rate × z). `amplitudes` are shaped (rates, draws), and
    `factors` (the two curves, rates). The last rate is zero, for the level that the integral nears.
    """

    start: float
    rates: Floats
    factors: Floats
    amplitudes: Floats

    @classmethod
    def of(cls, model: Model, panels: LagPanels, survival: Floats) -> "Tail":
        """The earliest tail that suits every draw. At worst it starts beyond any lifetime.

        `survival` is sampled on the panels. Errors count against the time spent preclinical, up to a year.
        """
        years = np.cumsum(np.diff(panels.edges)[:, np.newaxis] * (unit_rule(LAG_NODES)[1] @ survival), axis=0)
        allowed, end = _TOLERANCE * np.minimum(years[-1], 1), panels.edges[-1]
        for panel in np.flatnonzero(panels.edges[1:] >= _EARLIEST):
            start = float(panels.edges[panel + 1])
            rates, lags, exponentials, project, solve = _least_squares(start, end)
            values = model.sojourn_survival(lags).T
            amplitudes = solve @ (project @ values)
            if (np.abs(exponentials @ amplitudes - values) <= allowed).all():
                break
        level = years[panel] + (1 / rates) @ amplitudes
        factors = np.array([[*np.ones_like(rates), 0], [*(-1 / rates), 1]])
        return cls(start, np.append(rates, 0), factors, np.vstack([amplitudes, level]))

    def decay(self, years: Floats | float) -> Floats:
        """What is left of each exponential after so long, on a new last axis."""
        return np.exp(-np.multiply.outer(years, self.rates))


@lru_cache(maxsize=64)
def _least_squares(start: float, end: float) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """The rates, the lags to fit at, the exponentials there, and the two factors of their inverse.

    Multiplied together, those factors would lose the digits that the fit needs.
    """
    rates = np.geomspace(_SLOWEST + _EVEN_BELOW, _FASTEST / start, _RATES) - _EVEN_BELOW
    lags = start * (end / start) ** unit_rule(_PROBES)[0]
    exponentials = np.exp(-np.outer(lags - start, rates))
    left, sizes, right = np.linalg.svd(exponentials, full_matrices=False)
    return rates, lags, exponentials, left.T, right.T * (sizes / (sizes**2 + _RIDGE**2))
