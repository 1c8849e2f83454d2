"""The centre's counts completed with the people who were never positive: the diseased, and the rest."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

from core.errors import InputError
from core.missed.results import GroupResult, MissedResult
from core.phrases import listed_names
from core.protocols.sources import Span
from core.protocols.thinning import Stratum

FEW_CASES = 30
FEW_TESTS = 3


@dataclass(frozen=True)
class Completed:
    names: tuple[str, ...]
    diseased: Stratum
    others: Stratum
    warnings: tuple[str, ...]


def complete_counts(missed: MissedResult, wanted: Sequence[str]) -> Completed:
    chosen = missed.table.diseased(wanted) if wanted else missed.diseased
    names = chosen.names
    marked = listed_names(names)
    ill = [group for group in missed.groups if group.name in names]
    well = [group for group in missed.groups if group.name not in names]
    if not any(group.observed for group in ill):
        message = f"Nobody in {marked} tested positive, so no rule finds a case. Mark another group."
        raise InputError(message, field="diseased")
    warnings = list(chosen.doubt("Choose the groups that have it (--diseased)."))
    cases_missed = _never_positive(ill, "Give its count of people with no positive test")
    total = missed.table.all_negative
    if total is None:
        other_negatives = _never_positive(well, "Add a total row with the number who were never positive")
    else:
        cases_missed = _within(cases_missed, _room_for_cases(total, ill, well), warnings)
        fewest, estimate, most = astuple(cases_missed)
        other_negatives = Span(total - most, total - estimate, total - fewest)
    tests = missed.table.tests
    diseased = _stratum(ill, tests, cases_missed, _all_known(ill))
    others = _stratum(well, tests, other_negatives, total is not None or _all_known(well))
    if not others.size:
        raise InputError(
            "The counts hold nobody without the disease, so specificity and cost cannot be worked out. "
            "Add the other groups and a total row, or type the test's characteristics.",
            field="diseased",
        )
    empty = [group.name for group in ill if not group.observed and group.known_zero is None]
    warnings += _weaknesses(diseased, others, empty)
    warnings += _doubts_about_the_missed([group for group in ill if group.known_zero is None], total)
    return Completed(names, diseased, others, tuple(warnings))


def _all_known(groups: Sequence[GroupResult]) -> bool:
    return all(group.known_zero is not None for group in groups)


def _never_positive(groups: Sequence[GroupResult], remedy: str) -> Span:
    low = value = high = 0.0
    for group in groups:
        if group.known_zero is not None:
            own = Span(group.known_zero, group.known_zero, group.known_zero)
        elif group.verdict and group.verdict.alone is not None:
            own = Span(group.verdict.uncapped[0], group.verdict.alone, group.verdict.uncapped[1])
        elif group.observed:
            raise InputError(
                f"The counts give no estimate of how many in “{group.name}” were negative every time. "
                f"{remedy}, or type the test's characteristics.",
                field="diseased",
            )
        else:
            continue
        low, value, high = low + own.low, value + own.value, high + own.high
    return Span(low, value, high)


def _room_for_cases(total: int, ill: Sequence[GroupResult], well: Sequence[GroupResult]) -> int:
    known = sum(group.known_zero or 0 for group in (*ill, *well))
    if known > total:
        raise InputError(
            f"The groups have {known:,} people who were never positive, but the total is {total:,}. "
            "Correct one of them."
        )
    return total - sum(group.known_zero or 0 for group in well)


def _within(missed: Span, room: int, warnings: list[str]) -> Span:
    if missed.value > room:
        warnings.append(
            f"The estimated {missed.value:,.0f} missed cases are more than the {room:,} people who could "
            "be, so that number is used. The estimate does not suit these counts."
        )
    return Span(*(float(min(end, room)) for end in astuple(missed)))


def _stratum(groups: Sequence[GroupResult], tests: int, never_positive: Span, counted: bool) -> Stratum:
    """Those lost after a positive test are shared out as they were for the missed cases."""
    verified = sum(group.observed for group in groups)
    scale = sum(group.found for group in groups) / verified if verified else 1.0
    counts = tuple(scale * sum(group.counts[times] for group in groups) for times in range(tests))
    return Stratum(counts, never_positive, counted, scale)


def _weaknesses(diseased: Stratum, others: Stratum, empty: Sequence[str]) -> list[str]:
    warnings = []
    if not others.counted:
        warnings.append(
            "The number of people who were never positive is not given, so it is estimated for every "
            "group. That is unreliable for people without the disease, and prevalence, specificity and "
            "cost all rest on it. Add a total row."
        )
    if not any(others.counts):
        warnings.append("Nobody outside the diseased groups tested positive, so no rule shows a false alarm.")
    if (verified := round(sum(diseased.counts) / diseased.scale)) < FEW_CASES:
        warnings.append(f"The cases verified number only {verified}, so every figure is rough.")
    if empty:
        warnings.append(
            f"Nobody in {listed_names(empty)} tested positive, so no missed case is counted there."
        )
    return warnings


def _doubts_about_the_missed(estimated: Sequence[GroupResult], total: int | None) -> list[str]:
    """Every sensitivity rests on the missed cases, so what is wrong with their estimate is said here too."""
    judged = [(group, group.verdict) for group in estimated if group.verdict]
    warnings = []
    for doubt in dict.fromkeys(doubt for group in estimated for doubt in group.range_doubts):
        names = listed_names([group.name for group in estimated if doubt in group.range_doubts])
        warnings.append(f"Each rule’s sensitivity rests on the missed cases. {doubt.format(groups=names)}")
    if judged and (tests := len(judged[0][0].counts)) <= FEW_TESTS:
        warnings.append(
            f"With {tests} tests the counts can hardly check a model of the missed cases. Rely on the range "
            "of a rule’s sensitivity, not the estimate."
        )
    if total is not None and sum(verdict.uncapped[1] for _, verdict in judged) > total:
        warnings.append(
            f"Only the {total:,} people who were negative every time limit the missed cases, so the counts "
            "set no useful lower limit to a rule’s sensitivity."
        )
    return warnings
