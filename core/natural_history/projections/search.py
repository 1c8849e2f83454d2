"""Searches the regular schedules, on one cohort, for the most true early detections."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from core.frontier import convex_frontier, efficient
from core.natural_history.model import Population
from core.natural_history.projections.estimates import Estimate
from core.natural_history.projections.projection import (
    Chances,
    ExamSeries,
    Schedule,
    project,
    totals_by_block,
)
from core.natural_history.projections.search_request import SearchRequest
from core.numerics import Flags, Floats
from core.progress import Progress, no_progress, part_of

MOST_DRAWS = 4_000
_ROUNDING = 1e-9  # Relative. Rounding error must not let the current schedule beat itself.


@dataclass(frozen=True)
class ScheduleMeasures:
    """Per person of the cohort, over a lifetime."""

    exams: Estimate
    true_early_detection: Estimate
    overdiagnosis: Estimate
    no_early_detection: Estimate
    false_alarms: Estimate
    cost: Estimate


MEASURES = tuple(field.name for field in fields(ScheduleMeasures))
ByMeasure = dict[str, Floats]


@dataclass(frozen=True)
class RatedSchedule:
    """A schedule, whose `stop` is the age at its last exam.

    `change` is from the current schedule, taken draw by draw. `chance_finds_more` is the share of the
    draws in which it has more true early detections than that schedule.
    """

    schedule: Schedule
    measures: ScheduleMeasures
    change: ScheduleMeasures | None
    chance_finds_more: float | None


@dataclass(frozen=True)
class FrontierStep:
    """A corner of the frontier, and the exams that each true early detection beyond the last corner takes."""

    option: RatedSchedule
    exams_per_extra_detection: float


@dataclass(frozen=True, eq=False)
class SearchResult:
    """`means` holds each of MEASURES for every schedule `searched`.

    `best` is the best within the limits; `unmet` names the limits that no schedule meets. `better`
    finds more than the current schedule with no more exams, and `leaner` as many with fewer.
    """

    population: Population
    request: SearchRequest
    searched: tuple[Schedule, ...]
    means: ByMeasure
    frontier: tuple[RatedSchedule, ...]
    steps: tuple[FrontierStep, ...]
    best: RatedSchedule | None
    unmet: tuple[str, ...]
    current: RatedSchedule | None
    better: RatedSchedule | None
    leaner: RatedSchedule | None

    @property
    def recommended(self) -> RatedSchedule | None:
        limited = self.request.max_exams is not None or self.request.budget is not None
        return self.best if limited else self.better

    @property
    def edges(self) -> tuple[str, ...]:
        """The ends of the ranges on which the recommended schedule lies, where a range could be wider."""
        if self.recommended is None:
            return ()
        request, schedule = self.request, self.recommended.schedule
        last, months = schedule.ages[-1], schedule.every_months
        starts, intervals = request.starts, request.intervals
        ends = {
            "earliest start": request.cohort_age + 1 <= schedule.start == starts[0] < starts[-1],
            "latest start": schedule.start == starts[-1] > starts[0],
            "earliest stop": last <= request.stop_from < request.stop_to,
            "latest stop": schedule.count > 1 and last + months / 12 > request.stop_to > request.stop_from,
            "shortest interval": schedule.count > 1 and months == intervals[0] < intervals[-1],
            "longest interval": schedule.count > 1 and months == intervals[-1] > intervals[0],
        }
        return tuple(end for end, reached in ends.items() if reached)


def search_schedules(
    population: Population, request: SearchRequest, progress: Progress = no_progress
) -> SearchResult:
    """Ranks every schedule on its mean over the draws, then works out intervals for those that matter."""
    population = replace(population, model=population.model.thinned(MOST_DRAWS))
    population.check_age(request.cohort_age, "cohort_age")
    population.check_age(request.starts[-1], "start_to")
    if request.current:
        population.check_age(request.current.start, "current_start")
    searched = _schedules(request)
    means = _means(population, request, searched, part_of(progress, 0, 0.65))
    exams, early = means["exams"], means["true_early_detection"]
    frontier = efficient(exams, early).tolist()
    within = _within_limits(request, means)
    best = _most(exams, early, np.logical_and.reduce(list(within.values()))) if within else None

    chosen = sorted({*frontier, *([] if best is None else [best])})
    listed = [searched[each] for each in chosen] + ([request.current] if request.current else [])
    draws = _draws(population, request, listed, part_of(progress, 0.65, 0.9))
    baseline = draws[-1] if request.current else None
    rated = _rated(listed, draws, baseline, part_of(progress, 0.9, 1))
    rated_at: dict[int | None, RatedSchedule] = dict(zip(chosen, rated, strict=False))
    better, leaner = (None, None) if baseline is None else _improvements(frontier, exams, early, baseline)
    return SearchResult(
        population,
        request,
        tuple(searched),
        means,
        tuple(rated_at[each] for each in frontier),
        tuple(FrontierStep(rated_at[corner], price) for corner, price in _corners(exams, early)),
        rated_at.get(best),
        () if best is not None else tuple(n for n, met in within.items() if not met.any()) or tuple(within),
        replace(rated[-1], change=None, chance_finds_more=None) if request.current else None,
        rated_at.get(better),
        rated_at.get(leaner),
    )


def _schedules(request: SearchRequest) -> list[Schedule]:
    """A lone exam is the same schedule at any interval, and is listed once."""
    distinct = {
        (start, months if last else 0, last): Schedule(start, months, start + last * months / 12)
        for start in request.starts
        for months in request.intervals
        for last in request.last_exams(start, months)
    }
    return list(distinct.values())


def _as_series(schedules: Sequence[Schedule]) -> tuple[list[ExamSeries], np.ndarray]:
    """Schedules that differ only in their stop are one series. Also gives where each schedule ends up."""
    members: dict[tuple[float, float], list[int]] = defaultdict(list)
    for place, schedule in enumerate(schedules):
        members[schedule.start, schedule.every_months].append(place)
    series = []
    for places in members.values():
        longest = max((schedules[place] for place in places), key=lambda each: each.count)
        series.append(ExamSeries(longest.ages, [schedules[place].count - 1 for place in places]))
    return series, np.argsort(np.concatenate(list(members.values())))


def _measures(request: SearchRequest, chances: Chances) -> Floats:
    """Shaped (MEASURES, schedules, draws). Every positive exam, true or false, is followed up."""
    early, overdiagnosed = chances.true_early_detection, chances.overdiagnosis
    false_alarms = (1 - request.specificity) * chances.healthy_exams
    cost = request.exam_cost * chances.exams + request.follow_up_cost * (false_alarms + early + overdiagnosed)
    return np.stack([chances.exams, early, overdiagnosed, chances.no_early_detection, false_alarms, cost])


def _by_measure(rows: Floats) -> ByMeasure:
    return dict(zip(MEASURES, rows, strict=True))


def _means(
    population: Population, request: SearchRequest, schedules: list[Schedule], progress: Progress
) -> ByMeasure:
    series, order = _as_series(schedules)
    sums = np.zeros((len(MEASURES), len(schedules)))
    by_block = totals_by_block(population, series, [request.cohort_age], request.attendance, progress)
    for totals, (cohort,) in by_block:
        sums += _measures(request, Chances.of(np.concatenate(totals, axis=1), cohort)).sum(axis=-1)
    return _by_measure(sums[:, order] / len(population.model))


def _draws(
    population: Population, request: SearchRequest, schedules: list[Schedule], progress: Progress
) -> list[Floats]:
    """For each schedule, its MEASURES in each draw."""
    series, order = _as_series(schedules)
    totals, (cohort,) = project(population, series, [request.cohort_age], request.attendance, progress)
    each = [total[:, stop] for total in totals for stop in range(total.shape[1])]
    return [_measures(request, Chances.of(each[place], cohort)) for place in order]


def _rated(
    schedules: list[Schedule], draws: list[Floats], baseline: Floats | None, progress: Progress
) -> list[RatedSchedule]:
    rated = []
    for done, (schedule, values) in enumerate(zip(schedules, draws, strict=True)):
        progress(done / len(schedules), "Summarising the draws")
        change, chance = None, None
        if baseline is not None:
            change = ScheduleMeasures(*map(Estimate.of, values - baseline))
            gain = _by_measure(values - baseline)["true_early_detection"]
            chance = float(np.mean(gain > 0)) if len(gain) > 1 else None
        rated.append(RatedSchedule(schedule, ScheduleMeasures(*map(Estimate.of, values)), change, chance))
    return rated


def _within_limits(request: SearchRequest, means: ByMeasure) -> dict[str, Flags]:
    limits = {"max_exams": (request.max_exams, means["exams"]), "budget": (request.budget, means["cost"])}
    return {name: reached <= limit for name, (limit, reached) in limits.items() if limit is not None}


def _most(exams: Floats, early: Floats, allowed: Flags) -> int | None:
    """The allowed schedule with the most true early detections and, among equals, the fewest exams."""
    places = np.flatnonzero(allowed)
    return int(places[efficient(exams[places], early[places])[-1]]) if len(places) else None


def _improvements(
    frontier: list[int], exams: Floats, early: Floats, baseline: Floats
) -> tuple[int | None, int | None]:
    """Of the frontier schedules that beat the current one: that which finds most, and the lightest."""
    current = _by_measure(baseline.mean(axis=1))
    no_more_exams = exams / current["exams"] < 1 + _ROUNDING
    finds_more = early > current["true_early_detection"] * (1 + _ROUNDING)
    beating = [each for each in frontier if no_more_exams[each] and finds_more[each]]
    return (beating[-1], beating[0] if len(beating) > 1 else None) if beating else (None, None)


def _corners(exams: Floats, early: Floats) -> list[tuple[int, float]]:
    """The convex frontier that starts from no screening, with the price of each step along it."""
    exams, early = np.append(exams, 0), np.append(early, 0)
    corners = convex_frontier(exams, early)
    prices = np.diff(exams[corners]) / np.maximum(np.diff(early[corners]), 1e-300)
    return list(zip(corners[1:].tolist(), prices.tolist(), strict=True))
