"""The terms of a log-likelihood, one for each kind of data."""

from typing import Protocol

from core.natural_history.model import Model
from core.numerics import Floats

LEAST_CHANCE = 1e-150  # Keeps every logarithm finite.


class Term(Protocol):
    """Its log-likelihood is `log_chances(model) @ counts`. `size` is about the numbers held for a draw."""

    counts: Floats
    size: int

    def log_chances(self, model: Model) -> Floats:
        """Shaped (draws, outcomes)."""

    def information_weights(self, log_chances: Floats) -> Floats:
        """The Fisher information is about the sum of the outcomes' squared scores, times these."""


class ScreeningTerm(Term, Protocol):
    def expected_cases(self, model: Model) -> Floats:
        """Screen-detected, then interval cases, shaped (draws, 2, rounds, entry ages) as the trial is."""
