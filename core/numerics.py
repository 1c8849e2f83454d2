"""Conventions and small statistics that every analysis shares."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Interval = tuple[float, float]
"""Lower and upper limit. An unbounded limit is infinite."""

DEFAULT_SEED = 2008
LEVEL = 0.95
TAILS = ((1 - LEVEL) / 2, (1 + LEVEL) / 2)
Z_95 = 1.959963984540054
DROP_95 = Z_95**2 / 2  # The fall in log-likelihood at the ends of a profile interval.


def highest_density_interval(draws: Floats) -> tuple[Floats, Floats]:
    """The shortest interval that holds 95% of the draws, along the first axis."""
    ordered = np.sort(draws, axis=0)
    inside = math.ceil(LEVEL * len(ordered))
    lows, highs = ordered[: len(ordered) - inside + 1], ordered[inside - 1 :]
    with np.errstate(invalid="ignore"):
        widths = np.where(np.isfinite(highs), highs - lows, np.inf)
    shortest = np.argmin(widths, axis=0)[np.newaxis]
    return np.take_along_axis(lows, shortest, 0)[0], np.take_along_axis(highs, shortest, 0)[0]


def keep_working_memory(numbers: int) -> None:
    """Stops glibc handing a batch's memory back to the system, and faulting it in again each time.

    That took up to a quarter of the time. Freeing one large block, never touched, raises the size it keeps.
    """
    np.empty(numbers)
