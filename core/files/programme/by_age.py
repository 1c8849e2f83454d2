"""What rates and populations share: figures by age and sex, perhaps for several years and cancers.

Each of those may be given by a column of labels, a heading, a line between blocks of rows or a title, as in
a life table.
"""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from core.errors import InputError
from core.files.ages import AGE, AgeLabel, age_in_any_words, age_label
from core.files.cells import Raw, fault_in, fold, is_date, quoted, text_of
from core.files.grid import Header
from core.files.kinds import KINDS, Kind
from core.files.layouts.body import check_row_length
from core.files.life.columns import only, title_texts, titles
from core.files.life.labels import (
    SEX,
    YEAR,
    Period,
    SeriesKey,
    latest,
    period_of,
    sex_by_letter,
    sex_letters,
    sex_of,
)
from core.files.life.series import block_title, row_labels
from core.files.life.sexes import UNUSED, sex_of_file, whose_each
from core.files.numbers import is_number
from core.files.plan import OpenPlan, Plan, Roles, RoleTests, checked_plan, columns_of, find_roles
from core.files.problems import Hinted
from core.files.programme.headings import heading_of, is_title, parts_of
from core.files.words import TOTAL, VALUE, Words, is_remark, is_unknown
from core.natural_history.model.life_table import BOTH_SEXES, LAST_AGE, SEXES
from core.phrases import listed
from core.programme.tables import AgeBand, age_problems

Place = tuple[int, int]

_LABELS = ("age", "sex", "year", "cancer")
_CANCER = Words(
    "cancer, cancer site, site, cancer type, cancer name, site name, tumour site, tumor site, primary site, "
    "cancer label, cause, cause of death, lokalisation, krebsart, localisation, localización, sede"
)
_AGE_AT = Words("age at diagnosis, age at death, age group, age band")
_YEAR_OF = Words("year of diagnosis, diagnosis year, year of death, year of registration, diagnosejahr")
_PROVENANCE = Words(
    "source, export, exported, generated, printed, created, downloaded, updated, accessed, date, submission, "
    "quelle, stand, fuente, fonte, bron"
)
_AFTER_AGE = re.compile(r"\baged? (.+)", re.IGNORECASE)


class Line(NamedTuple):
    """A row of figures, and what its labels say."""

    row: int
    cancer: str
    meaning: SeriesKey


class Figure(NamedTuple):
    place: Place
    age_place: Place


Series = dict[AgeBand, Figure]
SeriesByRole = dict[tuple[str, Period | None], Series]


def recognised(kind: Kind, header: Header, given: Roles, role_of: Callable[[int], str | None]) -> Plan | None:
    """`role_of` says what a column's figures are. It is asked only about those that have an age."""
    tests: RoleTests = {
        "age": (AGE.matches, _AGE_AT.within),
        "sex": SEX.matches,
        "year": (YEAR.matches, _YEAR_OF.matches),
    }
    found = find_roles(header, given, {**tests, "cancer": _CANCER.matches} if kind == "rates" else tests)
    labels = {role: kept for role in found if (kept := [c for c in found[role] if not is_title(header, c)])}
    if (
        "age" not in labels
        and header.holds(0, _band_in)
        and not (_band_in(header.at(0)) or is_number(header.at(0)))
    ):
        labels["age"] = [0]
    free = sorted(set(range(header.width)) - columns_of(labels, given))
    if "age" not in labels:
        free = [column for column in free if _age_in_heading(header, column)]
    elif not any(header.holds(column, age_in_any_words, 0.3) for column in labels["age"]):
        return None
    figures = {
        role: columns
        for role, columns in given.items()
        if role in KINDS[kind].roles["long"] and role not in _LABELS
    }
    for column in free:
        if not is_title(header, column) and (role := role_of(column)) and role not in given:
            figures.setdefault(role, []).append(column)
    aged = [column for column in columns_of(figures) if "age" in labels or _age_in_heading(header, column)]
    if len(aged) < (1 if "age" in labels else 3) or len(aged) < len(columns_of(figures)):
        return None
    if _has_lower_headings(header, labels, aged):
        return None
    plan = checked_plan(kind, "long" if "age" in labels else "wide", header, labels)
    return replace(plan, roles=labels | figures)


def _has_lower_headings(header: Header, labels: Roles, figures: list[int]) -> bool:
    grid = header.grid
    for row in [row for row in header.below[:4] if len(grid.filled(row)) > 1][:1]:
        ages = [grid.at(row, column) for column in labels.get("age", ())]
        cells = [grid.at(row, column) for column in figures]
        has_words = any(len(fold(cell)) > 2 and not is_unknown(cell) for cell in cells)
        return has_words and not (any(map(age_label, ages)) or any(map(is_number, cells)))
    return False


def says_only_whose(cell: Raw) -> bool:
    """A heading such as “Men”, “2019” or “50-54”, which leaves it to a title to say what the figures are."""
    is_year = period_of(cell) and not any(map(str.isalpha, text_of(cell)))
    is_sex = sex_of(cell) and (len(fold(cell).split()) == 1 or sex_of(cell) == BOTH_SEXES)
    return bool(is_year or is_sex or _band_in(cell) or cell in VALUE)


def _band_in(cell: Raw) -> AgeLabel | None:
    return None if is_number(cell) else age_label(cell)


def _age_in_heading(header: Header, column: int) -> AgeLabel | None:
    for part in parts_of(header, column):
        after = _AFTER_AGE.search(part)
        if label := age_label(after[1]) if after else _band_in(part):
            return label
    return None


def figure_columns(plan: Plan) -> dict[int, str]:
    return {column: role for role, columns in plan.roles.items() if role not in _LABELS for column in columns}


def lines_of(plan: OpenPlan) -> list[Line]:
    grid, columns, labelled = plan.grid, figure_columns(plan), row_labels(plan)
    age, heading = plan.column("age"), list(map(text_of, grid.rows[plan.header.row]))
    block, cancer = SeriesKey(), ""
    lines, ageless = [], []
    for row in range(plan.header.row + 1, len(grid.rows)):
        plan.tick(row, len(grid.rows))
        cell = plan.cell(row, "age")
        has_figures = any(is_number(plan.at(row, column)) for column in columns)
        if all(text_of(plan.at(row, column)) == text for column, text in enumerate(heading)):
            continue
        if (
            age_label(cell)
            or (has_figures and age_in_any_words(cell))
            or (age is None and (has_figures or len(grid.filled(row)) > len(columns)))
        ):
            check_row_length(plan, row)
            # An empty label repeats the one above, as merged cells do.
            cancer = text_of(plan.cell(row, "cancer")) or cancer
            if meaning := labelled(row):
                lines.append(Line(row, cancer, meaning.over(block)))
        elif not has_figures and not fault_in(cell):
            block = block_title(plan, row).over(block)
        elif _is_total(plan, row) or (text_of(cell) and (is_unknown(cell) or is_remark(cell))):
            # Such a row may head its block, and so hold the labels of the rows below.
            cancer = text_of(plan.cell(row, "cancer")) or cancer
            if any(text_of(plan.cell(row, role)) for role in ("sex", "year")):
                labelled(row)
            ageless.append(row)
        else:
            what = f"{quoted(cell)} is not an age" if text_of(cell) else "The age is missing"
            plan.add(fault_in(cell) or f"{what}. Give one such as 50, 50-54 or 85+.", row, age)
    plan.check()
    if not lines:
        plan.stop("The table has a header but no figures. Add a row of data under it.", plan.header.row)
    if ageless:
        plan.note(f"Left out, as a total or of no known age: {grid.row_names(ageless)}.")
    return lines


def _is_total(plan: Plan, row: int) -> bool:
    return (plan.cell(row, "age") or plan.at(row, plan.grid.filled(row)[0])) in TOTAL


def column_keys(plan: Plan) -> dict[int, SeriesKey]:
    """The sex and period that each column's heading gives."""
    header, keys = plan.header, {}
    letters = sex_letters(header.headings)
    for column in figure_columns(plan):
        parts = parts_of(header, column)
        sexes = [sex for part in parts if (sex := sex_of(part, letters) or sex_by_letter(part, letters))]
        # “Persons” under “Men” is a unit, and not both sexes.
        sex = min(sexes, key=lambda each: each == BOTH_SEXES, default=None)
        if sex is None and {"both", "total", "all"} & set(fold(header.own(column)).split()):
            sex = BOTH_SEXES
        keys[column] = SeriesKey(None, sex, period_of(heading_of(header, column)))
    return keys


def _with_sexes(plan: OpenPlan, keys: dict[int, SeriesKey]) -> dict[int, SeriesKey]:
    """Columns of the same figures, side by side, may be the sexes under words that are not known."""
    for role in sorted(plan.roles.keys() - set(_LABELS)) if "sex" not in plan.roles else ():
        columns = plan.roles[role]
        if 1 < len(columns) <= 3 and len({keys[column].period for column in columns}) == 1:
            unnamed = [column for column in columns if keys[column].sex is None]
            names = map(plan.grid.column_name, unnamed)
            sexes = whose_each(plan, {name.replace(" ", "-"): f"in {name}" for name in names})
            keys |= {c: replace(keys[c], sex=sex) for c, sex in zip(unnamed, sexes, strict=True)}
    return {column: key for column, key in keys.items() if key.sex != UNUSED}


def _titled(plan: Plan) -> SeriesKey:
    """The date of a download, or the year of a source, is not that of the figures."""
    texts = [text for text in title_texts(plan.header) if not (_PROVENANCE.within(text) or is_date(text))]
    return replace(titles(plan.header), period=period_of(plan.grid.sheet.name) or only(texts, period_of))


def periods_in(plan: Plan, lines: Iterable[Line]) -> set[Period]:
    labelled, titled = {line.meaning for line in lines}, _titled(plan)
    keys = (label.over(own).over(titled) for own in column_keys(plan).values() for label in labelled)
    return {key.period for key in keys if key.period}


def years_of(periods: Iterable[Period]) -> tuple[int, ...]:
    return tuple(sorted({year for period in periods for year in range(period.first, period.last + 1)}))


def span_of(periods: Collection[Period]) -> Period:
    return Period(max(period.last for period in periods), min(period.first for period in periods))


def chosen_periods(plan: OpenPlan, held: set[Period], latest_years: int) -> list[Period]:
    """Those that make up the years asked for, or else the latest. None is counted twice."""
    asked = plan.options.period or plan.options.year
    if asked:
        wanted = period_of(asked)
        if not wanted or _is_backwards(str(asked), wanted):
            raise InputError(
                f"“{asked}” is not a period. Give one such as 2017 or 2013-2017.", field="period"
            )
    elif held:
        wanted = Period(latest(held).last, latest(held).last - latest_years + 1)
    else:
        return []
    inside = sorted(period for period in held if wanted.first <= period.first and period.last <= wanted.last)
    if wanted in held:
        return [wanted]
    is_disjoint = len(years_of(inside)) == sum(len(years_of([period])) for period in inside)
    if not asked:
        return inside if inside and is_disjoint else [latest(held)]
    if not is_disjoint or years_of(inside) != years_of([wanted]):
        holds = f"it holds {_in_words(held)}" if held else "it names no year"
        message = (
            f"{plan.grid.sheet.file} has no figures for just {wanted}: {holds}. Choose other years, or none."
        )
        raise InputError(message, field="period")
    return inside


def _is_backwards(text: str, period: Period) -> bool:
    return period.first == period.last and set(re.findall(r"\d+", text)) != {str(period.first)}


def _in_words(periods: Collection[Period]) -> str:
    if len(periods) == len(years_of(periods)) == len(years_of([span_of(periods)])):
        return str(span_of(periods))
    return listed(map(str, sorted(periods, reverse=True)))


def describe_periods(periods: Collection[Period]) -> str:
    """As one span, unless years are missing from it."""
    span = span_of(periods)
    return str(span) if years_of(periods) == years_of([span]) else listed(map(str, periods))


def series_in(plan: OpenPlan, lines: Sequence[Line], periods: Collection[Period]) -> SeriesByRole:
    """Where each role's figures are in each of those periods, with their ages checked."""
    header, titled, roles, age = plan.header, _titled(plan), figure_columns(plan), plan.column("age")
    keys = _with_sexes(plan, column_keys(plan)) if age is not None else column_keys(plan)
    unnamed = cache(lambda: plan.options.sex or sex_of_file(plan) or BOTH_SEXES)
    found: dict[tuple[str, Period | None], list[tuple[AgeBand, Figure]]] = {}
    for line in lines:
        for column, own in keys.items():
            said = line.meaning.over(own)
            key = said.over(titled)
            if periods and key.period not in periods:
                if key.period is None:
                    plan.note(f"Not used, since it names no year: {plan.grid.column_name(column)}.")
                continue
            if key.sex and not said.sex:
                plan.note(
                    f"The title or name says {key.sex}, so that was taken. A “sex” column overrules it."
                )
            label = (
                _age_in_heading(header, column) if age is None else age_in_any_words(plan.at(line.row, age))
            )
            assert label
            figure = Figure((line.row, column), (header.row, column) if age is None else (line.row, age))
            band = _band(key.sex or unnamed(), label)
            found.setdefault((roles[column], key.period), []).append((band, figure))
    for (role, _), entries in found.items():
        _check_one_column(plan, role, entries)
        _check_ages(plan, entries)
    plan.check()
    series = {key: dict(entries) for key, entries in found.items()}
    _check_ages(plan, list(bands_in(series).items()))
    plan.check()
    return series


def bands_in(series: SeriesByRole) -> Series:
    return {band: figure for each in series.values() for band, figure in each.items()}


def without_sum_of_sexes(plan: OpenPlan, bands: Collection[AgeBand]) -> list[AgeBand]:
    """In the file's order of the sexes, and then by age."""
    sexes = list(dict.fromkeys(band.sex for band in bands))
    if set(sexes) > set(SEXES):
        plan.note("The figures for both sexes together were not used, since each sex has its own.")
        sexes.remove(BOTH_SEXES)
    return sorted((b for b in bands if b.sex in sexes), key=lambda band: (sexes.index(band.sex), band.start))


def _band(sex: str, label: AgeLabel) -> AgeBand:
    start = int(label.start)
    end = LAST_AGE if label.is_open else min((start if label.end is None else label.end) + 1, LAST_AGE)
    # A fraction of a year gives an empty band, which is refused.
    return AgeBand(sex, start, end if start == label.start else start)


def _check_one_column(plan: OpenPlan, role: str, entries: Iterable[tuple[AgeBand, Figure]]) -> None:
    columns: dict[tuple[AgeBand, int], int] = {}
    for band, ((row, column), _) in entries:
        if (first := columns.setdefault((band, row), column)) != column:
            names = plan.grid.column_names([first, column])
            message = f"“{role}” is in both {names} for one sex and age. Remove one, or say which it is."
            plan.stop(Hinted(message, f"--column {role}=…"))


def _check_ages(plan: OpenPlan, entries: Sequence[tuple[AgeBand, Figure]]) -> None:
    for index, _, message in age_problems([band for band, _ in entries]):
        plan.add(message, *entries[index][1].age_place)
