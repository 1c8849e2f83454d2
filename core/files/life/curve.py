"""One sex's life table from its series: checks the ages and the figures, then completes it."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from core.files.ages import AgeLabel
from core.files.cells import Raw, column_letters, plain_text, quoted, text_of
from core.files.life.completion import (
    FITTED_YEARS,
    chance_from_rate,
    extension,
    remaining_years,
    single_years,
)
from core.files.life.labels import CAPITAL_L, FUNCTIONS, period_of
from core.files.life.series import AgeRow, LifeSeries
from core.files.numbers import BadCell, Numbers
from core.files.plan import Findings
from core.files.problems import Hinted
from core.files.words import is_unknown
from core.natural_history.model.life_table import LAST_AGE
from core.phrases import listed

YOUNGEST_END = 70
"""A table that ends before this age is too short to extend."""

_PLAUSIBLE_YEARS = 20, 93

_MOST_ROWS = 1000
"""Enough to show that ages repeat."""

_FLAG = re.compile(r"(?<=[\d:]) [bdeprsuz]{1,3}$")
"""Eurostat marks a figure as estimated or provisional with a letter after it."""


@dataclass(frozen=True)
class Point:
    age: AgeLabel
    entry: AgeRow
    value: float | None


def is_missing(cell: Raw) -> bool:
    return isinstance(cell, str) and is_unknown(_FLAG.sub("", cell.strip()))


def points_of(series: LifeSeries, numbers: Numbers) -> list[Point]:
    """The figures in order of age. A table may start late or stop early."""
    rows = sorted(series.rows, key=lambda each: (each.age.start < 0, each.age.start, each.age.is_open))
    given = [index for index, entry in enumerate(rows) if not is_missing(series.cell(entry))]
    start = next(i for i, entry in enumerate(rows) if plain_text(series.cell(entry)) not in ("-", ":", "."))
    *earlier, last = rows[start : given[-1] + 1]
    # An open band before the last belongs to other years of the file, or sums up the ages after it.
    singles = {each.age.start for each in earlier if not each.age.is_open}
    kept = [
        each
        for each in earlier
        if not (
            each.age.is_open
            and (each.age.start < 0 or each.age.start in singles or is_missing(series.cell(each)))
        )
    ]
    if last.age.start < 0:
        ends = [each.age.end or each.age.start for each in kept]
        last = last._replace(age=AgeLabel(ends[-1] + 1 if ends else 0, is_open=True))
    parse = partial(_figure, series, numbers)
    return [
        Point(each.age, each, series.plan.read(*series.place(each), parse))
        for each in [*kept, last][:_MOST_ROWS]
        if each.age.start <= LAST_AGE
    ]


def _figure(series: LifeSeries, numbers: Numbers, cell: Raw) -> float:
    measure, scale = series.meaning.measure, series.meaning.scale
    is_chance = measure in ("qx", "mx")
    if isinstance(cell, str):
        cell = _FLAG.sub("", cell.strip())
        scale = 1 if cell.endswith(("%", "‰")) else scale
    value = numbers.real(cell, large=measure in ("lx", CAPITAL_L) or (is_chance and scale > 1000))
    value /= scale if is_chance else 1
    if measure == "qx" and not 0 <= value <= 1:
        raise BadCell(f"qx is {quoted(cell)}. Give a chance from 0 to 1, or head it “qx per 1,000” or so.")
    if measure == "mx" and value > 10:
        raise BadCell(f"mx is {quoted(cell)}. Give deaths per person-year, or head it “mx per 1,000” or so.")
    if value < 0:
        raise BadCell(f"{quoted(cell)} is negative. Give a figure of 0 or more.")
    return value


def check_ages(series: LifeSeries, points: list[Point]) -> None:
    plan = series.plan
    steps = [after.age.start - before.age.start for before, after in pairwise(points)]
    usual = max(set(steps), key=steps.count, default=1)
    for index, (before, after) in enumerate(pairwise(points)):
        start, end, next_start = before.age.start, before.age.end, after.age.start
        if end is None:
            # Ages that start bands run 0, 1, 5, 10… and tables of single years have no bands.
            is_early_band = usual > 1 and next_start <= usual
            expected = next_start if is_early_band else start + (usual if usual in (5, 10) else 1)
        else:
            follows_on = index > 0 and points[index - 1].age.end == start
            touches = end > start and (end == next_start or follows_on)
            expected = end if touches else end + 1
        if next_start == start:
            message = _repeated(series, before.entry.row, after.entry.row)
        elif next_start != int(next_start) or start != int(start):
            message = "The age is not a whole number. Give whole years."
        elif next_start > expected:
            last = "" if next_start == expected + 1 else f" to {next_start - 1:g}"
            message = f"The table has a gap: age {expected:g}{last} is missing. Add it."
        elif next_start < expected or before.age.is_open:
            message = (
                f"This age overlaps that of {plan.grid.row_name(before.entry.row)}. Correct or remove one."
            )
        else:
            continue
        plan.add(message, *series.age_place(after.entry))


def _repeated(series: LifeSeries, first: int, second: int) -> str | Hinted:
    grid = series.plan.grid
    differing = [
        column
        for column in range(series.plan.header.width)
        if grid.at(first, column) != grid.at(second, column)
        and (column < series.age_column or text_of(grid.at(first, column))[:1].isalpha())
    ]
    why = f" The rows differ in {listed(map(grid.column_name, differing))}." if differing else ""
    message = (
        f"This age is also in {grid.row_name(first)}.{why} Keep one population, "
        "and tell sexes and years apart in columns headed “sex” and “year”."
    )
    flags = [
        f"--column {'year' if period_of(grid.at(first, column)) else 'sex'}={column_letters(column)}"
        for column in differing
    ]
    return Hinted(message, " ".join(flags)) if flags and not grid.flipped else message


def is_banded(series: LifeSeries) -> bool:
    starts = sorted({age.start for age, *_ in series.rows})
    return len(starts) > 2 and starts[-1] - starts[0] > 2 * len(starts)


def completed(
    subject: str, series: LifeSeries, points: list[Point], expectancies: dict[float, float]
) -> tuple[list[float], list[str]]:
    """qx for each age from the first to 119, and notes on how it was derived."""
    plan, measure = series.plan, series.meaning.measure
    widths, chances = _bands(series, points)
    plan.check()
    notes = []
    if max(widths, default=1) > 1:
        meaning = " (each qx being the chance over its whole band)" if measure == "qx" else ""
        notes.append(f"The {subject}’s age bands were split into single years{meaning}.")
    values = [point.value or 0.0 for point in points]
    if measure in ("qx", "mx") and values.count(0) > 5 and all(round(v, 3) == v for v in values):
        notes.append(f"The {subject}’s {measure} is rounded to 0 at many ages. Give more decimals, or lx.")
    first, years = int(points[0].age.start), single_years(widths, chances)
    end = first + len(years)
    if end >= LAST_AGE:
        return years[: LAST_AGE - first], notes
    if years and years[-1] == 1:
        if math.prod(1 - chance for chance in years[:-1]) > 0.001:
            notes.append(f"In the {subject} nobody lives beyond age {end - 1}.")
        return years + [1.0] * (LAST_AGE - end), notes
    if end < YOUNGEST_END or len(years) < 5:
        last = points[-1]
        message = f"The life table ends at age {last.age.start:g}. Give one that reaches {YOUNGEST_END}."
        plan.stop(message, *series.age_place(last.entry))
    expectancy = expectancies.get(end)
    if expectancy is None and measure == "mx" and points[-1].age.is_open and points[-1].value:
        expectancy = 1 / points[-1].value
    added, growth = extension(years, end, expectancy if expectancy and expectancy > 0.5 else None)
    if end < LAST_AGE - 1:
        level = f", and they match its life expectancy at {end}" if expectancy else ""
        notes.append(
            f"The {subject} was extended from age {end} to 119: the odds of dying rise by {growth - 1:.1%} "
            f"a year, as in its last {min(FITTED_YEARS, len(years))} years{level}."
        )
    return years + added, notes


def _bands(series: LifeSeries, points: list[Point]) -> tuple[list[int], list[float]]:
    """The width of each closed band, and the chance of dying in it."""
    values = [point.value or 0.0 for point in points]
    widths = [int(after.age.start - before.age.start) for before, after in pairwise(points)]
    if series.meaning.measure in ("lx", CAPITAL_L):
        for point, (before, after) in zip(points[1:], pairwise(values), strict=True):
            if after > before:
                message = "There are more survivors than at the age before. Correct the figure."
                series.plan.add(message, *series.place(point.entry))
        if not values[0]:
            message = "Nobody is alive at the first age. Correct it."
            series.plan.add(message, *series.place(points[0].entry))
        return widths, [1 - after / before if before else 1.0 for before, after in pairwise(values)]
    last, usual = points[-1].age, widths[-1] if widths else 1
    is_open = last.is_open or (last.end is None and usual > 1) or (usual > 1 and values[-1] == 1)
    if not is_open or last.start >= LAST_AGE - 1:
        touches = len(points) > 1 and points[-2].age.end == last.start
        span = 0 if last.end is None else int(last.end - last.start)
        widths.append(max(1, span if touches else span + 1))
    if series.meaning.measure == "mx":
        values = list(map(chance_from_rate, values, widths))
    return widths, values[: len(widths)]


class Summary(NamedTuple):
    """A series in brief: the chance of dying in each band by its first age, and the step of its rounding."""

    chances: dict[float, tuple[int, float]]
    step: float


def summary_of(series: LifeSeries) -> Summary | None:
    """None if it has a bad cell. Nothing is put on record."""
    findings = Findings(series.plan.options, series.plan.findings.progress)
    series = replace(series, plan=replace(series.plan, findings=findings))
    points = points_of(series, series.plan.numbers(map(series.place, series.rows)))
    if len(points) < 2:
        return None
    check_ages(series, points)
    if findings.problems:
        return None
    bands, values = zip(*_bands(series, points), strict=True), [point.value or 0.0 for point in points]
    decimals = next((n for n in range(9) if all(abs(round(v, n) - v) < 1e-12 for v in values)), 9)
    radix = values[0] if series.meaning.measure == "lx" else 1
    chances = dict(zip((point.age.start for point in points), bands, strict=False))
    return None if findings.problems else Summary(chances, 10.0**-decimals / radix)


def years_apart(first: Summary, second: Summary) -> float:
    """The difference in the years lived over the ages that both cover."""
    shared = [age for age in first.chances if age in second.chances]
    lived = []
    for summary in (first, second):
        alive, years = 1.0, 0.0
        for width, chance in map(summary.chances.__getitem__, shared):
            years += width * alive * (1 - chance / 2)
            alive *= 1 - chance
        lived.append(years)
    return abs(lived[0] - lived[1])


def expectancies_of(series: LifeSeries, numbers: Numbers) -> dict[float, float]:
    """The published life expectancy at each age. It only informs the table, so a bad cell is passed over."""
    found: dict[float, float] = {}
    for entry in series.rows[:_MOST_ROWS]:
        with suppress(BadCell):
            found[entry.age.start] = _figure(series, numbers, series.cell(entry))
    return found


def plausibility(subject: str, first_age: int, chances: list[float], published: float | None) -> list[str]:
    """A misread unit or column shows in the life expectancy."""
    years = remaining_years(chances)
    if published is not None and abs(years - published) > 0.5:
        return [
            f"The {subject} as read gives a life expectancy of {years:.1f} at age {first_age}, but the file "
            f"states {published:.1f}. Check which columns were read."
        ]
    shortest, longest = _PLAUSIBLE_YEARS
    if first_age == 0 and not shortest < years < longest:
        return [
            f"The {subject} gives a life expectancy of {years:.1f} years. Check its columns and their unit."
        ]
    return []


def functions_in(series: list[LifeSeries]) -> list[str]:
    """qx if it is given. In bands, lx comes first: a qx there might be for one year or for the band."""
    order = ("lx", "qx", "mx", CAPITAL_L) if any(map(is_banded, series)) else FUNCTIONS
    return [measure for measure in order if any(each.meaning.measure == measure for each in series)]
