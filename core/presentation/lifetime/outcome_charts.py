"""Charts that compare schedules. They always use the one cohort that all start ages share."""

from collections.abc import Iterator

import numpy as np

from core.natural_history import OutcomesResult
from core.natural_history.projections.estimates import Estimate
from core.presentation.charts import GREY, Axis, Bars, Boxes, Chart, Figure, HeatMap, Line, Points, Series
from core.presentation.formats import AS_GIVEN
from core.presentation.lifetime.estimates import EXAMS, PER_1000, Unit
from core.presentation.lifetime.words import (
    AGE,
    DIAGNOSED,
    OUTCOMES,
    every,
    one_cohort_note,
    people,
    schedule_words,
)

_MOST_BARS = 12


def _by_sex(result: OutcomesResult, key: str) -> Iterator[tuple[int, str, list[Estimate]]]:
    """Each population's colour, name and estimates, in the order of the schedules."""
    for colour, population in enumerate(result.populations):
        rows = [row for row in result.schedules if row.sex == population.sex]
        yield (
            colour,
            people(population.sex).capitalize(),
            [getattr(row.on_common_cohort, key) for row in rows],
        )


def _positions(result: OutcomesResult, place: int) -> tuple[np.ndarray, float]:
    width = 0.76 / len(result.populations)
    return np.arange(len(result.request.schedules)) + (place + 0.5) * width - 0.38, width


def _note(result: OutcomesResult, more: str = "") -> str:
    return f"{one_cohort_note(result.request.common_cohort_age)} {more}".strip()


def comparison(result: OutcomesResult, key: str, title: str, unit: Unit = PER_1000) -> list[Figure]:
    """Bars, men beside women. Too many schedules for bars make a heat map for each sex."""
    schedules = result.request.schedules
    if len(schedules) > _MOST_BARS:
        return [
            _heat_map(result, f"{title}: {name.lower()}", found, unit)
            for _, name, found in _by_sex(result, key)
        ]
    bars = []
    for colour, name, found in _by_sex(result, key):
        positions, width = _positions(result, colour)
        limits = unit.error_bars(found)
        bars.append(Bars(name, positions, unit.values(found), colour, width, horizontal=True, limits=limits))
    names = tuple(f"From {AGE(each.start)}, {AS_GIVEN(each.every_months)} months" for each in schedules)
    note = _note(result, "Lines show 95% intervals." if any(each.limits for each in bars) else "")
    return [Chart(title, unit.axis(), Axis("Start age and interval", categories=names), tuple(bars), note)]


def one_schedule(result: OutcomesResult) -> Chart:
    """With no other to compare it with, its outcomes are compared with each other."""
    bars = []
    width = 0.76 / len(result.schedules)
    for place, row in enumerate(result.schedules):
        found = [getattr(row.outcomes, key) for key in DIAGNOSED]
        positions = np.arange(len(DIAGNOSED)) + (place + 0.5) * width - 0.38
        name, limits = people(row.sex).capitalize(), PER_1000.error_bars(found)
        bars.append(
            Bars(name, positions, PER_1000.values(found), place, width, horizontal=True, limits=limits)
        )
    names = Axis("", categories=tuple(OUTCOMES[key] for key in DIAGNOSED))
    note = "Everyone else is never diagnosed." + (" Lines show 95% intervals." if bars[0].limits else "")
    return Chart("How the diagnoses divide", PER_1000.axis(), names, tuple(bars), note)


def _heat_map(result: OutcomesResult, title: str, found: list[Estimate], unit: Unit) -> HeatMap:
    request, across = result.request, len(result.request.every_months)
    means = [unit.mean(each) for each in found]
    return HeatMap(
        title,
        Axis("Months between exams", categories=tuple(map(AS_GIVEN, request.every_months))),
        Axis("Start age", categories=tuple(map(AGE, request.starts))),
        [means[first : first + across] for first in range(0, len(means), across)],
        unit.format,
        note=_note(result, "Per 1,000 people." if unit is PER_1000 else ""),
    )


def detections_against_exams(result: OutcomesResult) -> list[Figure]:
    """A chart for each sex, with a line for each start age."""
    request, charts = result.request, list[Figure]()
    for population in result.populations:
        series: list[Series] = []
        for colour, start in enumerate(request.starts):
            rows = [
                row for row in result.schedules if (row.sex, row.schedule.start) == (population.sex, start)
            ]
            rows.sort(key=lambda row: row.schedule.every_months)
            exams = EXAMS.values(row.on_common_cohort.exams for row in rows)
            early = [row.on_common_cohort.true_early_detection for row in rows]
            labels = [schedule_words(row.schedule) for row in rows]
            found, limits = PER_1000.values(early), PER_1000.error_bars(early)
            series.append(Line("", exams, found, colour % GREY, thin=True))
            series.append(
                Points(f"From {AGE(start)}", exams, found, colour % GREY, y_limits=limits, labels=labels)
            )
        shortest = f"On each line the point furthest right is {every(min(request.every_months))}."
        charts.append(
            Chart(
                f"What the exams buy: {people(population.sex)}",
                EXAMS.axis(),
                PER_1000.axis("Found early per 1,000"),
                tuple(series),
                _note(result, shortest if len(request.every_months) > 1 else ""),
            )
        )
    return charts


def box_plot(result: OutcomesResult, key: str, title: str, unit: Unit = PER_1000) -> Chart:
    boxes = []
    for colour, name, found in _by_sex(result, key):
        positions, width = _positions(result, colour)
        # A population of one draw stands as a flat box beside the other's.
        summaries = [np.multiply(e.box or [e.mean] * 5, unit.scale) for e in found if e.mean is not None]
        kept = positions[[each.mean is not None for each in found]]
        boxes.append(Boxes(name, kept, summaries, colour, 0.8 * width))
    names = tuple(f"{AGE(each.start)}/{AS_GIVEN(each.every_months)}" for each in result.request.schedules)
    return Chart(
        title,
        Axis("Start age / months between exams", categories=names),
        unit.axis(),
        tuple(boxes),
        "Quartiles of the draws; whiskers hold the middle 95%. On one cohort, from age "
        f"{AGE(result.request.common_cohort_age)}.",
        wide=len(names) > 9,
    )
