"""The checked tables of a programme: stages, a registry's rates, and people by age."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from core.natural_history.model.life_table import BOTH_SEXES, LAST_AGE

PER_PERSON_YEARS = 100_000


@dataclass(frozen=True)
class Stage:
    """Its share of the cases found from symptoms and at an exam, and its survival from the cancer."""

    name: str
    clinical: float
    screen: float
    survival: tuple[float, ...]


@dataclass(frozen=True)
class StageTable:
    """Each stage's survival is given at these `years` after diagnosis."""

    name: str
    years: tuple[float, ...]
    stages: tuple[Stage, ...]


@dataclass(frozen=True)
class AgeBand:
    """From the birthday `start` up to the birthday `end`: 50–54 ends at 55, and 85+ at LAST_AGE."""

    sex: str
    start: int
    end: int

    @property
    def label(self) -> str:
        if self.end == LAST_AGE:
            return f"{self.start}+"
        return str(self.start) if self.end == self.start + 1 else f"{self.start}-{self.end - 1}"


@dataclass(frozen=True)
class RateBand(AgeBand):
    """Per 100,000 person-years. None is not known, as when a registry suppresses a small count."""

    incidence: float | None
    mortality: float | None = None


@dataclass(frozen=True)
class RateTable:
    """`notes` say how it was derived, such as the cancer and years taken, and go into every result."""

    name: str
    bands: tuple[RateBand, ...]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class PopulationBand(AgeBand):
    people: float


@dataclass(frozen=True)
class PopulationTable:
    name: str
    bands: tuple[PopulationBand, ...]


SomeBand = TypeVar("SomeBand", bound=AgeBand)


def bands_of(bands: Sequence[SomeBand], sex: str) -> list[SomeBand]:
    """By age: those of that sex or, if there are none, those that name no sex."""
    own = [band for band in bands if band.sex == sex] or [band for band in bands if band.sex == BOTH_SEXES]
    return sorted(own, key=lambda band: band.start)
