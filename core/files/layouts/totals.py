"""Reads the counts of a tally, tells totals from groups, and checks one against the other."""

from collections.abc import Sequence

from core.files.canonical import UNKNOWN
from core.files.cells import Raw, fold, plain_text, quoted, text_of
from core.files.layouts.body import wrong_total
from core.files.layouts.tally import ROW_TOTAL, Tally
from core.files.plan import Findings, Plan, as_typed
from core.files.words import ALL_NEGATIVE, LOST, NO_RESULT, SUBTOTAL, TOTAL, UNVERIFIED, is_unknown

_BEYOND_CHANCE = 30
"""With fewer people, a row may equal the sum of others by accident."""


def settle(
    plan: Plan, lines: list[Tally], header: list[Raw], order: Sequence[int], findings: Findings
) -> tuple[list[Tally], int | None]:
    """Reads the counts and checks the totals. Gives the groups, and how many were negative every time.

    `header` and `order` are the canonical layout's, for the draft.
    """
    patterns = [pattern for pattern in order if pattern]
    _read_counts(plan, lines, findings)
    findings.draft = [header, *([line.name, *(_drafted(plan, line, p) for p in order)] for line in lines)]
    lines = [line for line in lines if not _is_footnote_of_losses(line, findings)]
    parts, total = _without_totals(plan, lines, patterns, findings)
    groups = [line for line in parts if _is_group(line, patterns)]
    for line in groups:
        _check_gaps(plan, line, parts, total, findings)
    _check_names(plan, groups, findings)
    findings.check()
    _check_sums(plan, parts, total, patterns, findings)
    others = [line for line in parts if line not in groups]
    all_negative = _all_negative(plan, parts, total, patterns, findings) if total else None
    findings.check()
    if all_negative is None and any(line.counts.get(0) for line in others):
        all_negative = sum(line.counts.get(0, 0) for line in parts)
        findings.note(f"{all_negative:,} people outside the groups were taken to be negative throughout.")
    if lost := sum(sum(line.seen(patterns)) for line in others):
        findings.note(f"Left out: {lost:,} who tested positive and were not verified.")
    _note_lone_zero(plan, groups, findings)
    return groups, all_negative


def _read_counts(plan: Plan, lines: list[Tally], findings: Findings) -> None:
    numbers = findings.numbers(plan.grid, (cell for line in lines for cell in line.cells.values()))
    for line in lines:
        for pattern, place in line.cells.items():
            if not is_unknown(plan.grid.at(*place)):
                count = findings.read(plan.grid, *place, numbers.count)
                line.counts |= {} if count is None else {pattern: count}
    findings.note_thousands(plan.grid, numbers)


def _is_footnote_of_losses(line: Tally, findings: Findings) -> bool:
    """“Lost to follow-up, 268” under a table: the figure only happens to stand in some column."""
    is_footnote = line.name in LOST and len(line.counts) == 1 and len(line.cells) > 1
    if is_footnote:
        findings.note(f"Left out: {sum(line.counts.values()):,} who were lost to follow-up.")
    return is_footnote


def _is_group(line: Tally, patterns: list[int]) -> bool:
    if line.counts.get(0) and not any(line.seen(patterns)):
        return not (line.name in ALL_NEGATIVE or is_unknown(line.name))
    # Two letters, such as NC, may as well stand for a diagnosis.
    if len(fold(line.name)) > 2 and (is_unknown(line.name) or line.name in NO_RESULT):
        return False
    return not (line.name in UNVERIFIED or line.name in LOST or line.name == UNKNOWN)


def _check_gaps(plan: Plan, line: Tally, parts: list[Tally], total: Tally | None, findings: Findings) -> None:
    for pattern, place in line.cells.items():
        cell = plan.grid.at(*place)
        if pattern > 0 and is_unknown(cell) and not _is_nobody(plan, line, pattern, parts, total):
            what = f"{quoted(cell)} is not a count" if text_of(cell) else "The count is missing"
            findings.add(plan.grid, f"{what}. Type the number of people, or 0 for nobody.", *place)


def _drafted(plan: Plan, line: Tally, pattern: int) -> object:
    cell = plan.grid.at(*line.cells[pattern]) if pattern in line.cells else 0 if pattern else UNKNOWN
    return as_typed(line.counts.get(pattern), cell)


def _without_totals(
    plan: Plan, lines: list[Tally], patterns: list[int], findings: Findings
) -> tuple[list[Tally], Tally | None]:
    """A total is known by its label or, under any label, by being the sum of the other rows."""
    grid, status = plan.grid, plan.column("status")
    totals = [line for line in lines if line.name in TOTAL]
    rest = [line for line in lines if line not in totals]
    for line in rest[-1:] + rest[:1]:
        others = [other for other in rest if other is not line]
        if not totals and others and _is_total(line, others, patterns):
            totals, rest = [line], others
            if not TOTAL.within(line.name):
                findings.note(f"Read as the total, being the sum of the rest: {grid.row_name(line.row)}.")
    for line in totals[1:]:
        findings.add(grid, "This is a second total. Keep one table, with one total.", line.row, status)
    parts: list[Tally] = []
    for line in rest:
        is_hinted = TOTAL.within(line.name) or SUBTOTAL.within(line.name)
        runs = (parts[start:] for start in range(len(parts) - 1))
        is_subtotal = is_hinted and any(line.seen(patterns) == _sums(run, patterns) for run in runs)
        following = rest[rest.index(line) + 1 :]
        if is_subtotal or any(_sums_next(line, side, patterns) for side in (parts[::-1], following)):
            findings.note(f"Left out as a subtotal: {grid.row_name(line.row)}.")
        else:
            parts.append(line)
    return parts, next(iter(totals), None)


def _sums_next(line: Tally, neighbours: list[Tally], patterns: list[int]) -> bool:
    """Whether it is the sum of two or more of the nearest rows, in too many figures for chance."""
    rest, parts = line.seen(patterns), 0
    if sum(map(bool, rest)) < 3 or sum(rest) < _BEYOND_CHANCE:
        return False
    for other in neighbours:
        rest = tuple(left - count for left, count in zip(rest, other.seen(patterns), strict=True))
        if any(other.seen(patterns)):
            parts += 1
        if not any(rest):
            return parts > 1
    return False


def _is_total(line: Tally, others: list[Tally], patterns: list[int]) -> bool:
    seen, sizes = line.seen(patterns), [sum(other.seen(patterns)) for other in others]
    if seen != _sums(others, patterns):
        # “Total screened”, larger than any group, is a total with a slip in it.
        return fold(line.name).startswith("total") and sum(seen) > max(sizes)
    is_beyond_chance = sum(map(bool, sizes)) > 1 and len(patterns) > 1 and sum(seen) >= _BEYOND_CHANCE
    return is_beyond_chance or (any(seen) and (not line.name or TOTAL.within(line.name)))


def _sums(lines: list[Tally], patterns: list[int]) -> tuple[int, ...]:
    return tuple(sum(line.counts.get(pattern, 0) for line in lines) for pattern in patterns)


def _is_nobody(plan: Plan, line: Tally, pattern: int, parts: list[Tally], total: Tally | None) -> bool:
    """An empty cell or a dash is 0 only if a total proves it, as in a pivot table."""
    if plain_text(plan.grid.at(*line.cells[pattern])) not in ("", "-", "."):
        return False
    across = sum(count for key, count in line.counts.items() if key != ROW_TOTAL)
    down = sum(part.counts.get(pattern, 0) for part in parts)
    return line.counts.get(ROW_TOTAL) == across or bool(total and total.counts.get(pattern) == down)


def _check_names(plan: Plan, groups: list[Tally], findings: Findings) -> None:
    grid, status = plan.grid, plan.column("status")
    if not groups:
        message = "The table has no groups: a total is not one. Add a row for each status, such as “cancer”."
        findings.add(grid, message)
    seen = set()
    for line in groups:
        if not line.name:
            findings.add(grid, "The group has no name. Type its status, such as “cancer”.", line.row, status)
        elif line.name in seen:
            message = "An earlier group has the same name. Rename one, or add them together."
            findings.add(grid, message, line.row, status)
        seen.add(line.name)


def _check_sums(
    plan: Plan, parts: list[Tally], total: Tally | None, patterns: list[int], findings: Findings
) -> None:
    """A row's total may leave out its zero count."""
    for line in parts:
        seen = sum(line.seen(patterns))
        everyone = seen + line.counts.get(0, 0)
        if line.counts.get(ROW_TOTAL, seen) not in (seen, everyone):
            findings.add(plan.grid, wrong_total(line.counts[ROW_TOTAL], everyone), *line.cells[ROW_TOTAL])
    for pattern, down in zip(patterns, _sums(parts, patterns), strict=True):
        if total and total.counts.get(pattern, down) != down:
            findings.add(plan.grid, wrong_total(total.counts[pattern], down), *total.cells[pattern])


def _all_negative(
    plan: Plan, parts: list[Tally], total: Tally, patterns: list[int], findings: Findings
) -> int | None:
    """The total's own zero count, or what the grand total leaves once the positives are taken off."""
    known, positives = sum(line.counts.get(0, 0) for line in parts), sum(_sums(parts, patterns))
    zero, everyone = total.counts.get(0), total.counts.get(ROW_TOTAL, positives)
    if zero is None and everyone >= positives + max(known, 1):
        zero = everyone - positives
    elif everyone not in (positives, positives + (zero or 0)):
        findings.add(plan.grid, wrong_total(everyone, positives + (zero or known)), *total.cells[ROW_TOTAL])
    if zero is not None and (zero < known or (zero > known and all(0 in line.counts for line in parts))):
        pattern, expected = (0, known) if 0 in total.counts else (ROW_TOTAL, positives + known)
        message = f"{wrong_total(total.counts[pattern], expected)} Where a group’s count is unknown, type ?."
        findings.add(plan.grid, message, *total.cells[pattern])
    return zero


def _note_lone_zero(plan: Plan, groups: list[Tally], findings: Findings) -> None:
    """One figure beside empty cells may be a cell merged over every group."""
    known = [line for line in groups if 0 in line.counts]
    empty = [line for line in groups if 0 in line.cells and not text_of(plan.grid.at(*line.cells[0]))]
    if len(known) == 1 and len(empty) == len(groups) - 1 > 0:
        findings.note(
            f"Cell {plan.grid.cell_name(*known[0].cells[0])} was read as the all-negative count of "
            f"{quoted(known[0].name)} alone. If it is everyone’s, move it to a total row."
        )
