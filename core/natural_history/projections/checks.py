"""The limits that the lifetime requests share."""

from collections.abc import Sequence
from itertools import pairwise

from core.errors import InputError, check_range

OLDEST = 110


def check_age(field: str, label: str, age: float) -> None:
    check_range(field, label, age, 0, OLDEST)


def check_months(field: str, label: str, months: float) -> None:
    check_range(field, label, months, 1, 600)


def check_attendance(attendance: float) -> None:
    check_range("attendance", "Attendance", attendance, 0.01, 1)


def check_list(field: str, label: str, values: Sequence[float], fewest: int, most: int) -> None:
    if not fewest <= len(values) <= most:
        raise InputError(f"{label}: {len(values)} were given. Give {fewest} to {most}.", field=field)
    repeated = next((value for place, value in enumerate(values) if value in values[:place]), None)
    if repeated is not None:
        raise InputError(f"{label}: {repeated:g} is there twice. Give each once.", field=field)


def check_exam_ages(field: str, label: str, ages: Sequence[float]) -> None:
    check_list(field, label, ages, 0, 200)
    for age in ages:
        check_age(field, "An exam age", age)
    for earlier, later in pairwise(sorted(ages)):
        if later - earlier < 0.001:
            raise InputError(f"{label}: two fall on one day at age {later:g}. Keep one.", field=field)


def check_order(field: str, label: str, value: float, earlier_label: str, earlier: float) -> None:
    if value < earlier:
        raise InputError(
            f"{label} is {value:g}, which is below {earlier_label}, {earlier:g}. Change one of them.",
            field=field,
        )
