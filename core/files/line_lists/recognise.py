"""Recognises line lists of test results, by their headings and their first rows."""

import re
from collections.abc import Iterator

from core.files.cells import Cell, column_letters, fold, listed, text_of
from core.files.grid import Header
from core.files.kinds import Kind
from core.files.layouts.counts import POSITIVES, positives_of
from core.files.layouts.two_tests import is_first, is_second, pattern_of
from core.files.limits import MAX_GROUPS
from core.files.numbers import is_number
from core.files.plan import Plan, Roles, find_roles, role_fault
from core.files.words import (
    COUNT,
    DISEASE,
    GROUP,
    IDENTIFIER,
    NAME,
    NO_RESULT,
    PERSON,
    STATUS,
    TOTAL,
    Words,
    is_personal,
    is_test_word,
    is_unknown,
    result_of,
)

PERSON_TESTS = (PERSON.__contains__, IDENTIFIER.__contains__)

_RESULT = Words(
    "result, test result, fit result, fobt result, screening result, ergebnis, testergebnis, résultat, "
    "resultado, esito, risultato, uitslag, resultaat"
)
_TEST = Words(
    "test, test number, test no, test nr, test name, test type, sample, sample number, sample no, day, window, "
    "occasion, observer, modality, method, probe, tag, jour, échantillon, prueba, muestra, día, campione, "
    "giorno, monster, dag, teste, amostra"
)
_TEST_STEM = Words(
    "test, t, result, res, r, fit, fobt, gfobt, sample, s, day, d, window, observer, obs, reader, stool, "
    "ergebnis, probe, tag, résultat, jour, prueba, resultado, muestra, día, esito, uitslag, teste, amostra"
)
_DONE = Words(
    "tests, tests done, tests taken, tests completed, tests returned, valid tests, samples returned"
)


def recognise_counts(header: Header, given: Roles) -> Iterator[Plan]:
    yield from _a_row_a_test("counts", header, given)
    roles = _common_roles(header, given)
    columns, notes = (given["result"], ()) if "result" in given else _result_columns(header, roles, given)
    if columns and "positives" not in given and _are_people(header, roles, columns, given):
        yield _plan("counts", "people", header, roles | {"result": columns}, notes)
        return
    roles |= find_roles(header, given | roles, {"positives": POSITIVES.heads, "tests_done": _DONE.heads})
    if "positives" in roles and header.holds(
        roles["positives"][0], lambda cell: positives_of(cell) is not None
    ):
        numbers = [text_of(cell) for cell in header.sample(roles["positives"][0])]
        others = [column for column in _free(header, roles, given) if header.holds(column, is_number)]
        has_counts = any(header.own(c) in COUNT or header.own(c) in TOTAL for c in others)
        is_listed = "person" in roles or bool(header.find(is_personal))
        if "positives" in given or (
            len(set(numbers)) < len(numbers) and not has_counts and (is_listed or not others)
        ):
            yield _plan("counts", "people", header, roles)


def recognise_two_tests(header: Header, given: Roles) -> Iterator[Plan]:
    yield from _a_row_a_test("two_tests", header, given)
    roles = _common_roles(header, given)
    roles |= find_roles(header, given | roles, {"first": is_first, "second": is_second})
    notes: tuple[str, ...] = ()
    if "first" not in roles or "second" not in roles:
        named = [*roles.pop("first", ()), *roles.pop("second", ())]
        columns = _result_columns(header, roles, {})[0]
        if len(columns) != 2 or named not in ([], columns[:1], columns[1:]):
            return
        if given.get("first") == columns[1:] or given.get("second") == columns[:1]:
            columns.reverse()
        roles |= {"first": columns[:1], "second": columns[1:]}
        first, second = map(column_letters, columns)
        notes = (f"Column {first} was read as the first test, and column {second} as the second.",)
    columns = roles["first"] + roles["second"]
    has_counts = any(
        header.own(column) in COUNT or header.own(column) in TOTAL for column in _free(header, roles, given)
    )
    is_listed = "person" in roles or bool(header.find(is_personal))
    if "first" in given or (
        all(header.holds(c, _is_result) for c in columns)
        and (is_listed or not has_counts)
        and _are_people(header, roles, columns, given)
    ):
        more = _numbered(header, _free(header, _common_roles(header, given), given))
        fault = "There are more than two tests. Say which two to use (--column first=… --column second=…)."
        plan = _plan("two_tests", "people", header, roles, notes)
        yield (
            Plan("two_tests", "people", header, roles, fault)
            if len(more) > 2 and "first" not in given
            else plan
        )


def _a_row_a_test(kind: Kind, header: Header, given: Roles) -> Iterator[Plan]:
    roles = _common_roles(header, given)
    roles |= find_roles(
        header,
        given | roles,
        {"result": (_RESULT.__contains__, POSITIVES.exactly), "test": _TEST.__contains__},
    )
    if "person" not in roles and len(names := header.find(NAME.__contains__)) == 1:
        roles["person"] = names
    results = roles.get("result", [])
    if (
        "person" in roles
        and len(results) == 1
        and (
            "result" in given
            or header.holds(results[0], _is_result, 0.9 if POSITIVES.exactly(header.own(results[0])) else 0.6)
        )
    ):
        if "test" in roles or "result" in given or not POSITIVES.exactly(header.own(results[0])):
            yield _plan(kind, "tests", header, roles, needed=["test"] if kind == "two_tests" else [])


def _common_roles(header: Header, given: Roles) -> Roles:
    return find_roles(
        header, given, {"person": PERSON_TESTS, "status": (STATUS.heads, GROUP.heads, DISEASE.exactly)}
    )


def _plan(
    kind: Kind,
    layout: str,
    header: Header,
    roles: Roles,
    notes: tuple[str, ...] = (),
    needed: list[str] | None = None,
) -> Plan:
    """With no status, everyone is one group, provided that no other column could be the status."""
    unexplained = [column for column in _free(header, roles, {}) if not is_personal(header.own(column))]
    needed = (needed or []) + (["status"] if unexplained else [])
    return Plan(
        kind, layout, header, roles, role_fault(kind, layout, header, roles, needed, ["result"]), notes
    )


def _free(header: Header, roles: Roles, given: Roles) -> list[int]:
    taken = {column for columns in (*roles.values(), *given.values()) for column in columns}
    return [column for column in range(header.width) if column not in taken and header.names[column]]


def _is_result(cell: Cell) -> bool:
    return result_of(cell) is not None or is_unknown(cell) or cell in NO_RESULT


def _numbered(header: Header, free: list[int]) -> list[int]:
    """Columns of results headed alike but for a number, as “FIT 1”, “FIT 2”…"""
    stems: dict[str, list[int]] = {}
    for column in free:
        name = fold(header.own(column))
        if len(re.findall(r"\d+", name)) == 1 or re.search(r" [a-h]$", name):
            stem = re.sub(r" ?\d+ ?(?:st|nd|rd|th)?\b| [a-h]$", " ", name).strip()
            stems.setdefault(stem, []).append(column)
    series = {
        stem: columns
        for stem, columns in stems.items()
        if len(columns) > 1 and 2 * sum(header.holds(column, _is_result) for column in columns) > len(columns)
    }
    named = [columns for stem, columns in series.items() if _TEST_STEM.within(stem) or not stem]
    found = list(series.values()) if len(series) == 1 else named
    if len(found) > 1:
        found = [columns for columns in found if any(map(is_test_word, header.sample(columns[0])))]
    return found[0] if len(found) == 1 else []


def _result_columns(header: Header, roles: Roles, given: Roles) -> tuple[list[int], tuple[str, ...]]:
    """By their numbered headings, or else by what they hold, which is then noted."""
    free = _free(header, roles, given)
    if numbered := _numbered(header, free):
        return numbered, ()
    free = [
        column
        for column in free
        if not is_personal(header.own(column)) and not _is_result(header.own(column))
    ]
    columns = [column for column in free if header.holds(column, lambda cell: result_of(cell) is not None)]
    worded = [column for column in columns if any(map(is_test_word, header.sample(column)))]
    columns = worded if len(worded) > 1 else columns
    note = f"Read as the tests’ results: columns {listed([column_letters(column) for column in columns])}."
    return (columns, (note,)) if len(columns) > 1 else ([], ())


def _are_people(header: Header, roles: Roles, results: list[int], given: Roles) -> bool:
    """A table of groups whose counts are all 0 or 1 looks much like a line list."""
    if "result" in given:
        return True
    if any(
        is_test_word(header.own(column)) and not text_of(header.own(column))[-1].isdigit()
        for column in results
    ):
        return False
    if "person" in roles or header.find(NAME.__contains__) or len(header.below) > MAX_GROUPS + 1:
        return True
    if any(
        result_of(cell) is not None and not is_number(cell) and text_of(cell) != "-"
        for c in results
        for cell in header.sample(c)
    ):
        return True
    are_counts = all(
        positives_of(header.own(c)) is not None or pattern_of(header.own(c)) is not None for c in results
    )
    statuses = [text_of(cell) for column in roles.get("status", ()) for cell in header.sample(column)]
    is_all_results = all(header.holds(column, _is_result, 0.95) for column in results)
    return is_all_results and (not are_counts or len(set(statuses)) + 1 < len(statuses))
