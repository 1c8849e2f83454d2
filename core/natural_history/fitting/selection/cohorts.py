"""Which cohorts are fitted as screened, and which are control arms."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from core.errors import InputError
from core.natural_history.fitting.request import FitRequest
from core.natural_history.rounds import names_a_control_arm
from core.phrases import listed_names


class Arms(NamedTuple):
    screened: tuple[str, ...]
    controls: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def name(self) -> str:
        return " and ".join(filter(None, self.screened))

    @property
    def control_name(self) -> str:
        return f"The control arm {listed_names(self.controls)}"


def choose_arms(cohorts: Sequence[str], unscreened: Collection[str], request: FitRequest) -> Arms:
    """`unscreened` are the cohorts that look like control arms, and have no screen-detected case."""
    named = _named(cohorts, request.control, "control") if request.control else None
    controls = [each for each in cohorts if each in (*unscreened, named)]
    if len(controls) == len(cohorts) and not request.control:
        controls = []
    others = [each for each in cohorts if each not in controls]
    if request.cohort:
        screened = [_named(cohorts, request.cohort, "cohort")]
    elif request.pool_cohorts or len(others) <= 1:
        screened = others
    else:
        message = f"The table holds the cohorts {_every(others)}. Choose one, or pool them."
        raise InputError(message, field="cohort")
    if not screened or screened[0] in controls:
        raise InputError("A control arm was not screened. Choose a cohort that was.", field="cohort")
    if len(screened) > 1 and (suspect := next(filter(names_a_control_arm, screened), None)):
        raise InputError(
            f"“{suspect}” is named as a control arm but has screen-detected cases, so it cannot be pooled. "
            "Choose one cohort, or rename it if it had the same exams.",
            field="cohort",
        )
    used = [named] if named is not None else controls if screened == others else []
    warnings = [
        f"“{each}” was taken as a control arm: it gives the incidence with no screening." for each in used
    ]
    if unused := [each for each in controls if each not in used]:
        warnings.append(
            f"Not used: {listed_names(unused)}. To use one as this cohort’s control arm, name it."
        )
    return Arms(tuple(screened), tuple(used), tuple(warnings))


def _named(cohorts: Sequence[str], wanted: str, field: str) -> str:
    alike = [name for name in cohorts if name.casefold() == wanted.strip().casefold()]
    matches = [wanted] if wanted in cohorts else alike
    if len(matches) == 1:
        return matches[0]
    if tuple(cohorts) == ("",):
        raise InputError(
            f"The table has no cohort column, so no cohort “{wanted}”. Leave it out.", field=field
        )
    raise InputError(f"The table has no cohort “{wanted}”. Choose one of: {_every(cohorts)}.", field=field)


def _every(cohorts: Sequence[str]) -> str:
    return ", ".join(f"“{name}”" for name in cohorts)
