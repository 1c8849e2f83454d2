"""The parameter sets whose likelihood is near the maximum, and how far a quantity ranges over them.

That range is the profile-likelihood interval. It needs no Hessian, so it survives a singular one.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from core.natural_history.fitting.likelihood import DIFFERENCE, Likelihood, neighbours
from core.natural_history.fitting.optimiser import maximise
from core.numerics import DROP_95, Floats, Interval

SLACK = 1.001  # A constrained search ends on the edge only to within its tolerance.
ATTEMPTS = 4
PROBE_DISTANCES = np.array([0.04, 0.3, 1.0])  # Beyond a range, as shares of it. The limit is probed too.
Measure = Callable[[Floats], Floats]
"""A quantity at each of some points, on the whole line."""

Side = tuple[int, int]
"""A parameter's index, and -1 for the low end of its range or 1 for the high."""


class _Around(NamedTuple):
    """The quantity at a point, the room left in the likelihood there, and their gradients."""

    value: float
    room: float
    value_gradient: Floats
    room_gradient: Floats


class Region:
    """Remembers every point that its searches found inside, so each starts from the furthest so far."""

    def __init__(self, likelihood: Likelihood, maxima: Floats, log_likelihoods: Floats) -> None:
        self._likelihood, self._space = likelihood, likelihood.space
        self.points, self.log_likelihoods = maxima, log_likelihoods
        self.maximum = float(log_likelihoods[0])
        self.outermost = [maxima[0]]
        """The points at which a quantity reached an end of its 95% range."""

    def span(self, measure: Measure, drop: float = DROP_95) -> Interval:
        """The range over the points found so far."""
        values = measure(self._inside(drop))
        return float(values.min()), float(values.max())

    def explore(self, measure: Measure, ends: Interval, drop: float = DROP_95) -> None:
        """Pushes the quantity down and up, as far as the likelihood or its `ends` allow."""
        self._push(lambda points: -measure(points), -ends[0], drop)
        self._push(measure, ends[1], drop)

    def probe(self, sides: list[Side], rng: np.random.Generator) -> list[Side]:
        """Holds each parameter beyond its range so far and fits the rest. Returns the ranges that grew.

        With few cases the region has long arms and islands, which no local search would find.
        """
        before = self._extents()
        starts = [self._probe_starts(side, rng) for side in sides]
        axes = np.repeat([index for index, _ in sides], [len(each) for each in starts])
        if not axes.size:
            return []
        held = axes[:, np.newaxis] == np.arange(len(self._space))
        goal = self.maximum - DROP_95
        self._remember(*maximise(self._likelihood, np.vstack(starts), 0.01, 25, held=held, goal=goal))
        after = self._extents()
        return [side for side in before if after[side] > before[side] + 1e-3]

    def _extents(self) -> dict[Side, float]:
        return {
            (index, sign): float((sign * column).max())
            for index, column in enumerate(self.points.T)
            for sign in (-1, 1)
        }

    def _probe_starts(self, side: Side, rng: np.random.Generator) -> Floats:
        space, (index, sign) = self._space, side
        column = self.points[:, index]
        furthest = self.points[(sign * column).argmax()]
        beyond = furthest[index] + sign * np.append(PROBE_DISTANCES * np.ptp(column), np.inf)
        places = np.unique(np.clip(beyond, space.low[index], space.high[index]))
        places = places[np.abs(places - furthest[index]) > 1e-3]
        others = self.points[rng.integers(len(self.points), size=len(places))]
        known = self._off_plateau(np.vstack([np.tile(furthest, (len(places), 1)), others]))
        starts = np.vstack([known, space.draw_prior(len(places), rng)])
        starts[:, index] = np.tile(places, 3)
        return space.clip(starts)

    def _off_plateau(self, points: Floats) -> Floats:
        """Far out, as at a sensitivity of 0.99999, the likelihood is level and a search cannot leave."""
        space = self._space
        far = np.abs(points - space.prior_mean) > 3 * space.prior_sd
        nearer = space.prior_mean + np.sign(points - space.prior_mean) * 2 * space.prior_sd
        return np.where(far, nearer, points)

    def _inside(self, drop: float) -> Floats:
        return self.points[self.log_likelihoods >= self.maximum - drop * SLACK]

    def _furthest(self, measure: Measure, drop: float) -> tuple[Floats, float]:
        inside = self._inside(drop)
        values = measure(inside)
        return inside[values.argmax()], float(values.max())

    def _push(self, measure: Measure, end: float, drop: float) -> None:
        point, reached = self._furthest(measure, drop)
        for _ in range(ATTEMPTS):
            if reached >= end - 1e-6:
                break
            settled, before = self._search(measure, point, drop), reached
            point, reached = self._furthest(measure, drop)
            if settled or reached - before < 1e-4:
                break
        if drop == DROP_95:
            inward = self._off_plateau(point)
            if reached < end - 1e-6 and (inward != point).any():
                self._search(measure, inward, drop)
                point, _ = self._furthest(measure, drop)
            self.outermost.append(point)

    def _search(self, measure: Measure, start: Floats, drop: float) -> bool:
        """One constrained search, in coordinates that make the region round near `start`."""
        space = self._space
        _, (information,) = self._likelihood.gradient_and_information(start[np.newaxis])
        curvatures, axes = np.linalg.eigh(information)
        unit = axes / np.sqrt(np.abs(curvatures) / drop + 2)
        stretch = space.prior_sd[:, np.newaxis] * unit

        @lru_cache(maxsize=1)
        def around(step: tuple[float, ...]) -> _Around:
            stack = neighbours(space.clip(start + stretch @ step)[np.newaxis], space.prior_sd)
            log_likelihoods = self._likelihood(stack)
            self._remember(stack[:1], log_likelihoods[:1])
            values = np.array([measure(stack), (log_likelihoods - self.maximum) / drop + 1])
            return _Around(*values[:, 0], *(values[:, 1:] - values[:, :1]) / DIFFERENCE @ unit)

        origin = np.zeros(len(space))
        slope = float(np.linalg.norm(around(tuple(origin)).value_gradient))
        if slope < 1e-9:
            return True
        gaps, walls = np.concatenate([start - space.low, space.high - start]), np.vstack([stretch, -stretch])
        from scipy.optimize import minimize  # Here, since it would slow the window's start by a sixth.

        found = minimize(
            lambda step: -around(tuple(step)).value / slope,
            origin,
            jac=lambda step: -around(tuple(step)).value_gradient / slope,
            method="SLSQP",
            constraints={
                "type": "ineq",
                "fun": lambda step: np.append(gaps + walls @ step, around(tuple(step)).room),
                "jac": lambda step: np.vstack([walls, around(tuple(step)).room_gradient]),
            },
            options={"maxiter": 40, "ftol": 5e-4},
        )
        if not found.success and np.isfinite(found.x).all():
            # A search that gave up outside the region may have passed through new parts of it.
            way = space.clip(start + np.outer(0.6 ** np.arange(12), stretch @ found.x))
            self._remember(way, self._likelihood(way))
        # After a long way the coordinates no longer suit, and the search may have stopped early.
        return bool(found.success and np.linalg.norm(found.x) < 3)

    def _remember(self, points: Floats, log_likelihoods: Floats) -> None:
        inside = log_likelihoods >= self.maximum - DROP_95 * SLACK
        if inside.any():
            self.points = np.vstack([self.points, points[inside]])
            self.log_likelihoods = np.append(self.log_likelihoods, log_likelihoods[inside])
