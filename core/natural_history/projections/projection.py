"""Lifetime chances under any exam ages, draw by draw. Outcomes, the search and exam ages are views of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.natural_history.integrals.cohort import Cohort, Yields, lives
from core.natural_history.model import Population
from core.natural_history.model.life_table import LAST_AGE
from core.natural_history.projections.estimates import Estimate, share
from core.numerics import Floats
from core.progress import Progress, part_of

_HELD_FOR_AN_EXAM = 10  # Numbers a draw, which set the size of a block.
_COST_OF_A_GRID = 100**2  # Setting one up costs about as much as a grid of 100 ages.


@dataclass(frozen=True)
class Schedule:
    """An exam every so many months from `start`, up to and including `stop`, or for life."""

    start: float
    every_months: float
    stop: float | None = None

    @property
    def count(self) -> int:
        last = min(LAST_AGE - 1e-4, LAST_AGE if self.stop is None else self.stop)
        return int((last - self.start + 1e-6) * 12 / self.every_months) + 1

    @property
    def ages(self) -> Floats:
        return self.start + np.arange(self.count) * self.every_months / 12

    @property
    def last_age(self) -> float:
        return self.start + (self.count - 1) * self.every_months / 12


class ExamSeries(NamedTuple):
    """Exam ages, and the positions of the exams after which totals are wanted."""

    ages: Floats
    stops: Sequence[int] = (-1,)


class Chances(NamedTuple):
    """For one person of a cohort. The last two are expected numbers, not chances."""

    symptom_free: Floats
    no_early_detection: Floats
    true_early_detection: Floats
    overdiagnosis: Floats
    exams: Floats
    healthy_exams: Floats

    @classmethod
    def of(cls, totals: Floats, cohort: Cohort) -> "Chances":
        """A case that would surface in life is either found early or not, whatever the schedule."""
        early, overdiagnosed, exams, healthy_exams = Yields(*totals / cohort.size)
        late = np.maximum(cohort.clinical / cohort.size - early, 0)
        symptom_free = np.maximum(1 - late - early - overdiagnosed, 0)
        return cls(symptom_free, late, early, overdiagnosed, exams, healthy_exams)


@dataclass(frozen=True)
class Outcomes:
    """The four lifetime outcomes, the exams a person can expect, and the outcomes' shares."""

    symptom_free: Estimate
    no_early_detection: Estimate
    true_early_detection: Estimate
    overdiagnosis: Estimate
    exams: Estimate
    no_early_detection_among_diagnosed: Estimate
    true_early_detection_among_diagnosed: Estimate
    overdiagnosis_among_diagnosed: Estimate
    true_early_detection_among_detected: Estimate
    overdiagnosis_among_detected: Estimate

    @classmethod
    def of(cls, chances: Chances) -> "Outcomes":
        symptom_free, late, early, overdiagnosed, exams, _ = chances
        among_diagnosed = [share(part, late + early + overdiagnosed) for part in (late, early, overdiagnosed)]
        among_detected = [share(part, early + overdiagnosed) for part in (early, overdiagnosed)]
        draws = (symptom_free, late, early, overdiagnosed, exams, *among_diagnosed, *among_detected)
        return cls(*Estimate.of_each(draws))


def totals_by_block(
    population: Population,
    series: Sequence[ExamSeries],
    cohort_ages: Sequence[float],
    attendance: float,
    progress: Progress,
) -> Iterator[tuple[list[Floats], list[Cohort]]]:
    """For each block of draws: each series' totals, shaped (Yields, stops, draws), and the cohorts."""
    ages = np.concatenate([cohort_ages, *(each.ages for each in series)])
    for block in lives(population, ages, progress, _HELD_FOR_AN_EXAM * len(ages)):
        exams = [block.grid.index(each.ages) for each in series]
        if all(tuple(each.stops) == (-1,) for each in series):
            totals = block.totals(exams, attendance)
        else:
            yields = zip(block.screen(exams, attendance), series, strict=True)
            totals = [np.cumsum(found, axis=1)[:, list(each.stops)] for found, each in yields]
        block.check_cancelled()
        yield totals, block.cohorts(cohort_ages)


def project(
    population: Population,
    series: Sequence[ExamSeries],
    cohort_ages: Sequence[float],
    attendance: float,
    progress: Progress,
) -> tuple[list[Floats], list[Cohort]]:
    """`totals_by_block` with all the draws together."""
    groups = sharing_grids(series)
    totals: dict[int, Floats] = {}
    for number, group in enumerate(groups):
        step = part_of(progress, number / len(groups), (number + 1) / len(groups))
        members = [series[place] for place in group]
        by_block = totals_by_block(population, members, cohort_ages, attendance, step)
        parts, cohort_parts = zip(*by_block, strict=True)
        for place, pieces in zip(group, zip(*parts, strict=True), strict=True):
            totals[place] = np.concatenate(pieces, axis=-1)
    cohorts = [Cohort(*np.concatenate(pieces, axis=-1)) for pieces in zip(*cohort_parts, strict=True)]
    return [totals[place] for place in range(len(series))], cohorts


def sharing_grids(series: Sequence[ExamSeries]) -> list[list[int]]:
    """Which series to take together. A grid costs the square of its ages, and a little to set up.

    Only ages in whole months can share: any others would make every span of lags different.
    """
    alone, shared = [], list[tuple[set[int], list[int]]]()
    for place, each in enumerate(series):
        months = np.rint(each.ages * 12).astype(int)
        if np.abs(each.ages * 12 - months).max() > 1e-9:
            alone.append([place])
            continue
        own = {*months.tolist(), *range((months[0] + 11) // 12 * 12, 12 * LAST_AGE, 12)}
        for ages, members in shared:
            if len(ages | own) ** 2 <= len(ages) ** 2 + len(own) ** 2 + _COST_OF_A_GRID:
                ages.update(own)
                members.append(place)
                break
        else:
            shared.append((own, [place]))
    return [members for _, members in shared] + alone
