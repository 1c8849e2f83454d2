"""Warns where strategies differ in ways that the user may not have meant."""

from collections.abc import Iterator, Sequence

from core.presentation.formats import AS_GIVEN, GIVEN_PERCENT
from core.presentation.lifetime.words import AGE, every
from core.programme.strategy import Strategy

_FEWEST_USUAL_MONTHS = 6


def strategy_warnings(strategies: Sequence[Strategy]) -> Iterator[str]:
    current = next((each for each in strategies if each.current), None)
    for each in strategies:
        if not each.ages and each.every_months < _FEWEST_USUAL_MONTHS:
            yield (
                f"“{each.name}” has an exam {every(each.every_months)}. If you meant years, give "
                f"{AS_GIVEN(12 * each.every_months)} months."
            )
        if current and (differences := " ".join(_side_effects(each, current))):
            yield f"{differences} That is part of the change shown."


def _side_effects(own: Strategy, current: Strategy) -> Iterator[str]:
    """Either can outweigh the change that was meant."""
    ages, ages_now = own.exam_ages.tolist(), current.exam_ages.tolist()
    if own.attendance != current.attendance and (own.test, ages) != (current.test, ages_now):
        yield (
            f"Attendance is {GIVEN_PERCENT(own.attendance)} in “{own.name}”, but "
            f"{GIVEN_PERCENT(current.attendance)} in “{current.name}”."
        )
    if own.ages or current.ages or own.stop is None or current.stop is None or ages[-1] == ages_now[-1]:
        return
    is_out_of_step = own.start != current.start and 12 * abs(ages[-1] - ages_now[-1]) < own.every_months
    if own.stop == current.stop or is_out_of_step:
        yield (
            f"The last exam of “{own.name}” falls at {AGE(ages[-1])}, and that of “{current.name}” at "
            f"{AGE(ages_now[-1])}."
        )
