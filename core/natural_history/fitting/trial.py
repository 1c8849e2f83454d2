"""The rows of a rounds table that a request fits, as arrays by round and entry age."""

from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.natural_history.fitting.request import FitRequest
from core.natural_history.model.life_table import LAST_AGE
from core.natural_history.rounds import RoundRow, RoundsTable
from core.numerics import Floats

MOST_CELLS = 5_000
ONSET_YEARS_BEFORE_ENTRY = 10


@dataclass(frozen=True, eq=False)
class Trial:
    """Counts are shaped (rounds, entry ages), with zeros after an age's last round. Times are in years."""

    name: str
    entry_ages: Floats
    age_labels: tuple[str, ...]
    last_rounds: np.ndarray
    screened: Floats
    screen_detected: Floats
    interval_cases: Floats
    every: float
    follow_up: float

    @property
    def mean_age(self) -> float:
        return float(np.average(self.entry_ages, weights=self.screened[0]))

    @property
    def cases(self) -> int:
        return int(self.screen_detected.sum() + self.interval_cases.sum())

    @property
    def age_range(self) -> tuple[float, float]:
        """From the first exam of the youngest to the end of follow-up of the oldest."""
        ends = self.entry_ages + (self.last_rounds - 1) * self.every + self.follow_up
        return float(self.entry_ages[0]), float(ends.max())

    @property
    def table_ages(self) -> Floats:
        """Round ages that span it: 45, 55, 65… as in Wu and Pérez, or every five years if it is narrow."""
        youngest, oldest = self.age_range
        step = 10 if oldest - youngest > 20 else 5
        first, last = np.floor((youngest - 5) / step), np.ceil((oldest - 5) / step)
        return np.unique(np.clip(5 + step * np.arange(first, last + 1), 1, LAST_AGE - 1))

    def times(self, rounds: int) -> Floats:
        """Years since entry of each exam, and of the end of follow-up."""
        exams = np.arange(rounds) * self.every
        return np.append(exams, exams[-1] + self.follow_up)

    def fixed_values(self, request: FitRequest) -> dict[str, float]:
        """The parameters that are set, not fitted."""
        default = max(float(self.entry_ages[0]) - ONSET_YEARS_BEFORE_ENTRY, 0.0)
        onset_from = default if request.onset_from is None else request.onset_from
        return {"mean_age": self.mean_age, "w_max": request.w_max, "onset_from": onset_from}


def select_trial(table: RoundsTable, request: FitRequest) -> Trial:
    name, rows = _cohort(table, request)
    attended = {row.entry_age for row in rows if row.screened}
    rows = [row for row in rows if row.entry_age in attended]
    if not any(row.screened for row in rows if row.round == 1):
        raise InputError("Nobody was screened in round 1. Fill in the number of people screened.")
    ages, column = np.unique([float(row.entry_age) for row in rows], return_inverse=True)
    numbers = np.array([row.round for row in rows], dtype=int)
    if len(ages) * numbers.max() > MOST_CELLS:
        raise InputError(
            f"{len(ages):,} entry ages by {numbers.max()} rounds are too many to fit. "
            "Group the entry ages into whole years or bands."
        )
    counts = np.zeros((numbers.max(), len(ages), 3))
    given = [(row.screened, row.screen_detected, row.interval_cases) for row in rows]
    np.add.at(counts, (numbers - 1, column), given)
    last_rounds = np.zeros(len(ages), dtype=int)
    np.maximum.at(last_rounds, column, numbers)
    screened, detected, between = np.moveaxis(counts, -1, 0)
    bands = {row.entry_age: row.band for row in rows}
    labels = tuple(bands[age] or f"{age:g}" for age in ages.tolist())
    follow_up = request.every if request.follow_up is None else request.follow_up
    trial = Trial(
        name, ages, labels, last_rounds, screened, detected, between, request.every / 12, follow_up / 12
    )
    _check(trial)
    return trial


def _cohort(table: RoundsTable, request: FitRequest) -> tuple[str, list[RoundRow]]:
    cohorts = table.cohorts
    if not request.cohort and (request.pool_cohorts or len(cohorts) == 1):
        return " and ".join(filter(None, cohorts)), list(table.rows)
    wanted = request.cohort.strip().casefold()
    alike = [name for name in cohorts if name.casefold() == wanted]
    matches = [request.cohort] if request.cohort in cohorts else alike
    if request.cohort and len(matches) == 1:
        return matches[0], [row for row in table.rows if row.cohort == matches[0]]
    held = ", ".join(f"“{name}”" for name in cohorts)
    if cohorts == ("",):
        message = f"The table has no cohort column, so no cohort “{request.cohort}”. Leave the cohort out."
    elif request.cohort:
        message = f"The table has no cohort “{request.cohort}”. Choose one of: {held}."
    else:
        message = f"The table holds the cohorts {held}. Choose one, or pool them."
    raise InputError(message, field="cohort")


def _check(trial: Trial) -> None:
    if not trial.cases:
        raise InputError(
            "These rounds have no cases, so sensitivity, onset and sojourn time cannot be estimated. "
            "Add the screen-detected and interval cases, or use a preset model."
        )
    if trial.age_range[1] > LAST_AGE:
        raise InputError(
            f"The oldest entrants would be followed to age {trial.age_range[1]:g}, and nobody reaches "
            f"{LAST_AGE}. Check the entry ages and the months between rounds.",
            field="every",
        )
    after_last = trial.interval_cases[trial.last_rounds - 1, np.arange(len(trial.entry_ages))]
    if trial.follow_up == 0 and after_last.any():
        raise InputError(
            "The last round has interval cases, but its follow-up is 0 months. Give its length.",
            field="follow_up",
        )
