"""Fits a natural-history model to screening rounds. `docs/methods-natural-history.md` gives the method."""

from core.natural_history.fitting.fit import fit_rounds
from core.natural_history.fitting.probabilities import round_probabilities
from core.natural_history.fitting.request import FitRequest, Prior, default_priors
from core.natural_history.fitting.result import FitResult
from core.natural_history.rounds import RoundRow, RoundsTable

__all__ = [
    "FitRequest",
    "FitResult",
    "Prior",
    "RoundRow",
    "RoundsTable",
    "default_priors",
    "fit_rounds",
    "round_probabilities",
]
