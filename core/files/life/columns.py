"""Recognises a life table's header, and what each column of figures means.

The function, the sex and the period may each be given by a column of labels, a heading, a line between
blocks of rows, a title, or the name of the sheet or file. The nearest to the figure wins.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

from core.files.ages import AGE, AgeLabel, age_in_any_words, age_label
from core.files.cells import Raw, fault_in, fold, plain_text, text_of
from core.files.grid import Header
from core.files.kinds import IGNORE
from core.files.life.labels import (
    DERIVATION,
    FUNCTIONS,
    MEASURE,
    OTHER,
    SEX,
    YEAR,
    SeriesKey,
    is_of_women,
    measure_of,
    period_of,
    scale_of,
    sex_letters,
    sex_named,
    sex_of,
)
from core.files.numbers import is_number
from core.files.plan import Plan, Roles, columns_of, find_roles
from core.files.problems import Hinted
from core.files.words import VALUE
from core.natural_history.model.life_table import SEXES

Found = TypeVar("Found")

LABELS = {"age": AGE, "year": YEAR, "sex": SEX, "measure": MEASURE}

_OPEN = AgeLabel(-1, is_open=True)
"""Eurostat's “open-ended age class”, whose start depends on the country."""

_NO_FUNCTION = Hinted(
    "No column holds qx, lx or mx. Head the figures with one of those.", "or use --column qx=…"
)


def age_of(cell: Raw) -> AgeLabel | None:
    return age_in_any_words(cell) or (
        _OPEN if plain_text(cell).removeprefix("y_").startswith("open") else None
    )


def only(cells: Iterable[Raw], read: Callable[[Raw], Found | None]) -> Found | None:
    found = {read(cell) for cell in cells} - {None}
    return found.pop() if len(found) == 1 else None


def _nearest(cells: Iterable[Raw], read: Callable[[Raw], Found | None]) -> Found | None:
    return next((found for cell in cells if (found := read(cell)) is not None), None)


def recognise(header: Header, given: Roles) -> Iterator[Plan]:
    roles = find_roles(header, given, {role: words.matches for role, words in LABELS.items()})
    for role, understood in (("age", age_of), ("year", period_of), ("measure", measure_of)):
        if role not in given:
            roles[role] = [column for column in roles.get(role, ()) if header.holds(column, understood, 0.3)]
    ages = roles["age"] or [column for column in range(min(header.width, 10)) if _counts_up(header, column)]
    if not ages or age_of(header.at(ages[0])) or not _starts_below(header, ages[0]):
        return
    roles = {role: columns[:1] for role, columns in (roles | {"age": ages}).items() if columns}
    figures = {role: columns for role, columns in given.items() if role not in (*LABELS, IGNORE)}
    if not figures:
        for column, meaning in _recognised_meanings(header, roles).items():
            figures.setdefault(_role_of(meaning), []).append(column)
    if figures:
        has_function = "measure" in roles or any(role.endswith(FUNCTIONS) for role in figures)
        layout = "long" if "sex" in roles or "measure" in roles else "wide"
        yield Plan("life_table", layout, header, roles | figures, None if has_function else _NO_FUNCTION)


def age_columns(plan: Plan) -> list[int]:
    """A printed table may be folded, with its older ages beside the younger under the same heading."""
    header, first = plan.header, plan.roles["age"][0]
    heading = fold(header.own(first))
    later = [
        c for c in range(first + 2, header.width) if fold(header.own(c)) == heading or header.own(c) in AGE
    ]
    starts = {c: [age.start for cell in header.sample(c) if (age := age_of(cell))] for c in (first, *later)}
    columns = [column for column, ages in starts.items() if ages and header.holds(column, age_of)]
    is_folded = first in columns and any(starts[column][0] > starts[first][0] for column in columns)
    return columns if is_folded else [first]


def _role_of(meaning: SeriesKey) -> str:
    if meaning.measure is None:
        return "value"
    return f"{meaning.sex}_{meaning.measure}" if meaning.sex in SEXES else meaning.measure


def _counts_up(header: Header, column: int) -> bool:
    """Ages under a heading that does not say so."""
    if sex_of(header.own(column)) or (measure_of(header.own(column)) and header.at(column)):
        return False
    starts = [label.start for cell in header.sample(column) if (label := age_label(cell))]
    return len(starts) > 9 and starts[0] + 1 <= starts[1] <= starts[2] - 1 <= starts[0] + 20


def _starts_below(header: Header, column: int) -> bool:
    """Whether the figures begin straight under the header, or under a line such as “Males”."""
    grid = header.grid
    for row in header.below[:4]:
        if age_of(grid.at(row, column)) or fault_in(grid.at(row, column)):
            return True
        if len(grid.filled(row)) > 1 or any(map(measure_of, grid.rows[row])):
            return any(is_number(cell) and not period_of(cell) for cell in grid.rows[row])
    return False


def title_texts(header: Header) -> list[Raw]:
    grid = header.grid
    rows = [row for row in range(header.row) if len(grid.filled(row)) <= 2 or row not in header.upper_rows]
    cells = [grid.at(row, column) for row in rows for column in grid.filled(row)[:40]]
    if grid.flipped:
        # Transposed, a title is a column with nothing under it.
        cells = [header.own(c) for c in range(header.width) if not header.holds(c, text_of)]
    return [cell for cell in cells if not is_number(cell) and "modified" not in plain_text(cell)]


def titles(header: Header) -> SeriesKey:
    """What the lines above the header say, and then the names of the sheet and the file."""
    sheet, texts = header.grid.sheet, title_texts(header)
    named = [cell for cell in texts if measure_of(cell)] or [sheet.name]
    stem = "" if sheet.typed else sheet.title
    return SeriesKey(
        only(named, measure_of) or measure_of(stem),
        only(texts, sex_named) or sex_of(sheet.name) or sex_named(stem),
        period_of(sheet.name) or _nearest(texts, period_of),
        scale_of(named),
    )


def column_meanings(plan: Plan) -> dict[int, SeriesKey]:
    """The meaning of each column of figures. Its role, which the user may have set, has the last word."""
    labels = {role: columns for role, columns in plan.roles.items() if role in LABELS}
    recognised, letters = _recognised_meanings(plan.header, labels), sex_letters(plan.header.headings)
    meanings = {}
    for role in [role for role in plan.roles if role not in LABELS]:
        sex, _, measure = role.rpartition("_")
        for column in plan.roles[role]:
            meaning = recognised.get(column) or _headed(plan.header, column, letters)
            measure_meant = meaning.measure if role == "value" else measure
            meanings[column] = replace(meaning, measure=measure_meant, sex=sex or meaning.sex)
    return meanings


def _headed(header: Header, column: int, letters: Mapping[str, str]) -> SeriesKey:
    parts = header.parts(column)
    sex = _nearest(parts, lambda cell: sex_of(cell, letters))
    return SeriesKey(_nearest(parts, measure_of), sex, _nearest(parts, period_of), scale_of(parts))


def _recognised_meanings(header: Header, labels: Roles) -> dict[int, SeriesKey]:
    taken = columns_of(labels)
    columns = [c for c in range(header.width) if c not in taken and header.own(c) not in DERIVATION]
    letters = sex_letters(header.headings)
    titled = SeriesKey() if "measure" in labels else replace(titles(header), sex=None, period=None)
    meanings = {}
    for column in columns:
        own = header.own(column)
        meaning = _headed(header, column, letters)
        if header.grid.flipped and not header.holds(column, text_of):
            continue
        # A heading such as “Males” or “2019” leaves the function to the title.
        is_year = period_of(own) and len(text_of(own)) < 15
        if not meaning.measure and (own in VALUE or sex_of(own) or is_year):
            meaning = meaning.over(titled)
        elif not meaning.measure or not (measure_of(own) or header.holds(column, _is_figure, 0.01)):
            continue
        if meaning.measure != OTHER:
            meanings[column] = meaning
    return _with_actuaries_sexes(header, _with_centred_sexes(header, meanings))


def _with_actuaries_sexes(header: Header, meanings: dict[int, SeriesKey]) -> dict[int, SeriesKey]:
    """qy is the women's, and beside it qx is the men's."""
    women = [column for column in meanings if any(map(is_of_women, header.parts(column)))]
    for column, meaning in meanings.items() if women else ():
        meanings[column] = replace(meaning, sex=meaning.sex or ("female" if column in women else "male"))
    return meanings


def _is_figure(cell: Raw) -> bool:
    return is_number(cell) or text_of(cell)[0].isdigit()


def _with_centred_sexes(header: Header, meanings: dict[int, SeriesKey]) -> dict[int, SeriesKey]:
    """“Male” and “Female” may stand anywhere over their blocks, so they pair with the blocks in order."""
    for row in header.upper_rows:
        sexes = [sex for cell in header.grid.rows[row] if (sex := sex_of(cell))]
        if len(set(sexes)) == len(sexes) > 1:
            for measure in {meaning.measure for meaning in meanings.values()}:
                columns = [column for column, meaning in meanings.items() if meaning.measure == measure]
                for column, sex in zip(columns, sexes, strict=True) if len(columns) == len(sexes) else ():
                    meanings[column] = replace(meanings[column], sex=sex)
    return meanings
