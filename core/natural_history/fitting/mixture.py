"""A heavy-tailed mixture fitted to weighted points: the sampler's picture of the posterior."""

import numpy as np
from scipy.special import gammaln

from core.natural_history.fitting.target import Target
from core.numerics import Floats
from core.progress import CheckCancelled

T_FREEDOM = 7  # Tails heavier than the normal's, as an independence proposal needs.
WIDE_SHARE, WIDENING = 0.12, 2.0
PRIOR_SHARE = 0.02
EM_STEPS = 10


def log_sum_exp(logs: Floats) -> Floats:
    """The log of the sum along the first axis. SciPy's logsumexp takes ten times as long on small arrays."""
    top = logs.max(axis=0)
    return np.asarray(top + np.log(np.exp(logs - top).sum(axis=0)))


class Components:
    """Weighted ellipsoids. Results are shaped (components, points)."""

    def __init__(self, shares: Floats, means: Floats, covariances: Floats) -> None:
        self.shares, self.means = shares, means
        self.factors = np.linalg.cholesky(covariances)
        self._whiten = np.linalg.inv(self.factors)
        volumes = np.log(np.diagonal(self.factors, axis1=1, axis2=2)).sum(axis=1)
        self.log_scales = (np.log(shares) - volumes)[:, np.newaxis]

    def squared_distances(self, points: Floats) -> Floats:
        white = self._whiten @ (points.T - self.means[..., np.newaxis])
        return np.asarray(np.einsum("kdn,kdn->kn", white, white))

    def log_memberships(self, points: Floats) -> Floats:
        logs = self.log_scales - self.squared_distances(points) / 2
        return logs - log_sum_exp(logs)

    def spread(self, which: np.ndarray, rng: np.random.Generator) -> Floats:
        """One normal deviation with the covariance of each component named."""
        return (self.factors[which] @ rng.standard_normal((len(which), self.means.shape[1], 1)))[..., 0]


class Mixture:
    """Student's t components, a wider copy of each, and a little of the prior.

    The likelihood is bounded, so the prior's share bounds the ratio of the posterior to the mixture.
    """

    def __init__(self, components: Components, target: Target) -> None:
        self.components, self._target = components, target

    def log_density(self, points: Floats) -> Floats:
        size = len(self._target)
        distances = self.components.squared_distances(points) / T_FREEDOM
        power = (T_FREEDOM + size) / 2
        constant = gammaln(power) - gammaln(T_FREEDOM / 2) - size / 2 * np.log(T_FREEDOM * np.pi)
        narrow = (1 - WIDE_SHARE) * (1 + distances) ** -power
        wide = WIDE_SHARE / WIDENING**size * (1 + distances / WIDENING**2) ** -power
        density = (np.exp(self.components.log_scales + constant) * (narrow + wide)).sum(axis=0)
        prior = np.log(PRIOR_SHARE) + self._target.log_prior(points)
        return np.asarray(np.logaddexp(np.log1p(-PRIOR_SHARE) + np.log(density + 1e-300), prior))

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        which = rng.choice(len(self.components.shares), count, p=self.components.shares)
        stretch = np.sqrt(T_FREEDOM / rng.chisquare(T_FREEDOM, count))
        stretch[rng.random(count) < WIDE_SHARE] *= WIDENING
        points = self.components.means[which] + self.components.spread(which, rng) * stretch[:, np.newaxis]
        from_prior = rng.random(count) < PRIOR_SHARE
        points[from_prior] = self._target.draw_prior(int(from_prior.sum()), rng)
        return points


def fit_components(
    points: Floats, weights: Floats, count: int, rng: np.random.Generator, check_cancelled: CheckCancelled
) -> Components:
    """By expectation–maximisation. The weights sum to 1."""
    size = points.shape[1]
    centred = points - weights @ points
    overall = (centred.T * weights) @ centred
    overall += np.diag(1e-9 * np.diag(overall) + 1e-18)
    centres = points[rng.choice(len(points), count, replace=False, p=weights)]
    components = Components(np.full(count, 1 / count), centres, np.tile(overall / 4, (count, 1, 1)))
    # Each covariance leans on the pooled one by a few points' worth, so that none collapses.
    shrinkage = (size + 2) * (weights**2).sum()
    for _ in range(EM_STEPS):
        check_cancelled()
        members = np.exp(components.log_memberships(points)) * weights + 1e-30
        shares = members.sum(axis=1)
        means = members @ points / shares[:, np.newaxis]
        offsets = points.T - means[..., np.newaxis]
        scatter = (offsets * members[:, np.newaxis]) @ offsets.swapaxes(1, 2)
        pooled = scatter.sum(axis=0) + 1e-6 * overall
        covariances = (scatter + shrinkage * pooled) / (shares + shrinkage)[:, np.newaxis, np.newaxis]
        components = Components(shares / shares.sum(), means, covariances)
    return components
