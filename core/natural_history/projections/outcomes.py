"""The four lifetime outcomes of Wu and Pérez under regular schedules."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from core.errors import InputError, check_range
from core.natural_history.model import Population
from core.natural_history.model.life_table import LAST_AGE
from core.natural_history.projections.checks import (
    check_age,
    check_attendance,
    check_list,
    check_months,
    check_order,
)
from core.natural_history.projections.projection import Chances, Outcomes, Schedule, Series, project
from core.progress import Progress, no_progress, part_of

MOST_DRAWS = 20_000


@dataclass(frozen=True)
class OutcomesRequest:
    """Every start age is paired with every interval. With no `cohort_age` each start has its own cohort."""

    starts: tuple[float, ...] = (40, 50, 60)
    every_months: tuple[float, ...] = (12, 18, 24)
    stop: float | None = None
    cohort_age: float | None = None
    attendance: float = 1.0

    def __post_init__(self) -> None:
        check_list("starts", "Start ages", self.starts, 1, 12)
        check_list("every_months", "Months between exams", self.every_months, 1, 12)
        for start in self.starts:
            check_age("starts", "A start age", start)
        for months in self.every_months:
            check_months("every_months", "The number of months between exams", months)
        if self.stop is not None:
            check_range("stop", "The stop age", self.stop, 0, LAST_AGE)
            check_order("stop", "The stop age", self.stop, "a start age", max(self.starts))
        if self.cohort_age is not None:
            check_age("cohort_age", "The cohort age", self.cohort_age)
            check_order("cohort_age", "A start age", min(self.starts), "the cohort age", self.cohort_age)
        check_attendance(self.attendance)

    @property
    def schedules(self) -> list[Schedule]:
        return [Schedule(start, months, self.stop) for start in self.starts for months in self.every_months]

    @property
    def common_cohort_age(self) -> float:
        """The age of the one cohort on which start ages are compared."""
        return min(self.starts) if self.cohort_age is None else self.cohort_age


@dataclass(frozen=True)
class ScheduleOutcomes:
    """`outcomes` are of the cohort that was asked for, and `on_common_cohort` of the one all share."""

    sex: str
    schedule: Schedule
    cohort_age: float
    outcomes: Outcomes
    on_common_cohort: Outcomes


@dataclass(frozen=True)
class OutcomesResult:
    populations: tuple[Population, ...]
    request: OutcomesRequest
    schedules: tuple[ScheduleOutcomes, ...]


def lifetime_outcomes(
    populations: Sequence[Population], request: OutcomesRequest, progress: Progress = no_progress
) -> OutcomesResult:
    """For one population, or for men and women side by side."""
    if not populations or len({each.sex for each in populations}) < len(populations):
        raise InputError("Give one population, or one for each sex.", field="sex")
    used = tuple(replace(each, model=each.model.thinned(MOST_DRAWS)) for each in populations)
    rows: list[ScheduleOutcomes] = []
    for number, population in enumerate(used):
        rows += _outcomes(
            population, request, part_of(progress, number / len(used), (number + 1) / len(used))
        )
    return OutcomesResult(used, request, tuple(rows))


def _outcomes(population: Population, request: OutcomesRequest, progress: Progress) -> list[ScheduleOutcomes]:
    common = request.common_cohort_age
    population.check_age(common, "starts" if request.cohort_age is None else "cohort_age")
    population.check_age(max(request.starts), "starts")
    ages = list(request.starts) if request.cohort_age is None else [common]
    series = [Series(schedule.ages) for schedule in request.schedules]
    totals, cohorts = project(population, series, ages, request.attendance, progress)
    cohort_at = dict(zip(ages, cohorts, strict=True))
    rows = []
    for schedule, total in zip(request.schedules, totals, strict=True):
        progress(1, "Summarising the draws")
        own = schedule.start if request.cohort_age is None else common
        on = {age: Outcomes.of(Chances.of(total[:, 0], cohort_at[age])) for age in {own, common}}
        rows.append(ScheduleOutcomes(population.sex, schedule, own, on[own], on[common]))
    return rows
