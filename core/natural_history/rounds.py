"""A centre's checked table of screening rounds."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from core.errors import InputError

YOUNGEST_ENTRY, OLDEST_ENTRY = 1, 110
MOST_ROUNDS = 60
MOST_PEOPLE = 10**10
COUNTS = {
    "screened": "people screened",
    "screen_detected": "screen-detected cases",
    "interval_cases": "interval cases",
}

RowProblem = tuple[int, str, str]
"""The index of the row, the field at fault, and a message with the remedy."""


_CONTROL = re.compile(
    r"\b(contr[oô]l\w*|kontroll\w*|ctrl|t[ée]moins?|usual care|(un|not? ?|non ?)(screen\w*|invited))\b",
    re.IGNORECASE,
)


def names_a_control_arm(cohort: str) -> bool:
    return bool(_CONTROL.search(re.sub(r"[-_]", " ", cohort)))


@dataclass(frozen=True)
class RoundRow:
    """One round of the people who entered at one age.

    A band of entry ages stands for its midpoint: 50–59 has `entry_age` 55 and `band` "50–59".
    `interval_cases` is None if they are not known. `interval_by_year` splits them by whole years since
    the exam; any later time is not known. A `subsequent` row has round 2, and holds every screen but the
    first of the people who are then of that age.
    """

    entry_age: float
    round: int
    screened: int
    screen_detected: int
    interval_cases: int | None
    cohort: str = ""
    band: str = ""
    interval_by_year: tuple[int, ...] = ()
    subsequent: bool = False

    @property
    def entrants(self) -> str:
        """The people of this row, in words."""
        cohort = f" in the cohort “{self.cohort}”" if self.cohort else ""
        return f"entry age {self.band or format(self.entry_age, 'g')}{cohort}"


@dataclass(frozen=True)
class RoundsTable:
    rows: tuple[RoundRow, ...]

    @property
    def cohorts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(row.cohort for row in self.rows))

    def __post_init__(self) -> None:
        if not self.rows:
            raise InputError("The table has no rounds. Add a row for each entry age and round.")
        if problems := row_problems(self.rows):
            index, _, message = problems[0]
            raise InputError(f"Row {index + 1} of the rounds: {message}")


def row_problems(rows: Sequence[RoundRow]) -> list[RowProblem]:
    """Every impossible row, in the table's order."""
    problems = [(index, *fault) for index, row in enumerate(rows) for fault in _faults(row)]
    # A row that cannot be placed would also show as a gap among its neighbours.
    if not any(field in ("entry_age", "round") for _, field, _ in problems):
        problems.extend(_sequence_problems(rows))
    return sorted(problems, key=lambda problem: problem[0])


def _is_whole(number: float, low: int, high: int) -> bool:
    return low <= number <= high and number == int(number)


def _faults(row: RoundRow) -> Iterator[tuple[str, str]]:
    if not YOUNGEST_ENTRY <= row.entry_age <= OLDEST_ENTRY:
        wanted = f"an age in years, from {YOUNGEST_ENTRY} to {OLDEST_ENTRY}"
        yield "entry_age", f"The entry age is {row.entry_age:g}. Give {wanted}."
    if not _is_whole(row.round, 1, MOST_ROUNDS):
        yield "round", f"The round is {row.round:g}. Number the rounds 1, 2, 3… up to {MOST_ROUNDS}."
    known = [field for field in COUNTS if field != "interval_cases" or row.interval_cases is not None]
    unusable = [field for field in known if not _is_whole(getattr(row, field), 0, MOST_PEOPLE)]
    for field in unusable:
        wanted = f"a whole number from 0 to {MOST_PEOPLE:,}"
        yield field, f"The number of {COUNTS[field]} is {getattr(row, field):,}. Give {wanted}."
    by_year = row.interval_by_year
    if by_year and not (
        sum(by_year) == row.interval_cases and all(_is_whole(n, 0, MOST_PEOPLE) for n in by_year)
    ):
        yield "interval_cases", "The interval cases by year do not add up to their total. Correct the counts."
    if row.subsequent and row.round != 2:
        yield "round", "A row of subsequent screens has no number of its own. Give it round 2."
    cases = row.screen_detected + (row.interval_cases or 0)
    if not unusable and cases > row.screened:
        yield (
            "screen_detected" if row.screen_detected > row.screened else "interval_cases",
            f"There are more cases ({cases:,}) than people screened ({row.screened:,}). Correct the counts.",
        )


def _sequence_problems(rows: Sequence[RoundRow]) -> Iterator[RowProblem]:
    """An entry age may start after round 1, but skips no round after that."""
    groups: dict[tuple[str, float, str, bool], list[int]] = defaultdict(list)
    for index, row in enumerate(rows):
        groups[row.cohort, row.entry_age, row.band, row.subsequent].append(index)
    for indices in groups.values():
        previous = 0
        for index in sorted(indices, key=lambda index: rows[index].round):
            row = rows[index]
            if row.round == previous:
                remedy = "Add the two rows together, or tell them apart in a cohort column."
                yield index, "round", f"Round {previous} of {row.entrants} appears twice. {remedy}"
            elif previous and row.round > previous + 1:
                remedy = "Add its row: each entry age needs every round from its first to its last."
                yield index, "round", f"Round {previous + 1} of {row.entrants} is missing. {remedy}"
            previous = int(row.round)
