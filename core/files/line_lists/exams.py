"""Counts a line list of people or exams into screening rounds."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.files.ages import AGE, AgeLabel
from core.files.cells import Cell, fold, text_of
from core.files.grid import Header
from core.files.line_lists.recognise import PERSON_TESTS
from core.files.line_lists.records import (
    MISSING,
    Records,
    Whole,
    one_row_each,
    per_person,
    read_records,
    without_duplicates,
)
from core.files.numbers import BadCell, is_number
from core.files.plan import Findings, Plan, Roles, find_roles, role_fault
from core.files.round_labels import (
    COHORT,
    ENTRY_AGE,
    MEASURES,
    ROUND,
    midpoints,
    read_entry_age,
    read_round,
    round_of,
)
from core.files.words import COUNT, NO_RESULT, Words, is_unknown, result_of
from core.natural_history.rounds import MOST_ROUNDS, RoundRow, RoundsTable, row_problems

CLEAR, DETECTED, INTERVAL = range(3)

_OUTCOME = Words(
    "outcome, mode of detection, detection mode, detection, ausgang, entdeckungsmodus, issue, desenlace, "
    "uitkomst, desfecho"
)
_RESULT = Words("result, diagnosis, status, cancer, ergebnis, befund, résultat, resultado, esito, uitslag")
_ATTENDED = Words(
    "rounds attended, attended, last round, final round, rounds, screens, screens attended, exams, "
    "exams attended, runden, tours, rondas, rondes"
)
_EXAM_AGE = Words("age at screen, age at screening, age at exam, screening age, exam age")
_CLEAR = Words(
    "none, no cancer, no disease, healthy, clear, benign, false positive, cancer free, no case, ohne befund, "
    "kein krebs, gesund, pas de cancer, sain, sin cáncer, sano, nessun tumore, geen kanker, sem cancro"
)
_DETECTED = Words("s, cancer at screen, screen cancer, screening")
_INTERVAL = Words("i, interval cancer")


def recognise(header: Header, given: Roles) -> Iterator[Plan]:
    common = {
        "person": PERSON_TESTS,
        "entry_age": ENTRY_AGE.heads,
        "cohort": COHORT.__contains__,
        "age": (_EXAM_AGE.__contains__, AGE.__contains__),
        "outcome": (_OUTCOME.__contains__, _RESULT.__contains__),
    }
    flags = {role: MEASURES[role].heads for role in ("interval_cases", "screen_detected")}
    roles = find_roles(
        header,
        given,
        {
            **common,
            "attended": lambda cell: _ATTENDED.heads(cell) and fold(cell) != "attended",
            "round": ROUND.__contains__,
            **flags,
        },
    )
    if "entry_age" in roles:
        roles.pop("age", None)
    by_round = given.get("outcome", []) if len(given.get("outcome", ())) > 1 else _outcome_by_round(header)
    has_flags = all(role in roles and header.holds(roles[role][0], _is_flag, 0.9) for role in flags)
    has_outcome = "outcome" in roles and (
        "outcome" in given or not header.holds(roles["outcome"][0], is_number) or "person" in roles
    )
    if has_flags and "outcome" not in given:
        roles.pop("outcome", None)
    else:
        roles = {role: columns for role, columns in roles.items() if role not in flags}
    is_table = "person" not in roles and any(
        MEASURES["screened"].heads(header.own(c)) or COUNT.exactly(header.own(c))
        for c in range(header.width)
        if [c] != roles.get("attended") or "round" in roles
    )
    if is_table or not (by_round or has_flags or has_outcome):
        return
    if "round" in roles and not by_round:
        roles.pop("attended", None)
        needed = [] if "age" in roles and "person" in roles else ["entry_age"]
        yield Plan("rounds", "tests", header, roles, role_fault("rounds", "tests", header, roles, needed))
    elif by_round or ("attended" in roles and has_outcome):
        roles = {"entry_age" if role == "age" else role: columns for role, columns in roles.items()}
        if by_round:
            roles = {role: roles[role] for role in ("person", "entry_age", "cohort") if role in roles} | {
                "outcome": by_round
            }
        fault = role_fault("rounds", "people", header, roles, ["entry_age"], ["outcome"] if by_round else [])
        yield Plan("rounds", "people", header, roles, fault)


def _is_flag(cell: Cell) -> bool:
    return result_of(cell) is not None


def _outcome_by_round(header: Header) -> list[int]:
    """Columns headed “Round 1”, “Round 2”… that hold outcomes in words."""
    rounds = {}
    for column in range(header.width):
        words = [word for word in fold(header.own(column)).split() if word not in ("outcome", "result")]
        if (number := round_of(" ".join(words))) and (number not in rounds or not rounds[number][1]):
            rounds[number] = (
                column,
                header.holds(column, lambda cell: not is_number(cell) and _outcome_of(cell) is not None),
            )
    if len(rounds) < 2 or sorted(rounds) != list(range(1, len(rounds) + 1)) or not rounds[1][1]:
        return []
    return [rounds[number][0] for number in sorted(rounds)]


def _outcome_of(cell: Cell) -> int | None:
    if cell in _CLEAR or (result_of(cell) is False and text_of(cell) != "-"):
        return CLEAR
    if is_unknown(cell) and fold(cell) != "sd" or cell in NO_RESULT:
        return MISSING
    if MEASURES["interval_cases"].heads(cell) or cell in _INTERVAL:
        return INTERVAL
    return DETECTED if MEASURES["screen_detected"].heads(cell) or cell in _DETECTED else None


def read(plan: Plan, findings: Findings) -> RoundsTable:
    records = read_records(plan, findings)
    cohorts, cohort = ([""], np.zeros(len(records.rows), np.int32))
    if "cohort" in plan.roles:
        cohorts, cohort = records.names("cohort")
    labels, age = _ages(records)
    outcomes = _outcomes(records)
    number = (
        _rounds(records, "round" if plan.layout == "tests" else "attended") if len(outcomes) == 1 else None
    )
    findings.check()
    if plan.layout == "tests" and number is not None and records.identities is None:
        entries = np.flatnonzero((number > 0) & (outcomes[0] >= 0))
        records.left_out(
            "with no round or outcome", np.flatnonzero((number <= 0) | (outcomes[0] < 0)), "exams"
        )
        people = entries, cohort[entries], age[entries], number[entries], outcomes[0][entries]
    elif plan.layout == "tests" and number is not None:
        people = _from_exams(records, cohort, age, number, outcomes[0])
    else:
        kept = one_row_each(records, [cohort, age, *outcomes, *([] if number is None else [number])])
        last, outcome = _last_round(records, outcomes, kept) if number is None else (number, outcomes[0])
        usable = (last > 0) & (outcome >= 0)
        records.left_out("with no first round or no outcome", np.flatnonzero(kept & ~usable))
        entries = np.flatnonzero(kept & usable)
        people = entries, cohort[entries], age[entries], last[entries], outcome[entries]
    return _table(records, cohorts, labels, *people)


def _ages(records: Records) -> tuple[list[AgeLabel], Whole]:
    labels: dict[AgeLabel, int] = {}

    def index_of(cell: Cell) -> int:
        if is_unknown(cell):
            return MISSING
        try:
            label = read_entry_age(cell)
        except BadCell:
            raise BadCell(
                "This is not an age. Give years, such as 55, or a closed band, such as 50–59."
            ) from None
        if not (2 * label.start).is_integer() if isinstance(label.start, float) else False:
            records.findings.note("Entry ages were rounded to the nearest year.")
            label = AgeLabel(float(round(label.start)))
        return labels.setdefault(label, len(labels))

    plan = records.plan
    found = records.read(plan.roles.get("entry_age", plan.roles.get("age", []))[0], index_of)
    return list(labels), found


def _rounds(records: Records, role: str) -> Whole:
    def parse(cell: Cell) -> int:
        number = MISSING if is_unknown(cell) else read_round(cell)
        if number > MOST_ROUNDS or (number == 0 and role == "round"):
            raise BadCell(f"This is not a round. Number the rounds 1, 2, 3… up to {MOST_ROUNDS}.")
        return number

    return records.read(records.plan.roles[role][0], parse)


def _outcomes(records: Records) -> list[Whole]:
    """One array, or one for each round. An empty cell means no cancer if the list has no word for that."""
    plan = records.plan
    if "outcome" not in plan.roles:
        detected, interval = (
            records.read(plan.roles[role][0], _flag) for role in ("screen_detected", "interval_cases")
        )
        for row in records.rows[(detected > 0) & (interval > 0)][:20].tolist():
            message = "A case cannot be both screen-detected and an interval case. Correct one."
            records.findings.add(plan.grid, message, row, plan.column("interval_cases"))
        return [np.where((detected < 0) | (interval < 0), MISSING, detected * DETECTED + interval * INTERVAL)]
    columns = plan.roles["outcome"]
    cells = [cell for column in columns for cell in records.distinct(column)]
    empty_is_clear = len(columns) == 1 and not any(_outcome_of(cell) == CLEAR for cell in cells)

    def parse(cell: Cell) -> int:
        outcome = CLEAR if empty_is_clear and not text_of(cell) else _outcome_of(cell)
        if outcome is None:
            raise BadCell("The outcome is not understood. Write negative, screen-detected or interval.")
        return outcome

    if empty_is_clear and "" in cells:
        records.findings.note("An empty outcome was read as no cancer.")
    return [records.read(column, parse) for column in columns]


def _flag(cell: Cell) -> int:
    answer = result_of(cell) if text_of(cell) else False
    if answer is None and not is_unknown(cell):
        raise BadCell("This is not understood. Write 1 or 0, or yes or no.")
    return MISSING if answer is None else int(answer)


_CUT_SHORT = "after a missed round or a diagnosis"


def _last_round(records: Records, outcomes: Sequence[Whole], kept: np.ndarray) -> tuple[Whole, Whole]:
    """The model needs an unbroken run of rounds, so a person counts until one is missed."""
    last = np.zeros(len(kept), np.int32)
    outcome = np.full(len(kept), CLEAR, np.int32)
    dropped = []
    for index, each in enumerate(outcomes):
        counted = (last == index) & (outcome == CLEAR) & (each >= 0)
        dropped.append(np.flatnonzero(kept & ~counted & (each >= 0)))
        last[counted], outcome[counted] = index + 1, each[counted]
    records.left_out(_CUT_SHORT, np.concatenate(dropped), "exams")
    return last, outcome


def _from_exams(
    records: Records, cohort: Whole, age: Whole, number: Whole, outcome: Whole
) -> tuple[Whole, Whole, Whole, Whole, Whole]:
    """Each person's first entry, cohort, entry age, last unbroken round and outcome in it."""
    people, entries = records.people()
    assert records.identities is not None
    usable = (number > 0) & (outcome >= 0) & (records.identities != 0)
    records.left_out("with no identifier, round or outcome", np.flatnonzero(~usable), "exams")
    keys = np.where(usable, people.astype(np.int64) * (MOST_ROUNDS + 1) + number, -1 - np.arange(len(people)))
    is_first, disagrees = without_duplicates(records, keys, [outcome, age, cohort])
    disputed = np.zeros(len(entries), bool)
    disputed[people[disagrees]] = True
    records.left_out("with duplicate rows that disagree", entries[disputed])
    usable &= is_first & ~disputed[people]
    last, final = np.zeros(len(entries), np.int32), np.full(len(entries), CLEAR, np.int32)
    dropped = [entries[:0]]
    for each in range(1, int(number.max()) + 1):
        exams = np.flatnonzero(usable & (number == each))
        counted = (last[people[exams]] == each - 1) & (final[people[exams]] == CLEAR)
        dropped.append(exams[~counted])
        last[people[exams[counted]]], final[people[exams[counted]]] = each, outcome[exams[counted]]
    records.left_out(_CUT_SHORT, np.concatenate(dropped), "exams")
    at_entry = usable & (number == 1)
    cohort, age = (
        per_person(people, len(entries), np.where(at_entry, each, MISSING))[0] for each in (cohort, age)
    )
    kept = last > 0
    return entries[kept], cohort[kept], age[kept], last[kept], final[kept]


def _table(
    records: Records,
    cohorts: list[str],
    labels: list[AgeLabel],
    entries: Whole,
    cohort: Whole,
    age: Whole,
    last: Whole,
    outcome: Whole,
) -> RoundsTable:
    plan, findings = records.plan, records.findings
    are_exams = plan.layout == "tests" and records.identities is None
    placed = (cohort >= 0) & (age >= 0)
    records.left_out("with no entry age or cohort", entries[~placed], "exams" if are_exams else "people")
    shape = (len(cohorts), len(labels), MOST_ROUNDS + 1, 3)
    if not placed.any():
        findings.stop(
            plan.grid, "Nobody in the line list has an entry age and a first round. Check those columns."
        )
    cells = np.ravel_multi_index((cohort[placed], age[placed], last[placed], outcome[placed]), shape)
    counts = np.bincount(cells, minlength=int(np.prod(shape))).reshape(shape)
    ended = counts.sum(axis=3)
    screened = ended if are_exams else ended[..., ::-1].cumsum(axis=2)[..., ::-1]
    ages = midpoints(labels)
    rows = [
        RoundRow(
            ages[labels[a]][0],
            r,
            int(screened[c, a, r]),
            int(counts[c, a, r, DETECTED]),
            int(counts[c, a, r, INTERVAL]),
            cohorts[c],
            ages[labels[a]][1],
        )
        for c, a, r in np.argwhere(screened).tolist()
        if r > 0
    ]
    rows.sort(key=lambda row: (cohorts.index(row.cohort), row.entry_age, row.band, row.round))
    for _, _, message in row_problems(rows):
        findings.add(plan.grid, message)
    findings.check()
    return RoundsTable(tuple(rows))
