"""The charts and tables of a schedule search."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.natural_history import SearchResult
from core.natural_history.search import MEASURES, Option
from core.presentation.charts import GREY, Band, Chart, Line, Points, Series
from core.presentation.formats import AS_GIVEN, WHOLE, Format
from core.presentation.lifetime.estimates import EXAMS, PER_1000, Unit, estimate_columns, interval_table
from core.presentation.lifetime.words import AGE, MEANINGS, one_cohort_note, schedule_words
from core.presentation.report import Cell, Column, Table

COST = Unit("Cost a person", Format(0, digits=3))
_ALARMS = Unit(PER_1000.label, Format(0, digits=2), PER_1000.scale)
_MOST_DOTS = 1500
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
    currency = result.request.currency.strip()
    return {
        "exams": ("Exams a person", EXAMS),
        "true_early_detection": ("True early detections", PER_1000),
        "overdiagnosis": ("Overdiagnoses", PER_1000),
        "no_early_detection": ("No early detection", PER_1000),
        "false_alarms": ("False alarms", _ALARMS),
        "cost": (COST.label + f" ({currency})" * bool(currency), COST),
    }


def _full_label(label: str, unit: Unit) -> str:
    return label + " per 1,000" * (unit.scale > 1)


def named_options(result: SearchResult) -> dict[str, Option]:
    named = {
        "Best within the limits": result.best,
        "Current": result.current,
        "Most for no more exams": result.better,
        "As many for fewest exams": result.leaner,
    }
    return {name: option for name, option in named.items() if option}


def frontier_chart(result: SearchResult, key: str) -> Chart:
    """One measure of the frontier's schedules against their exams, with the named schedules marked."""
    label, unit = _quantities(result)[key]
    exams = EXAMS.values(option.measures.exams for option in result.frontier)
    found = [getattr(option.measures, key) for option in result.frontier]
    series: list[Series] = []
    if key == "true_early_detection":
        shown = slice(None, None, len(result.searched) // _MOST_DOTS + 1)
        x, y = result.means["exams"][shown], result.means[key][shown] * unit.scale
        series.append(
            Points("Others", x, y, GREY, "dot", labels=list(map(schedule_words, result.searched[shown])))
        )
    if limits := unit.error_bars(found):
        series.append(Band("", exams, *np.transpose(limits)))
    series.append(Line("Frontier", exams, unit.values(found)))
    for marker, option in ((_CURRENT, result.current), (_RECOMMENDED, result.recommended)):
        if option:
            at = EXAMS.values([option.measures.exams]), unit.values([getattr(option.measures, key)])
            series.append(replace(marker, x=at[0], y=at[1], labels=[schedule_words(option.schedule)]))
    note = one_cohort_note(result.request.cohort_age) if key == "true_early_detection" else f"{_TIPS[key]}."
    note += " The band is a 95% interval." * bool(limits)
    return Chart(label, EXAMS.axis(), unit.axis(label if unit is COST else ""), tuple(series), note)


def _schedule(option: Option) -> list[Cell]:
    schedule = option.schedule
    last = "for life" if schedule.stop is None else float(schedule.ages[-1])
    return [schedule.start, last, schedule.every_months if schedule.count > 1 else None]


def _columns(result: SearchResult, keys: Sequence[str]) -> list[Column]:
    quantities = _quantities(result)
    return [Column(quantities[key][0], quantities[key][1].format, _TIPS[key]) for key in keys]


def _means(result: SearchResult, option: Option, keys: Sequence[str]) -> list[Cell]:
    quantities = _quantities(result)
    return [quantities[key][1].mean(getattr(option.measures, key)) for key in keys]


def _note(result: SearchResult) -> str:
    return (
        "Cases and false alarms are per 1,000 people, over a lifetime. "
        f"{one_cohort_note(result.request.cohort_age)}"
    )


def choices_table(result: SearchResult) -> Table:
    named = named_options(result)
    keys = [key for key in MEASURES if key != "no_early_detection"]
    rows = [[name, *_schedule(option), *_means(result, option, keys)] for name, option in named.items()]
    marked = [row for row, option in enumerate(named.values()) if option is result.recommended]
    columns = (Column("Schedule"), *_SCHEDULE, *_columns(result, keys))
    return Table("The choices", columns, rows, _note(result), tuple(marked[:1]))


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
    note = "Each change is taken draw by draw, so it is surer than either schedule’s own figure." * uncertain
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
