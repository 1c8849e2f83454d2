"""The report of one person's screening history."""

import math
from collections.abc import Iterator

import numpy as np

from core.natural_history import HistoryResult
from core.natural_history.projections.estimates import Curve
from core.natural_history.projections.history import Due
from core.presentation.charts import Chart, Guide, Points, Series
from core.presentation.formats import ONE_PLACE, WHOLE, Format
from core.presentation.inputs import GIVEN_PERCENT, option_inputs
from core.presentation.lifetime import words
from core.presentation.lifetime.estimates import LIMITS, PER_1000, SHARE, YEARS, Unit, estimate_columns
from core.presentation.report import Cell, Column, KeyFigure, Report, Section, Table, Value, interval_figure

_NOT_ADVICE = "This is a model’s projection for planning, not medical advice."
_METHOD = (
    "Each age of onset is weighted by the chance that the negative exams since then all missed it, and the "
    "result is conditional on being alive and without symptoms now. The risk allows for death from other "
    "causes. The share is of the cases, clinical or preclinical, in people who live that long. An exam is "
    f"due when the mean curve reaches the limit. {words.INTEGRALS}"
)


def present_history(result: HistoryResult) -> Report:
    charts = (
        _chart(result, "Chance of a clinical case", result.risk, result.due_by_risk, PER_1000),
        _chart(result, "Share of cases that would have surfaced", result.share, result.due_by_share, SHARE),
    )
    return Report(
        title="One person’s history",
        headline=words.with_doubt(_headline(result), result.population.model),
        sections=(
            Section("Next exam", (*charts, _due_table(result), _now_table(result))),
            Section("Year by year", (_outlook_table(result),)),
        ),
        warnings=words.warnings_of([result.population]),
        assumptions=(
            "The model knows only age, sex and past exams: not family history or other risk factors.",
            "The share hardly depends on how common the disease is, so it is not the person’s risk.",
            words.PROGRESSION,
            words.EXTRAPOLATION,
        ),
        method=_METHOD,
        references=(words.CHAPTER,),
        inputs=(*words.population_inputs([result.population]), *option_inputs(result.request)),
        data=words.data_of([result.population]),
        key_figures=tuple(_key_figures(result)),
        proviso=_NOT_ADVICE,
        basis=(*words.population_basis([result.population]), _person(result)),
    )


def _person(result: HistoryResult) -> str:
    return f"A {'man' if result.population.sex == 'male' else 'woman'} of {words.AGE(result.request.age)}"


def _headline(result: HistoryResult) -> str:
    due = result.due
    by_risk = result.request.due_by == "risk"
    limit = (
        f"the chance of a clinical case reaches {words.AGE(1000 * due.limit)} in 1,000"
        if by_risk
        else f"{GIVEN_PERCENT(due.limit)} of cases would have surfaced"
    )
    if due.after_stop:
        return f"No further exam is due by the programme’s stop age of {words.AGE(result.request.stop)}."
    if due.years is None:
        return (
            f"The next exam is due when {limit}, which is not within {words.AGE(result.years[-1])} years; "
            f"by then the risk is {PER_1000.format(1000 * result.risk.mean[-1])} in 1,000."
        )
    return f"The next exam is due in {_wait(result, due.years, due).value}, when {limit}."


def _key_figures(result: HistoryResult) -> Iterator[KeyFigure]:
    due = result.due
    if due.years is not None and not due.after_stop:
        yield _wait(result, due.years, due)
        yield PER_1000.figure("Own risk by then, in 1,000", due.risk)
    yield PER_1000.figure("Hidden disease now, in 1,000", result.preclinical_now)


def _wait(result: HistoryResult, years: float, due: Due) -> KeyFigure:
    scale, noun, shown = (12, "months", Format(0, digits=2)) if years < 2 else (1, "years", ONE_PLACE)
    limits = ""
    if due.interval and math.isfinite(due.interval[0]):
        low, high = due.interval
        upper = f"over {WHOLE(result.years[-1] * scale)}" if math.isinf(high) else shown(high * scale)
        limits = f"{shown(low * scale)} to {upper}"
    return interval_figure("Next exam due in", f"{shown(years * scale)} {noun}", limits)


def _chart(result: HistoryResult, title: str, curve: Curve, due: Due, unit: Unit) -> Chart:
    """Drawn a little past the later of the due times, so that the crossing can be seen."""
    times = [each.years for each in (result.due_by_risk, result.due_by_share)]
    shown = result.years <= max(2 * max(math.inf if each is None else each for each in times), 3)
    series: list[Series] = [
        *unit.curve("With no further exam", result.years[shown], curve.at(shown)),
        Guide("Limit", "y", due.limit * unit.scale),
    ]
    if due.years is not None:
        series.append(Points("Next exam due", [due.years], [due.limit * unit.scale], 1, "diamond"))
    note = (
        "The person’s absolute risk."
        if unit is PER_1000
        else "Of cases, clinical or preclinical. Not the person’s risk."
    )
    if curve.band is not None:
        note += " The band is a 95% interval."
    return Chart(title, YEARS.axis("Years from now"), unit.axis(), tuple(series), note)


def _due_table(result: HistoryResult) -> Table:
    uncertain = len(result.population.model) > 1
    rows: list[list[Cell]] = []
    for name, due, unit in (
        ("Risk per 1,000", result.due_by_risk, PER_1000),
        ("Share surfaced", result.due_by_share, SHARE),
    ):
        limits = [
            None if math.isinf(each) else each
            for each in due.interval or ((math.inf,) * 2 if uncertain else ())
        ]
        age = None if due.years is None else result.request.age + due.years
        wait = [Value(each, YEARS.format) for each in (due.years, *limits)]
        rows.append(
            [
                name,
                Value(due.limit * unit.scale, unit.format),
                *wait,
                age,
                PER_1000.mean(due.risk),
                due.share.mean,
            ]
        )
    columns = (
        Column("Limit on"),
        Column("Limit"),
        *estimate_columns("Due in, years", uncertain),
        Column("At age", ONE_PLACE),
        Column("Risk per 1,000 by then", PER_1000.format),
        Column("Share surfaced by then", SHARE.format),
    )
    note = f"A dash is beyond the {words.AGE(result.years[-1])} years looked ahead."
    if result.request.stop is not None:
        note += f" No exam is set after age {words.AGE(result.request.stop)}."
    return Table(
        "When the next exam is due",
        columns,
        rows,
        note,
        marked=(0 if result.request.due_by == "risk" else 1,),
    )


def _now_table(result: HistoryResult) -> Table:
    uncertain = len(result.population.model) > 1
    rows = [
        ["With this history", *PER_1000.cells(result.preclinical_now, uncertain)],
        ["If never screened", *PER_1000.cells(result.preclinical_if_never_screened, uncertain)],
    ]
    return Table(
        "Preclinical disease now", (Column("Person"), *estimate_columns("Per 1,000", uncertain)), rows
    )


def _outlook_table(result: HistoryResult) -> Table:
    quarters = np.flatnonzero(np.isclose(result.years * 4, np.rint(result.years * 4)))
    columns = [Column("Years from now", YEARS.format), Column("Age", YEARS.format)]
    values = [result.years, result.request.age + result.years]
    for label, curve, unit in (
        ("Risk per 1,000", result.risk, PER_1000),
        ("Share surfaced", result.share, SHARE),
    ):
        limits = [Column(each.label, unit.format, each.tip) for each in LIMITS if curve.band]
        columns += [Column(label, unit.format), *limits]
        values += [each * unit.scale for each in (curve.mean, *(curve.band or ()))]
    columns.append(Column("Preclinical per 1,000", PER_1000.format))
    values.append(result.preclinical.mean * PER_1000.scale)
    return Table("With no further exam", tuple(columns), np.transpose(values)[quarters].tolist())
