"""Chooses the cohorts that a request fits, and turns them and any registry's rates into a `Trial`."""

from dataclasses import replace

import numpy as np

from core.errors import InputError
from core.natural_history.fitting.request import FitRequest
from core.natural_history.fitting.selection.histories import trial_of_histories
from core.natural_history.fitting.selection.rounds import trial_of_rounds
from core.natural_history.fitting.terms.background import Background
from core.natural_history.fitting.trial import Trial
from core.natural_history.histories import Histories
from core.natural_history.incidence import Incidence
from core.natural_history.model.life_table import LAST_AGE
from core.natural_history.rounds import RoundsTable
from core.progress import CheckCancelled

ScreeningData = RoundsTable | Histories

YEARS_BEYOND_DATA = 5  # Bands further off would only bend the curve where nobody was screened.
OPEN_BAND_YEARS = 10  # Few live far beyond the start of a band such as 85+.
# A band counts as a million person-years, but as no more cases than give it a precision of 5%.
REGISTRY_PERSON_YEARS, MOST_REGISTRY_CASES = 1e6, 400


def select_trial(
    data: ScreeningData,
    request: FitRequest,
    incidence: Incidence | None = None,
    check_cancelled: CheckCancelled = lambda: None,
) -> Trial:
    if isinstance(data, Histories):
        trial = trial_of_histories(data, request, check_cancelled)
    else:
        trial = trial_of_rounds(data, request)
    if not trial.cases:
        raise InputError(
            "These data have no cases, so sensitivity, onset and sojourn time cannot be estimated. "
            "Add the screen-detected and interval cases, or use a preset model."
        )
    if incidence is None:
        return trial
    registry = _registry(incidence, trial)
    return replace(
        trial, backgrounds=(*trial.backgrounds, registry), warnings=(*trial.warnings, *incidence.notes)
    )


def unused_options(data: ScreeningData, has_background: bool) -> list[str]:
    """Those of a request that mean nothing for these data."""
    is_rounds = isinstance(data, RoundsTable)
    used = {
        **dict.fromkeys(("cohort", "pool_cohorts", "control"), len(data.cohorts) > 1),
        "every": is_rounds,
        "screened_from": isinstance(data, RoundsTable) and any(row.subsequent for row in data.rows),
        "background_spread": has_background,
    }
    return [name for name, is_used in used.items() if not is_used]


def _registry(incidence: Incidence, trial: Trial) -> Background:
    starts, ends, rates = np.array([(band.start, band.end, band.rate) for band in incidence.bands]).T
    ends = np.where(ends == LAST_AGE, np.minimum(starts + OPEN_BAND_YEARS, LAST_AGE), ends)
    youngest, oldest = trial.age_range
    near = (ends > youngest - YEARS_BEYOND_DATA) & (starts < oldest + YEARS_BEYOND_DATA)
    if not rates[near].any():
        raise InputError(
            f"{incidence.name} gives no incidence at ages {youngest:.0f} to {oldest:.0f}, which the data "
            "cover. Give other rates, or none.",
            field="rates",
        )
    # Bands of five years are the unit, so that finer ones do not count for more.
    weight = np.minimum((ends - starts) / 5, 1)
    person_years = (
        weight * MOST_REGISTRY_CASES / np.maximum(rates, MOST_REGISTRY_CASES / REGISTRY_PERSON_YEARS)
    )
    return Background(
        incidence.name, starts[near], ends[near], person_years[near], (rates * person_years)[near]
    )
