"""What counts and two tests share: people by group and pattern of results, with totals to check.

A pattern is a number. Pattern 0 is “every test negative”, the only count that may be unknown.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from core.files.cells import Cell, error_in, fault_in, is_date, plain_text, text_of
from core.files.grid import Header
from core.files.layouts.body import body_rows, note_unused, unused_numbers
from core.files.limits import MAX_GROUPS
from core.files.numbers import is_number
from core.files.plan import Findings, Plan, Roles
from core.files.words import (
    GROUP,
    IDENTIFIER,
    NAME,
    PERSON,
    STATUS,
    TOTAL,
    is_share,
)

ROW_TOTAL = -1
UNNAMED = "cases"
STATUS_TESTS = (STATUS.heads, GROUP.heads)


@dataclass
class Line:
    """One row of a wide table. `cells` gives each pattern's row and column, and `counts` its value."""

    name: str
    label: tuple[int, int | None]
    cells: dict[int, tuple[int, int]] = field(default_factory=dict)
    counts: dict[int, int] = field(default_factory=dict)

    def seen(self, patterns: Sequence[int]) -> tuple[int, ...]:
        return tuple(self.counts.get(pattern, 0) for pattern in patterns)


def label_column(header: Header, roles: Roles, values: Sequence[int]) -> Roles:
    """Adds the status, where no heading names it: the nearest column of labels left of the figures."""
    if "status" in roles:
        return roles
    taken = {column for columns in roles.values() for column in columns}
    left = [
        c for c in range(min(values) - 1, -1, -1) if c not in taken and any(True for _ in header.sample(c))
    ]
    worded = [column for column in left if not header.holds(column, is_number)]
    return roles | {"status": (worded or left)[:1]} if left else roles


def people_fault(header: Header, roles: Roles) -> str | None:
    """Rows that are people must never become groups, whose names reach the report."""
    for column in roles.get("status", ()):
        heading = header.own(column)
        if heading in PERSON or heading in IDENTIFIER or (heading in NAME and len(header.below) > 8):
            return (
                "The rows seem to be people, but the tests’ results were not recognised. In a line list, "
                "write them as positive and negative. In a table of groups, head the labels “status”."
            )
    return None


def wide_lines(plan: Plan, patterns: dict[int, int], findings: Findings) -> list[Line]:
    """`patterns` maps a column to its pattern."""
    grid, status = plan.grid, plan.column("status")
    rows = body_rows(plan, list(patterns), findings)
    rows = [row for row in rows if not _is_shares(plan, row, list(patterns))]
    _check_size(plan, len(rows), findings)
    totals = plan.roles.get("total", [])[:1]
    unused = []
    for column in unused_numbers(plan, rows):
        if not totals and all(_adds_up(plan, row, column, list(patterns)) for row in rows):
            continue
        heading = plan.header.own(column)
        if column - 1 in patterns and (not text_of(heading) or re.search(r"\d", text_of(heading))):
            remedy = "Correct it, or leave the column out (--column ignore=…)."
            message = fault_in(heading) or f"The heading of these figures is not understood. {remedy}"
            findings.add(grid, message, plan.header.row, column)
        unused.append(column)
    note_unused(grid, unused, findings)
    columns = patterns | dict.fromkeys(totals, ROW_TOTAL)
    return [
        Line(
            UNNAMED if status is None else _name(plan, row, findings),
            (row, status),
            {pattern: (row, column) for column, pattern in columns.items()},
        )
        for row in rows
    ]


def long_lines(plan: Plan, pattern_of: Callable[[int], int | None], findings: Findings) -> list[Line]:
    """`pattern_of` reads a row's pattern. An empty status repeats the one above, as merged cells do."""
    grid, status, count = plan.grid, plan.column("status"), plan.roles["count"][0]
    lines: dict[str, Line] = {}
    name = UNNAMED if status is None else ""
    values = sorted(plan.used_columns - {status})
    rows = body_rows(
        plan, [column for column in values if plan.header.holds(column, is_number)] or [count], findings
    )
    for index, row in enumerate(rows):
        findings.tick(index, len(rows))
        if status is not None and (text_of(grid.at(row, status)) or not name):
            name = _name(plan, row, findings)
        is_grand_total = name in TOTAL and not any(text_of(grid.at(row, c)) for c in values if c != count)
        pattern = ROW_TOTAL if is_grand_total else pattern_of(row)
        line = lines.setdefault(plain_text(name), Line(name, (row, status)))
        _check_size(plan, len(lines), findings)
        if pattern in line.cells:
            earlier = grid.row_name(line.cells[pattern][0])
            findings.add(
                grid, f"This repeats the group and results of {earlier}. Add them together.", row, count
            )
        elif pattern is not None:
            line.cells[pattern] = (row, count)
    return list(lines.values())


def _check_size(plan: Plan, lines: int, findings: Findings) -> None:
    if lines > MAX_GROUPS + 1:
        findings.problems.clear()
        findings.stop(
            plan.grid,
            f"The table has more than {MAX_GROUPS} groups, which is the limit. If its rows are people, "
            "give it a “status” column and write the results as positive and negative.",
        )


def _name(plan: Plan, row: int, findings: Findings) -> str:
    cell = plan.cell(row, "status")
    if fault := fault_in(cell) if is_date(cell) and not plan.grid.sheet.typed else error_in(cell):
        findings.add(plan.grid, fault, row, plan.column("status"))
    return text_of(cell)


def _is_shares(plan: Plan, row: int, columns: list[int]) -> bool:
    """A row of percentages under a row of counts."""
    label = plan.cell(row, "status")
    texts = [text for column in columns if is_number(text := text_of(plan.grid.at(row, column)))]
    in_per_cent = bool(texts) and all(text.endswith("%") for text in texts)
    if not text_of(label):
        return in_per_cent and row > plan.header.below[0]
    is_only_share = re.fullmatch(
        r"\(?(?:row |column )?(?:%|per ?cent(?:age)?)\)?(?: of total)?", plain_text(label)
    )
    return bool(is_only_share) or (is_share(label) and (in_per_cent or not all(map(str.isdigit, texts))))


def _adds_up(plan: Plan, row: int, column: int, columns: list[int]) -> bool:
    def whole(cell: Cell) -> int:
        return int(re.sub(r"\D", "", text_of(cell))[:15] or 0)

    return whole(plan.grid.at(row, column)) == sum(whole(plan.grid.at(row, each)) for each in columns)
