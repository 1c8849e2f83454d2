"""A line list's test results, in words that the reader knows or in the list's own codes."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from core.files.cells import Raw, plain_text
from core.files.decisions import Decision
from core.files.line_lists.records import ABSENT, Records, Whole
from core.files.numbers import BadCell
from core.files.words import lacks_result, result_of

_CODE = re.compile(r"-?\d{1,2}|[^\W\d_]{1,15}(?:[ -][^\W\d_]{1,15})?")
_MOST_CODES = 4
_MEANINGS = {"positive": "Positive", "negative": "Negative", "missing": "No result"}
_VALUES = {"positive": 1, "negative": 0, "missing": ABSENT}


def codes_in(tally: Counter[str]) -> list[str]:
    """The few short entries that recur. Those are no one's own, so a question may quote them."""
    codes = [text for text, rows in tally.items() if rows > 2 and _CODE.fullmatch(text)]
    return sorted(codes) if 2 <= len(codes) <= _MOST_CODES else []


def are_coded(cells: Iterable[Raw]) -> bool:
    tally = Counter(plain_text(cell) for cell in cells if not lacks_result(cell))
    return sum(tally[code] for code in codes_in(tally)) > 0.8 * tally.total()


def read_results(records: Records, columns: Sequence[int]) -> list[Whole]:
    """1, 0 or `ABSENT` for each row. A dash is negative, unless the list has another way to say so."""
    cells = records.distinct(*columns)
    coded = _own_codes(records, columns, cells)
    has_negatives = 0 in coded.values() or any(
        result_of(cell) is False and plain_text(cell) != "-" for cell in cells
    )
    has_plus = any(plain_text(cell) == "+" for cell in cells)

    def parse(cell: Raw) -> int:
        if plain_text(cell) in coded:
            return coded[plain_text(cell)]
        result = result_of(cell)
        if result is not None and (plain_text(cell) != "-" or has_plus or not has_negatives):
            return int(result)
        if lacks_result(cell):
            return ABSENT
        raise BadCell(
            "The result is not understood. Write positive or negative, or 1 or 0, or leave it empty."
        )

    results = [records.read(column, parse) for column in columns]
    records.plan.check()
    if not any((each == 0).any() for each in results) and any((each < 0).any() for each in results):
        message = "No result is negative, and some are empty. If an empty cell means negative, type 0 in it."
        records.stop(message)
    return [each.astype(np.int8) for each in results]


def _own_codes(records: Records, columns: Sequence[int], cells: list[Raw]) -> dict[str, int]:
    """What the user says that they mean. Beside 2, nothing shows that 1 is positive."""
    if all(result_of(cell) is not None or lacks_result(cell) for cell in cells):
        return {}
    tally: Counter[str] = Counter()
    for column in columns:
        for cell, rows in zip(records.values[column], np.bincount(records.codes[column]), strict=False):
            tally[plain_text(cell)] += 0 if lacks_result(cell) else int(rows)
    codes, decide = codes_in(tally), records.plan.decide
    if {True, False} <= set(map(result_of, codes)):
        codes = [code for code in codes if result_of(code) is None]
    elif len(codes) == 2:
        question = "Which result means that a test was positive?"
        positive = decide(Decision("positive", question, {code: f"“{code}”" for code in codes}))
        return {code: int(code == positive) for code in codes}
    return {
        code: _VALUES[decide(Decision(f"result-{code}", f"What does the result “{code}” mean?", _MEANINGS))]
        for code in codes
    }
