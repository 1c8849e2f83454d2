"""Sorts a life table's cells into series: one function of one sex in one period."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

from core.files.ages import AGE, AgeLabel
from core.files.cells import Raw, fault_in, plain_text, quoted, text_of
from core.files.layouts.body import check_row_length
from core.files.life.columns import age_of, column_meanings, only, titles
from core.files.life.labels import OTHER, SeriesKey, measure_of, period_of, scale_of, sex_named, sex_of
from core.files.numbers import is_number
from core.files.plan import OpenPlan, Plan
from core.files.words import TOTAL, is_remark

_SEX_CODES = {"1": "male", "2": "female"}


class AgeRow(NamedTuple):
    age: AgeLabel
    row: int


@dataclass
class LifeSeries:
    plan: OpenPlan
    column: int
    meaning: SeriesKey
    rows: list[AgeRow] = field(default_factory=list)

    def cell(self, row: int) -> Raw:
        return self.plan.at(row, self.column)


def sheet_series(plan: OpenPlan) -> list[LifeSeries]:
    grid, age = plan.grid, plan.roles["age"][0]
    columns = column_meanings(plan)
    block = replace(titles(plan.header), measure=None, scale=1.0)
    labelled = row_labels(plan)
    series: dict[SeriesKey, list[LifeSeries]] = {}
    first_row = plan.header.row + 1
    for row in range(first_row, len(grid.rows)):
        plan.tick((row - first_row) * len(columns), len(grid.rows) * len(columns), len(columns))
        cell = grid.at(row, age)
        label = age_of(cell)
        if label is None and _is_bad_age(plan, row, columns):
            what = f"{quoted(cell)} is not an age" if text_of(cell) else "The age is missing"
            plan.add(fault_in(cell) or f"{what}. Give one such as 5, 5–9 or 100+.", row, age)
        elif label is None:
            block = block_title(plan, row).over(block)
        elif (series or not _numbers_the_columns(plan, row)) and (meaning := labelled(row)):
            check_row_length(plan, row)
            if (key := meaning.over(block)) not in series:
                series[key] = [
                    LifeSeries(plan, c, meaning.over(own).over(block)) for c, own in columns.items()
                ]
            entry = AgeRow(label, row)
            for each in series[key]:
                each.rows.append(entry)
    return _merged(each for same_rows in series.values() for each in same_rows)


def _merged(series: Iterable[LifeSeries]) -> list[LifeSeries]:
    """A line between rows that the column's own heading overrules starts no new series."""
    merged: dict[tuple[int, SeriesKey], LifeSeries] = {}
    for each in series:
        if (first := merged.setdefault((each.column, each.meaning), each)) is not each:
            first.rows += each.rows
    return list(merged.values())


def _is_bad_age(plan: Plan, row: int, columns: Iterable[int]) -> bool:
    """Figures with no age beside them, unless the row is a header, a total or a note."""
    cell = plan.cell(row, "age")
    figures = [other for column in columns if is_number(other := plan.at(row, column))]
    are_years = all(period_of(figure) and len(text_of(figure)) == 4 for figure in figures)
    return not (are_years or cell in AGE or cell in TOTAL or is_remark(cell))


def block_title(plan: Plan, row: int) -> SeriesKey:
    """A line such as “Females” or “2019 to 2021” above a block of rows."""
    cells = [plan.at(row, column) for column in plan.grid.filled(row)]
    if not 0 < len(cells) <= 3 or (is_remark(cells[0]) and "table" not in plain_text(cells[0])):
        return SeriesKey()
    sex = sex_of(cells[0]) if len(cells) == 1 else only(cells, sex_named)
    return SeriesKey(None, sex, only(cells, period_of))


def _numbers_the_columns(plan: Plan, row: int) -> bool:
    texts = [text_of(plan.at(row, column)) for column in plan.grid.filled(row)]
    return len(texts) > 2 and texts == [str(number) for number in range(1, len(texts) + 1)]


def row_labels(plan: OpenPlan) -> Callable[[int], SeriesKey | None]:
    """Reads a row's sex, period and function, or gives None to pass the row over.

    An empty label repeats the one above, as merged cells do.
    """
    grid = plan.grid
    last: dict[str, Raw] = dict.fromkeys(("year", "sex", "measure"), "")
    columns = {role: plan.roles[role][0] for role in last if role in plan.roles}
    rows = range(plan.header.row + 1, len(grid.rows) if "sex" in columns else 0)
    sexes = set(map(plain_text, {grid.at(row, columns["sex"]) for row in rows}))
    coded = _SEX_CODES if {"1", "2"} <= sexes and "0" not in sexes else {}
    if coded:
        plan.note("The sex is coded: 1 was read as male and 2 as female.")

    @cache
    def understood(year: Raw, sex: Raw, measure: Raw) -> SeriesKey:
        named = sex_of(sex, m_is_female="h" in sexes and "f" not in sexes) or coded.get(text_of(sex))
        function = (measure_of(measure) or OTHER) if "measure" in columns else None
        return SeriesKey(function, named, period_of(year), scale_of([measure]))

    def labelled(row: int) -> SeriesKey | None:
        last.update({role: cell for role, column in columns.items() if (cell := grid.at(row, column)) != ""})
        meaning = understood(*last.values())
        if "sex" in columns and meaning.sex is None:
            plan.add("The sex is not understood. Write male or female.", row, columns["sex"])
        elif "year" in columns and meaning.period is None:
            plan.add("The year is not understood. Give one such as 2019.", row, columns["year"])
        elif meaning.measure != OTHER:
            return meaning
        return None

    return labelled
