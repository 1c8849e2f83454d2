"""The log-likelihood of a trial and its background incidence, for batches of parameter sets."""

from collections.abc import Iterator

import numpy as np

from core.errors import InputError
from core.natural_history.fitting.probabilities import jump_age
from core.natural_history.fitting.request import FitRequest
from core.natural_history.fitting.space import Space
from core.natural_history.fitting.terms import Term
from core.natural_history.fitting.terms.background import BackgroundTerm
from core.natural_history.fitting.trial import Trial
from core.numerics import Floats, keep_working_memory
from core.progress import ProgressMeter, no_progress

NUMBERS_A_BATCH = 560_000  # Bounds the memory, and the wait for Cancel.
DIFFERENCE = 1e-6  # The step of a finite difference, in standard deviations of the prior.


def neighbours(points: Floats, scale: Floats) -> Floats:
    """Each point, followed by a small step from it along each axis, all in one stack."""
    steps = np.vstack([np.zeros(len(scale)), np.diag(DIFFERENCE * scale)])
    return (points[:, np.newaxis] + steps).reshape(-1, len(scale))


class Likelihood:
    """It is penalised by the roughness of a free onset curve and, `with_prior`, by the whole prior."""

    def __init__(self, trial: Trial, request: FitRequest, *, with_prior: bool = False) -> None:
        self.trial, self._with_prior = trial, with_prior
        self.space = Space(request, trial.fixed_values(request), trial.informed_ages)
        self.meter = ProgressMeter(no_progress, "", 1)  # Counts parameter sets. Each stage sets its own.
        typical = self.space.model(self.space.prior_mean[np.newaxis])
        _check_first_onset(trial, typical.first_onset_age)
        jump = jump_age(typical)
        self.screening = trial.term(jump, not request.undivided)
        self.backgrounds = [
            BackgroundTerm(each, request.background_spread, jump) for each in trial.backgrounds
        ]
        self._terms: list[Term] = [self.screening, *self.backgrounds]
        self.batch = int(np.clip(NUMBERS_A_BATCH // sum(term.size for term in self._terms), 1, 512))
        keep_working_memory(2_000_000)

    def __call__(self, points: Floats) -> Floats:
        """The penalised log-likelihood of each point, without constants."""
        return self.of_data(points) - (self._penalties(points) ** 2).sum(axis=1) / 2

    def of_data(self, points: Floats) -> Floats:
        models = map(self.space.model, self.batches(points))
        by_term = [[term.log_chances(model) @ term.counts for term in self._terms] for model in models]
        return np.hstack(by_term).sum(axis=0)

    def within_limits(self, points: Floats) -> Floats:
        """The log-likelihood, or minus infinity beyond the parameters' limits."""
        values = np.full(len(points), -np.inf)
        if (inside := self.space.holds(points)).any():
            values[inside] = self(points[inside])
        return values

    def gradient_and_information(self, points: Floats) -> tuple[Floats, Floats]:
        """Both are per standard deviation of the prior."""
        size = len(self.space)
        parts = [self._derivatives(batch) for batch in _split(points, max(self.batch // (size + 1), 1))]
        gradient, information = map(np.concatenate, zip(*parts, strict=True))
        return gradient, information

    def effective_parameters(self, point: Floats) -> float:
        """Their number, less what the penalty determines in place of the data."""
        penalties = self._penalties(neighbours(point[np.newaxis], self.space.prior_sd))
        slopes = (penalties[1:] - penalties[0]) / DIFFERENCE
        _, (information,) = self.gradient_and_information(point[np.newaxis])
        return len(point) - float(np.trace(slopes.T @ np.linalg.pinv(information, hermitian=True) @ slopes))

    def batches(self, points: Floats) -> Iterator[Floats]:
        for batch in _split(points, self.batch):
            self.meter.add(len(batch))
            yield batch

    def _derivatives(self, points: Floats) -> tuple[Floats, Floats]:
        stack = neighbours(points, self.space.prior_sd)
        self.meter.add(len(stack))
        model, shape = self.space.model(stack), (len(points), len(self.space) + 1, -1)
        gradient, information = np.zeros(points.shape), np.zeros((*points.shape, points.shape[1]))
        for term in self._terms:
            logs = term.log_chances(model).reshape(shape)
            scores = (logs[:, 1:] - logs[:, :1]) / DIFFERENCE
            gradient += scores @ term.counts
            information += (scores * term.information_weights(logs[:, :1])) @ scores.swapaxes(1, 2)
        if (penalties := self._penalties(stack)).size:
            penalties = penalties.reshape(shape)
            slopes = (penalties[:, 1:] - penalties[:, :1]) / DIFFERENCE
            gradient -= (slopes * penalties[:, :1]).sum(axis=-1)
            information += slopes @ slopes.swapaxes(1, 2)
        return gradient, information

    def _penalties(self, points: Floats) -> Floats:
        """Standard normal scores, shaped (points, scores)."""
        space = self.space
        prior = (points - space.prior_mean) / space.prior_sd if self._with_prior else points[:, :0]
        roughness = space.onset.roughness(space.values(points))
        return prior if roughness is None else np.hstack([prior, roughness])


def _split(points: Floats, most: int) -> Iterator[Floats]:
    return (points[start : start + most] for start in range(0, len(points), most))


def _check_first_onset(trial: Trial, first_age: float) -> None:
    """A case before the earliest onset would make every parameter set impossible."""
    youngest = min(
        [trial.youngest_case, *(each.ends[each.cases > 0].min(initial=np.inf) for each in trial.backgrounds)]
    )
    if youngest <= first_age:
        raise InputError(
            f"The data have a case by age {youngest:g}, but onset is set to start at {first_age:g}. "
            f"Give an earliest age of onset below {youngest:g}.",
            field="onset_from",
        )
