"""Rows of a line list that belong to the same person."""

from collections.abc import Sequence

import numpy as np

from core.files.line_lists.records import ABSENT, Mask, Records, Whole, grouped
from core.files.problems import Hinted

DISPUTED = "with duplicate rows that disagree"


def without_duplicates(records: Records, keys: Whole, fields: Sequence[Whole]) -> tuple[Mask, Mask]:
    """The first row of each key, and the rows whose key has rows that disagree. Notes exact repeats."""
    groups, firsts = grouped(keys)
    is_first = np.zeros(len(keys), bool)
    is_first[firsts] = True
    disputed = np.zeros(len(firsts), bool)
    if len(firsts) < len(keys):
        for field in fields:
            disputed[groups[field != field[firsts][groups]]] = True
    records.left_out("of an earlier row", np.flatnonzero(~is_first & ~disputed[groups]), "duplicates")
    return is_first, disputed[groups]


def one_row_each(records: Records, fields: Sequence[Whole]) -> Mask:
    """The rows to count, in a list that should have one row a person."""
    if records.identities is None:
        return np.ones(len(records.rows), bool)
    is_first, disputed = without_duplicates(records, records.people()[0], fields)
    if np.count_nonzero(disputed) > max(10, len(disputed) / 5):
        message = (
            "Many people have several rows that differ. Keep one kit for each person, or treat each row as a "
            "person by leaving this column out."
        )
        records.stop(Hinted(message, "--column ignore=…"), "person")
    records.left_out(DISPUTED, np.flatnonzero(is_first & disputed))
    if (rows := np.count_nonzero(disputed)) > 4 * np.count_nonzero(is_first & disputed):
        records.plan.note(
            f"Those duplicates fill {rows:,} rows. If an identifier such as 0 stands for “unknown”, clear it."
        )
    return is_first & ~disputed


def per_person(people: Whole, size: int, values: Whole) -> tuple[Whole, Mask]:
    """A value that any of a person's rows may give, and whether their rows disagree on it."""
    given = values >= 0
    found = np.full(size, ABSENT, values.dtype)
    found[people[given]] = values[given]
    disputed = np.zeros(size, bool)
    disputed[people[given & (values != found[people])]] = True
    return found, disputed
