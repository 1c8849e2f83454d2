"""Chooses the families that a request leaves open, from what the data can identify."""

from dataclasses import replace
from typing import Any

from core.natural_history.fitting.request import AUTOMATIC, FitRequest
from core.natural_history.fitting.trial import Trial
from core.phrases import listed

# Over fewer years, or with fewer cases, a trend's or a shape's interval is little more than its prior.
YEARS_FOR_ONSET, YEARS_FOR_SENSITIVITY = 5, 10
CASES_FOR_SENSITIVITY = 200


def choose_families(request: FitRequest, trial: Trial) -> tuple[FitRequest, str]:
    """Also says what was chosen and why, if anything was."""
    spread, chosen = trial.entry_ages[-1] - trial.entry_ages[0], {}
    if spread >= YEARS_FOR_SENSITIVITY and trial.cases >= CASES_FOR_SENSITIVITY:
        chosen["sensitivity"] = "logistic", "a sensitivity that changes with age"
    else:
        chosen["sensitivity"] = "constant", "one sensitivity at every age"
    if trial.backgrounds:
        chosen["onset"] = "free", "a free onset curve"
    elif spread >= YEARS_FOR_ONSET:
        chosen["onset"] = "lognormal", "an onset that peaks with age"
    else:
        chosen["onset"] = "constant", "a constant rate of onset"
    if spread >= YEARS_FOR_ONSET:
        chosen["sojourn"] = "weibull", "a sojourn time of any Weibull shape"
    else:
        chosen["sojourn"] = "exponential", "an exponential sojourn time"
    left_open = {part: choice for part, choice in chosen.items() if getattr(request, part) == AUTOMATIC}
    if not left_open:
        return request, ""
    ages = (
        f"entry ages {trial.entry_ages[0]:.0f} to {trial.entry_ages[-1]:.0f}" if spread else "one entry age"
    )
    words = listed(words for _, words in left_open.values())
    keys: dict[str, Any] = {part: key for part, (key, _) in left_open.items()}
    return replace(request, **keys), f"Chosen for {trial.cases:,} cases and {ages}: {words}."
