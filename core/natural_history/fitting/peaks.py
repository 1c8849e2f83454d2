"""Looks for a second peak of the likelihood, which an interval about the first may leave out."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from core.natural_history.fitting.likelihood import Likelihood
from core.natural_history.fitting.optimiser import NEARLY_AS_GOOD, maximise
from core.natural_history.fitting.space import Space
from core.natural_history.model import Model
from core.numerics import Z_95, Floats

# Peaks nearer than all of these would not change what anyone concludes.
_APART = {"b0": 0.15, "psi": 0.1, "rho": np.log(1.5)}
_VALLEY = 0.02  # In log-likelihood. A shallower one may be only the optimiser's tolerance.
_MOST_TRIED = 2
_BETWEEN = np.linspace(0, 1, 7)[1:-1, np.newaxis]


class SecondPeak(NamedTuple):
    """`drop` is its log-likelihood below the first's."""

    first: Model
    second: Model
    drop: float


def second_peak(likelihood: Likelihood, maxima: Floats, log_likelihoods: Floats) -> SecondPeak | None:
    """Among the ends of many searches, best first. The profile between the two must dip below both."""
    space = likelihood.space
    axes = [space.names.index(name) for name in _APART if name in space.names]
    near = maxima[log_likelihoods > log_likelihoods.max(initial=-np.inf) - NEARLY_AS_GOOD]
    tried = near[:1]
    for candidate in near[1:]:
        if len(tried) > _MOST_TRIED:
            break
        if (
            np.abs(_places(likelihood, tried, axes) - _places(likelihood, candidate, axes)).max(axis=1).min()
            < 1
        ):
            continue
        tried = np.vstack([tried, candidate])
        (point,), (height,) = maximise(likelihood, candidate[np.newaxis], 1e-5, 40)
        gaps = np.abs(_places(likelihood, point, axes) - _places(likelihood, near[0], axes))
        if gaps.max() >= 1 and _has_valley(likelihood, near[0], point, axes[gaps.argmax()], height - _VALLEY):
            first, second = (space.model(each[np.newaxis]) for each in (near[0], point))
            return SecondPeak(first, second, float(max(log_likelihoods[0] - height, 0)))
    return None


def within_priors(space: Space, maxima: Floats, log_likelihoods: Floats) -> tuple[Floats, Floats]:
    """A Bayesian fit has ruled out the others. Full sensitivity and no indolent share are never absurd."""
    scores = dict(zip(space.names, ((maxima - space.prior_mean) / space.prior_sd).T, strict=True))
    is_absurd = (scores["b0"] < -Z_95) | (np.abs(scores.get("rho", 0)) > Z_95) | (scores.get("psi", 0) > Z_95)
    return maxima[~is_absurd], log_likelihoods[~is_absurd]


def _places(likelihood: Likelihood, points: Floats, axes: list[int]) -> Floats:
    """Shares as fractions and times as logarithms, in units of what counts as apart."""
    names = [likelihood.space.names[axis] for axis in axes]
    columns = [_plain(name, points[..., axis]) / _APART[name] for name, axis in zip(names, axes, strict=True)]
    return np.stack(columns, axis=-1)


def _plain(name: str, on_line: Floats) -> Floats:
    return on_line if name == "rho" else expit(on_line)


def _has_valley(likelihood: Likelihood, first: Floats, second: Floats, axis: int, floor: float) -> bool:
    name = likelihood.space.names[axis]
    steps = _plain(name, first[axis]) + _BETWEEN * (_plain(name, second[axis]) - _plain(name, first[axis]))
    places = steps if name == "rho" else logit(steps)
    starts = np.vstack(
        [first + _BETWEEN * (second - first), *[[first] * len(places), [second] * len(places)]]
    )
    starts[:, axis] = np.tile(places[:, 0], 3)
    held = np.broadcast_to(np.arange(len(first)) == axis, starts.shape)
    points, heights = maximise(likelihood, starts, 1e-4, 40, held=held, goal=floor)
    return any(heights[points[:, axis] == place].max() < floor for place in places[:, 0])
