"""Newton's method for many small multinomial fits at once.

A profile needs hundreds of fits of two or three parameters. SciPy's optimisers take them one at a time
and spend nearly all of it in Python; here one NumPy call serves them all.
"""

from functools import cache
from itertools import combinations

import numpy as np

from core.missed.count_models import CountModel
from core.missed.likelihood import TINY, half_deviance, normalised
from core.numerics import Floats
from core.progress import CheckCancelled

_STEP = 1e-4  # About the fourth root of the machine epsilon, which suits second differences.
_LENGTHS = np.array([1.0, 2.5, 0.4, 0.08])  # The line search: multiples of the step, all tried at once.
_TOLERANCE = 1e-6  # In log-likelihood: far below the 0.004 to which a profile needs it.
_MAX_STEPS = 150


def maximise(
    model: CountModel,
    counts: Floats,
    starts: Floats,
    check_cancelled: CheckCancelled,
    *,
    truncated: bool = False,
) -> tuple[Floats, Floats]:
    """For each row of counts, the best parameters reached from its starts, and half their deviance.

    `starts` has the shape (rows, starts, parameters). Truncated counts begin at one positive.
    """
    rows, tries, size = starts.shape
    newton = _Newton(model, np.repeat(counts, tries, axis=0), starts.reshape(-1, size), truncated)
    active = np.arange(rows * tries)
    for _ in range(_MAX_STEPS):
        check_cancelled()
        active = newton.step(active)
        if not len(active):
            break
    best = np.arange(rows) * tries + newton.half_deviances.reshape(rows, tries).argmin(axis=1)
    return newton.parameters[best], newton.half_deviances[best]


class _Newton:
    def __init__(self, model: CountModel, counts: Floats, starts: Floats, truncated: bool) -> None:
        self._model, self._counts, self._first = model, counts, 1 if truncated else 0
        self._limits = np.array(model.limits, dtype=float)
        self._log_people = np.log(counts.sum(axis=1, keepdims=True))
        self._trust_radius = np.ones(len(starts))
        self.parameters = np.clip(starts, -self._limits, self._limits)
        log_expected = normalised(self._log_weights(self.parameters)) + self._log_people
        self.half_deviances = half_deviance(counts, log_expected)

    def step(self, rows: np.ndarray) -> np.ndarray:
        """Improves these fits, and returns those that have further to go."""
        here, counts, log_people = self.parameters[rows], self._counts[rows], self._log_people[rows]
        gradient, information = self._derivatives(here, counts, log_people)
        curvatures, axes = np.linalg.eigh(information)
        slopes = (gradient[:, np.newaxis] @ axes)[:, 0]
        # Taking the size of each curvature leads away from a saddle, not towards it.
        radius = self._trust_radius[rows, np.newaxis]
        moves = slopes / np.maximum(np.abs(curvatures), np.abs(slopes) / radius + TINY)
        direction = (axes @ moves[..., np.newaxis])[..., 0]
        tried = here[:, np.newaxis] + _LENGTHS[:, np.newaxis] * direction[:, np.newaxis]
        tried = np.minimum(np.maximum(tried, -self._limits), self._limits)
        log_expected = normalised(self._log_weights(tried)) + log_people[:, np.newaxis]
        half_deviances = half_deviance(counts[:, np.newaxis], log_expected)
        each, choice = np.arange(len(rows)), half_deviances.argmin(axis=1)
        gain = self.half_deviances[rows] - half_deviances[each, choice]
        better = gain > 0
        self.parameters[rows[better]] = tried[each, choice][better]
        self.half_deviances[rows[better]] = half_deviances[each, choice][better]
        moved = np.abs(moves).max(axis=1)
        grown, shrunk = np.maximum(2 * moved * _LENGTHS[choice], 0.1), moved / 50 + TINY
        self._trust_radius[rows] = np.where(better, grown, shrunk)
        tolerance = _TOLERANCE + 1e-14 * self.half_deviances[rows]
        return rows[np.where(better, gain, (slopes * moves).sum(axis=1)) > tolerance]

    def _log_weights(self, parameters: Floats) -> Floats:
        tests = self._counts.shape[1] - 1 + self._first
        return self._model.log_weights(parameters, tests)[..., self._first :]

    def _derivatives(self, here: Floats, counts: Floats, log_people: Floats) -> tuple[Floats, Floats]:
        """Only the log weights are differenced, so the errors scale with the residuals, not the counts."""
        offsets, to_gradient, to_hessian = _stencil(self._model.size)
        around = self._log_weights(here[:, np.newaxis] + offsets)
        shares = np.exp(normalised(around[:, 0]))
        expected = shares * np.exp(log_people)
        residuals = (counts - expected)[..., np.newaxis]
        around = around - around[:, :1]
        around -= around @ shares[..., np.newaxis]
        scores = to_gradient @ around
        hessian_term = (to_hessian @ (around @ residuals)).reshape(len(here), self._model.size, -1)
        information = (scores * expected[:, np.newaxis]) @ scores.transpose(0, 2, 1) - hessian_term
        return (scores @ residuals)[..., 0], information


@cache
def _stencil(size: int) -> tuple[Floats, Floats, Floats]:
    """Offsets, and the weights that turn changes at them into central first and second differences."""
    unit = np.eye(size)
    pairs = list(combinations(range(size), 2))
    forward = np.array([*unit, *(unit[i] + unit[j] for i, j in pairs)])
    first = np.eye(size, len(forward)) / 2
    second = np.zeros((size, size, len(forward)))
    second[range(size), range(size), range(size)] = 1
    for place, (i, j) in enumerate(pairs, start=size):
        second[i, j, [place, i, j]] = second[j, i, [place, i, j]] = 0.5, -0.5, -0.5
    flat = second.reshape(size * size, -1)
    return (
        _STEP * np.vstack([np.zeros(size), forward, -forward]),
        np.hstack([np.zeros((size, 1)), first, -first]) / _STEP,
        np.hstack([np.zeros((size * size, 1)), flat, flat]) / _STEP**2,
    )
