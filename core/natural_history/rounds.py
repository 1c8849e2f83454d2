"""A centre's checked table of screening rounds."""

from dataclasses import dataclass

from core.errors import InputError


@dataclass(frozen=True)
class RoundRow:
    """One round of the people who entered at one age.

    A band of entry ages stands for its midpoint: 50–59 has `entry_age` 55 and `band` "50–59".
    """

    entry_age: float
    round: int
    screened: int
    screen_detected: int
    interval_cases: int
    cohort: str = ""
    band: str = ""


@dataclass(frozen=True)
class RoundsTable:
    rows: tuple[RoundRow, ...]

    @property
    def cohorts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(row.cohort for row in self.rows))

    def __post_init__(self) -> None:
        if not self.rows:
            raise InputError("The table has no rounds. Add a row for each entry age and round.")
