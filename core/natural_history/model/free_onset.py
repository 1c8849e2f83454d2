"""An onset curve of any shape and with no ceiling, which is calibrated to a registry's rates."""

from typing import NamedTuple

import numpy as np

from core.natural_history.model.families import Onset, Parameter, Values
from core.numerics import Floats

KNOTS = np.arange(10, 101, 10)
LOG_HAZARDS = tuple(f"log_hazard_{age}" for age in KNOTS)
_EDGES = np.append(0, KNOTS)
_FLAT = 1e-12  # Stands for a slope of zero, by which the cumulative hazard would divide.


class _Hazard(NamedTuple):
    at_age: Floats
    cumulative: Floats


class FreeOnset(Onset):
    """The log of the hazard is linear between the knots, and level outside them."""

    key, label = "free", "Free curve"
    is_fitted = False
    parameters = tuple(
        Parameter(name, f"Log of the onset hazard at {age}", -40, 5)
        for name, age in zip(LOG_HAZARDS, KNOTS, strict=True)
    )

    def density(self, p: Values, age: Floats) -> Floats:
        hazard = _hazard(p, age)
        return hazard.at_age * np.exp(-hazard.cumulative)

    def cumulative(self, p: Values, age: Floats) -> Floats:
        return -np.expm1(-_hazard(p, age).cumulative)


def _hazard(p: Values, age: Floats) -> _Hazard:
    logs = np.column_stack([np.ravel(p[name]) for name in (LOG_HAZARDS[0], *LOG_HAZARDS)])
    widths = np.diff(_EDGES)
    slopes = np.pad(np.diff(logs) / widths, ((0, 0), (0, 1)))
    slopes[np.abs(slopes) < _FLAT] = _FLAT
    at_edges = np.exp(logs)
    scales = at_edges / slopes
    before = np.pad(np.cumsum(scales[:, :-1] * np.expm1(slopes[:, :-1] * widths), axis=1), ((0, 0), (1, 0)))
    segment = np.searchsorted(KNOTS, age, "right")
    growth = np.expm1(slopes[:, segment] * (age - _EDGES[segment]))
    return _Hazard(at_edges[:, segment] * (1 + growth), before[:, segment] + scales[:, segment] * growth)
