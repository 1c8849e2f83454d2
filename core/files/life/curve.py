"""One sex's life table from its series: checks the ages and the figures, then completes it."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from core.files.ages import AgeLabel
from core.files.cells import Cell, listed, plain_text, quoted, text_of
from core.files.life.completion import FITTED_YEARS, extension, remaining_years, single_years
from core.files.life.labels import CAPITAL_L
from core.files.life.series import Series
from core.files.numbers import BadCell, Numbers
from core.files.plan import Findings
from core.files.words import is_unknown
from core.natural_history.life_table import LAST_AGE

YOUNGEST_END = 70
"""A table that ends before this age is too short to extend."""

_FLAG = re.compile(r"(?<=[\d:]) [bdeprsuz]{1,3}$")
"""Eurostat marks a figure as estimated or provisional with a letter after it."""


@dataclass(frozen=True)
class Point:
    age: AgeLabel
    row: int
    value: float | None


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and is_unknown(_FLAG.sub("", cell.strip()))


def points_of(series: Series, numbers: Numbers, findings: Findings) -> list[Point]:
    """The figures in order of age. A table may stop early, but it may not skip an age."""
    grid, rows = (
        series.plan.grid,
        sorted(series.rows, key=lambda each: (each[0].start < 0, each[0].start, each[0].is_open)),
    )
    rows = [(age, row) for age, row in rows if not (age.is_open and is_missing(grid.at(row, series.column)))]
    while rows and is_missing(grid.at(rows[-1][1], series.column)):
        rows.pop()
    while rows and plain_text(grid.at(rows[0][1], series.column)) in ("-", ":", "."):
        rows.pop(0)
    if len(rows) > 1 and rows[-1][0].start < 0:
        rows[-1] = AgeLabel((rows[-2][0].end or rows[-2][0].start) + 1, is_open=True), rows[-1][1]
    is_last = {row: index == len(rows) - 1 for index, (_, row) in enumerate(rows)}
    return [
        Point(age, row, findings.read(grid, row, series.column, lambda cell: _figure(cell, series, numbers)))
        for age, row in rows
        if 0 <= age.start <= LAST_AGE and (is_last[row] or not age.is_open or not _inside_ages(age, rows))
    ]


def _inside_ages(age: AgeLabel, rows: list[tuple[AgeLabel, int]]) -> bool:
    """A summary such as 85+ in a table that goes on in single years."""
    return any(other.start == age.start and not other.is_open for other, _ in rows)


def _figure(cell: Cell, series: Series, numbers: Numbers) -> float:
    measure, scale = series.meaning.measure, series.meaning.scale
    is_chance = measure in ("qx", "mx")
    if isinstance(cell, str):
        cell = _FLAG.sub("", cell.strip())
        scale = 1 if cell.endswith(("%", "‰")) else scale
    value = numbers.real(cell, large=measure in ("lx", CAPITAL_L) or (is_chance and scale > 1000))
    value /= scale if is_chance else 1
    if measure == "qx" and not 0 <= value <= 1:
        raise BadCell(
            f"qx is {quoted(cell)}. Give a chance from 0 to 1, or put the unit in the heading: “qx per 1,000”."
        )
    if value < 0 or (measure == "mx" and value > 10):
        raise BadCell(
            f"{measure} is {quoted(cell)}. Give a figure of 0 or more, with any unit in the heading: “mx per 1,000”."
        )
    return value


def check_ages(series: Series, points: list[Point], findings: Findings) -> None:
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
            touches = end > start and (
                end == next_start or (index > 0 and points[index - 1].age.end == start)
            )
            expected = end + (not touches)
        if next_start == start:
            message = _repeated(series, before.row, after.row)
        elif next_start != int(next_start) or start != int(start):
            message = "The age is not a whole number. Give whole years."
        elif next_start > expected:
            last = "" if next_start == expected + 1 else f" to {next_start - 1:g}"
            message = f"The table has a gap: age {expected:g}{last} is missing. Add it."
        elif next_start < expected or before.age.is_open:
            message = f"This age overlaps that of {plan.grid.row_name(before.row)}. Correct or remove one."
        else:
            continue
        findings.add(plan.grid, message, after.row, plan.column("age"))


def _repeated(series: Series, first: int, second: int) -> str:
    grid = series.plan.grid
    differing = [
        grid.column_name(column)
        for column in range(series.plan.header.width)
        if grid.at(first, column) != grid.at(second, column) and text_of(grid.at(first, column))[:1].isalpha()
    ]
    why = f" The rows differ in {listed(differing)}." if differing else ""
    return (
        f"This age is also in {grid.row_name(first)}.{why} Keep one population, "
        "and tell sexes and years apart in columns headed “sex” and “year”."
    )


def is_banded(series: Series) -> bool:
    starts = sorted({age.start for age, _ in series.rows})
    return len(starts) > 2 and starts[-1] - starts[0] > 2 * len(starts)


def completed(
    series: Series, points: list[Point], expectancies: dict[float, float], findings: Findings
) -> tuple[list[float], list[str]]:
    """qx for each age from the first to 119, and notes on how it was derived."""
    grid, measure = series.plan.grid, series.meaning.measure
    widths, chances = _bands(series, points, findings)
    findings.check()
    notes = []
    if max(widths, default=1) > 1:
        notes.append("The life table’s age bands were split into single years, keeping each band’s deaths.")
    first, years = int(points[0].age.start), single_years(widths, chances)
    end = first + len(years)
    if end >= LAST_AGE:
        return years[: LAST_AGE - first], notes
    if years and years[-1] == 1:
        if math.prod(1 - chance for chance in years[:-1]) > 0.001:
            notes.append(f"In the life table nobody lives beyond age {end - 1}.")
        return years + [1.0] * (LAST_AGE - end), notes
    if end < YOUNGEST_END or len(years) < 5:
        message = f"The life table ends at age {points[-1].age.start:g}. Give one that runs to {YOUNGEST_END} or beyond."
        findings.stop(grid, message, points[-1].row, series.plan.column("age"))
    expectancy = expectancies.get(end)
    if expectancy is None and measure == "mx" and points[-1].age.is_open and points[-1].value:
        expectancy = 1 / points[-1].value
    added, growth = extension(years, end, expectancy if expectancy and expectancy > 0.5 else None)
    if end < LAST_AGE - 1:
        level = f", and they match its life expectancy at {end}" if expectancy else ""
        notes.append(
            f"The life table was extended from age {end} to 119: the odds of dying rise by {growth - 1:.1%} "
            f"a year, as in its last {min(FITTED_YEARS, len(years))} years{level}."
        )
    return years + added, notes


def _bands(series: Series, points: list[Point], findings: Findings) -> tuple[list[int], list[float]]:
    """The width of each closed band, and the chance of dying in it."""
    values = [point.value or 0.0 for point in points]
    widths = [int(after.age.start - before.age.start) for before, after in pairwise(points)]
    if series.meaning.measure in ("lx", CAPITAL_L):
        for point, (before, after) in zip(points[1:], pairwise(values), strict=True):
            if after > before:
                message = "There are more survivors than at the age before. Correct the figure."
                findings.add(series.plan.grid, message, point.row, series.column)
        if not values[0]:
            findings.add(
                series.plan.grid,
                "Nobody is alive at the first age. Correct it.",
                points[0].row,
                series.column,
            )
        return widths, [1 - after / before if before else 1.0 for before, after in pairwise(values)]
    last, usual = points[-1].age, widths[-1] if widths else 1
    is_open = last.is_open or (last.end is None and usual > 1) or (usual > 1 and values[-1] == 1)
    if not is_open or last.start >= LAST_AGE - 1:
        touches = len(points) > 1 and points[-2].age.end == last.start
        widths.append(1 if last.end is None else max(1, int(last.end - last.start) + (not touches)))
    if series.meaning.measure == "mx":
        # Deaths are uniform within a year, which holds far less well across a band.
        values = [
            min(1.0, m / (1 + m / 2)) if n == 1 else -math.expm1(-n * m)
            for n, m in zip(widths, values, strict=False)
        ]
    return widths, values[: len(widths)]


def expectancies_of(series: Series, numbers: Numbers) -> dict[float, float]:
    """The published life expectancy at each age. It only informs the table, so a bad cell is passed over."""
    found: dict[float, float] = {}
    for age, row in series.rows:
        with suppress(BadCell):
            found[age.start] = _figure(series.plan.grid.at(row, series.column), series, numbers)
    return found


def plausibility(first_age: int, chances: list[float], published: float | None) -> list[str]:
    """A misread unit or column shows in the life expectancy."""
    years = remaining_years(chances)
    if published is not None and abs(years - published) > 0.5:
        return [
            f"The life table as read gives a life expectancy of {years:.1f} at age {first_age}, but the file "
            f"states {published:.1f}. Check which columns were read."
        ]
    if first_age == 0 and not 20 < years < 100:
        return [
            f"The life table gives a life expectancy of {years:.1f} years. Check its columns and their unit."
        ]
    return []
