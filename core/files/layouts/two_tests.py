"""People by which of two tests were positive."""

import re
from collections.abc import Iterator, Sequence

from core.files.canonical import TWO_TEST_HEADER
from core.files.cells import Cell, error_in, fold, plain_text, quoted, text_of
from core.files.grid import Header
from core.files.layouts.body import body_rows
from core.files.layouts.tally import (
    ROW_TOTAL,
    STATUS_TESTS,
    label_column,
    long_lines,
    people_fault,
    wide_lines,
)
from core.files.layouts.totals import settle
from core.files.numbers import BadCell
from core.files.plan import Findings, Plan, Roles, find_roles, role_fault
from core.files.words import COUNT, TOTAL, Words, is_personal, result_of
from core.missed.tables import TwoTestClass, TwoTestTable

NEITHER, BOTH, FIRST_ONLY, SECOND_ONLY = range(4)
PATTERNS = {"both": BOTH, "first_only": FIRST_ONLY, "second_only": SECOND_ONLY, "neither": NEITHER}
BY_RESULTS = {
    (True, True): BOTH,
    (True, False): FIRST_ONLY,
    (False, True): SECOND_ONLY,
    (False, False): NEITHER,
}

_TEST = r"(?:(?:test|t|result|prueba|teste|ergebnis|resultat|resultado) ?)*"
_RESULT = r"(?: (?:test|result|positive|pos|prueba|teste))*"
_FIRST = re.compile(
    rf"{_TEST}(?:1|a|i|1 st|first|erster?|premier|primer[ao]?|prim[ao]|eerste|primeiro){_RESULT}"
)
_SECOND = re.compile(rf"{_TEST}(?:2|b|ii|2 nd|second[eao]?|zweiter?|deuxieme|segund[ao]|tweede){_RESULT}")
_ONLY = re.compile(
    r"\b(?:only|alone|nur|seul|seule|seulement|uniquement|solo|soltanto|alleen|apenas|so|somente)\b"
)
_ARTICLES = re.compile(r"\b(?:the|by|on|der|le|la|el|il|de|o)\b")
_BOTH = Words(
    "both, both positive, both pos, both tests, both tests positive, positive on both, by both, beide, "
    "beide positiv, les deux, deux positifs, ambos, ambas, ambos positivos, entrambi, entrambi positivi, "
    "allebei, beide positief"
)
_NEITHER = Words(
    "neither, none, neither positive, neither test, both negative, both neg, both tests negative, "
    "negative on both, all negative, double negative, keiner, keine, beide negativ, aucun, aucun des deux, "
    "ninguno, ninguna, ambos negativos, nessuno, entrambi negativi, geen, geen van beide, beide negatief, nenhum"
)
_PATTERN = Words("pattern, result, results, cell, combination, positive on, detected by, muster, ergebnis")
_DIGITS = re.compile(r"(?:[xnf]_?)?([01])[ _,/]?([01])")
_SIGN = re.compile(r"\+|-(?![a-z]{2})|\b(?:pos|neg)[a-z]*|\b(?:yes|no)\b")


def is_first(cell: Cell) -> bool:
    return bool(_FIRST.fullmatch(fold(cell)))


def is_second(cell: Cell) -> bool:
    return bool(_SECOND.fullmatch(fold(cell)))


def pattern_of(cell: Cell) -> int | None:
    """From a label such as “both”, “first only”, “+/−”, “pos neg” or “x10”."""
    text = plain_text(cell).replace("_", " ")
    if _NEITHER.exactly(cell) or (fold(cell).startswith("both") and "-" in text[-1:]):
        return NEITHER
    if _BOTH.heads(cell):
        return BOTH
    if _ONLY.search(fold(cell)):
        test = " ".join(_ARTICLES.sub("", _ONLY.sub("", fold(cell))).split())
        return FIRST_ONLY if is_first(test) else SECOND_ONLY if is_second(test) else None
    if digits := _DIGITS.fullmatch(plain_text(cell)):
        return BY_RESULTS[digits[1] == "1", digits[2] == "1"]
    signs = [sign[0] in "+py" for sign in _SIGN.findall(text)]
    if len(signs) != 2:
        return None
    first, second = reversed(signs) if re.match(r"(?:test ?|t)?[2b]\b", text) else signs
    return BY_RESULTS[first, second]


def _patterns(labels: Sequence[Sequence[Cell]]) -> list[int | None]:
    """The pattern of each label, given the ways to read it.

    Tests known by name, as in “mammography only”, are first and second in the order that they appear.
    """
    found = [
        next((p for name in reversed(names) if (p := pattern_of(name)) is not None), None) for names in labels
    ]
    texts = [text_of(names[-1]) if names else "" for names in labels]
    if BOTH in found and {"11", "10", "1"} <= set(texts):
        # Excel drops the leading zero of 01 and 00.
        return [{"1": SECOND_ONLY, "0": NEITHER}.get(text, p) for text, p in zip(texts, found, strict=True)]
    named = [name for names in labels for name in names[::-1] if _ONLY.search(fold(name))]
    only = [
        next((text_of(name) for name in names[::-1] if name in named and not _ONLY.fullmatch(fold(name))), "")
        for names in labels
    ]
    tests = list(dict.fromkeys(filter(None, only)))
    if len(tests) != 2 or FIRST_ONLY in found or SECOND_ONLY in found:
        return found
    order = {tests[0]: FIRST_ONLY, tests[1]: SECOND_ONLY}
    return [order.get(text, p) for text, p in zip(only, found, strict=True)]


def recognise(header: Header, given: Roles) -> Iterator[Plan]:
    roles = find_roles(header, given, {"status": STATUS_TESTS, "total": TOTAL.exactly})
    taken = {column for columns in (*roles.values(), *given.values()) for column in columns}
    patterns = _patterns([_labels(header, column) for column in range(header.width)])
    for role, pattern in PATTERNS.items():
        columns = [
            column for column, found in enumerate(patterns) if found == pattern and column not in taken
        ]
        if columns := given.get(role, columns):
            roles[role] = columns
    cells = [column for role in PATTERNS for column in roles.get(role, ())]
    are_digits = all(text_of(header.own(column)).isdigit() for column in cells)
    if len(roles.keys() & PATTERNS) >= (3 if are_digits and not given else 2) and not (
        are_digits and header.find(_is_two)
    ):
        roles = label_column(header, roles, cells)
        fault = role_fault("two_tests", "wide", header, roles, list(PATTERNS)[:3])
        yield Plan("two_tests", "wide", header, roles, people_fault(header, roles) or fault)
    if not header.grid.flipped:
        yield from _recognise_long(header, given)


def _is_two(cell: Cell) -> bool:
    return text_of(cell) == "2"


def _labels(header: Header, column: int) -> list[Cell]:
    """A header of two rows may give the first test's result above the second's."""
    own, upper, *_ = [*header.parts(column), "", ""]
    first, second = result_of(upper), result_of(own)
    if first is None or second is None or not header.names[column]:
        return header.names[column]
    return ["+-"[not first] + "+-"[not second]]


def _recognise_long(header: Header, given: Roles) -> Iterator[Plan]:
    tests = {
        "status": STATUS_TESTS,
        "count": (COUNT.__contains__, TOTAL.exactly),
        "first": is_first,
        "second": is_second,
    }
    roles = find_roles(header, given, tests | {"pattern": _PATTERN.heads})
    if "count" not in roles or header.find(is_personal):
        return
    if "first" not in roles or "second" not in roles:
        taken = {column for role in ("status", "count") for column in roles.get(role, ())}
        free = [column for column in range(header.width) if column not in taken and header.names[column]]
        results = [
            column for column in free if header.holds(column, lambda cell: result_of(cell) is not None)
        ]
        labels = given.get("pattern") or [
            c for c in free if header.holds(c, lambda cell: pattern_of(cell) is not None, 0.3)
        ]
        roles = {role: columns for role, columns in roles.items() if role in ("status", "count")}
        if len(results) == 2 and "pattern" not in given:
            roles |= {"first": results[:1], "second": results[1:]}
        elif labels and not header.holds(
            labels[0], lambda cell: text_of(cell).isdigit() and pattern_of(cell) is None, 0.55
        ):
            roles["pattern"] = labels[:1]
        else:
            return
    else:
        roles.pop("pattern", None)
    roles = label_column(header, roles, [column for role, columns in roles.items() for column in columns])
    yield Plan("two_tests", "long", header, roles, role_fault("two_tests", "long", header, roles, ()))


def read(plan: Plan, findings: Findings) -> TwoTestTable:
    if "count" in plan.roles:
        patterns = _row_patterns(plan, findings)
        lines = long_lines(plan, patterns.get, findings)
        for line in lines:
            for role, pattern in PATTERNS.items():
                if pattern and pattern not in line.cells and line.name not in TOTAL and len(line.cells) > 0:
                    findings.note(f"Read as 0, since it has no row: “{role}” of {quoted(line.name)}.")
    else:
        columns = {plan.roles[role][0]: pattern for role, pattern in PATTERNS.items() if role in plan.roles}
        lines = wide_lines(plan, dict(sorted(columns.items())), findings)
    order = list(PATTERNS.values())
    classes, neither = settle(plan, lines, list(TWO_TEST_HEADER), order, findings)
    return TwoTestTable(
        tuple(
            TwoTestClass(line.name, both, first, second, line.counts.get(NEITHER))
            for line in classes
            for both, first, second in [line.seen(order[:3])]
        ),
        neither,
    )


def _row_patterns(plan: Plan, findings: Findings) -> dict[int, int]:
    """The pattern of each row of a long table."""
    grid = plan.grid
    rows = body_rows(plan, plan.roles["count"], Findings(findings.options, findings.progress))
    labels = [column for role in ("pattern", "first", "second") for column in plan.roles.get(role, ())]
    rows = [
        row
        for row in rows
        if any(text_of(grid.at(row, c)) for c in labels) or plan.cell(row, "status") not in TOTAL
    ]
    found = {row: ROW_TOTAL for row in rows if any(grid.at(row, column) in TOTAL for column in labels)}
    rows = [row for row in rows if row not in found][:2000]
    if "pattern" in plan.roles:
        for row, pattern in zip(rows, _patterns([[plan.cell(row, "pattern")] for row in rows]), strict=True):
            if pattern is None:
                message = "The pattern is not understood. Write both, first_only, second_only or neither."
                findings.add(grid, error_in(plan.cell(row, "pattern")) or message, row, labels[0])
            else:
                found[row] = pattern
        return found
    first = None
    for row in rows:
        if text_of(plan.cell(row, "first")) or first is None:
            first = findings.read(grid, row, labels[0], _result)
        second = findings.read(grid, row, labels[1], _result)
        if first is not None and second is not None:
            found[row] = BY_RESULTS[first, second]
    return found


def _result(cell: Cell) -> bool:
    result = result_of(cell)
    if result is None:
        raise BadCell(error_in(cell) or "The result is not understood. Write positive or negative.")
    return result
