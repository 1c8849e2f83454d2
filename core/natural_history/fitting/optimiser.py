"""Maximises the likelihood from many starts at once, by damped Fisher scoring within the limits.

SciPy's optimisers take one start at a time, which wastes a likelihood that is ten times as cheap in
batches. The damping also carries the search across a singular information matrix.
"""

import numpy as np

from core.natural_history.fitting.likelihood import Likelihood
from core.numerics import Floats

CANDIDATES_A_START = 4
SCATTER = 1.8  # Times the prior's spread, to reach maxima that the prior thinks unlikely.
# Each step tries these multiples of its last damping, with these lengths, and keeps the best.
DAMPINGS = np.array([0.03, 0.03, 1.0, 50.0])
LENGTHS = np.array([1.0, 2.5, 1.0, 1.0])
LONGEST_STEP = 1.5  # In standard deviations of the prior.
NEARLY_AS_GOOD = 3  # In log-likelihood: a likelihood ratio of 20.
PATIENCE = 15  # A search stalls if it would need more steps than this to reach its goal.


def starting_points(likelihood: Likelihood, count: int, rng: np.random.Generator) -> Floats:
    """The prior's centre, and the likeliest of each handful of points scattered well beyond it."""
    space = likelihood.space
    draws = space.draw_prior((count - 1) * CANDIDATES_A_START, rng)
    candidates = space.clip(space.prior_mean + SCATTER * (draws - space.prior_mean))
    best = likelihood(candidates).reshape(count - 1, -1).argmax(axis=1)
    return np.vstack([space.prior_mean, candidates[np.arange(count - 1) * CANDIDATES_A_START + best]])


def maximise(
    likelihood: Likelihood,
    starts: Floats,
    tolerance: float,
    most_steps: int,
    *,
    held: np.ndarray | None = None,
    goal: float | None = None,
) -> tuple[Floats, Floats]:
    """The local maximum reached from each start and its log-likelihood, best first.

    `held` marks coordinates that stay as they start. A search is given up once it is too slow to reach
    `goal`, which by default is nearly as good as the best so far.
    """
    points, log_likelihoods = starts.copy(), likelihood(starts)
    held = np.zeros(points.shape, dtype=bool) if held is None else held
    damping, stalls = np.ones(len(points)), np.zeros(len(points), dtype=int)
    for _ in range(most_steps):
        moving = np.flatnonzero(stalls < 3)
        if not moving.size:
            break
        trials = _trial_points(likelihood, points[moving], held[moving], damping[moving])
        values = likelihood(trials.reshape(-1, trials.shape[-1])).reshape(len(moving), -1)
        best, gain = values.argmax(axis=1), values.max(axis=1) - log_likelihoods[moving]
        improved = gain > 0
        points[moving[improved]] = trials[improved, best[improved]]
        log_likelihoods[moving[improved]] += gain[improved]
        damping[moving] = np.clip(damping[moving] * np.where(improved, DAMPINGS[best], 2500), 1e-7, 1e14)
        to_go = (log_likelihoods.max() - NEARLY_AS_GOOD if goal is None else goal) - log_likelihoods[moving]
        stalls[moving] = np.where(gain > np.maximum(to_go / PATIENCE, tolerance), 0, stalls[moving] + 1)
    order = np.argsort(-log_likelihoods)
    return points[order], log_likelihoods[order]


def _trial_points(likelihood: Likelihood, points: Floats, held: np.ndarray, damping: Floats) -> Floats:
    space = likelihood.space
    gradient, information = likelihood.gradient_and_information(points)
    free = ~(held | ((points <= space.low) & (gradient < 0)) | ((points >= space.high) & (gradient > 0)))
    curvatures, axes = np.linalg.eigh(information * free[:, np.newaxis] * free[..., np.newaxis])
    along = (gradient * free)[:, np.newaxis] @ axes
    damped = np.abs(curvatures)[:, np.newaxis] + np.outer(damping, DAMPINGS)[..., np.newaxis]
    steps = (along / damped) @ axes.swapaxes(1, 2) * LENGTHS[:, np.newaxis]
    steps /= np.maximum(np.abs(steps).max(axis=-1, keepdims=True) / LONGEST_STEP, 1)
    return space.clip(points[:, np.newaxis] + steps * space.prior_sd * free[:, np.newaxis])
