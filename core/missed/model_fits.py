"""Count models fitted by maximum likelihood, to zero-truncated or to complete counts."""

import math

import numpy as np
from scipy.special import logit

from core.missed import count_models as models
from core.missed.count_models import CountModel
from core.missed.estimates import Fit, MissedEstimate, judge_fit, widened_to
from core.missed.likelihood import half_deviance, normalised, perfect_log_likelihood, with_zero_counts
from core.missed.newton import maximise
from core.missed.profile import MAX_ROUNDS, Profile
from core.numerics import Floats
from core.progress import CheckCancelled

_SAME_FIT = 1e-4  # In log-likelihood: a hundred times the tolerance of the fits compared.
_FIRST_TRIES = np.array([0, 0.003, 0.02, 0.08, 0.25, 0.7, 2, 6, 30, 500])  # Missed for each one found.
_STANDARD_ERRORS = np.array([-4, -2, -0.7, 0, 0.7, 2, 4])  # Tried next, to bracket both limits.
_RUNS_AWAY = "No finite estimate: the more were missed, the better this model fits."


def fit_truncated(
    model: CountModel,
    seen: Floats,
    check_cancelled: CheckCancelled,
    binomial: MissedEstimate | None = None,
    baseline: Fit | None = None,
) -> tuple[MissedEstimate, Fit | None]:
    """The estimate n·p0/(1−p0) with its profile interval, from the counts of 1..m positives.

    `binomial` and `baseline` are the binomial's estimate and fit, to which a model may reduce.
    """
    if reason := _not_identifiable(model, seen, len(seen)):
        return MissedEstimate(None, reason=reason), None
    search = _ProfileFits(model, seen, check_cancelled)
    parameters, runs_away = search.truncated_maximum()
    log_weights = model.log_weights(parameters, len(seen))
    fit = judge_fit(seen, log_weights, model.describe(parameters))
    log_odds = log_weights[0] - np.logaddexp.reduce(log_weights[1:])
    missed = float(seen.sum() * np.exp(min(log_odds, 200)))
    low, high = search.interval(missed)
    if model.as_binomial and binomial and binomial.missed is not None and baseline and _ties(fit, baseline):
        # A class that is never positive fits as well at any size, so take the fit without one.
        parameters = np.array(model.as_binomial(np.clip(logit(baseline.parameters["chance"]), -40, 40)))
        fit = judge_fit(seen, model.log_weights(parameters, len(seen)), model.describe(parameters))
        note = "On the boundary: it reduces to the binomial."
        return MissedEstimate(binomial.missed, widened_to(binomial.missed, low, high), note=note), fit
    if runs_away or missed >= search.profile.farthest:
        return MissedEstimate(None, (low, math.inf), reason=_RUNS_AWAY), fit
    note = model.boundary(fit.parameters, seen)
    return MissedEstimate(missed, widened_to(missed, low, high), note=note), fit


def fit_complete(model: CountModel, counts: Floats, check_cancelled: CheckCancelled) -> Fit | str:
    """The fit to f_0..f_m, or the reason why there is none."""
    tests = len(counts) - 1
    if reason := _not_identifiable(model, counts, tests):
        return reason
    (best,), _ = maximise(model, counts[np.newaxis], model.starts(counts[np.newaxis]), check_cancelled)
    return judge_fit(counts, model.log_weights(best, tests), model.describe(best))


def fit_beta_binomial_by_moments(counts: Floats) -> Fit | str:
    model, tests = models.BETA_BINOMIAL, len(counts) - 1
    if reason := _not_identifiable(model, counts, tests):
        return reason
    chance, correlation = models.mean_and_correlation(counts)
    if not 0 <= correlation < 1 - 1e-12:
        return "No beta-binomial has this mean and variance."
    parameters = models.beta_binomial_parameters(chance, correlation)
    return judge_fit(counts, model.log_weights(parameters, tests), model.describe(parameters))


def _not_identifiable(model: CountModel, counts: Floats, tests: int) -> str:
    if len(counts) <= model.size:
        return f"Not identifiable with fewer than {tests + model.size + 1 - len(counts)} tests."
    if np.count_nonzero(counts) < model.size:
        return f"Not identifiable: it needs people at {model.size} or more different numbers of positives."
    return ""


def _ties(fit: Fit, baseline: Fit) -> bool:
    rounding = 1e-14 * abs(baseline.log_likelihood)
    return fit.log_likelihood - baseline.log_likelihood < _SAME_FIT + rounding


class _ProfileFits:
    """Fits of one model at many zero counts. Each starts its neighbours, and the truncated fit."""

    def __init__(self, model: CountModel, seen: Floats, check_cancelled: CheckCancelled) -> None:
        self._model, self._seen, self._check_cancelled = model, seen, check_cancelled
        self._observed = float(seen.sum())
        self.profile = Profile(self._observed)
        self._zero_counts: Floats = np.empty(0)
        self._parameters: Floats = np.empty((0, model.size))
        first = np.append(_FIRST_TRIES * self._observed, self.profile.farthest)
        self._fit_at(first, model.starts(with_zero_counts(first, seen)))

    def truncated_maximum(self) -> tuple[Floats, bool]:
        """The best parameters, and whether the farthest zero count fits as well as they do."""
        log_weights = self._model.log_weights(self._parameters, len(self._seen))[:, 1:]
        half_deviances = half_deviance(self._seen, normalised(log_weights) + math.log(self._observed))
        padded = np.pad(half_deviances, 1, constant_values=np.inf)
        minima = (half_deviances <= padded[2:]) & (half_deviances <= padded[:-2])
        first_good = (half_deviances < half_deviances.min() + 2).argmax()
        likeliest = with_zero_counts(self._zero_counts[[first_good]], self._seen)
        near_minima = self._parameters[np.convolve(minima, [1, 1, 1], "same") > 0]
        starts = np.concatenate([near_minima, self._model.starts(likeliest)[0]])
        seen = self._seen[np.newaxis]
        best, least = maximise(self._model, seen, starts[np.newaxis], self._check_cancelled, truncated=True)
        # Where every zero count fits perfectly, as when all are always positive, none is preferred.
        runs_away = half_deviances[-1] < least[0] + _SAME_FIT <= half_deviances[0]
        return best[0], bool(runs_away)

    def interval(self, missed: float) -> tuple[float, float]:
        error = math.sqrt(4 / self._observed + 1 / (missed + 1))
        near = np.expm1(math.log1p(missed) + error * _STANDARD_ERRORS)
        wanted = np.unique(np.clip(near, 0, self.profile.farthest))
        for done in range(MAX_ROUNDS):
            above = np.searchsorted(self._zero_counts, wanted).clip(1, len(self._zero_counts) - 1)
            starts = self._parameters[np.stack([above - 1, above], axis=1)]
            if self._model.finite_mixture and done < 2:
                # It has several local maxima, and the highest here may be neither neighbour's.
                fresh = self._model.starts(with_zero_counts(wanted, self._seen))
                starts = np.concatenate([starts, fresh], axis=1)
            self._fit_at(wanted, starts)
            wanted = self.profile.wanted()
            if not len(wanted):
                break
        return self.profile.interval()

    def _fit_at(self, zero_counts: Floats, starts: Floats) -> None:
        completed = with_zero_counts(zero_counts, self._seen)
        parameters, half_deviances = maximise(self._model, completed, starts, self._check_cancelled)
        self.profile.add(zero_counts, perfect_log_likelihood(zero_counts, self._observed) - half_deviances)
        known = np.concatenate([self._zero_counts, zero_counts])
        order = np.argsort(known)
        self._zero_counts = known[order]
        self._parameters = np.concatenate([self._parameters, parameters])[order]
