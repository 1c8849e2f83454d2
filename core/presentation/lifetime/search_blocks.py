"""The charts and tables of a schedule search."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.natural_history import SearchResult
from core.natural_history.projections.search import MEASURES, RatedSchedule
from core.presentation.charts import GREY, Band, Chart, Line, Points, Series
from core.presentation.formats import AS_GIVEN, WHOLE, Format
from core.presentation.lifetime.estimates import EXAMS, PER_1000, Unit, estimate_columns, interval_table
from core.presentation.lifetime.words import AGE, MEANINGS, one_cohort_note, schedule_words
from core.presentation.money import in_currency
from core.presentation.report import Cell, Column, Table

COST = Unit("Cost a person", Format(0, digits=3))
_ALARMS = Unit(PER_1000.label, Format(0, digits=2), PER_1000.scale)
_MOST_DOTS = 1500
_ZOOM = 3
_MAIN = ("true_early_detection", "exams")
_CURRENT = Points("Current", (), (), 1, "square")
_RECOMMENDED = Points("Recommended", (), (), 2, "star")
_SCHEDULE = (
    Column("Start age", AGE),
    Column("Last exam", AGE),
    Column("Months apart", AS_GIVEN),
)
_TIPS = MEANINGS | {
    "false_alarms": "Positive exams of people who have no disease; one person may have several",
    "cost": "Exams, and the follow-up of every positive exam. Not discounted",
}


def _quantities(result: SearchResult) -> dict[str, tuple[str, Unit]]:
    return {
        "exams": ("Exams a person", EXAMS),
        "true_early_detection": ("True early detections", PER_1000),
        "overdiagnosis": ("Overdiagnoses", PER_1000),
        "no_early_detection": ("No early detection", PER_1000),
        "false_alarms": ("False alarms", _ALARMS),
        "cost": (in_currency(result.request.currency, COST.label), COST),
    }


def _full_label(label: str, unit: Unit) -> str:
    return f"{label} per 1,000" if unit.scale > 1 else label


def named_options(result: SearchResult) -> dict[str, RatedSchedule]:
    named = {
        "Best within the limits": result.best,
        "Current": result.current,
        "Most for no more exams": result.better,
        "As many for fewest exams": result.leaner,
    }
    return {name: option for name, option in named.items() if option}


def frontier_chart(result: SearchResult, key: str, against: str = "exams") -> Chart:
    """One measure of the frontier's schedules against another, with the named schedules marked.

    It is drawn up to a few times their exams, so that they can be told apart.
    """
    quantities = _quantities(result)
    (label, unit), (x_label, x_unit) = quantities[key], quantities[against]

    def place(options: Sequence[RatedSchedule]) -> tuple[list[float], list[float]]:
        x = x_unit.values(getattr(option.measures, against) for option in options)
        return x, unit.values(getattr(option.measures, key) for option in options)

    named = list(named_options(result).values()) or result.frontier
    reach = _ZOOM * max(EXAMS.values(option.measures.exams for option in (result.frontier[0], *named)))
    frontier = [option for option in result.frontier if (option.measures.exams.mean or 0) <= reach]
    x, y = place(frontier)
    limits = unit.error_bars([getattr(option.measures, key) for option in frontier])
    series: list[Series] = [_others(result, reach)] if (key, against) == _MAIN else []
    if limits:
        series.append(Band("", x, [low for low, _ in limits], [high for _, high in limits]))
    series.append(Line("Frontier", x, y))
    for marker, option in ((_CURRENT, result.current), (_RECOMMENDED, result.recommended)):
        if option:
            x, y = place([option])
            series.append(replace(marker, x=x, y=y, labels=[schedule_words(option.schedule)]))
    described = key if against == "exams" else against
    note = one_cohort_note(result.request.cohort_age) if (key, against) == _MAIN else f"{_TIPS[described]}."
    return Chart(
        f"{label} against {against.replace('_', ' ')}",
        x_unit.axis(_full_label(x_label, x_unit)),
        unit.axis(),
        tuple(series),
        f"{note} The band is a 95% interval." if limits else note,
    )


def _others(result: SearchResult, reach: float) -> Points:
    exams, early = result.means["exams"], result.means["true_early_detection"]
    near = np.flatnonzero(exams <= reach)
    shown = near[:: len(near) // _MOST_DOTS + 1]
    labels = [schedule_words(result.searched[each]) for each in shown]
    name = "Others" if len(shown) == len(near) else "A sample of the others"
    return Points(name, exams[shown], early[shown] * PER_1000.scale, GREY, "dot", labels=labels)


def _schedule(option: RatedSchedule) -> list[Cell]:
    schedule = option.schedule
    last = "for life" if schedule.stop is None else float(schedule.ages[-1])
    return [schedule.start, last, schedule.every_months if schedule.count > 1 else None]


def _columns(result: SearchResult, keys: Sequence[str]) -> list[Column]:
    quantities = _quantities(result)
    return [Column(quantities[key][0], quantities[key][1].format, _TIPS[key]) for key in keys]


def _means(result: SearchResult, option: RatedSchedule, keys: Sequence[str]) -> list[Cell]:
    quantities = _quantities(result)
    return [quantities[key][1].mean(getattr(option.measures, key)) for key in keys]


def _note(result: SearchResult) -> str:
    return (
        "Cases and false alarms are per 1,000 people, over a lifetime. "
        f"{one_cohort_note(result.request.cohort_age)}"
    )


def choices_table(result: SearchResult) -> Table:
    """The schedules stand side by side, a column each."""
    named = named_options(result)
    settings = zip(*map(_schedule, named.values()), strict=True)
    rows: list[list[Cell]] = [
        [column.label, *cells] for column, cells in zip(_SCHEDULE, settings, strict=True)
    ]
    for key, (label, unit) in _quantities(result).items():
        cells = [unit.cells(getattr(option.measures, key))[0] for option in named.values()]
        rows.append([_full_label(label, unit), *cells])
    columns = (Column("Over a lifetime"), *(Column(name, AGE) for name in named))
    return Table("The choices", columns, rows, one_cohort_note(result.request.cohort_age))


def choice_intervals(result: SearchResult) -> Table:
    entries = [
        ([name], _full_label(label, unit), unit, getattr(option.measures, key))
        for name, option in named_options(result).items()
        for key, (label, unit) in _quantities(result).items()
    ]
    return interval_table("Intervals of the choices", [Column("Schedule")], entries)


def changes_table(result: SearchResult) -> Table:
    uncertain = len(result.population.model) > 1
    rows = [
        [name, _full_label(label, unit), *unit.cells(getattr(option.change, key), uncertain)]
        for name, option in named_options(result).items()
        if option.change
        for key, (label, unit) in _quantities(result).items()
    ]
    columns = (Column("Schedule"), Column("Quantity"), *estimate_columns("Change", uncertain))
    note = "Each change is taken draw by draw, so what the two schedules share cancels." if uncertain else ""
    return Table("Change from the current schedule", columns, rows, note)


def steps_table(result: SearchResult) -> Table:
    keys = ("exams", "true_early_detection", "overdiagnosis", "cost")
    price = Column(
        "Exams per extra detection", WHOLE, "Against the row above; the first row is against no screening"
    )
    rows = [
        [*_schedule(step.option), *_means(result, step.option, keys), step.exams_per_extra_detection]
        for step in result.steps
    ]
    note = (
        "The frontier’s corners: each further early detection takes more exams than the last. "
        f"{_note(result)}"
    )
    return Table("What each step up costs", (*_SCHEDULE, *_columns(result, keys), price), rows, note)


def frontier_table(result: SearchResult) -> Table:
    rows = [[*_schedule(option), *_means(result, option, MEASURES)] for option in result.frontier]
    marked = tuple(row for row, option in enumerate(result.frontier) if option is result.recommended)
    note = f"No schedule searched finds more with as few exams. {_note(result)}"
    return Table("The frontier", (*_SCHEDULE, *_columns(result, MEASURES)), rows, note, marked)


def frontier_intervals(result: SearchResult) -> Table:
    columns = [*_SCHEDULE, *estimate_columns("True early detections", True)]
    if result.current:
        columns += estimate_columns("Change from current", True)
    rows = [
        [
            *_schedule(option),
            *PER_1000.cells(option.measures.true_early_detection),
            *(PER_1000.cells(option.change.true_early_detection) if option.change else ()),
        ]
        for option in result.frontier
    ]
    return Table("The frontier, with intervals", tuple(columns), rows, "Per 1,000 people.")
