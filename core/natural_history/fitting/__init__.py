"""Fits a natural-history model to screening data. `docs/methods-natural-history.md` gives the method."""

from core.natural_history.fitting.fit import fit_rounds
from core.natural_history.fitting.probabilities import round_probabilities
from core.natural_history.fitting.request import FitRequest, Prior, default_priors
from core.natural_history.fitting.result import FitResult
from core.natural_history.histories import Ending, Histories
from core.natural_history.incidence import Incidence, IncidenceBand
from core.natural_history.rounds import RoundRow, RoundsTable

__all__ = [
    "Ending",
    "FitRequest",
    "FitResult",
    "Histories",
    "Incidence",
    "IncidenceBand",
    "Prior",
    "RoundRow",
    "RoundsTable",
    "default_priors",
    "fit_rounds",
    "round_probabilities",
]
