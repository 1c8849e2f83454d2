"""Checked life tables: the chance of dying within each year of age."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.numerics import Floats

LAST_AGE = 120
"""Nobody reaches this age."""

SEX_LABELS = {"male": "Men", "female": "Women"}
SEXES = tuple(SEX_LABELS)
BOTH_SEXES = "both"


@dataclass(frozen=True)
class LifeTable:
    """`qx` runs from `first_age` to 119. Deaths are uniform within each year of age.

    `notes` say how the table was derived (the year taken, bands split, ages added), and go into
    every result that uses it.
    """

    name: str
    qx: tuple[float, ...]
    first_age: int = 0
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.first_age + len(self.qx) != LAST_AGE:
            raise InputError(f"{self.name}: give one qx for each age from {self.first_age} to 119.")
        for age, chance in enumerate(self.qx, self.first_age):
            if not 0 <= chance <= 1:
                raise InputError(f"{self.name}: qx at age {age} is {chance:g}. Give a number from 0 to 1.")

    def survival(self, ages: Floats | float) -> Floats:
        """The chance of reaching each age, for someone alive at `first_age`."""
        alive = np.concatenate([[1.0], np.cumprod(1 - np.array(self.qx[:-1])), [0.0]])
        return np.asarray(np.interp(ages, np.arange(self.first_age, LAST_AGE + 1), alive))

    @property
    def life_expectancy(self) -> float | None:
        """At birth, so a table that starts later has none."""
        if self.first_age > 0:
            return None
        return float(self.survival(np.arange(LAST_AGE) + 0.5).sum())


@dataclass(frozen=True)
class LifeTables:
    """What one source holds, keyed "male", "female", or "both" for a table that names no sex."""

    name: str
    by_sex: Mapping[str, LifeTable]

    def for_sex(self, sex: str) -> LifeTable:
        table = self.by_sex.get(sex) or self.by_sex.get(BOTH_SEXES)
        if table is None:
            held = " and ".join(self.by_sex)
            raise InputError(f"{self.name} has only a {held} life table. Supply a {sex} one.", field="sex")
        return table
