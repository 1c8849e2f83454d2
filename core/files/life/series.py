"""Sorts a life table's cells into series: one function of one sex in one period."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

from core.files.ages import AGE, AgeLabel, age_label
from core.files.cells import Raw, fault_in, plain_text, quoted, text_of
from core.files.layouts.body import check_row_length
from core.files.life.columns import age_columns, age_of, column_meanings, only, titles
from core.files.life.labels import (
    OTHER,
    SeriesKey,
    measure_of,
    period_of,
    scale_of,
    sex_letters,
    sex_named,
    sex_of,
)
from core.files.life.sexes import UNUSED, key_for, whose, whose_each
from core.files.limits import MAX_COLUMNS
from core.files.numbers import is_number
from core.files.plan import OpenPlan, Plan
from core.files.unused import note_unused_rows
from core.files.words import TOTAL, is_remark

_SEX_CODES = {"1": "male", "2": "female"}
_MOST_SEX_LABELS = 4


class AgeRow(NamedTuple):
    """In a folded table, the older ages lie `shift` columns to the right of the first."""

    age: AgeLabel
    row: int
    shift: int = 0


@dataclass
class LifeSeries:
    plan: OpenPlan
    column: int
    age_column: int
    meaning: SeriesKey
    rows: list[AgeRow] = field(default_factory=list)

    def place(self, entry: AgeRow) -> tuple[int, int]:
        return entry.row, self.column + entry.shift

    def age_place(self, entry: AgeRow) -> tuple[int, int]:
        return entry.row, self.age_column + entry.shift

    def cell(self, entry: AgeRow) -> Raw:
        return self.plan.at(entry.row, self.column + entry.shift)


def sheet_series(plan: OpenPlan) -> list[LifeSeries]:
    meanings, ages = column_meanings(plan), age_columns(plan)
    found: list[LifeSeries] = []
    for age, start, end in zip(ages, [0, *ages[1:]], [*ages[1:], MAX_COLUMNS], strict=True):
        panel = _panel_series(plan, age, {c: key for c, key in meanings.items() if start <= c < end})
        earlier = list(found)
        for each in panel:
            younger = [one for one in earlier if _runs_on(one, each)]
            if younger:
                shift = each.column - younger[0].column
                younger[0].rows += [entry._replace(shift=shift) for entry in each.rows]
            else:
                found.append(each)
    return found


def _runs_on(younger: LifeSeries, older: LifeSeries) -> bool:
    is_alike = younger.column - younger.age_column == older.column - older.age_column
    is_same = older.meaning.over(younger.meaning) == younger.meaning
    return is_alike and is_same and older.rows[0].age.start > younger.rows[-1].age.start


def _panel_series(plan: OpenPlan, age: int, columns: dict[int, SeriesKey]) -> list[LifeSeries]:
    grid = plan.grid
    passed_over = []
    block = replace(titles(plan.header), measure=None, scale=1.0)
    labelled = row_labels(plan)
    series: dict[SeriesKey, list[LifeSeries]] = {}
    first_row = plan.header.row + 1
    for row in range(first_row, len(grid.rows)):
        plan.tick((row - first_row) * len(columns), len(grid.rows) * len(columns), len(columns))
        cell = grid.at(row, age)
        label = age_label(cell)
        if label is None and any(text_of(grid.at(row, column)) for column in columns):
            label = age_of(cell)
        if label is None and _is_bad_age(plan, row, age, columns):
            what = f"{quoted(cell)} is not an age" if text_of(cell) else "The age is missing"
            plan.add(fault_in(cell) or f"{what}. Give one such as 5, 5–9 or 100+.", row, age)
        elif label is None:
            block = block_title(plan, row).over(block)
            if cell not in AGE and any(is_number(grid.at(row, column)) for column in columns):
                passed_over.append(row)
        elif (series or not _numbers_the_columns(plan, row)) and (meaning := labelled(row)):
            check_row_length(plan, row)
            if (key := meaning.over(block)) not in series:
                series[key] = [
                    LifeSeries(plan, c, age, meaning.over(own).over(block)) for c, own in columns.items()
                ]
            entry = AgeRow(label, row)
            for each in series[key]:
                each.rows.append(entry)
    note_unused_rows(plan, passed_over)
    return _merged(each for same_rows in series.values() for each in same_rows)


def _merged(series: Iterable[LifeSeries]) -> list[LifeSeries]:
    """A line between rows that the column's own heading overrules starts no new series."""
    merged: dict[tuple[int, SeriesKey], LifeSeries] = {}
    for each in series:
        if (first := merged.setdefault((each.column, each.meaning), each)) is not each:
            first.rows += each.rows
    return list(merged.values())


def _is_bad_age(plan: Plan, row: int, age: int, columns: Iterable[int]) -> bool:
    """Figures with no age beside them, unless the row is a header, a total or a note."""
    cell = plan.at(row, age)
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
    letters = sex_letters([*sexes, *plan.header.headings])
    unknown = {text for text in sexes if text and not sex_of(text, letters)}

    @cache
    def coded() -> dict[str, str]:
        """Asked only once a row of figures has such a label."""
        aged = (row for row in rows if "age" not in plan.roles or age_of(plan.cell(row, "age")))
        labels = sorted(unknown & {plain_text(plan.cell(row, "sex")) for row in aged})
        places = {key_for("sex", text): f"whose sex is {quoted(text)}" for text in labels}
        if len(places) < len(labels) or len(labels) > _MOST_SEX_LABELS:
            return {}
        if {"1", "2"} <= sexes and "0" not in sexes:
            return {
                text: whose(plan, key, place, _SEX_CODES.get(text))
                for text, (key, place) in zip(labels, places.items(), strict=True)
            }
        return dict(zip(labels, whose_each(plan, places), strict=True))

    @cache
    def understood(year: Raw, sex: Raw, measure: Raw) -> SeriesKey:
        named = coded().get(plain_text(sex)) if plain_text(sex) in unknown else sex_of(sex, letters)
        function = (measure_of(measure) or OTHER) if "measure" in columns else None
        return SeriesKey(function, named, period_of(year), scale_of([measure]))

    def labelled(row: int) -> SeriesKey | None:
        last.update({role: cell for role, column in columns.items() if (cell := grid.at(row, column)) != ""})
        meaning = understood(*last.values())
        if "sex" in columns and meaning.sex is None:
            plan.add("The sex is not understood. Write male or female.", row, columns["sex"])
        elif "year" in columns and meaning.period is None:
            plan.add("The year is not understood. Give one such as 2019.", row, columns["year"])
        elif meaning.measure != OTHER and meaning.sex != UNUSED:
            return meaning
        return None

    return labelled


def of_sheet(plan: OpenPlan) -> str:
    return f" of the sheet “{plan.grid.sheet.name}”" if plan.grid.sheet.name else ""
