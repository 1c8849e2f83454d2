"""What to search for: the ranges of regular schedules, the limits and the costs."""

import math
from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.natural_history.projections.projection import Schedule
from core.natural_history.projections.shared_options import (
    AGE,
    MONTHS,
    WHOLE_AGE,
    WHOLE_MONTHS,
    attendance_option,
    check_order,
    cohort_age_option,
    rank_by_option,
    screening_test_option,
)
from core.options import Request, currency_option, option
from core.options.kinds import COST, Number, probability

_MOST_EXAMS_IN_ALL = 100_000
LIMITED = {"max_exams": "exams", "max_follow_ups": "follow_ups", "budget": "screening_cost"}
"""Each limit, and the measure that it limits."""


@dataclass(frozen=True)
class SearchRequest(Request):
    start_from: int = option(40, "Earliest start age", WHOLE_AGE)
    start_to: int = option(70, "Latest start age", WHOLE_AGE)
    stop_from: int = option(60, "Earliest stop age", WHOLE_AGE)
    stop_to: int = option(90, "Latest stop age", WHOLE_AGE)
    every_from: int = option(6, "Fewest months between exams", WHOLE_MONTHS)
    every_to: int = option(60, "Most months between exams", WHOLE_MONTHS)
    every_step: int = option(6, "Step between intervals, months", WHOLE_MONTHS)
    cohort_age: float = cohort_age_option(40)
    max_exams: float | None = option(
        None, "Most exams a person", Number(0, 10_000), "Expected over a lifetime.", blank="no limit"
    )
    budget: float | None = option(
        None, "Budget a person", COST, "For exams and follow-ups.", blank="no limit"
    )
    specificity: float = option(0.95, "Specificity of an exam", probability(), "It sets the false alarms.")
    exam_cost: float = option(10, "Cost of one exam", COST)
    follow_up_cost: float = option(100, "Cost of one follow-up", COST)
    currency: str = currency_option()
    attendance: float = attendance_option()
    current_start: float | None = option(None, "Current start age", AGE, blank="none")
    current_stop: float | None = option(None, "Current stop age", AGE, blank="none")
    current_every_months: float | None = option(
        None, "Current months between exams", MONTHS, flag="--current-every", blank="none"
    )
    max_follow_ups: float | None = option(
        None, "Most follow-ups a person", Number(0, 10_000), "Expected over a lifetime.", blank="no limit"
    )
    test: str = screening_test_option()
    rank_by: str | None = rank_by_option()

    def _check_together(self) -> None:
        self._check_ranges()
        self._check_current()

    def _check_ranges(self) -> None:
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
        check_order("current_start", "The current start age", start, "the cohort age", self.cohort_age)
        if stop is not None:
            check_order("current_stop", "The current stop age", stop, "its start age", start)

    @property
    def limits(self) -> dict[str, float]:
        """Those that are set."""
        return {name: limit for name in LIMITED if (limit := getattr(self, name)) is not None}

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
