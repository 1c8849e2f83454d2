"""Chooses each sex's period and function among the series of one or more sheets."""

from collections.abc import Sequence

from core.errors import InputError
from core.files.canonical import SENTENCE_BREAK
from core.files.cells import text_of
from core.files.decisions import Decision
from core.files.life.curve import (
    Point,
    check_ages,
    completed,
    expectancies_of,
    functions_in,
    is_missing,
    plausibility,
    points_of,
    summary_of,
    years_apart,
)
from core.files.life.labels import CAPITAL_L, DERIVATION, FUNCTIONS, Period, latest, sex_named
from core.files.life.leftovers import note_leftovers
from core.files.life.series import LifeSeries, sheet_series
from core.files.life.series_sexes import note_swapped_sexes, with_sexes
from core.files.numbers import Numbers
from core.files.plan import Draft, Findings, OpenPlan, as_typed
from core.files.problems import Hinted
from core.natural_history.model.life_table import BOTH_SEXES, SEXES, LifeTable, LifeTables
from core.phrases import listed

_AGREEING_YEARS = 0.03
"""Two functions whose life expectancies are closer than this differ only by rounding."""


def read(plans: Sequence[OpenPlan], findings: Findings) -> tuple[LifeTables, OpenPlan]:
    """The tables, and the plan of the first sheet that they came from."""
    everything = [series for plan in plans for series in sheet_series(plan)]
    everything = with_sexes([series for series in everything if _has_figures(series)], findings)
    by_sex = _by_sex(plans, everything, findings)
    chosen = {sex: _best(each) for sex, each in by_sex.items()}
    note_leftovers(plans, everything, chosen)
    numbers, points = {}, {}
    for sex, series in chosen.items():
        cells = (s.place(entry) for s in by_sex[sex] if s.plan is series.plan for entry in s.rows)
        numbers[sex] = series.plan.numbers(cells)
        points[sex] = points_of(series, numbers[sex])
    findings.draft = _draft(chosen, points)
    if not any(problem.column in (plan.column("age") for plan in plans) for problem in findings.problems):
        for sex, series in chosen.items():
            check_ages(series, points[sex])
    plans[0].check()
    name = " and ".join(dict.fromkeys(plan.grid.sheet.title for plan in plans))
    shared = list(findings.notes)
    tables = {
        sex: _table(name, sex, series, points[sex], by_sex[sex], numbers[sex], shared)
        for sex, series in chosen.items()
    }
    note_swapped_sexes(chosen, tables)
    return LifeTables(name, tables), next(iter(chosen.values())).plan


def _has_figures(series: LifeSeries) -> bool:
    return not all(is_missing(series.cell(entry)) for entry in series.rows)


def _by_sex(
    plans: Sequence[OpenPlan], series: list[LifeSeries], findings: Findings
) -> dict[str, list[LifeSeries]]:
    """Each sex's series in the period asked for, or else in its latest."""
    grid, options = plans[0].grid, findings.options
    usable = [each for each in series if each.meaning.measure in FUNCTIONS]
    if not usable:
        plans[0].stop("The life table has no figures for qx, lx or mx. Add them.")
    sexes = {each.meaning.sex for each in usable}
    findings.years = tuple(sorted({each.meaning.period.last for each in usable if each.meaning.period}))
    by_sex = {}
    named: list[str | None] = [sex for sex in SEXES if sex in sexes]
    for sex in named or [BOTH_SEXES if BOTH_SEXES in sexes else None]:
        periods = {each.meaning.period for each in usable if each.meaning.sex == sex}
        dated = [period for period in periods if period and options.year in (None, period.last)]
        if dated or options.year is None:
            period = (max(dated) if options.year else latest(dated)) if dated else None
            by_sex[sex or options.sex or BOTH_SEXES] = [
                each for each in series if (each.meaning.sex, each.meaning.period) == (sex, period)
            ]
            _note_period(period, periods, findings)
    if not by_sex:
        years = findings.years
        held = f"its years run from {years[0]} to {years[-1]}" if years else "it names no year"
        message = f"{grid.sheet.file} has no life table for {options.year}: {held}. Choose another, or none."
        raise InputError(message, field="year")
    if BOTH_SEXES in by_sex and options.sex in SEXES:
        findings.note("The life table is for both sexes together.")
    return by_sex


def _note_period(period: Period | None, periods: set[Period | None], findings: Findings) -> None:
    findings.year = period.last if period else None
    if len(periods) > 1 and findings.options.year is None:
        which = "the latest" if period == max(filter(None, periods)) else "the latest that is no projection"
        years = {str(year): str(year) for year in findings.years}
        note = f"The file has life tables for {len(periods)} periods; {which}, {period}, was used."
        findings.assume(
            Decision("year", "Which year’s life table?", years, option="year"), str(findings.year), note
        )
    elif len(periods) > 1 and period and period.first != period.last:
        findings.note(f"The life table for {period} was used.")


def _agreed_function(series: list[LifeSeries]) -> str:
    """Where the file gives two and they disagree, the one that is less rounded."""
    measures = functions_in(series)
    pair = [
        next(each for each in series if each.meaning.measure == m) for m in measures[:2] if m != CAPITAL_L
    ]
    summaries = [summary for each in pair if (summary := summary_of(each))] if len(pair) == 2 else []
    if len(summaries) < 2 or (gap := years_apart(*summaries)) < _AGREEING_YEARS:
        return measures[0]
    is_coarse = summaries[0].step > max(2 * summaries[1].step, 2e-5)
    assumed, other = measures[1::-1] if is_coarse else measures[:2]
    why = f"{other} is too rounded" if is_coarse else "check both"
    note = f"The file’s {listed(measures[:2])} differ by {gap:.2f} years of life. {assumed} was used: {why}."
    decision = Decision("function", "Which function gives the life table?", {m: m for m in measures[:2]})
    return series[0].plan.decide(decision, assumed, note)


def _best(series: list[LifeSeries]) -> LifeSeries:
    measure = _agreed_function(series)
    first, *others = [each for each in series if each.meaning.measure == measure]
    grid = first.plan.grid
    if measure == CAPITAL_L and not _starts_at_radix(first):
        message = "Lx is the years lived, not the survivors. Give qx, lx or mx."
        first.plan.stop(message, None, first.column)
    if rivals := [each for each in others if each.plan is first.plan and measure != CAPITAL_L]:
        names = grid.column_names(dict.fromkeys(each.column for each in (first, *rivals)))
        message = (
            f"There is more than one {measure} for the same sex and year, in {names}. "
            "Name the sexes in the header, or say which is which."
        )
        first.plan.stop(Hinted(message, f"--column male_{measure}=…"))
    return first


def _starts_at_radix(series: LifeSeries) -> bool:
    digits = "".join(filter(str.isdigit, text_of(series.cell(series.rows[0]))))
    return digits.rstrip("0") == "1"


def _table(
    name: str,
    sex: str,
    series: LifeSeries,
    points: list[Point],
    beside: list[LifeSeries],
    numbers: Numbers,
    shared: list[str],
) -> LifeTable:
    if len(points) < 2:
        series.plan.stop("The life table has too few ages. Give a row for each age or band.")
    published = next((each for each in beside if each.meaning.measure == "ex"), None)
    expectancies = expectancies_of(published, numbers) if published else {}
    subject = "life table" if sex == BOTH_SEXES else f"{sex} life table"
    chances, notes = completed(subject, series, points, expectancies)
    first_age = int(points[0].age.start)
    notes += plausibility(subject, first_age, chances, expectancies.get(first_age))
    if sex != BOTH_SEXES:
        name = f"{name} ({sex})"
    for note in notes:
        series.plan.note(note)
    every_note = dict.fromkeys([*carried_notes(series.plan, sex), *shared, *notes])
    return LifeTable(name, tuple(chances), first_age, tuple(every_note))


def carried_notes(plan: OpenPlan, sex: str) -> list[str]:
    """Those that the canonical layout keeps in a column, so that they survive the grid and projects."""
    header = plan.header
    columns = [c for c in range(header.width) if header.own(c) in DERIVATION]
    columns = [c for c in columns if sex_named(header.own(c)) in (sex, None)]
    texts = [text_of(cell) for column in columns for cell in header.sample(column)]
    return [sentence for text in texts for sentence in text.split(SENTENCE_BREAK)]


def _draft(chosen: dict[str, LifeSeries], points: dict[str, list[Point]]) -> Draft:
    rows: dict[tuple[float, str], list[object]] = {}
    for position, (sex, each) in enumerate(points.items()):
        series = chosen[sex]
        for point in each:
            label = text_of(series.plan.at(*series.age_place(point.entry)))
            row = rows.setdefault((point.age.start, label), [label, *[""] * len(points)])
            row[position + 1] = as_typed(point.value, series.cell(point.entry))
    headings = [
        f"{sex}_{(chosen[sex].meaning.measure or '').lower()}".removeprefix("both_") for sex in points
    ]
    return [["age", *headings], *(rows[key] for key in sorted(rows))]
