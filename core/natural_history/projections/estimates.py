"""A quantity summarised over a model's draws."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.numerics import Floats, Interval, highest_density_interval

BOX_LEVELS = (0.025, 0.25, 0.5, 0.75, 0.975)


@dataclass(frozen=True)
class Estimate:
    """The mean over the draws, their 95% highest-density interval, and their quantiles at BOX_LEVELS.

    One draw gives no interval and no box. A share of nobody has no mean either.
    """

    mean: float | None
    interval: Interval | None = None
    box: tuple[float, ...] | None = None

    @classmethod
    def of(cls, draws: Floats) -> "Estimate":
        """Draws in which the quantity is undefined (NaN) are left out."""
        ordered = np.sort(draws[~np.isnan(draws)])
        if len(ordered) < 2:
            return cls(float(ordered[0]) if len(ordered) else None)
        return cls._of_ordered(ordered[np.newaxis])[0]

    @classmethod
    def of_each(cls, quantities: Sequence[Floats]) -> list["Estimate"]:
        """`of` for several quantities, which is faster together unless some draws must be left out."""
        ordered = np.sort(quantities)
        if ordered.shape[1] < 2 or np.isnan(ordered[:, -1]).any():
            return [cls.of(each) for each in ordered]
        return cls._of_ordered(ordered)

    @classmethod
    def _of_ordered(cls, ordered: Floats) -> list["Estimate"]:
        """From rows of two or more rising draws."""
        lows, highs = highest_density_interval(ordered.T)
        levels = np.linspace(0, 1, ordered.shape[1])
        return [
            cls(mean, (low, high), tuple(np.interp(BOX_LEVELS, levels, row).tolist()))
            for row, mean, low, high in zip(
                ordered, ordered.mean(axis=1).tolist(), lows.tolist(), highs.tolist(), strict=True
            )
        ]

    def negated(self) -> "Estimate":
        return Estimate(self.mean and -self.mean, self.interval and (-self.interval[1], -self.interval[0]))


@dataclass(frozen=True, eq=False)
class Curve:
    """The mean of a curve over the draws, and its pointwise 95% band if there are several."""

    mean: Floats
    band: tuple[Floats, Floats] | None = None

    @classmethod
    def of(cls, values: Floats) -> "Curve":
        """From values shaped (points, draws)."""
        return cls(values.mean(axis=1), highest_density_interval(values.T) if values.shape[1] > 1 else None)

    def at(self, points: np.ndarray) -> "Curve":
        return Curve(self.mean[points], self.band and (self.band[0][points], self.band[1][points]))


def share(part: Floats, whole: Floats, undefined: float = np.nan) -> Floats:
    """part ÷ whole, unless the whole is too small to tell from rounding error."""
    return np.clip(np.divide(part, whole, out=np.full_like(part, undefined), where=whole > 1e-13), 0, 1)
