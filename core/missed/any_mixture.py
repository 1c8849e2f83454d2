"""Mixtures of binomials with any distribution of the per-test chance, as weights on a grid."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.missed.likelihood import (
    TINY,
    binomial_table,
    half_deviance,
    perfect_log_likelihood,
    with_zero_counts,
)
from core.missed.profile import MAX_ROUNDS, Profile
from core.numerics import Floats
from core.progress import CheckCancelled

FLOORS = (0.005, 0.01, 0.02, 0.05, 0.10, 0.20)
_RULED_OUT = 3.0  # In log-likelihood, so 6 on the scale of AIC.
_MAX_STEPS = 80  # A safeguard: the steps end when the duality gap closes.
_CELLS_AT_ONCE = 300_000  # Bounds the memory, and the wait for Cancel.


@dataclass(frozen=True)
class FloorLimit:
    """The most that can have been missed if nobody's per-test chance is below `floor`.

    `upper` is None if the counts show that some people's chance is below it.
    """

    floor: float
    upper: float | None


@dataclass(frozen=True)
class AnyMixture:
    """`lower` needs no floor. `limits` run from the lowest floor to the highest."""

    lower: float
    limits: tuple[FloorLimit, ...]

    def scaled(self, factor: float) -> "AnyMixture":
        limits = (FloorLimit(each.floor, each.upper and each.upper * factor) for each in self.limits)
        return AnyMixture(self.lower * factor, tuple(limits))

    def upper(self, floor: float) -> float | None:
        return next(limit.upper for limit in self.limits if limit.floor == floor)


def fit_mixing_distribution(counts: Sequence[float] | Floats) -> tuple[Floats, Floats]:
    """The per-test chances, on a grid from 0 to 1, and their most likely weights, which sum to 1.

    `counts` are complete, f_0..f_m, and may be fractional. Where several mixtures fit equally well, the
    result lies in the middle of them.
    """
    complete = np.asarray(counts, dtype=float)
    if len(complete) < 2 or not np.isfinite(complete).all() or complete.min() < 0 or complete.sum() <= 0:
        raise InputError("A mixture needs counts from zero positives upwards, with somebody in them.")
    tests = len(complete) - 1
    chances = _grid(tests, 1e-4, (), fineness=3)
    # The best weights do not depend on the scale; this one sets the precision.
    scaled = complete[np.newaxis] / complete.sum() * 1e6
    allowed = np.ones((1, len(chances)))
    (weights,) = _best_weights(scaled, binomial_table(chances, tests), allowed, lambda: None)
    return chances, weights / weights.sum()


def any_mixture_limits(seen: Floats, floors: Sequence[float], check_cancelled: CheckCancelled) -> AnyMixture:
    """95% profile limits of the zero count, from the counts of 1..m positives."""
    tests, observed = len(seen), float(seen.sum())
    chao = (tests - 1) / tests * (seen[0] + 1) ** 2 / (2 * seen[1] + 2)
    chances = _grid(tests, min(2e-3, (seen[0] + 1) / (4 * tests * chao)), floors)
    table = binomial_table(chances, tests)
    profiles = {floor: Profile(observed, seek_upper=floor > 0) for floor in (0.0, *sorted(floors))}
    wanted = {floor: _first_tries(seen, chao, floor, profiles[floor].farthest) for floor in profiles}
    for _ in range(MAX_ROUNDS):
        sizes = [len(each) for each in wanted.values()]
        if not any(sizes):
            break
        allowed = chances >= np.repeat(list(wanted), sizes)[:, np.newaxis]
        zero_counts = np.concatenate(list(wanted.values()))
        found = _log_likelihoods(zero_counts, seen, table, allowed.astype(float), check_cancelled)
        for floor, part in zip(wanted, np.split(found, np.cumsum(sizes)[:-1]), strict=True):
            profiles[floor].add(wanted[floor], part)
        wanted = {floor: profiles[floor].wanted() for floor, tried in wanted.items() if len(tried)}
    free = profiles.pop(0.0)
    lower, least = free.interval()[0], free.maximum - _RULED_OUT - 2 * _precision(observed)
    limits = []
    for floor, profile in profiles.items():
        upper = profile.interval()[1]
        limits.append(FloorLimit(floor, upper if profile.maximum >= least and upper >= lower else None))
    return AnyMixture(lower, tuple(limits))


def _grid(tests: int, smallest: float, floors: Sequence[float], fineness: int = 1) -> Floats:
    """Even in the angle, in which a binomial's spread is constant, and geometric towards zero."""
    angles = np.linspace(0, np.pi / 2, fineness * int(30 + 10 * np.sqrt(tests)))
    even = np.sin(angles) ** 2
    small = np.geomspace(smallest, 0.05, fineness * int(4 * np.log(0.05 / smallest) + 1))
    return np.unique(np.concatenate([[0.0], small, even[even > 0.05], floors]))


def _first_tries(seen: Floats, chao: float, floor: float, farthest: float) -> Floats:
    tries = [0.0, 0.5 * chao, chao, 2 * chao]
    if floor:
        # As if everyone who was positive once had the lowest chance allowed.
        most = (seen[0] + 2) * (1 - floor) / (len(seen) * floor)
        tries += [0.6 * most, most, 1.5 * most]
    return np.unique(np.minimum([*tries, 0.3, 0.6], farthest))


def _log_likelihoods(
    zero_counts: Floats, seen: Floats, table: Floats, allowed: Floats, check_cancelled: CheckCancelled
) -> Floats:
    completed = with_zero_counts(zero_counts, seen)
    at_once = max(1, _CELLS_AT_ONCE // table.size)
    parts = [slice(start, start + at_once) for start in range(0, len(completed), at_once)]
    weights = [_best_weights(completed[part], table, allowed[part], check_cancelled) for part in parts]
    log_expected = np.log(np.maximum(np.concatenate(weights) @ table, TINY))
    return perfect_log_likelihood(zero_counts, float(seen.sum())) - half_deviance(completed, log_expected)


def _precision(people: Floats | float) -> Floats:
    """How near the best log-likelihood a fit can come in floating point."""
    return np.maximum(1e-3, 1e-11 * people)


def _best_weights(counts: Floats, table: Floats, allowed: Floats, check_cancelled: CheckCancelled) -> Floats:
    """People at each chance, for each row of counts, by a primal-dual interior-point method.

    At the maximum, `ratios` are observed over expected counts, and a chance holds people only where its
    `slack`, 1 − table·ratios, is zero. A step solves one system the size of the counts, however fine the
    grid. SciPy's solvers take one problem at a time, which is many times slower here.
    """
    points, cells = table.shape
    people = counts.sum(axis=1, keepdims=True)
    goal = _precision(people) / points
    weights = np.repeat(people / points, points, axis=1)
    ratios, slack = np.full(counts.shape, 0.5), 1 - 0.5 * allowed
    length = np.zeros_like(people)
    diagonal = np.arange(cells)
    for _ in range(_MAX_STEPS):
        check_cancelled()
        expected = np.maximum((weights * allowed) @ table, TINY)
        gap = (weights * slack).mean(axis=1, keepdims=True)
        infeasibility = ((counts - ratios * expected) ** 2 / (counts + 1)).sum(axis=1, keepdims=True)
        active = (gap > goal) | (infeasibility > goal * points)
        if not active.any():
            break
        # A long step shows that the path is easy here, so the next may aim further.
        target = np.maximum(gap * np.maximum(0.03, 0.6 * (1 - length)), goal / 2)
        leverage, pull = weights / slack * allowed, target / slack - weights
        system = (table.T * leverage[:, np.newaxis]) @ table
        system[:, diagonal, diagonal] = system[:, diagonal, diagonal] * (1 + 1e-14) + expected / ratios
        right = (counts + target) / ratios - expected - (pull * allowed) @ table
        ratio_step = np.linalg.solve(system, right[..., np.newaxis])[..., 0]
        slack_step = -(ratio_step @ table.T) * allowed
        weight_step = pull - leverage * slack_step
        shrinkage = np.concatenate([weight_step / weights, slack_step / slack, ratio_step / ratios], axis=1)
        length = np.where(active, 1 / np.maximum(1.0, -shrinkage.min(axis=1, keepdims=True) / 0.95), 0.0)
        weights = weights + length * weight_step
        slack = slack + length * slack_step
        ratios = ratios + length * ratio_step
    return weights * allowed
