"""The posterior, in the coordinates in which the sampler moves.

The data fix the level and slope of a lognormal onset at the ages observed, and so tie its three parameters
to a long curved ridge. The sampler takes that level and slope in place of `w_max` and `mu`.
Over few ages they fix no slope, and `mu` stays.
"""

import numpy as np
from scipy.special import log_expit, logit

from core.natural_history.fitting.likelihood import Likelihood
from core.numerics import Floats

_LOGNORMAL = ("mu", "sigma2", "w_max")
_YEARS_FOR_A_SLOPE = 15


class Target:
    def __init__(self, likelihood: Likelihood) -> None:
        self.likelihood, self._space = likelihood, likelihood.space
        names = self._space.names
        self._axes = [names.index(name) for name in _LOGNORMAL] if {*_LOGNORMAL} <= {*names} else []
        youngest, oldest = likelihood.trial.informed_ages
        self._log_age = float(np.log((youngest + oldest) / 2))
        self._slope_power = 1 if oldest - youngest >= _YEARS_FOR_A_SLOPE else 0

    def __len__(self) -> int:
        return len(self._space)

    def draw_prior(self, count: int, rng: np.random.Generator) -> Floats:
        """From the normal density, so a few may lie beyond the limits."""
        return self._places(self._space.draw_prior(count, rng))

    def draw_starts(self, count: int, rng: np.random.Generator) -> Floats:
        places = self.draw_prior(50 * count, rng)
        return places[self.holds(places)][:count]

    def points(self, places: Floats) -> Floats:
        """In the fit's own coordinates. A ceiling above 100% lands far beyond the limits."""
        if not self._axes:
            return places
        points = places.copy()
        slope, log_variance, level = places[:, self._axes].T
        variance = np.exp(np.clip(log_variance, -50, 50))
        offset = slope * variance**self._slope_power
        log_ceiling = np.clip(level + (log_variance + offset**2 / variance) / 2, -200, -1e-15)
        points[:, self._axes[0]] = self._log_age + offset
        points[:, self._axes[2]] = logit(np.exp(log_ceiling))
        return points

    def holds(self, places: Floats) -> np.ndarray:
        return self._space.holds(self.points(places))

    def log_prior(self, places: Floats) -> Floats:
        points = self.points(places)
        log_prior = self._space.log_prior(points)
        if self._axes:
            _, log_variance, log_odds = points[:, self._axes].T
            log_prior += self._slope_power * log_variance - log_expit(-log_odds)  # The Jacobian.
        return log_prior

    def log_likelihood(self, places: Floats) -> Floats:
        return self.likelihood.within_limits(self.points(places))

    def _places(self, points: Floats) -> Floats:
        if not self._axes:
            return points
        places = points.copy()
        mu, log_variance, log_odds = points[:, self._axes].T
        offset, variance = mu - self._log_age, np.exp(log_variance)
        places[:, self._axes[0]] = offset / variance**self._slope_power
        places[:, self._axes[2]] = log_expit(log_odds) - (log_variance + offset**2 / variance) / 2
        return places
