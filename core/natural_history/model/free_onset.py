"""An onset curve of any shape and with no ceiling."""

from typing import NamedTuple

import numpy as np

from core.natural_history.model.families import PER_THOUSAND, Meaning, Onset, Parameter, Values
from core.numerics import Floats, Interval

KNOTS = np.arange(10, 101, 10)
LOG_HAZARDS = tuple(f"log_hazard_{age}" for age in KNOTS)
_EDGES = np.append(0, KNOTS)
SECOND_DIFFERENCE_SD = 0.5  # Of the log hazard. Real curves bend by up to about 1 between decades.
_RISE, _RISE_SD = 0.6, 0.6  # Of the log hazard in a decade. Most cancers are between level and 6 times.
_YEARS_BEFORE_DATA = 10  # The onsets that a first exam finds.
_LOG_HAZARD_LIMITS = (-40, 5)  # Beyond these nobody, or everybody, has an onset.
_FLAT = 1e-12  # Stands for a slope of zero, by which the cumulative hazard would divide.


class _Hazard(NamedTuple):
    at_age: Floats
    cumulative: Floats


class FreeOnset(Onset):
    """The log of the hazard is linear between the knots, and level outside them."""

    key, label = "free", "Free curve"
    starts_smoothly, is_compared = True, False
    parameters = tuple(
        Parameter(
            name,
            f"Log of the onset hazard at {age}",
            meaning=Meaning(f"Onsets per 1,000 a year at {age}", PER_THOUSAND, (0.005, 200), (0.000001, 500)),
        )
        for name, age in zip(LOG_HAZARDS, KNOTS, strict=True)
    )

    def density(self, p: Values, age: Floats) -> Floats:
        hazard = _hazard(p, age)
        return hazard.at_age * np.exp(-hazard.cumulative)

    def cumulative(self, p: Values, age: Floats) -> Floats:
        return -np.expm1(-_hazard(p, age).cumulative)

    def unfitted(self, ages: Interval) -> tuple[str, ...]:
        first = np.clip(np.searchsorted(KNOTS, ages[0] - _YEARS_BEFORE_DATA, "right") - 1, 0, len(KNOTS) - 3)
        last = max(np.searchsorted(KNOTS, ages[1]), first + 2)
        return (*LOG_HAZARDS[:first], *LOG_HAZARDS[last + 1 :])

    def completed(self, p: Values) -> Values:
        """The curve falls into youth as it begins, and its last slope halves in each decade of old age."""
        first = next(place for place, name in enumerate(LOG_HAZARDS) if name in p)
        logs = [p[name] for name in LOG_HAZARDS if name in p]
        for _ in range(first):
            logs.insert(0, logs[0] - np.maximum(logs[1] - logs[0], 0))
        while len(logs) < len(KNOTS):
            logs.append(logs[-1] + (logs[-1] - logs[-2]) / 2)
        return {**p, **dict(zip(LOG_HAZARDS, logs, strict=True))}

    def roughness(self, p: Values) -> Floats:
        logs = np.column_stack([p[name] for name in LOG_HAZARDS if name in p])
        rise = np.diff(logs).mean(axis=1, keepdims=True)
        return np.hstack([np.diff(logs, 2) / SECOND_DIFFERENCE_SD, (rise - _RISE) / _RISE_SD])


def _hazard(p: Values, age: Floats) -> _Hazard:
    logs = np.column_stack([np.ravel(p[name]) for name in (LOG_HAZARDS[0], *LOG_HAZARDS)])
    logs = np.clip(logs, *_LOG_HAZARD_LIMITS)
    widths = np.diff(_EDGES)
    slopes = np.pad(np.diff(logs) / widths, ((0, 0), (0, 1)))
    slopes[np.abs(slopes) < _FLAT] = _FLAT
    at_edges = np.exp(logs)
    scales = at_edges / slopes
    before = np.pad(np.cumsum(scales[:, :-1] * np.expm1(slopes[:, :-1] * widths), axis=1), ((0, 0), (1, 0)))
    segment = np.searchsorted(KNOTS, age, "right")
    growth = np.expm1(slopes[:, segment] * (age - _EDGES[segment]))
    return _Hazard(at_edges[:, segment] * (1 + growth), before[:, segment] + scales[:, segment] * growth)
