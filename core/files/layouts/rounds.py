"""Screening rounds: people screened and cases found, by entry age and round."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from core.files.ages import AgeLabel
from core.files.canonical import ROUNDS_HEADER
from core.files.cells import Raw, error_in, fold, text_of
from core.files.grid import Header
from core.files.layouts.body import body_rows, note_unused, unused_numbers, wrong_total
from core.files.numbers import Numbers, is_number
from core.files.plan import (
    Draft,
    OpenPlan,
    Plan,
    Roles,
    RoleTests,
    as_typed,
    checked_plan,
    columns_of,
    find_roles,
)
from core.files.round_labels import (
    ENTRANT_TESTS,
    MEASURES,
    ROUND,
    midpoints,
    read_entry_age,
    read_round,
    round_of,
)
from core.files.words import COUNT, SUBTOTAL, TOTAL, is_unknown
from core.natural_history.rounds import COUNTS, RoundRow, RoundsTable, row_problems

_ROUND_NUMBER = re.compile(
    r"(?:\b(?:round|runde|tour|ronda|turno|ronde|rodada|r) )?\b(\d\d?)\b(?: (?:st|nd|rd|th)\b)?(?: round)?"
)
_Entrant = tuple[str, AgeLabel | None]
"""A cohort and an entry age."""


@dataclass(frozen=True)
class _Record:
    """One round of one entry age: the row that it stands in, and each field's column."""

    row: int
    columns: dict[str, int]
    round: int | None = None


def recognise(header: Header, given: Roles) -> Iterator[Plan]:
    side_by_side = _side_by_side(header)
    if len(side_by_side) > 1 or (side_by_side and not header.find(ROUND.matches)):
        roles = find_roles(header, given, ENTRANT_TESTS)
        roles["rounds"] = [column for columns in side_by_side.values() for column in columns.values()]
        yield checked_plan("rounds", "wide", header, roles, ["entry_age"])
        return
    # “Screen” heads the round only if nothing else does: beside “Interval” it is the cases found.
    rounds = (lambda cell: cell in ROUND and fold(cell) != "screen", ROUND.matches)
    measures = {role: MEASURES[role].heads for role in reversed(MEASURES)}
    tests: RoleTests = {**ENTRANT_TESTS, "round": rounds, **measures, "total": TOTAL.heads}
    roles = find_roles(header, given, tests)
    if len(roles.keys() & {*MEASURES, "round"}) < 2 or not roles.keys() & MEASURES:
        return
    free = sorted(set(range(header.width)) - columns_of(roles))
    unheaded = {
        "screened": [column for column in free if COUNT.exactly(header.own(column))],
        "round": [column for column in free if header.holds(column, _is_round_in_words)],
    }
    roles = {role: columns for role, columns in unheaded.items() if columns} | roles
    yield checked_plan("rounds", "long", header, roles, ROUNDS_HEADER)


def _is_round_in_words(cell: Raw) -> bool:
    return round_of(cell) is not None and not is_number(cell)


def _side_by_side(header: Header) -> dict[int, dict[str, int]]:
    """Each round's columns, from headings such as “screened_2”, or “Round 2” above “Screened”."""
    rounds: dict[int, dict[str, int]] = {}
    for column, names in enumerate(header.names):
        for number, role in list(filter(None, map(_round_and_role, names)))[:1]:
            if rounds.setdefault(number, {}).setdefault(role, column) != column:
                return {}
    return rounds if any(len(columns) > 1 for columns in rounds.values()) else {}


def _round_and_role(heading: Raw) -> tuple[int, str] | None:
    number = _ROUND_NUMBER.search(fold(heading))
    rest = fold(heading).replace(number[0], " ").strip() if number else ""
    roles = [role for role in reversed(MEASURES) if rest not in ("", "screen") and MEASURES[role].heads(rest)]
    return (int(number[1]), roles[0]) if number and roles else None


def read(plan: OpenPlan) -> RoundsTable:
    records, totals = _records(plan)
    numbers = plan.numbers((r.row, r.columns[role]) for r in records + totals for role in COUNTS)
    rounds = [r.round or plan.read(r.row, r.columns["round"], read_round) for r in records]
    entrants = _entrants(plan, records, rounds)
    ages = midpoints(label for _, label in entrants if label)
    counts = []
    for index, record in enumerate(records):
        plan.tick(index, len(records))
        columns = (record.columns[role] for role in COUNTS)
        counts.append([plan.read(record.row, column, numbers.count) for column in columns])
    plan.note_thousands(numbers)
    plan.findings.draft = _draft(plan, records, entrants, rounds, counts)
    plan.check()
    rows = []
    for (cohort, label), number, figures in zip(entrants, rounds, counts, strict=True):
        if label:
            age, band = ages[label]
            screened, detected, interval = (figure or 0 for figure in figures)
            rows.append(RoundRow(age, number or 0, screened, detected, interval, cohort, band))
    for index, role, message in row_problems(rows):
        plan.add(message, records[index].row, records[index].columns.get(role))
    for total in totals:
        _check_total(plan, total, numbers, records, rows)
    for column in plan.roles.get("total", ()):
        for record, row in zip(records, rows, strict=True):
            _check_row_total(plan, (record.row, column), row, numbers)
    plan.check()
    return RoundsTable(tuple(rows))


def _records(plan: OpenPlan) -> tuple[list[_Record], list[_Record]]:
    """The rounds, and the totals."""
    labels = {role: plan.roles[role][0] for role in ("cohort", "entry_age", "round") if role in plan.roles}
    if "rounds" in plan.roles:
        rounds: dict[int | None, dict[str, int]] = dict(sorted(_side_by_side(plan.header).items()))
    else:
        rounds = {None: {role: plan.roles[role][0] for role in COUNTS}}
    for number, columns in rounds.items():
        for role in COUNTS.keys() - columns.keys():
            plan.stop(f"Round {number} has no “{role}” column. Add it.", plan.header.row)
    values = sorted(column for columns in rounds.values() for column in columns.values())
    rows = body_rows(plan, values if None in rounds else values[:3])
    if None in rounds:
        note_unused(plan, unused_numbers(plan, rows))
    records: list[_Record] = []
    totals: list[_Record] = []
    for index, row in enumerate(rows):
        plan.tick(index, len(rows))
        for position, (number, columns) in enumerate(rounds.items()):
            # Side by side, a later entry age may have had fewer rounds.
            if not position or not all(is_unknown(plan.at(row, column)) for column in columns.values()):
                record = _Record(row, labels | columns, number)
                (totals if _is_total(plan, row, values[0]) else records).append(record)
    if not records:
        plan.stop("The table has no rounds. Add a row for each entry age and round.")
    return records, totals


def _is_total(plan: Plan, row: int, first_value: int) -> bool:
    def says_total(cell: Raw) -> bool:
        return isinstance(cell, str) and not cell.isdigit() and (TOTAL.within(cell) or SUBTOTAL.within(cell))

    labels = [plan.cell(row, role) for role in ("entry_age", "round") if role in plan.roles]
    if any(map(says_total, labels)):
        return True
    return not all(map(text_of, labels)) and any(map(says_total, plan.grid.rows[row][:first_value]))


def _entrants(plan: OpenPlan, records: list[_Record], rounds: list[int | None]) -> list[_Entrant]:
    """Each record's cohort and entry age. Under a merged cell, they are those of the row above."""
    follows = [index > 0 and (rounds[index] or 0) > (rounds[index - 1] or 0) for index in range(len(rounds))]
    named = [text_of(plan.cell(record.row, "cohort")) for record in records]
    merged_cohorts = "rounds" in plan.roles or any(
        follows[index] and named[index - 1] and not named[index] for index in range(len(named))
    )
    entrants: list[_Entrant] = []
    cohort = ""
    label: AgeLabel | None = None
    for record, name, is_next in zip(records, named, follows, strict=True):
        if fault := error_in(name):
            plan.add(fault, record.row, record.columns["cohort"])
        if name or not merged_cohorts:
            cohort = name
        if not (is_next and label) or text_of(plan.cell(record.row, "entry_age")):
            label = plan.read(record.row, record.columns["entry_age"], read_entry_age)
        entrants.append((cohort, label))
    return entrants


def _draft(
    plan: Plan,
    records: list[_Record],
    entrants: list[_Entrant],
    rounds: list[int | None],
    counts: list[list[int | None]],
) -> Draft:
    draft: Draft = [["cohort", *ROUNDS_HEADER]]
    for record, (cohort, label), number, figures in zip(records, entrants, rounds, counts, strict=True):
        age = label and (f"{label.start:g}" + ("" if label.end is None else f"–{label.end}"))
        cells = [plan.at(record.row, record.columns.get(role, 0)) for role in ROUNDS_HEADER]
        draft.append([cohort, *map(as_typed, [age, number, *figures], cells)])
    return draft if "cohort" in plan.roles else [row[1:] for row in draft]


def _check_total(
    plan: OpenPlan, total: _Record, numbers: Numbers, records: list[_Record], rows: list[RoundRow]
) -> None:
    """A total may cover everything, a round, a cohort or an entry age: above it, or else below."""
    places = {role: (total.row, total.columns[role]) for role in COUNTS}
    stated = {
        role: plan.read(*place, numbers.count)
        for role, place in places.items()
        if not is_unknown(plan.at(*place))
    }
    number = total.round or round_of(plan.cell(total.row, "round"))
    before = max(sum(record.row < total.row for record in records) - 1, 0)
    scopes = [[row for row in rows if number in (None, row.round)]]
    for near in rows[before : before + 2]:
        cohort = [row for row in scopes[0] if row.cohort == near.cohort]
        scopes.append(cohort)
        scopes.append([row for row in cohort if row.entry_age == near.entry_age])
        scopes.append([row for row in cohort if row.round == near.round])
    sums = [{role: sum(getattr(row, role) for row in scope) for role in stated} for scope in scopes]
    nearest = max(sums, key=lambda each: sum(each[role] == stated[role] for role in stated))
    for role, count in stated.items():
        if count is not None and count != nearest[role]:
            plan.add(wrong_total(count, nearest[role]), *places[role])


def _check_row_total(plan: OpenPlan, place: tuple[int, int], row: RoundRow, numbers: Numbers) -> None:
    """A total column may be of the cases or of the people."""
    cases = row.screen_detected + row.interval_cases
    stated = None if is_unknown(plan.at(*place)) else plan.read(*place, numbers.count)
    if stated is not None and stated not in (cases, row.screened, row.screened + cases):
        plan.add(wrong_total(stated, cases), *place)
