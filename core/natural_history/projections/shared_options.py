"""The options and checks that the lifetime requests share."""

from collections.abc import Sequence
from itertools import pairwise

from core.errors import InputError
from core.options import Default, option
from core.options.kinds import NAME, Choice, Number, NumberList, probability

AGE = Number(0, 110, "AGE")
WHOLE_AGE = Number(0, 110, "AGE", whole=True)
MONTHS = Number(1, 600, "MONTHS")
WHOLE_MONTHS = Number(1, 600, "MONTHS", whole=True)
EXAM_AGES = NumberList(AGE, 0, 200)
_A_THIRD_OF_A_DAY = 0.001
RANKINGS = {
    "life_years": "Life-years gained",
    "qalys": "QALYs gained",
    "net_benefit": "Net benefit",
    "deaths_averted": "Deaths averted",
    "detections": "Early detections",
}


def attendance_option() -> float:
    return option(
        1.0,
        "Attendance",
        probability(0.01),
        "The chance of coming to each exam, whatever one did before. A project sets it once for a disease.",
    )


def cohort_age_option(default: Default, blank: str = "") -> Default:
    about = (
        "Everyone is alive and without symptoms at this age, so a late start is charged for earlier cases."
    )
    return option(default, "Count everyone from age", AGE, about, blank=blank)


def intervals_option(*months: float) -> tuple[float, ...]:
    about = "List several to compare them."
    return option(
        months, "Months between exams", NumberList(MONTHS, 1, 12), about, symbol="Δ", flag="--every"
    )


def screening_test_option() -> str:
    return option("", "Test", NAME, "One of the disease’s tests.", blank="the usual test")


def rank_by_option() -> str | None:
    about = "A model with no survival can rank only early detections."
    return option(None, "Rank on", Choice(RANKINGS), about, blank="life-years gained")


def check_ranks_detections(rank_by: str | None) -> None:
    if rank_by not in (None, "detections"):
        raise InputError(
            f"To rank on “{RANKINGS[rank_by]}” needs survival. Give a disease, or a table of stages.",
            field="rank_by",
        )


def check_different_days(field: str, ages: Sequence[float]) -> None:
    for earlier, later in pairwise(sorted(ages)):
        if later - earlier < _A_THIRD_OF_A_DAY:
            raise InputError(f"Two exams fall on one day at age {later:g}. Keep one.", field=field)


def check_order(field: str, label: str, value: float, earlier_label: str, earlier: float) -> None:
    if value < earlier:
        raise InputError(
            f"{label} is {value:g}, which is below {earlier_label}, {earlier:g}. Change one of them.",
            field=field,
        )
