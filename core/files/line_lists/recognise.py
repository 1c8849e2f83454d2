"""Recognises line lists of test results, by their headings and their first rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from core.files.cells import Raw, column_letters, fold, text_of
from core.files.grid import Header
from core.files.kinds import Kind
from core.files.layouts.counts import POSITIVES, positives_of
from core.files.layouts.two_tests import is_first, is_second
from core.files.limits import MAX_GROUPS
from core.files.line_lists.codes import are_coded
from core.files.numbers import is_number
from core.files.plan import Plan, Roles, RoleTests, checked_plan, columns_of, find_roles, free_columns
from core.files.problems import Hinted
from core.files.unused import BOOKKEEPING
from core.files.words import (
    COUNT,
    DISEASE,
    GROUP,
    IDENTIFIER,
    NAME,
    PERSON,
    STATUS,
    Words,
    is_answer,
    is_personal,
    is_test_word,
    lacks_result,
)
from core.phrases import listed

PERSON_TESTS = (PERSON.matches, IDENTIFIER.matches)
POSSIBLE_COUNT = "possible_count"
"""The role of figures that may say how many people each row stands for."""

_VERIFIED = Words(
    "verified, followed up, assessed, colonoscopy done, abgeklärt, verifiziert, vérifié, verificado, "
    "verificato, geverifieerd"
)
_COMMON: RoleTests = {
    "person": PERSON_TESTS,
    "status": (STATUS.heads, GROUP.heads, DISEASE.exactly),
    "verified": _VERIFIED.matches,
}
_RESULT = Words(
    "result, test result, fit result, fobt result, screening result, ergebnis, testergebnis, résultat, "
    "resultado, esito, risultato, uitslag, resultaat"
)
_TEST = Words(
    "test, test number, test no, test nr, test name, test type, sample, sample number, sample no, day, "
    "window, occasion, observer, modality, method, probe, tag, jour, échantillon, prueba, muestra, día, "
    "campione, giorno, monster, dag, teste, amostra"
)
_TEST_STEM = Words(
    "test, t, result, res, r, fit, fobt, gfobt, sample, s, day, d, window, observer, obs, reader, stool, "
    "ergebnis, probe, tag, résultat, jour, prueba, resultado, muestra, día, esito, uitslag, teste, amostra"
)
_DONE = Words(
    "tests, tests done, tests taken, tests completed, tests returned, valid tests, samples returned"
)
_NOT_A_RESULT = Words(
    "valid, adequate, returned, received, done, completed, sent, sex, gender, male, female, smoker, smoking, "
    "history, symptoms, symptomatic, consent, invited, referred, recalled, any, overall, consensus, gültig, "
    "raucher, fumeur, fumador"
)
_FEWEST_CODED = 6
"""In fewer rows, small counts could pass for codes."""

_SEVERAL_COUNTS = (
    "The patterns have several columns of counts. Give a status column and one column of counts."
)
_NO_HEADER = "This row holds a person’s results, not headings. Add a header row above it."
_MORE_THAN_TWO = Hinted(
    "There are more than two tests. Say which two to use.", "--column first=… --column second=…"
)


def recognise_counts(header: Header, given: Roles) -> Iterator[Plan]:
    yield from _a_row_a_test("counts", header, given)
    roles = find_roles(header, given, _COMMON)
    if "result" in given:
        yield _plan(
            "counts", "people", header, _with_count(header, roles | {"result": given["result"]}, given)
        )
        return
    columns, notes = _result_columns(header, free_columns(header, roles, given))
    if columns and "positives" not in given and _are_people(header, roles, columns):
        roles = _with_count(header, roles | {"result": columns}, given)
        yield replace(_plan("counts", "people", header, roles), notes=notes)
        return
    roles |= find_roles(header, given | roles, {"positives": POSITIVES.heads, "tests_done": _DONE.heads})
    if "positives" in roles and "count" not in given:
        numbers = [positives_of(cell) for cell in header.sample(roles["positives"][0])]
        repeat = len(set(numbers)) < len(numbers) and 2 * numbers.count(None) < len(numbers)
        if "positives" in given or (repeat and not _could_be_table(header, roles, given)):
            yield _plan("counts", "people", header, roles)


def recognise_two_tests(header: Header, given: Roles) -> Iterator[Plan]:
    for plan in _a_row_a_test("two_tests", header, given):
        labels = {fold(cell) for column in plan.roles.get("test", ()) for cell in header.sample(column)}
        # Tests that are merely numbered are more likely one test repeated.
        yield replace(plan, doubtful=len(labels) > 2 or any(label.isdigit() for label in labels))
    roles = find_roles(header, given, _COMMON)
    pair = find_roles(header, given | roles, {"first": is_first, "second": is_second})
    if "first" in given and "second" in given and "count" not in given:
        yield _plan("two_tests", "people", header, roles | pair)
        return
    found = _result_columns(header, free_columns(header, roles, {} if pair else given))[0]
    notes: tuple[str, ...] = ()
    if len(pair) < 2 and len(found) == 2:
        is_swapped = found[1:] == pair.get("first") or found[:1] == pair.get("second")
        first, second = reversed(found) if is_swapped else found
        pair = {"first": [first], "second": [second]}
        notes = (f"Read as the first and second tests: columns {_letters([first, second])}.",)
    columns = [column for each in pair.values() for column in each]
    are_results = len(pair) == 2 and _are_results(header, columns)
    if not are_results or _could_be_table(header, roles | pair, given):
        return
    if _are_people(header, roles, columns):
        plan = replace(_plan("two_tests", "people", header, roles | pair), notes=notes)
        has_more = len(_numbered(header, free_columns(header, roles))) > 2
        yield replace(plan, fault=_MORE_THAN_TWO) if has_more else plan


def _a_row_a_test(kind: Kind, header: Header, given: Roles) -> Iterator[Plan]:
    tests: RoleTests = {"result": (_RESULT.matches, POSITIVES.exactly), "test": _TEST.matches}
    roles = find_roles(header, given, {**_COMMON, **tests})
    if "person" not in roles and len(names := header.find(NAME.matches)) == 1:
        roles["person"] = names
    if "person" not in roles or len(roles.get("result", ())) != 1:
        return
    (result,) = roles["result"]
    # “Positive” may instead head each person's number of positives, and “Result” sum up several tests.
    others = free_columns(header, roles)
    is_per_test = "test" in roles or not (POSITIVES.exactly(header.own(result)) or _numbered(header, others))
    if "result" in given or (is_per_test and _are_results(header, [result])):
        yield _plan(kind, "tests", header, roles, ["test"] if kind == "two_tests" else [])


def _plan(kind: Kind, layout: str, header: Header, roles: Roles, needed: Sequence[str] = ()) -> Plan:
    """With no status, everyone is one group, provided that no other column could be the status."""
    if "verified" in roles and not header.holds(roles["verified"][0], _is_result):
        # It holds what was verified, not whether.
        others = {role: columns for role, columns in roles.items() if role != "verified"}
        roles = {"status": roles["verified"]} | others
    headings = [header.own(c) for role in ("result", "first", "second") for c in roles.get(role, ())]
    if len(headings) > 1 and all(map(is_answer, headings)):
        return Plan(kind, layout, header, roles, _NO_HEADER)
    if POSSIBLE_COUNT in roles and "status" in roles:
        statuses = set(header.sample(roles["status"][0]))
        if len(statuses) > 3 and all(map(is_number, statuses)):
            return Plan(kind, layout, header, roles, _SEVERAL_COUNTS)
    if not all(is_personal(header.own(column)) for column in free_columns(header, roles)):
        needed = [*needed, "status"]
    return checked_plan(kind, layout, header, roles, needed, "result")


def _figures(header: Header, roles: Roles, given: Roles) -> list[int]:
    """Columns of numbers that play no role, whether headed or not."""
    taken = columns_of(roles, given)
    return [c for c in range(min(header.width, 200)) if c not in taken and header.holds(c, is_number)]


def _with_count(header: Header, roles: Roles, given: Roles) -> Roles:
    """People repeat each other's results. Rows that never do are more likely patterns, with a frequency."""
    if "count" in given or "person" in roles:
        return roles | ({"count": given["count"]} if "count" in given else {})
    figures = [
        c for c in _figures(header, roles, given) if header.own(c) and header.own(c) not in BOOKKEEPING
    ]
    counts = [column for column in figures if header.own(column) in COUNT]
    rows = [
        tuple(header.grid.at(row, column) for column in sorted(columns_of(roles))) for row in header.below
    ]
    are_patterns = len(set(rows)) == len(rows) and not header.find(is_personal)
    if are_patterns and len(counts) == 1:
        return roles | {"count": counts}
    possible = counts or (figures if are_patterns else [])
    return roles | {POSSIBLE_COUNT: possible[-1:]} if possible else roles


def _has_count_column(header: Header, roles: Roles, given: Roles) -> bool:
    """Whether each row stands for a number of people."""
    headings = [header.own(column) for column in _figures(header, roles, given)]
    return "person" not in roles and ("count" in given or any(cell in COUNT for cell in headings))


def _could_be_table(header: Header, roles: Roles, given: Roles) -> bool:
    is_short = len(header.below) <= 2 * MAX_GROUPS and not header.find(is_personal)
    return _has_count_column(header, roles, given) or (is_short and bool(_figures(header, roles, given)))


def _is_result(cell: Raw) -> bool:
    return is_answer(cell) or lacks_result(cell)


def _are_results(header: Header, columns: list[int]) -> bool:
    """In words that are known, or else in a few codes that the columns share."""
    known = [header.holds(column, _is_result) for column in columns]
    return all(known) or are_coded(cell for column in columns for cell in header.sample(column))


def _is_other_question(heading: Raw) -> bool:
    """Yes and no under “Smoker” or “Test 1 valid” are no results."""
    return _NOT_A_RESULT.within(heading) and not _RESULT.within(heading)


def _numbered(header: Header, free: list[int]) -> list[int]:
    """Columns of results headed alike but for a number or letter, as “FIT 1”, “FIT 2”…"""
    stems: dict[str, list[int]] = {}
    for column in free:
        name = fold(header.own(column))
        if _is_other_question(name) and not any(map(is_test_word, header.sample(column))):
            continue
        if len(re.findall(r"\d+", name)) == 1 or re.search(r" [a-h]$", name):
            stem = re.sub(r" ?\d+ ?(?:st|nd|rd|th)?\b| [a-h]$", " ", name).strip()
            stems.setdefault(stem, []).append(column)
    stems = {stem: columns for stem, columns in stems.items() if len(columns) > 1}
    series = {
        stem: columns
        for stem, columns in stems.items()
        if 2 * sum(header.holds(c, _is_result) for c in columns[:20]) > len(columns[:20])
    } or {stem: columns for stem, columns in stems.items() if _are_results(header, columns[:20])}
    if len(series) > 1:
        series = {stem: columns for stem, columns in series.items() if _TEST_STEM.within(stem) or not stem}
    found = list(series.values())
    if len(found) > 1:
        found = [columns for columns in found if any(map(is_test_word, header.sample(columns[0])))]
    return found[0] if len(found) == 1 else []


def _result_columns(header: Header, free: list[int]) -> tuple[list[int], tuple[str, ...]]:
    """By their numbered headings, or else by what they hold, which is then noted."""
    if numbered := _numbered(header, free):
        return numbered, ()
    free = [c for c in free[:200] if not is_personal(header.own(c)) and not _is_result(header.own(c))]
    columns = [column for column in free if header.holds(column, is_answer)]
    if not any(all(map(_is_result, islice(header.sample(column), 1, None))) for column in columns):
        columns = _alike_coded(header, free) or columns
    worded = [column for column in columns if any(map(is_test_word, header.sample(column)))]
    columns = worded or [column for column in columns if not _is_other_question(header.own(column))]
    note = f"Read as the tests’ results: columns {_letters(columns)}."
    return (columns, (note,)) if len(columns) > 1 else ([], ())


def _alike_coded(header: Header, free: list[int]) -> list[int]:
    """The most columns that hold the same two numbers, such as 1 and 2."""
    by_codes: dict[frozenset[str], list[int]] = {}
    for column in free if len(header.below) > _FEWEST_CODED else ():
        codes = frozenset(text_of(cell) for cell in header.sample(column) if not lacks_result(cell))
        if len(codes) == 2 and all(map(is_number, codes)):
            by_codes.setdefault(codes, []).append(column)
    return max((columns for columns in by_codes.values() if len(columns) > 1), key=len, default=[])


def _letters(columns: list[int]) -> str:
    return listed(map(column_letters, columns))


def _are_people(header: Header, roles: Roles, results: list[int]) -> bool:
    """A table of groups whose counts are all 0 or 1 looks much like a line list."""
    cells = {cell for column in results for cell in header.sample(column)}
    is_worded = any(is_answer(cell) and not is_number(cell) and text_of(cell) != "-" for cell in cells)
    if "person" in roles or len(header.below) > MAX_GROUPS + 5 or is_worded:
        return True
    is_coded = len(header.below) > _FEWEST_CODED and are_coded(
        cell for column in results for cell in header.sample(column)
    )
    if not (is_coded or all(header.holds(column, _is_result, 0.95) for column in results)):
        return False
    if "status" not in roles:
        return len(header.below) > 3 or bool(header.find(is_personal))
    # People share a status or have none. A table's labels all differ, but for an unlabelled total.
    rows = len(list(header.sample(results[0])))
    return len({text_of(cell) for cell in header.sample(roles["status"][0])}) + 1 < rows
