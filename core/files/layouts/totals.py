"""Reads the counts of a tally, tells totals from groups, and checks one against the other."""

from collections.abc import Sequence

from core.files.canonical import UNKNOWN
from core.files.cells import Raw, fold, plain_text, quoted, text_of
from core.files.layouts.body import wrong_total
from core.files.layouts.tally import ROW_TOTAL, Tally
from core.files.plan import OpenPlan, Plan, as_typed
from core.files.words import ALL_NEGATIVE, LOST, NO_RESULT, SUBTOTAL, TOTAL, UNVERIFIED, is_unknown

_BEYOND_CHANCE = 30
"""With fewer people, a row may equal the sum of others by accident."""


def settle(
    plan: OpenPlan, lines: list[Tally], header: list[Raw], order: Sequence[int]
) -> tuple[list[Tally], int | None]:
    """Reads the counts and checks the totals. Gives the groups, and how many were negative every time.

    `header` and `order` are the canonical layout's, for the draft.
    """
    patterns = [pattern for pattern in order if pattern]
    _read_counts(plan, lines)
    plan.findings.draft = [
        header,
        *([line.name, *(_drafted(plan, line, p) for p in order)] for line in lines),
    ]
    lines = [line for line in lines if not _is_footnote_of_losses(plan, line)]
    parts, total = _without_totals(plan, lines, patterns)
    groups = [line for line in parts if _is_group(line, patterns)]
    for line in groups:
        _check_gaps(plan, line, parts, total)
    _check_names(plan, groups)
    plan.check()
    _check_sums(plan, parts, total, patterns)
    others = [line for line in parts if line not in groups]
    all_negative = _all_negative(plan, parts, total, patterns) if total else None
    plan.check()
    if all_negative is None and any(line.counts.get(0) for line in others):
        all_negative = sum(line.counts.get(0, 0) for line in parts)
        plan.note(f"{all_negative:,} people outside the groups were taken to be negative throughout.")
    if lost := sum(sum(line.seen(patterns)) for line in others):
        plan.note(f"Left out: {lost:,} who tested positive and were not verified.")
    _note_lone_zero(plan, groups)
    return groups, all_negative


def _read_counts(plan: OpenPlan, lines: list[Tally]) -> None:
    numbers = plan.numbers(cell for line in lines for cell in line.cells.values())
    for line in lines:
        for pattern, place in line.cells.items():
            if not is_unknown(plan.at(*place)):
                count = plan.read(*place, numbers.count)
                line.counts |= {} if count is None else {pattern: count}
    plan.note_thousands(numbers)


def _is_footnote_of_losses(plan: OpenPlan, line: Tally) -> bool:
    """“Lost to follow-up, 268” under a table: the figure only happens to stand in some column."""
    is_footnote = line.name in LOST and len(line.counts) == 1 and len(line.cells) > 1
    if is_footnote:
        plan.note(f"Left out: {sum(line.counts.values()):,} who were lost to follow-up.")
    return is_footnote


def _is_group(line: Tally, patterns: list[int]) -> bool:
    if line.counts.get(0) and not any(line.seen(patterns)):
        return not (line.name in ALL_NEGATIVE or is_unknown(line.name))
    # Two letters, such as NC, may as well stand for a diagnosis.
    if len(fold(line.name)) > 2 and (is_unknown(line.name) or line.name in NO_RESULT):
        return False
    return not (line.name in UNVERIFIED or line.name in LOST or line.name == UNKNOWN)


def _check_gaps(plan: OpenPlan, line: Tally, parts: list[Tally], total: Tally | None) -> None:
    for pattern, place in line.cells.items():
        cell = plan.at(*place)
        if pattern > 0 and is_unknown(cell) and not _is_nobody(plan, line, pattern, parts, total):
            what = f"{quoted(cell)} is not a count" if text_of(cell) else "The count is missing"
            plan.add(f"{what}. Type the number of people, or 0 for nobody.", *place)


def _drafted(plan: Plan, line: Tally, pattern: int) -> object:
    cell = plan.at(*line.cells[pattern]) if pattern in line.cells else 0 if pattern else UNKNOWN
    return as_typed(line.counts.get(pattern), cell)


def _without_totals(
    plan: OpenPlan, lines: list[Tally], patterns: list[int]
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
                plan.note(f"Read as the total, being the sum of the rest: {grid.row_name(line.row)}.")
    for line in totals[1:]:
        plan.add("This is a second total. Keep one table, with one total.", line.row, status)
    parts: list[Tally] = []
    for line in rest:
        is_hinted = TOTAL.within(line.name) or SUBTOTAL.within(line.name)
        runs = (parts[start:] for start in range(len(parts) - 1))
        is_subtotal = is_hinted and any(line.seen(patterns) == _sums(run, patterns) for run in runs)
        following = rest[rest.index(line) + 1 :]
        if is_subtotal or any(_sums_next(line, side, patterns) for side in (parts[::-1], following)):
            plan.note(f"Left out as a subtotal: {grid.row_name(line.row)}.")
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
    if plain_text(plan.at(*line.cells[pattern])) not in ("", "-", "."):
        return False
    across = sum(count for key, count in line.counts.items() if key != ROW_TOTAL)
    down = sum(part.counts.get(pattern, 0) for part in parts)
    return line.counts.get(ROW_TOTAL) == across or bool(total and total.counts.get(pattern) == down)


def _check_names(plan: OpenPlan, groups: list[Tally]) -> None:
    status = plan.column("status")
    if not groups:
        message = "The table has no groups: a total is not one. Add a row for each status, such as “cancer”."
        plan.add(message)
    seen = set()
    for line in groups:
        if not line.name:
            plan.add("The group has no name. Type its status, such as “cancer”.", line.row, status)
        elif line.name in seen:
            message = "An earlier group has the same name. Rename one, or add them together."
            plan.add(message, line.row, status)
        seen.add(line.name)


def _check_sums(plan: OpenPlan, parts: list[Tally], total: Tally | None, patterns: list[int]) -> None:
    """A row's total may leave out its zero count."""
    for line in parts:
        seen = sum(line.seen(patterns))
        everyone = seen + line.counts.get(0, 0)
        if line.counts.get(ROW_TOTAL, seen) not in (seen, everyone):
            plan.add(wrong_total(line.counts[ROW_TOTAL], everyone), *line.cells[ROW_TOTAL])
    for pattern, down in zip(patterns, _sums(parts, patterns), strict=True):
        if total and total.counts.get(pattern, down) != down:
            plan.add(wrong_total(total.counts[pattern], down), *total.cells[pattern])


def _all_negative(plan: OpenPlan, parts: list[Tally], total: Tally, patterns: list[int]) -> int | None:
    """The total's own zero count, or what the grand total leaves once the positives are taken off."""
    known, positives = sum(line.counts.get(0, 0) for line in parts), sum(_sums(parts, patterns))
    zero, everyone = total.counts.get(0), total.counts.get(ROW_TOTAL, positives)
    if zero is None and everyone >= positives + max(known, 1):
        zero = everyone - positives
    elif everyone not in (positives, positives + (zero or 0)):
        plan.add(wrong_total(everyone, positives + (zero or known)), *total.cells[ROW_TOTAL])
    if zero is not None and (zero < known or (zero > known and all(0 in line.counts for line in parts))):
        pattern, expected = (0, known) if 0 in total.counts else (ROW_TOTAL, positives + known)
        message = f"{wrong_total(total.counts[pattern], expected)} Where a group’s count is unknown, type ?."
        plan.add(message, *total.cells[pattern])
    return zero


def _note_lone_zero(plan: OpenPlan, groups: list[Tally]) -> None:
    """One figure beside empty cells may be a cell merged over every group."""
    known = [line for line in groups if 0 in line.counts]
    empty = [line for line in groups if 0 in line.cells and not text_of(plan.at(*line.cells[0]))]
    if len(known) == 1 and len(empty) == len(groups) - 1 > 0:
        plan.note(
            f"Cell {plan.grid.cell_name(*known[0].cells[0])} was read as the all-negative count of "
            f"{quoted(known[0].name)} alone. If it is everyone’s, move it to a total row."
        )
