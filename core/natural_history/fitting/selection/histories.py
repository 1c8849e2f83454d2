"""Individual histories as a trial. A cohort in which nobody was examined is its control arm."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from core.errors import InputError
from core.natural_history.fitting.request import FitRequest
from core.natural_history.fitting.selection.cohorts import choose_arms
from core.natural_history.fitting.terms.background import Background
from core.natural_history.fitting.terms.histories import HistoriesTerm, HistoryRows
from core.natural_history.fitting.trial import Trial
from core.natural_history.histories import Ending, Histories
from core.natural_history.model.life_table import LAST_AGE
from core.numerics import Floats, Indices
from core.progress import CheckCancelled


def trial_of_histories(histories: Histories, request: FitRequest, check_cancelled: CheckCancelled) -> Trial:
    def among(cohorts: tuple[str, ...]) -> np.ndarray:
        return np.isin(histories.cohort_of, [histories.cohorts.index(each) for each in cohorts])

    examined = histories.exams > 0
    unscreened = [each for each in histories.cohorts if not examined[among((each,))].any()]
    arms = choose_arms(histories.cohorts, unscreened, request)
    if (examined & among(arms.controls)).any():
        raise InputError(
            f"{arms.control_name} has exams, so it was screened. Name another, or none.", field="control"
        )
    if not (examined & among(arms.screened)).any():
        raise InputError("Nobody had an exam. Add the negative and screen-detected events.")
    chosen = histories.take(np.flatnonzero(examined & among(arms.screened)))
    people = _closed(chosen, request.follow_up)
    ages, columns = np.unique(np.floor(people.start_ages), return_inverse=True)
    shape = people.exams.max(), len(ages)
    last_exams = _tally(people.exams, columns, shape)
    screened = np.cumsum(last_exams[::-1], axis=0)[::-1]
    detected, between = (
        _tally(people.exams[people.endings == each], columns[people.endings == each], shape)
        for each in (Ending.SCREEN_DETECTED, Ending.CLINICAL)
    )
    # A saved fit is opened without them.
    rows = cache(lambda: HistoryRows(people, columns, check_cancelled))
    control = _control_arm(arms.control_name, histories, np.flatnonzero(among(arms.controls)))
    warnings = [*arms.warnings, *_follow_up_warnings(chosen, request)]
    # Some were never examined because they fell ill first, so they are no fair control.
    if stayed_away := int((~examined & among(arms.screened)).sum()):
        warnings.append(
            f"Left out, as never examined: {stayed_away:,}. If they are a control arm, give them their own "
            "cohort."
        )
    return Trial(
        name=arms.name,
        people=len(people),
        entry_ages=ages,
        age_labels=tuple(f"{age:g}" for age in ages),
        round_labels=tuple(map(str, range(1, len(screened) + 1))),
        screened=screened,
        screen_detected=detected,
        interval_cases=between,
        mean_age=float(people.start_ages.mean()),
        age_range=(float(people.start_ages.min()), float(people.end_ages.max())),
        youngest_case=float(people.end_ages[people.endings != Ending.WELL].min(initial=np.inf)),
        term=lambda jump_age, divided: HistoriesTerm(
            rows(), screened, screened - detected, jump_age, divided
        ),
        backgrounds=(control,) if control else (),
        assumptions=(
            "When people come to exams, and when their follow-up ends, do not depend on their disease.",
        ),
        warnings=tuple(warnings),
    )


def _closed(histories: Histories, follow_up_months: float | None) -> Histories:
    is_open = histories.endings == Ending.OPEN
    followed = np.minimum(histories.end_ages + (follow_up_months or 0) / 12, LAST_AGE)
    return replace(
        histories,
        end_ages=np.where(is_open, followed, histories.end_ages),
        endings=np.where(is_open, Ending.WELL, histories.endings),
    )


def _tally(exams: Indices, columns: Indices, shape: tuple[int, int]) -> Floats:
    counts = np.zeros(shape)
    np.add.at(counts, (exams - 1, columns), 1)
    return counts


def _follow_up_warnings(histories: Histories, request: FitRequest) -> Iterator[str]:
    is_open = histories.endings == Ending.OPEN
    if is_open.any() and request.follow_up is None:
        yield (
            f"A history that gives no end of follow-up ({int(is_open.sum()):,} here) ends at its last exam. "
            "If a later cancer would have been recorded, the sojourn time comes out too short: give each an "
            "end, or the months after the last round."
        )


def _control_arm(name: str, histories: Histories, people: Indices) -> Background | None:
    """By year of age."""
    starts, ends = histories.start_ages[people], histories.end_ages[people]
    ages = np.arange(float(LAST_AGE))
    years = np.array([(np.clip(ends, age, age + 1) - np.clip(starts, age, age + 1)).sum() for age in ages])
    diagnosed_at = np.ceil(ends[(histories.endings[people] == Ending.CLINICAL) & (ends > starts)]) - 1
    cases, lived = np.bincount(diagnosed_at.astype(np.intp), minlength=LAST_AGE), years > 0
    return (
        Background(name, ages[lived], ages[lived] + 1, years[lived], cases[lived].astype(float))
        if lived.any()
        else None
    )
