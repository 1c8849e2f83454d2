"""Learns a proposal by adaptive importance sampling, tempered from the prior to the posterior.

Every point ever drawn is weighted against all the proposals so far, so a corner of the posterior
that the mixture neglects gains weight and draws a component to it.
"""

import numpy as np

from core.natural_history.fitting.mixture import Mixture, fit_components
from core.natural_history.fitting.target import Target
from core.numerics import Floats

DRAWS_A_ROUND = 1000
MOST_ROUNDS = 45
TEMPERING_SIZE = 100  # The likelihood's power rises as far as leaves this effective number of points.
# Part of the mixture is fitted to a flatter posterior, which reaches the thin ridge of low sensitivity and
# long sojourn. Without it the chains see about half of that tail.
FLATTER_SHARE, FLATTER_POWER = 0.4, 0.25
POINTS_A_COMPONENT = 60
MOST_COMPONENTS = 24
MOST_FITTED_POINTS = 2500  # Bounds the cost of each fit, as the points pile up.


class ProposalLearner:
    def __init__(self, target: Target, rng: np.random.Generator) -> None:
        self._target, self._rng = target, rng
        self._power = 0.0
        self._mixtures: list[Mixture] = []
        points = self._target.draw_prior(DRAWS_A_ROUND, rng)
        self._points = points[self._target.holds(points)]
        self._log_likelihoods = target.log_likelihood(self._points)
        self._log_drawn = self._target.log_prior(self._points)

    def learn(self, rounds: int) -> Mixture:
        """Tempers if it has not yet, then refines the mixture for some rounds."""
        for _ in range(MOST_ROUNDS):
            self._raise_power()
            mixture = self._fit()
            if rounds == 0:
                break
            if self._power == 1:
                rounds -= 1
            self._draw_from(mixture)
        return mixture

    def resample(self, count: int) -> Floats:
        """Draws of the posterior from the points so far, evenly spaced in their weights."""
        chosen = np.searchsorted(np.cumsum(self._weights(1)), (np.arange(count) + 0.5) / count)
        return self._target.points(self._points[chosen])

    def _weights(self, power: float) -> Floats:
        logs = self._target.log_prior(self._points) + power * self._log_likelihoods - self._log_drawn
        weights = np.exp(logs - logs.max())
        return np.asarray(weights / weights.sum())

    def _raise_power(self) -> None:
        def is_supported(power: float) -> bool:
            return _effective_count(self._weights(power)) >= TEMPERING_SIZE

        if self._power == 1 or is_supported(1):
            self._power = 1
            return
        low, high = max(self._power, 1e-14), 1.0
        for _ in range(12):
            middle = np.sqrt(low * high)
            low, high = (middle, high) if is_supported(middle) else (low, middle)
        self._power = low

    def _fit(self) -> Mixture:
        flatter = self._weights(FLATTER_POWER * self._power)
        weights = (1 - FLATTER_SHARE) * self._weights(self._power) + FLATTER_SHARE * flatter
        # No one point may take a component for itself.
        ceiling = np.sort(weights)[-min(TEMPERING_SIZE // 10, len(weights))]
        weights = np.minimum(weights, ceiling) + 1e-100
        weights /= weights.sum()
        # Light points are thinned at random and made heavier to match; heavy ones are all kept.
        chance = np.minimum(weights * MOST_FITTED_POINTS, 1)
        kept = self._rng.random(len(weights)) < chance
        weights = weights[kept] / chance[kept]
        weights /= weights.sum()
        count = int(np.clip(_effective_count(weights) // POINTS_A_COMPONENT, 1, MOST_COMPONENTS))
        check_cancelled = self._target.likelihood.meter.check_cancelled
        components = fit_components(self._points[kept], weights, count, self._rng, check_cancelled)
        return Mixture(components, self._target)

    def _draw_from(self, mixture: Mixture) -> None:
        new = mixture.draw(DRAWS_A_ROUND, self._rng)
        new = new[self._target.holds(new)]
        log_drawn = self._target.log_prior(new)
        for earlier in self._mixtures:
            log_drawn = np.logaddexp(log_drawn, self._log_density(earlier, new))
        self._mixtures.append(mixture)
        self._points = np.vstack([self._points, new])
        self._log_likelihoods = np.append(self._log_likelihoods, self._target.log_likelihood(new))
        log_drawn = np.append(self._log_drawn, log_drawn)
        self._log_drawn = np.logaddexp(log_drawn, self._log_density(mixture, self._points))

    def _log_density(self, mixture: Mixture, points: Floats) -> Floats:
        parts = []
        for start in range(0, len(points), DRAWS_A_ROUND):
            self._target.likelihood.meter.check_cancelled()
            parts.append(mixture.log_density(points[start : start + DRAWS_A_ROUND]))
        return np.concatenate(parts)


def _effective_count(weights: Floats) -> float:
    return float(1 / (weights**2).sum())
