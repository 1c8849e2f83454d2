"""The search for a profile-likelihood interval of the zero count.

A `Profile` says which zero counts it wants next and is told their log-likelihoods, so that the caller
can fit many of them, even of several profiles, in one vectorised step.
"""

import math

import numpy as np

from core.missed.likelihood import MAX_MISSED_PER_FOUND
from core.numerics import DROP_95, Z_95, Floats, Interval

MAX_ROUNDS = 30
_TOLERANCE = 0.004  # In log-likelihood: a thousandth of the interval's half-width.
_NARROWEST = 1e-9  # Positions closer than this count as one, which ends a search at a jump.


class Profile:
    """Positions are log(1 + zero count), in which the root of the deviance is nearly straight."""

    def __init__(self, observed: float, *, seek_upper: bool = True) -> None:
        self.farthest = observed * MAX_MISSED_PER_FOUND
        self._seek_upper = seek_upper
        self._positions: Floats = np.empty(0)
        self._log_likelihoods: Floats = np.empty(0)

    @property
    def maximum(self) -> float:
        return float(self._log_likelihoods.max())

    def add(self, zero_counts: Floats, log_likelihoods: Floats) -> None:
        positions = np.concatenate([self._positions, np.log1p(zero_counts)])
        values = np.concatenate([self._log_likelihoods, log_likelihoods])
        order = np.lexsort((-values, positions))
        distinct = order[np.diff(positions[order], prepend=-1.0) > _NARROWEST / 100]
        self._positions, self._log_likelihoods = positions[distinct], values[distinct]

    def wanted(self) -> Floats:
        """The zero counts to try next; none once the maximum and both limits are found."""
        first, last = self._inside()
        positions = self._near_maximum()
        if first > 0:
            positions += self._near_limit(first, first - 1)
        if last < len(self._positions) - 1:
            positions += self._near_limit(last, last + 1) if self._seek_upper else []
        elif self._seek_upper or self._log_likelihoods[-1] == self.maximum:
            positions += self._farther()
        return np.expm1(positions)

    def interval(self) -> Interval:
        """From the lowest to the highest zero count that the data allow, across any gap between."""
        first, last = self._inside()
        low = math.expm1(self._crossing(first, first - 1)) if first > 0 else 0.0
        if last == len(self._positions) - 1:
            return low, math.inf
        return low, math.expm1(self._crossing(last, last + 1))

    def _inside(self) -> tuple[int, int]:
        inside = np.flatnonzero(self._log_likelihoods >= self.maximum - DROP_95)
        return int(inside[0]), int(inside[-1])

    def _crossing(self, inner: int, outer: int) -> float:
        near, far = (math.sqrt(2 * (self.maximum - self._log_likelihoods[end])) for end in (inner, outer))
        share = min(1.0, max(0.0, (Z_95 - near) / max(far - near, _NARROWEST)))
        return float(self._positions[inner] + share * (self._positions[outer] - self._positions[inner]))

    def _near_limit(self, inner: int, outer: int) -> list[float]:
        start, end = self._positions[inner], self._positions[outer]
        above, below = (abs(self._log_likelihoods[each] - self.maximum + DROP_95) for each in (inner, outer))
        if min(above, below) < _TOLERANCE or max(above, below) < 25 * _TOLERANCE:
            return []
        if abs(end - start) < _NARROWEST:
            return []
        guess = self._crossing(inner, outer)
        return [guess, guess + 0.15 * (start - guess), guess + 0.15 * (end - guess), (start + end) / 2]

    def _near_maximum(self) -> list[float]:
        best = int(self._log_likelihoods.argmax())
        middle = min(max(best, 1), len(self._positions) - 2)
        left, centre, right = self._positions[middle - 1 : middle + 2].tolist()
        drops = (self.maximum - self._log_likelihoods[middle - 1 : middle + 2]).tolist()
        if right - left < _NARROWEST:
            return []
        slope = (drops[1] - drops[0]) / (centre - left)
        curvature = ((drops[2] - drops[1]) / (right - centre) - slope) / (right - left)
        vertex = min(right, max(left, (left + centre - slope / curvature) / 2)) if curvature > 0 else centre
        gain = -(drops[0] + (vertex - left) * (slope + curvature * (vertex - centre)))
        if gain < _TOLERANCE / 2 and max(drops) < 0.5:
            return []
        return [vertex, (left + centre) / 2, (centre + right) / 2]

    def _farther(self) -> list[float]:
        end, limit = float(self._positions[-1]), math.log1p(self.farthest)
        return [min(end + step, limit) for step in (0.5, 2.0)] if end < limit - _NARROWEST else []
