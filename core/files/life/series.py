"""Finds a life table in a sheet, and sorts its cells into series: one function of one sex in one period.

Each of those three may be given by a column of labels, a heading, a line between blocks of rows, a title,
or the name of the sheet or file. The nearest to the figure wins.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import PurePath
from typing import TypeVar

from core.files.ages import AGE, AgeLabel, age_label
from core.files.cells import Cell, fault_in, is_error, plain_text, quoted, text_of
from core.files.grid import Header
from core.files.layouts.body import check_row_length
from core.files.life.labels import (
    MEASURE,
    NOTES,
    OTHER,
    SEX,
    YEAR,
    Period,
    measure_of,
    period_of,
    scale_of,
    sex_in_file_name,
    sex_named,
    sex_of,
)
from core.files.numbers import is_number
from core.files.plan import Findings, Plan, Roles, find_roles, role_fault
from core.files.words import TOTAL, VALUE, is_remark, is_unknown

Found = TypeVar("Found")

_LABELS = ("age", "year", "sex", "measure")
_SEX_CODES = {"1": "male", "2": "female"}
_OPEN = AgeLabel(-1, is_open=True)
"""Eurostat's “open-ended age class”, whose start depends on the country."""


@dataclass(frozen=True)
class Meaning:
    measure: str | None = None
    sex: str | None = None
    period: Period | None = None
    scale: float = 1.0

    def over(self, further: "Meaning") -> "Meaning":
        """This, with its gaps filled from further away."""
        scale = further.scale if self.scale == 1 and self.measure in (None, further.measure) else self.scale
        return Meaning(
            self.measure or further.measure, self.sex or further.sex, self.period or further.period, scale
        )


@dataclass
class Series:
    plan: Plan
    column: int
    meaning: Meaning
    rows: list[tuple[AgeLabel, int]] = field(default_factory=list)


def recognise(header: Header, given: Roles) -> Iterator[Plan]:
    tests = {
        "age": AGE.__contains__,
        "year": YEAR.__contains__,
        "sex": SEX.__contains__,
        "measure": MEASURE.__contains__,
    }
    roles = find_roles(header, given, tests)
    grid = header.grid
    for role, understood in (("year", period_of), ("measure", measure_of)):
        if role not in given:
            roles[role] = [column for column in roles.get(role, ()) if header.holds(column, understood, 0.3)]
    ages = roles.get("age") or [
        column
        for column in range(min(header.width, 3))
        if not measure_of(header.own(column))
        and not sex_of(header.own(column))
        and _counts_up(header, column)
    ]
    if not ages or age_label(grid.at(header.row, ages[0])) or not _starts_below(header, ages[0]):
        return
    roles = {role: columns[:1] for role, columns in (roles | {"age": ages}).items() if columns}
    chosen = {role: columns for role, columns in given.items() if role not in _LABELS}
    meanings = _column_meanings(header, roles, chosen)
    if not meanings:
        return
    by_role: Roles = {}
    for column, meaning in meanings.items():
        by_role.setdefault(_role_of(meaning), []).append(column)
    layout = "long" if "sex" in roles or "measure" in roles else "wide"
    if "measure" in roles or any(
        meaning.measure in ("qx", "lx", "mx", "Lx") for meaning in meanings.values()
    ):
        fault = role_fault("life_table", layout, header, roles, ())
    else:
        fault = "No column holds qx, lx or mx. Head the figures with one of those (or use --column qx=…)."
    yield Plan("life_table", layout, header, roles | (chosen or by_role), fault)


def _role_of(meaning: Meaning) -> str:
    if meaning.measure is None:
        return "value"
    return f"{meaning.sex}_{meaning.measure}" if meaning.sex in ("male", "female") else meaning.measure


def _counts_up(header: Header, column: int) -> bool:
    starts = [label.start for cell in header.sample(column) if (label := age_label(cell))]
    return len(starts) > 9 and starts[0] < starts[1] < starts[2] <= starts[0] + 20


def _starts_below(header: Header, column: int) -> bool:
    """Whether the ages begin straight under the header, or under a line such as “Males”."""
    grid = header.grid
    for row in header.below[:4]:
        cell = grid.at(row, column)
        if _age_of(cell) or (text_of(cell) and fault_in(cell)):
            return True
        if any(measure_of(other) for other in grid.rows[row]) or len(grid.filled(row)) > 1:
            return any(is_number(other) and not period_of(other) for other in grid.rows[row])
    return False


def _age_of(cell: Cell) -> AgeLabel | None:
    return age_label(cell) or (_OPEN if plain_text(cell).removeprefix("y_").startswith("open") else None)


def _nearest(cells: Iterable[Cell], read: Callable[[Cell], Found | None]) -> Found | None:
    return next((found for cell in cells if (found := read(cell)) is not None), None)


def _only(cells: Iterable[Cell], read: Callable[[Cell], Found | None]) -> Found | None:
    found = {read(cell) for cell in cells} - {None}
    return found.pop() if len(found) == 1 else None


def _titles(header: Header) -> Meaning:
    """What the lines above the header say, and then the names of the sheet and the file."""
    grid, sheet = header.grid, header.grid.sheet
    rows = [row for row in range(header.row) if len(grid.filled(row)) <= 2 or row not in header.upper_rows]
    cells = [grid.at(row, column) for row in rows for column in grid.filled(row)[:40]]
    texts = [cell for cell in cells if not is_number(cell) and "modified" not in plain_text(cell)]
    named = [cell for cell in texts if measure_of(cell)] or [sheet.name]
    stem = "" if sheet.typed else PurePath(sheet.file).stem
    return Meaning(
        _only(named, measure_of) or measure_of(stem),
        _only(texts, sex_named) or sex_of(sheet.name) or sex_in_file_name(stem),
        period_of(sheet.name) or _nearest(texts, period_of),
        scale_of(named),
    )


def _column_meanings(header: Header, roles: Roles, chosen: Roles) -> dict[int, Meaning]:
    """The columns of figures that could be needed. The user's `chosen` ones replace those recognised."""
    labels = {roles[role][0] for role in _LABELS if role in roles}
    parts = {
        c: header.parts(c) for c in range(header.width) if c not in labels and header.own(c) not in NOTES
    }
    letters = {plain_text(part) for each in parts.values() for part in each}
    spanish = "h" in letters and "f" not in letters
    meanings = {
        column: Meaning(
            _nearest(each, measure_of),
            _nearest(each, lambda cell: sex_of(cell, m_is_female=spanish)),
            _nearest(each, period_of),
            scale_of(each),
        )
        for column, each in parts.items()
    }
    if chosen:
        return {
            column: _as_role(role, meanings.get(column, Meaning()))
            for role, columns in chosen.items()
            for column in columns
            if role != "ignore"
        }
    titled = Meaning() if "measure" in roles else _titles(header)
    kept = {}
    for column, meaning in meanings.items():
        own = header.own(column)
        is_bare = own in VALUE or sex_of(own) or (period_of(own) and len(text_of(own)) < 15)
        if (
            measure_of(own)
            or is_bare
            or (meaning.measure and scale_of([own]) > 1)
            or (meaning.measure and parts[column][0] is not own)
        ):
            kept[column] = (
                meaning if meaning.measure else meaning.over(Meaning(titled.measure, scale=titled.scale))
            )
        elif meaning.measure and any(header.grid.at(row, column) != "" for row in header.upper_rows):
            kept[column] = meaning
    figures = {c: m for c, m in kept.items() if m.measure != OTHER and _holds_figures(header, c)}
    return _with_centred_sexes(header, figures)


def _holds_figures(header: Header, column: int) -> bool:
    cells = list(header.sample(column))[:10]
    return (
        not cells
        or any(
            text_of(cell)[0].isdigit() or is_unknown(cell) or is_number(cell) or is_error(cell)
            for cell in cells
        )
        or bool(measure_of(header.own(column)))
    )


def _as_role(role: str, meaning: Meaning) -> Meaning:
    sex, _, measure = role.rpartition("_")
    return replace(meaning, measure=meaning.measure if role == "value" else measure, sex=sex or meaning.sex)


def _with_centred_sexes(header: Header, meanings: dict[int, Meaning]) -> dict[int, Meaning]:
    """“Male” and “Female” may stand anywhere over their blocks, so they pair with the blocks in order."""
    for row in header.upper_rows:
        sexes = [sex for cell in header.grid.rows[row] if (sex := sex_of(cell))]
        if len(sexes) > 1 and len(set(sexes)) == len(sexes):
            for measure in {meaning.measure for meaning in meanings.values()}:
                columns = [column for column, meaning in meanings.items() if meaning.measure == measure]
                if len(columns) == len(sexes):
                    meanings |= {
                        c: replace(meanings[c], sex=sex) for c, sex in zip(columns, sexes, strict=True)
                    }
    return meanings


def sheet_series(plan: Plan, findings: Findings) -> list[Series]:
    grid, header, age = plan.grid, plan.header, plan.roles["age"][0]
    chosen = {role: columns for role, columns in plan.roles.items() if role not in _LABELS}
    is_chosen = any(role not in (*_LABELS, "ignore") for role, _ in findings.options.columns)
    columns = _column_meanings(header, plan.roles, chosen if is_chosen else {})
    block = titles = replace(_titles(header), measure=None, scale=1.0)
    labelled = _row_labels(plan, findings)
    series: dict[Meaning, dict[int, Series]] = {}
    for row in range(header.row + 1, len(grid.rows)):
        findings.tick(row, len(grid.rows))
        label = _age_of(grid.at(row, age))
        if label is None or len(grid.rows[row]) - grid.rows[row].count("") < 2:
            if label is None and _is_bad_age(plan, row, columns):
                cell = grid.at(row, age)
                what = f"{quoted(cell)} is not an age" if text_of(cell) else "The age is missing"
                findings.add(grid, fault_in(cell) or f"{what}. Give one such as 5, 5–9 or 100+.", row, age)
            elif label is None:
                block = _block_title(plan, row, columns).over(block if series else titles)
            if label is None:
                continue
        if not series and _numbers_the_columns(plan, row):
            continue
        check_row_length(plan, row, findings)
        if (meaning := labelled(row)) is None:
            continue
        key = meaning.over(block)
        if key not in series:
            merged = {c: meaning.over(own).over(block) for c, own in columns.items()}
            series[key] = {column: Series(plan, column, each) for column, each in merged.items()}
        for each in series[key].values():
            each.rows.append((label, row))
    return [each for by_column in series.values() for each in by_column.values()]


def _is_bad_age(plan: Plan, row: int, columns: Iterable[int]) -> bool:
    cell = plan.cell(row, "age")
    figures = [other for column in columns if is_number(other := plan.grid.at(row, column))]
    is_header = cell in AGE or all(period_of(figure) and len(text_of(figure)) == 4 for figure in figures)
    return bool(figures) and not (is_header or cell in TOTAL or is_remark(cell))


def _block_title(plan: Plan, row: int, columns: dict[int, Meaning]) -> Meaning:
    """A line such as “Females” or “2019 to 2021” above a block of rows."""
    cells = [plan.grid.at(row, column) for column in plan.grid.filled(row)]
    if len(cells) > 3 or (cells and is_remark(cells[0]) and "table" not in plain_text(cells[0])):
        return Meaning()
    return Meaning(
        None,
        _only(cells, sex_named) or (sex_of(cells[0]) if len(cells) == 1 else None),
        _only(cells, period_of),
    )


def _numbers_the_columns(plan: Plan, row: int) -> bool:
    texts = [text_of(plan.grid.at(row, column)) for column in plan.grid.filled(row)]
    return len(texts) > 2 and texts == [str(number) for number in range(1, len(texts) + 1)]


def _row_labels(plan: Plan, findings: Findings) -> Callable[[int], Meaning | None]:
    """Reads a row's sex, period and function. An empty label repeats the one above, as merged cells do."""
    grid = plan.grid
    columns = {role: plan.roles[role][0] for role in _LABELS[1:] if role in plan.roles}
    sexes = (
        {plain_text(cell) for cell in {grid.at(row, columns["sex"]) for row in range(len(grid.rows))}}
        if "sex" in columns
        else set()
    )
    coded = _SEX_CODES if {"1", "2"} <= sexes and "0" not in sexes else {}
    if coded:
        findings.note("The sex is coded: 1 was read as male and 2 as female.")
    last: dict[str, Cell] = dict.fromkeys(_LABELS[1:], "")

    @cache
    def understood(year: Cell, sex: Cell, measure: Cell) -> Meaning:
        named = sex_of(sex, m_is_female="h" in sexes and "f" not in sexes) or coded.get(text_of(sex))
        function = (measure_of(measure) or OTHER) if "measure" in columns else None
        return Meaning(function, named, period_of(year), scale_of([measure]))

    def labelled(row: int) -> Meaning | None:
        last.update({role: cell for role, column in columns.items() if (cell := grid.at(row, column)) != ""})
        meaning = understood(*last.values())
        if "sex" in columns and meaning.sex is None:
            findings.add(grid, "The sex is not understood. Write male or female.", row, columns["sex"])
        elif "year" in columns and meaning.period is None:
            findings.add(grid, "The year is not understood. Give one such as 2019.", row, columns["year"])
        else:
            return None if meaning.measure == OTHER else meaning
        return None

    return labelled
