"""Incidence with no screening, from a registry or a control arm. It separates sensitivity from sojourn.

The counts are Poisson, times one ratio between their population and the attenders. That ratio has a gamma
prior with mean 1 and is integrated out, which leaves a multinomial with one more cell for the prior.
"""

from dataclasses import dataclass

import numpy as np

from core.natural_history.fitting.probabilities import Unscreened
from core.natural_history.fitting.terms import LEAST_CHANCE
from core.natural_history.model import Model
from core.numerics import Z_95, Floats


@dataclass(frozen=True, eq=False)
class Background:
    """`cases` arose in `person_years` lived undiagnosed between the `starts` and `ends` of bands of age."""

    name: str
    starts: Floats
    ends: Floats
    person_years: Floats
    cases: Floats


class BackgroundTerm:
    def __init__(self, background: Background, spread: float, jump_age: float | None) -> None:
        """One is 95% sure that the ratio is within a factor of 1 + `spread` of 1."""
        self.background = background
        ages, places = np.unique([background.starts, background.ends], return_inverse=True)
        self._starts, self._ends = places.reshape(2, -1)
        self._unscreened = Unscreened(ages, np.zeros(1), jump_age)
        self._prior_cases = (Z_95 / np.log1p(spread)) ** 2
        self.counts = np.append(background.cases, self._prior_cases)
        self.size = self._unscreened.size

    def attenders_cases(self, model: Model) -> Floats:
        """Those that each band would have had at the attenders' own risk."""
        background = self.background
        logs = np.log(np.maximum(self._unscreened.chances(model)[1], LEAST_CHANCE))
        hazard = (logs[:, self._starts] - logs[:, self._ends]) / (background.ends - background.starts)
        return np.maximum(hazard * background.person_years, LEAST_CHANCE)

    def ratio(self, attenders_cases: Floats) -> Floats:
        """The posterior mean of the background's risk over the attenders'."""
        return self.counts.sum() / (attenders_cases.sum(axis=-1, keepdims=True) + self._prior_cases)

    def log_chances(self, model: Model) -> Floats:
        """Each is relative to a perfect fit, so that the prior's cell adds no large constant."""
        cases = self.attenders_cases(model)
        expected = np.pad(cases, ((0, 0), (0, 1)), constant_values=self._prior_cases) * self.ratio(cases)
        return np.log(expected / self._perfect)

    def information_weights(self, log_chances: Floats) -> Floats:
        return (np.exp(log_chances) * self._perfect + self.counts) / 2

    @property
    def _perfect(self) -> Floats:
        return np.where(self.counts > 0, self.counts, 1)
