"""A named way to screen: a test, the ages at which it is offered, and how many come."""

from dataclasses import dataclass, replace

import numpy as np

from core.errors import InputError
from core.natural_history.projections.projection import Schedule
from core.natural_history.projections.shared_options import (
    AGE,
    EXAM_AGES,
    MONTHS,
    attendance_option,
    check_different_days,
    check_order,
)
from core.numerics import Floats
from core.options import Request, option
from core.options.kinds import NAME, Switch, Text
from core.phrases import MOST_NAMED, listed

MOST_STRATEGIES = 40


@dataclass(frozen=True)
class Strategy(Request):
    """Exams fall at `ages` if any are given, and otherwise regularly from `start` up to `stop`."""

    name: str = option("", "Name", Text(100, "NAME"), blank="from its ages")
    test: str = option("", "Test", NAME, blank="the usual test")
    start: float = option(50, "From age", AGE)
    stop: float | None = option(74, "To age", AGE, "No exam takes place after it.", blank="for life")
    every_months: float = option(24, "Months apart", MONTHS)
    ages: tuple[float, ...] = option((), "Or at these ages", EXAM_AGES, blank="regular")
    attendance: float = attendance_option()
    current: bool = option(False, "Current", Switch(), "The others are compared with this one.")

    def _check_together(self) -> None:
        check_different_days("ages", self.ages)
        if self.stop is not None and not self.ages:
            check_order("stop", "The stop age", self.stop, "the start age", self.start)

    @property
    def schedule(self) -> str:
        """In words, by its real last exam: 45 to 74 every two years ends at 73."""
        ages = [f"{age:.4g}" for age in self.exam_ages]
        if len(ages) == 1:
            return f"once, at {ages[0]}"
        if self.ages:
            return (
                f"at {listed(ages)}"
                if len(ages) <= MOST_NAMED
                else f"{len(ages)} exams, {ages[0]} to {ages[-1]}"
            )
        months = self.every_months
        interval = (
            f"{months:g} months" if months % 12 else "year" if months == 12 else f"{months / 12:g} years"
        )
        return (
            f"{ages[0]} to {ages[-1]}, every {interval}" if self.stop else f"from {ages[0]}, every {interval}"
        )

    @property
    def exam_ages(self) -> Floats:
        if self.ages:
            return np.sort(np.array(self.ages, dtype=float))
        return Schedule(self.start, self.every_months, self.stop).ages


@dataclass(frozen=True)
class StrategyTable:
    """Unless it `gives_attendance`, each strategy's attendance is only the default."""

    strategies: tuple[Strategy, ...]
    gives_attendance: bool = True

    def __post_init__(self) -> None:
        names = [each.name for each in self.strategies if each.name]
        if len(self.strategies) > MOST_STRATEGIES:
            problem = f"There are {len(self.strategies)} strategies. Give at most {MOST_STRATEGIES}."
        elif sum(each.current for each in self.strategies) > 1:
            problem = "Several strategies are marked as current. Mark one."
        elif twice := next((name for name in names if names.count(name) > 1), None):
            problem = f"Two strategies are named “{twice}”. Rename one."
        else:
            return
        raise InputError(problem, field="strategies")


def attending(strategies: tuple[Strategy, ...], attendance: float) -> tuple[Strategy, ...]:
    """A strategy whose point is a different attendance from the current one's keeps it."""
    usual = next((each.attendance for each in strategies if each.current), None)
    return tuple(
        replace(each, attendance=attendance) if each.attendance == usual else each for each in strategies
    )
