"""Streams a line list into arrays of small codes, so that its size hardly matters."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import count
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from core.files.cells import Cell, error_in, fold, is_error, plain_text, text_of
from core.files.limits import MAX_GROUPS
from core.files.numbers import BadCell
from core.files.plan import Findings, Plan
from core.files.sources.sheet import Row
from core.files.words import TOTAL, is_remark, is_unknown
from core.progress import part_of

Whole = NDArray[np.integer]
Mask = NDArray[np.bool_]

MISSING = -1
COUNTING = "Counting people"

_MOST_VALUES = 60_000
_FOOT = 30


@dataclass(frozen=True)
class Records:
    """One entry for each row of data. A column is its distinct `values`, and each row's code among them."""

    plan: Plan
    findings: Findings
    rows: Whole
    identities: Whole | None
    values: dict[int, list[Cell]]
    codes: dict[int, Whole]

    def distinct(self, column: int) -> list[Cell]:
        return [self.values[column][code] for code in np.flatnonzero(np.bincount(self.codes[column]))]

    def read(self, column: int, parse: Callable[[Cell], int]) -> Whole:
        """Each row's value. `parse` sees each distinct cell once, and raises `BadCell` on a bad one."""
        codes = self.codes[column]
        parsed = np.full(len(self.values[column]), MISSING, np.int32)
        self.findings.progress(0.9, COUNTING)
        for code in np.flatnonzero(np.bincount(codes)):
            cell = self.values[column][code]
            try:
                if fault := error_in(cell):
                    raise BadCell(fault)
                parsed[code] = parse(cell)
            except BadCell as error:
                for row in self.rows[codes == code][:20].tolist():
                    self.findings.add(self.plan.grid, str(error), row, column)
                if len(self.findings.problems) >= 100:
                    self.findings.check()
        return parsed[codes]

    def names(self, role: str, is_missing: Callable[[Cell], bool] = is_unknown) -> tuple[list[str], Whole]:
        """The names in a column, such as the statuses, and each row's index among them."""
        column, names, indices = self.plan.roles[role][0], [], dict[str, int]()

        def index_of(cell: Cell) -> int:
            if is_missing(cell):
                return MISSING
            if plain_text(cell) not in indices:
                indices[plain_text(cell)] = len(names)
                names.append(text_of(cell))
            if len(names) > MAX_GROUPS:
                self._refuse_names(role)
            return indices[plain_text(cell)]

        found = self.read(column, index_of)
        if len(names) > max(5, np.count_nonzero(found >= 0) / 2):
            self._refuse_names(role)
        return names, found

    def _refuse_names(self, role: str) -> None:
        message = (
            f"This column has too many different entries to be the {role}, and they may be personal. "
            f"Recode it into at most {MAX_GROUPS} groups, or choose another (--column {role}=…)."
        )
        self.findings.stop(self.plan.grid, message, None, self.plan.column(role))

    def people(self) -> tuple[Whole, Whole]:
        """Each row's person, numbered from 0, and each person's first row.

        A row with no identifier is a person of its own.
        """
        if self.identities is None:
            return np.arange(len(self.rows)), np.arange(len(self.rows))
        self.findings.progress(0.93, COUNTING)
        identities = np.where(self.identities == 0, np.arange(len(self.rows)), self.identities)
        _, firsts, people = np.unique(identities, return_index=True, return_inverse=True)
        self.findings.progress(0.96, COUNTING)
        return people, firsts

    def left_out(self, reason: str, entries: Whole, unit: str = "people") -> None:
        """Notes how many were left out, and the first of their rows."""
        if len(entries):
            what = unit if len(entries) > 1 else {"people": "person"}.get(unit, unit[:-1])
            where = "first in" if len(entries) > 1 else "in"
            self.findings.note(
                f"Left out: {len(entries):,} {what} {reason} ({where} row {self.rows[entries].min() + 1})."
            )


def read_records(plan: Plan, findings: Findings) -> Records:
    person = plan.column("person")
    columns = sorted(plan.used_columns - {person})
    width = max(plan.used_columns) + 1
    tables: dict[int, dict[Cell, int]] = {column: defaultdict(count().__next__) for column in columns}
    codes: dict[int, list[Whole]] = {column: [] for column in columns}
    numbers: list[Whole] = []
    identities: list[Whole] = []
    foot: deque[Row] = deque(maxlen=_FOOT)
    start = 0
    with closing(plan.grid.sheet.batches(part_of(findings.progress, 0, 0.9))) as batches:
        for batch in batches:
            kept, rows = _data_rows(plan, batch, start, width, findings)
            start += len(batch)
            numbers.append(np.array(kept, np.int32))
            foot.extend(rows[-_FOOT:])
            if person is not None:
                identities.append(np.array(_hashes(map(itemgetter(person), rows)), np.int64))
            for column, table in tables.items():
                found = list(map(table.__getitem__, map(itemgetter(column), rows)))
                if len(table) > _MOST_VALUES:
                    findings.stop(
                        plan.grid,
                        "This column has too many different entries for its role. Choose another.",
                        None,
                        column,
                    )
                codes[column].append(np.array(found, np.uint16))
    size = sum(map(len, numbers)) - _notes_at_foot(plan, foot)
    if not size:
        findings.stop(plan.grid, "The line list has a header but no rows. Add them.", plan.header.row)
    return Records(
        plan,
        findings,
        np.concatenate(numbers)[:size],
        np.concatenate(identities)[:size] if identities else None,
        {column: list(table) for column, table in tables.items()},
        {column: np.concatenate(parts)[:size] for column, parts in codes.items()},
    )


def _data_rows(
    plan: Plan, batch: list[Row], start: int, width: int, findings: Findings
) -> tuple[Sequence[int], list[Row]]:
    """The rows under the header that hold something, each at least `width` long, and their numbers."""
    header = plan.grid.rows[plan.header.row]
    mark = next(
        (column for column in sorted(plan.used_columns) if text_of(plan.grid.at(plan.header.row, column))), 0
    )
    heading = plan.grid.at(plan.header.row, mark)
    numbers: Sequence[int] = range(start, start + len(batch))
    lengths = set(map(len, batch))
    if plan.grid.sheet.delimiter and max(lengths) > len(header):
        _check_lengths(plan, batch, start, findings)
    if min(lengths) < width:
        batch = [[*row, *[""] * (width - len(row))] for row in batch]
    marks = list(map(itemgetter(mark), batch))
    # Nearly every batch is all data, and that shows without a look at each row.
    if start > plan.header.row and "" not in marks and " " not in marks and heading not in marks:
        return numbers, batch
    numbers = [
        number
        for number, row, cell in zip(numbers, batch, marks, strict=True)
        if number > plan.header.row
        and (
            any(map(text_of, row))
            if cell in ("", " ")
            else cell != heading or list(row[:width]) != list(header[:width])
        )
    ]
    return numbers, [batch[number - start] for number in numbers]


def _check_lengths(plan: Plan, batch: list[Row], start: int, findings: Findings) -> None:
    width = max(len(plan.grid.rows[row]) for row in (plan.header.row, *plan.header.upper_rows))
    for number, row in enumerate(batch, start):
        if number > plan.header.row and any(map(text_of, row[width:])) and not is_remark(row[0]):
            message = "The row has more cells than the header. Put text that holds the delimiter in quotation marks."
            findings.stop(plan.grid, message, number, width)


def _hashes(cells: Iterable[Cell]) -> list[int]:
    """Sixty-four bits tell millions of people apart. An absent identifier gives 0."""
    texts = (cell.strip().upper() if isinstance(cell, str) else text_of(cell) for cell in cells)
    return [0 if text in _NO_IDENTIFIER else hash(text) for text in texts]


_NO_IDENTIFIER = frozenset(("", "NA", "N/A", "#N/A", "NULL", "?", "-", ".", "UNKNOWN", "MISSING"))


def _notes_at_foot(plan: Plan, foot: deque[Row]) -> int:
    """How many of the last rows are a total or a note, such as “Exported on…”."""
    notes = 0
    for row in reversed(foot):
        cells = [cell for cell in row if text_of(cell)]
        is_lone_text = (
            len(cells) == 1
            and " " in fold(cells[0])
            and len(plan.used_columns) > 1
            and not is_error(cells[0])
        )
        is_sparse = 2 * len(cells) <= max(plan.header.width, 4)
        if cells and not (is_lone_text or cells[0] in TOTAL or (is_sparse and is_remark(cells[0]))):
            break
        notes += 1
    return notes


def without_duplicates(records: Records, keys: Whole, fields: Sequence[Whole]) -> tuple[Mask, Mask]:
    """The first row of each key, and the rows whose key has rows that disagree. Notes exact repeats."""
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    is_first = np.zeros(len(keys), bool)
    is_first[firsts] = True
    disputed = np.zeros(len(firsts), bool)
    if len(firsts) < len(keys):
        for field in fields:
            disputed[groups[field != field[firsts][groups]]] = True
    records.left_out(
        "that repeat an earlier row", np.flatnonzero(~is_first & ~disputed[groups]), "duplicates"
    )
    return is_first, disputed[groups]


def one_row_each(records: Records, fields: Sequence[Whole]) -> Mask:
    """The rows to count, in a list that should have one row a person."""
    if records.identities is None:
        return np.ones(len(records.rows), bool)
    is_first, disputed = without_duplicates(records, records.people()[0], fields)
    if np.count_nonzero(disputed) > max(10, len(disputed) / 5):
        message = (
            "Many people have several rows that differ. Keep one kit for each person, or treat each row as a "
            "person by leaving this column out (--column ignore=…)."
        )
        records.findings.stop(records.plan.grid, message, None, records.plan.column("person"))
    records.left_out("with duplicate rows that disagree", np.flatnonzero(is_first & disputed))
    return is_first & ~disputed


def per_person(people: Whole, size: int, values: Whole) -> tuple[Whole, Mask]:
    """A value that any of a person's rows may give, and whether their rows disagree on it."""
    given = values >= 0
    found = np.full(size, MISSING, values.dtype)
    found[people[given]] = values[given]
    disputed = np.zeros(size, bool)
    disputed[people[given & (values != found[people])]] = True
    return found, disputed
