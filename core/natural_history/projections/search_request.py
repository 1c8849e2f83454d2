"""What to search for: the ranges of regular schedules, the limits and the costs."""

import math
from dataclasses import dataclass

import numpy as np

from core.errors import InputError, check_range
from core.natural_history.projections.checks import check_age, check_attendance, check_months, check_order
from core.natural_history.projections.projection import Schedule

_MOST_EXAMS_IN_ALL = 100_000
_DEAREST = 1e12


@dataclass(frozen=True)
class SearchRequest:
    """Starts and stop limits go in whole years. `max_exams` and `budget` are per person, over a lifetime.

    The centre's current schedule is the three `current_` fields; with no stop age it runs for life.
    """

    start_from: int = 40
    start_to: int = 70
    stop_from: int = 60
    stop_to: int = 90
    every_from: int = 6
    every_to: int = 60
    every_step: int = 6
    cohort_age: float = 40
    max_exams: float | None = None
    budget: float | None = None
    specificity: float = 0.95
    exam_cost: float = 10
    follow_up_cost: float = 100
    currency: str = "$"
    attendance: float = 1.0
    current_start: float | None = None
    current_stop: float | None = None
    current_every_months: float | None = None

    def __post_init__(self) -> None:
        self._check_ranges()
        self._check_costs()
        self._check_current()
        check_attendance(self.attendance)

    def _check_ranges(self) -> None:
        for field, label in _AGES.items():
            check_age(field, label, getattr(self, field))
        for field, label in _MONTHS.items():
            check_months(field, label, getattr(self, field))
        for field, label in (_AGES | _MONTHS).items():
            if field != "cohort_age" and getattr(self, field) % 1:
                raise InputError(f"{label} is {getattr(self, field):g}. Give a whole number.", field=field)
        check_order("start_to", "The latest start", self.start_to, "the earliest", self.start_from)
        check_order("stop_to", "The latest stop", self.stop_to, "the earliest", self.stop_from)
        check_order("every_to", "The longest interval", self.every_to, "the shortest", self.every_from)
        check_order("cohort_age", "The latest start", self.start_to, "the cohort age", self.cohort_age)
        check_order("stop_to", "The latest stop", self.stop_to, "the earliest start", self.first_start)
        years = sum(self.stop_to - start for start in self.starts)
        if years * sum(12 / months for months in self.intervals) > _MOST_EXAMS_IN_ALL:
            raise InputError(
                "The search is too large. Narrow the ages, or take larger steps between intervals.",
                field="every_step",
            )

    def _check_costs(self) -> None:
        if self.max_exams is not None:
            check_range("max_exams", "The limit on exams", self.max_exams, 0, 10_000)
        if self.budget is not None:
            check_range("budget", "The budget", self.budget, 0, _DEAREST)
        check_range("specificity", "Specificity", self.specificity, 0, 1)
        check_range("exam_cost", "The cost of an exam", self.exam_cost, 0, _DEAREST)
        check_range("follow_up_cost", "The cost of a follow-up", self.follow_up_cost, 0, _DEAREST)
        if len(self.currency) > 8 or not self.currency.isprintable():
            raise InputError("Give the currency as a short sign or code, such as € or EUR.", field="currency")

    def _check_current(self) -> None:
        start, stop, months = self.current_start, self.current_stop, self.current_every_months
        if start is None and stop is None and months is None:
            return
        if start is None or months is None:
            raise InputError(
                "The current schedule needs a start age and the months between exams. Give both, or clear "
                "it.",
                field="current_start" if start is None else "current_every_months",
            )
        check_age("current_start", "The current start age", start)
        check_months("current_every_months", "The current number of months between exams", months)
        check_order("current_start", "The current start age", start, "the cohort age", self.cohort_age)
        if stop is not None:
            check_age("current_stop", "The current stop age", stop)
            check_order("current_stop", "The current stop age", stop, "its start age", start)

    @property
    def first_start(self) -> int:
        """A cohort cannot be screened before it is formed."""
        return max(int(self.start_from), math.ceil(self.cohort_age))

    @property
    def starts(self) -> range:
        return range(self.first_start, int(min(self.start_to, self.stop_to)) + 1)

    @property
    def intervals(self) -> range:
        return range(int(self.every_from), int(self.every_to) + 1, int(self.every_step))

    def last_exams(self, start: int, months: int) -> list[int]:
        """For each stop limit, the position of the last exam that it allows, without repeats."""
        limits = np.arange(max(self.stop_from, start), self.stop_to + 1, dtype=int)
        return np.unique((limits - start) * 12 // months).tolist()

    @property
    def current(self) -> Schedule | None:
        if self.current_start is None or self.current_every_months is None:
            return None
        return Schedule(self.current_start, self.current_every_months, self.current_stop)


_AGES = {
    "start_from": "The earliest start",
    "start_to": "The latest start",
    "stop_from": "The earliest stop",
    "stop_to": "The latest stop",
    "cohort_age": "The cohort age",
}
_MONTHS = {
    "every_from": "The shortest interval in months",
    "every_to": "The longest interval in months",
    "every_step": "The step between intervals in months",
}
