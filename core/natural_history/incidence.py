"""A registry's incidence in one sex, as background to a fit."""

from dataclasses import dataclass

from core.errors import InputError
from core.natural_history.model.life_table import LAST_AGE


@dataclass(frozen=True)
class IncidenceBand:
    """From the birthday `start` up to the birthday `end`. `rate` is per person-year."""

    start: float
    end: float
    rate: float


@dataclass(frozen=True)
class Incidence:
    name: str
    bands: tuple[IncidenceBand, ...]
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not (self.bands and all(0 <= b.start < b.end <= LAST_AGE and 0 <= b.rate < 1 for b in self.bands)):
            raise InputError(
                f"{self.name} gives no incidence by age. Give a rate for each band.", field="rates"
            )
