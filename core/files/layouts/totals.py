"""Reads the counts of a tally, tells totals from groups, and checks one against the other."""

from collections.abc import Sequence

from core.files.canonical import UNKNOWN
from core.files.cells import plain_text, quoted, text_of
from core.files.layouts.tally import ROW_TOTAL, Line
from core.files.plan import Findings, Plan, as_typed
from core.files.words import SUBTOTAL, TOTAL, UNVERIFIED, is_unknown


def settle(
    plan: Plan, lines: list[Line], header: list[str | int], order: Sequence[int], findings: Findings
) -> tuple[list[Line], int | None]:
    """Reads the counts and checks the totals. Gives the groups, and how many were negative every time.

    `header` and `order` are the canonical layout's, for the draft.
    """
    grid, patterns = plan.grid, [pattern for pattern in order if pattern]
    numbers = findings.numbers(grid, (cell for line in lines for cell in line.cells.values()))
    gaps = []
    for line in lines:
        for pattern, (row, column) in line.cells.items():
            if not is_unknown(grid.at(row, column)):
                if (count := findings.read(grid, row, column, numbers.count)) is not None:
                    line.counts[pattern] = count
            elif pattern > 0:
                gaps.append((line, pattern))
    findings.note_thousands(grid, numbers)
    findings.draft = [header, *([line.name, *(_drafted(plan, line, p) for p in order)] for line in lines)]
    parts, total = _without_totals(plan, lines, patterns, findings)
    groups = [line for line in parts if line.name not in UNVERIFIED]
    for line, pattern in gaps:
        if any(line is group for group in groups) and not _is_nobody(plan, line, pattern, parts, total):
            cell = grid.at(*line.cells[pattern])
            what = f"{quoted(cell)} is not a count" if text_of(cell) else "The count is missing"
            findings.add(grid, f"{what}. Type the number of people, or 0 for nobody.", *line.cells[pattern])
    _check_names(plan, groups, findings)
    findings.check()
    all_negative = _all_negative(plan, parts, total, patterns, findings)
    findings.check()
    if lost := sum(sum(line.seen(patterns)) for line in parts if line.name in UNVERIFIED):
        findings.note(f"Left out: {lost:,} who tested positive and were not verified.")
    _note_lone_zero(plan, groups, findings)
    return groups, all_negative


def _drafted(plan: Plan, line: Line, pattern: int) -> object:
    cell = plan.grid.at(*line.cells[pattern]) if pattern in line.cells else 0 if pattern else UNKNOWN
    return as_typed(line.counts.get(pattern), cell)


def _without_totals(
    plan: Plan, lines: list[Line], patterns: list[int], findings: Findings
) -> tuple[list[Line], Line | None]:
    """A total is known by its label or, under any label, by being the sum of the other rows."""
    totals = [line for line in lines if line.name in TOTAL]
    parts: list[Line] = []
    for line in lines:
        if line.name in TOTAL:
            continue
        hinted = TOTAL.within(line.name) or SUBTOTAL.within(line.name)
        others = [other for other in lines if other is not line and other.name not in TOTAL]
        is_outermost = line is lines[-1] or line is lines[0]
        if not totals and is_outermost and _is_sum(line, others, patterns, hinted or not line.name):
            totals.append(line)
            if not hinted:
                name = plan.grid.row_name(line.label[0])
                findings.note(
                    f"The figures in {name} are the sum of the others, so it was read as the total."
                )
        elif hinted and any(_is_sum(line, parts[start:], patterns, True) for start in range(len(parts) - 1)):
            findings.note(f"Left out as a subtotal: {plan.grid.row_name(line.label[0])}.")
        elif (
            not totals
            and line is lines[-1]
            and parts
            and TOTAL.exactly(line.name.partition(" ")[0])
            and _exceeds(line, parts, patterns)
        ):
            totals.append(line)
        else:
            parts.append(line)
    for line in totals[1:]:
        findings.add(plan.grid, "This is a second total. Keep one table, with one total.", *line.label)
    return parts, next(iter(totals), None)


def _is_sum(line: Line, others: list[Line], patterns: list[int], hinted: bool) -> bool:
    sums = tuple(map(sum, zip(*(other.seen(patterns) for other in others), strict=True)))
    filled = sum(any(other.seen(patterns)) for other in others)
    beyond_chance = filled > 1 and len(patterns) > 1 and sum(sums) >= 30
    return line.seen(patterns) == sums and (beyond_chance or (hinted and filled > 0))


def _exceeds(line: Line, others: list[Line], patterns: list[int]) -> bool:
    """Larger than any one group: a total with a slip in it, rather than a group named “total …”."""
    return all(sum(line.seen(patterns)) > sum(other.seen(patterns)) for other in others)


def _is_nobody(plan: Plan, line: Line, pattern: int, parts: list[Line], total: Line | None) -> bool:
    """An empty cell or a dash is 0 only if a total proves it, as in a pivot table."""
    if plain_text(plan.grid.at(*line.cells[pattern])) not in ("", "-", "."):
        return False
    across = sum(count for key, count in line.counts.items() if key != ROW_TOTAL)
    down = sum(part.counts.get(pattern, 0) for part in parts)
    return line.counts.get(ROW_TOTAL) == across or bool(total and total.counts.get(pattern) == down)


def _check_names(plan: Plan, groups: list[Line], findings: Findings) -> None:
    if not groups:
        message = "The table has no groups: a total is not one. Add a row for each status, such as “cancer”."
        findings.add(plan.grid, message)
    seen = set()
    for line in groups:
        if not line.name:
            findings.add(plan.grid, "The group has no name. Type its status, such as “cancer”.", *line.label)
        elif line.name in seen:
            message = "An earlier group has the same name. Rename one, or add them together."
            findings.add(plan.grid, message, *line.label)
        seen.add(line.name)


def _all_negative(
    plan: Plan, parts: list[Line], total: Line | None, patterns: list[int], findings: Findings
) -> int | None:
    def mismatch(line: Line, pattern: int, expected: int, remedy: str = "Correct one or the other.") -> None:
        message = f"The total is {line.counts[pattern]:,}, but its parts add up to {expected:,}. {remedy}"
        findings.add(plan.grid, message, *line.cells[pattern])

    for line in parts:
        seen = sum(line.seen(patterns))
        if line.counts.get(ROW_TOTAL, seen) not in (seen, seen + line.counts.get(0, 0)):
            mismatch(line, ROW_TOTAL, seen + line.counts.get(0, 0))
    known = sum(line.counts.get(0, 0) for line in parts)
    unverified = any(line.counts.get(0) for line in parts if line.name in UNVERIFIED)
    if total is None:
        return known if unverified else None
    for pattern in patterns:
        down = sum(line.counts.get(pattern, 0) for line in parts)
        if total.counts.get(pattern, down) != down:
            mismatch(total, pattern, down)
    positives = sum(sum(line.seen(patterns)) for line in parts)
    zero, everyone = total.counts.get(0), total.counts.get(ROW_TOTAL, positives)
    if zero is None and everyone >= positives + max(known, 1):
        zero = everyone - positives
    elif everyone not in (positives, positives + (zero or 0)):
        mismatch(total, ROW_TOTAL, positives + (known if zero is None else zero))
    if zero is not None and (zero < known or (zero > known and all(0 in line.counts for line in parts))):
        remedy = "Where a group’s own count is unknown, type ?."
        mismatch(
            total,
            0 if 0 in total.counts else ROW_TOTAL,
            known if 0 in total.counts else positives + known,
            remedy,
        )
    return known if zero is None and unverified else zero


def _note_lone_zero(plan: Plan, groups: list[Line], findings: Findings) -> None:
    """One figure beside empty cells may be a cell merged over every group."""
    known = [line for line in groups if 0 in line.counts]
    empty = [line for line in groups if 0 in line.cells and not text_of(plan.grid.at(*line.cells[0]))]
    if len(known) == 1 and len(empty) == len(groups) - 1 > 0:
        findings.note(
            f"Cell {plan.grid.cell_name(*known[0].cells[0])} was read as the all-negative count of "
            f"{quoted(known[0].name)} alone. If it is everyone’s, move it to a total row."
        )
