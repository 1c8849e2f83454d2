"""Fits again with an indolent share. Rounds barely identify one, yet overdiagnosis depends on it most."""

from dataclasses import replace

import numpy as np

from core.natural_history.fitting.likelihood import Likelihood
from core.natural_history.fitting.optimiser import maximise
from core.natural_history.fitting.proposal import DRAWS_A_ROUND, ProposalLearner
from core.natural_history.fitting.request import FitRequest
from core.natural_history.fitting.target import Target
from core.natural_history.fitting.trial import Trial
from core.natural_history.model import Model
from core.progress import Progress, ProgressMeter

_ROUNDS = 2
_DOING = "Fitting with an indolent share"


def fit_if_indolent(
    trial: Trial, request: FitRequest, model: Model, rng: np.random.Generator, progress: Progress
) -> Model:
    """With as many draws as the `model`: the posterior's mode for one, and else importance resampling.

    Maximum likelihood alone would often put the share at exactly 0, and so show nothing.
    """
    is_one = len(model) == 1
    priors = () if is_one else request.priors
    likelihood = Likelihood(trial, replace(request, indolent=True, priors=priors), with_prior=is_one)
    space = likelihood.space
    if is_one:
        likelihood.meter = ProgressMeter(progress, _DOING, 60 * len(space))
        without = Model("", space.families, {**model.draws, "psi": np.array([0.1])})
        starts = np.vstack([space.clip(space.points(without)), space.prior_mean])
        points = maximise(likelihood, starts, 1e-4, 60)[0][:1]
    else:
        likelihood.meter = ProgressMeter(progress, _DOING, (_ROUNDS + 5) * DRAWS_A_ROUND)
        learner = ProposalLearner(Target(likelihood), rng)
        learner.learn(_ROUNDS)
        points = learner.resample(len(model))
    return space.model(points)
