"""The families of the model average: each one's prior, and its posterior as weighted points.

The points lie on fixed lattices, and only their weights depend on the counts. So the posterior moves
smoothly with the counts, and needs no seed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, log_expit, logit, logsumexp, ndtri

from core.missed import count_models as models
from core.missed.count_models import CountModel
from core.missed.likelihood import TINY, binomial_table
from core.numerics import Floats

# A class with a very low chance can hide a multitude, so one below `_HARD_TO_DETECT` has only a little of the
# prior density: enough to widen the range if the counts point there.
_CLASS_CHANCES, _HARD_TO_DETECT, _LITTLE = (0.02, 0.97), 0.08, 0.2
# Every other prior falls away steeply beyond this many missed for each person positive once. Without that,
# the log-linear family explains people who are always positive by a multitude who never are.
MISSED_PER_SINGLE, _STEEPNESS = 20, 6
_CLASSES = 3
_POINTS, _TRIPLES, _SHARES_EACH = 20_000, 2500, 6  # The posterior then rests on dozens of points or more.
_BATCHES = 25  # Each then fits the processor's cache, and is quicker.
_REACH = 1.6  # The lattice is this much wider than the prior, so that counts in its tails are served.
_LOG_ODDS_SD = 1.3  # The typical chance of a positive is between 7% and 93%, with 95% belief.
_NEWTON_STEPS = 8  # They only centre the points, whose weights correct for any shortfall.

Prior = Callable[[Floats, int], Floats]
"""Turns columns of standard normal numbers, and the number of tests, into a model's parameters."""


class Posterior(NamedTuple):
    """The log odds of being missed at each point. The weights sum to the family's evidence."""

    log_odds: Floats
    log_weights: Floats


@dataclass(frozen=True)
class Family:
    """`posterior` takes the counts of 1..m positives."""

    key: str
    label: str
    posterior: Callable[[Floats], Posterior]
    prior_weight: float = 1.0


def _lattice(points: int, dimensions: int) -> Floats:
    """Evenly spread in the unit cube: multiples of the powers of a generalised golden ratio."""
    ratio = np.roots([1, *[0] * (dimensions - 1), -1, -1]).real.max()
    steps = ratio ** -np.arange(1.0, dimensions + 1)
    return (0.5 + np.arange(1, points + 1)[:, np.newaxis] * steps) % 1


def _family(model: CountModel, prior: Prior, prior_weight: float = 1.0) -> Family:
    return Family(model.key, model.label, partial(_model_posterior, model, prior), prior_weight)


def _model_posterior(model: CountModel, prior: Prior, seen: Floats) -> Posterior:
    log_shares, points = _prior_points(model, prior, len(seen))
    return Posterior(points.log_odds, points.log_weights + log_shares @ seen)


@lru_cache(maxsize=8)
def _prior_points(model: CountModel, prior: Prior, tests: int) -> tuple[Floats, Posterior]:
    """Also the log shares of 1..m positives at each point."""
    unit = ndtri(_lattice(_POINTS, model.size))
    batches = np.split(prior(_REACH * unit.T, tests), _BATCHES)
    log_weights = np.vstack([model.log_weights(each, tests) for each in batches])
    log_prior = (1 - _REACH**2) / 2 * (unit**2).sum(axis=1)
    log_prior += log_expit(_STEEPNESS * (np.log(MISSED_PER_SINGLE) + log_weights[:, 1] - log_weights[:, 0]))
    log_found = logsumexp(log_weights[:, 1:], axis=1)
    points = Posterior(log_weights[:, 0] - log_found, log_prior - logsumexp(log_prior))
    return log_weights[:, 1:] - log_found[:, np.newaxis], points


def _binomial_prior(normals: Floats, tests: int) -> Floats:
    return _LOG_ODDS_SD * normals.T


def _beta_binomial_prior(normals: Floats, tests: int) -> Floats:
    """The beta's two shapes sum to between 1 and 35, with 95% belief."""
    spread = np.exp(0.9 * normals[1]) / 6
    return np.stack([_LOG_ODDS_SD * normals[0], np.arcsinh(np.sqrt(spread))], axis=-1)


def _logit_normal_prior(normals: Floats, tests: int) -> Floats:
    """The logit's sd is between 0.4 and 2.7, with 95% belief."""
    return models.logit_normal_parameters(_LOG_ODDS_SD * normals[0], np.exp(0.5 * normals[1]))


def _log_linear_prior(normals: Floats, tests: int) -> Floats:
    """β is between 0.6 and 5.8, with 95% belief. α is centred where none and all positive are as likely."""
    slope = 1.8 * np.exp(0.6 * normals[1])
    return np.stack([0.6 * normals[0] - slope * gammaln(tests + 1) / tests, slope], axis=-1)


@lru_cache(maxsize=2)
def _class_triples(tests: int) -> tuple[Floats, Floats, Floats]:
    """Each triple's log prior and, for each class, the chance of being missed and the shares of positives."""
    chances = np.interp(_lattice(_TRIPLES, _CLASSES), (0, 1), _CLASS_CHANCES)
    table = binomial_table(chances.ravel(), tests).reshape(_TRIPLES, _CLASSES, -1)
    log_prior = np.log(_LITTLE) * (chances < _HARD_TO_DETECT).sum(axis=1, keepdims=True)
    return log_prior - logsumexp(log_prior), table[..., 0], table[..., 1:] / (1 - table[..., :1])


def _classes_posterior(seen: Floats) -> Posterior:
    """Three classes, with a uniform prior on their shares.

    Given the chances, the likelihood is log-concave in the classes' shares of those found. So a few points
    around its maximum, importance-weighted, stand for the thousands that a blind lattice would need.
    """
    log_triples, missed, cells = _class_triples(len(seen))
    centre, information = _likeliest_shares(seen, cells)
    root = 0.7 * np.linalg.cholesky(np.linalg.inv(information))  # Logistic steps have an sd of 1.8.
    steps = logit(_lattice(_TRIPLES * _SHARES_EACH, _CLASSES - 1)).reshape(_TRIPLES, _SHARES_EACH, -1)
    shares = centre[:, np.newaxis] + _summing_to_zero(steps @ root.swapaxes(1, 2))
    log_scale = np.log(np.diagonal(root, axis1=1, axis2=2)).sum(axis=1, keepdims=True)
    log_proposal = (log_expit(steps) + log_expit(-steps)).sum(axis=-1) - log_scale
    possible, shares = (shares > 0).all(axis=-1), np.abs(shares)
    odds = (shares * (missed / (1 - missed))[:, np.newaxis]).sum(axis=-1)
    # The uniform prior on the shares of everyone, as a density of the shares of those found.
    log_prior = gammaln(_CLASSES) - np.log1p(-missed).sum(axis=1, keepdims=True) - _CLASSES * np.log1p(odds)
    log_weights = (
        np.log(shares @ cells) @ seen + log_triples + log_prior - log_proposal - np.log(_SHARES_EACH)
    )
    return Posterior(np.log(np.maximum(odds[possible], TINY)), log_weights[possible])


def _likeliest_shares(seen: Floats, cells: Floats) -> tuple[Floats, Floats]:
    """By Newton's method, with the information in all but the last. A person more in each avoids zero."""
    shares = np.full(cells.shape[:2], 1 / _CLASSES)
    contrasts = cells[:, :-1] - cells[:, -1:]
    for _ in range(_NEWTON_STEPS):
        fitted = shares[:, np.newaxis] @ cells
        scores, first, last = contrasts / fitted, shares[:, :-1, np.newaxis], shares[:, -1:, np.newaxis]
        gradient = (scores @ seen)[..., np.newaxis] + 1 / first - 1 / last
        information = (scores * seen) @ scores.swapaxes(1, 2) + np.eye(_CLASSES - 1) / first**2 + 1 / last**2
        step = _summing_to_zero(np.linalg.solve(information, gradient)[..., 0])
        shares = shares + step / np.maximum(1, (-step / shares).max(axis=1, keepdims=True) / 0.8)
    return shares, information


def _summing_to_zero(steps: Floats) -> Floats:
    return np.concatenate([steps, -steps.sum(axis=-1, keepdims=True)], axis=-1)


FAMILIES = (
    _family(models.BINOMIAL, _binomial_prior),
    _family(models.BETA_BINOMIAL, _beta_binomial_prior),
    _family(models.LOGIT_NORMAL, _logit_normal_prior),
    # It runs high wherever the counts have two humps, so it starts with less.
    _family(models.LOG_LINEAR, _log_linear_prior, prior_weight=0.75),
    Family("three_classes", "Three classes", _classes_posterior),
)
