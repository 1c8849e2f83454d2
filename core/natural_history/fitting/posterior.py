"""The Bayesian fit: runs chains until they agree, and summarises their draws."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.natural_history.fitting.chains import CHAINS, Chains
from core.natural_history.fitting.diagnostics import bulk_ess, r_hat, tail_ess
from core.natural_history.fitting.likelihood import Likelihood
from core.natural_history.fitting.proposal import DRAWS_A_ROUND, ProposalLearner
from core.natural_history.fitting.quantities import Quantity, summary_quantities
from core.natural_history.fitting.result import FittedValue, Inference, Sampling
from core.natural_history.fitting.space import Space
from core.natural_history.fitting.target import Target
from core.natural_history.model import Model
from core.numerics import Floats, highest_density_interval
from core.progress import Progress, ProgressMeter

# Each attempt refines the proposal for some rounds, then runs fresh chains for some steps.
ATTEMPTS = ((6, 1000), (8, 1500), (12, 2000), (20, 4000))
# Chains that are on their way run as long again, up to so many times. With a smaller ESS one is stuck.
MOST_RUNS, HOPEFUL_ESS = 3, 150
WARM_UP_SHARE = 1 / 8
MODEL_DRAWS = 1000
# A posterior this share as wide as its prior, and moved by under this many of its SDs, has learned little.
PRIOR_LIKE_SPREAD, PRIOR_LIKE_SHIFT = 0.8, 0.5
WEAK_SPREAD = 0.7  # Of the prior's width: the data have no more than halved the variance.


class _Diagnosis(NamedTuple):
    r_hat: float
    ess: float


def sample_posterior(likelihood: Likelihood, rng: np.random.Generator, progress: Progress) -> Inference:
    rounds, steps = ATTEMPTS[0]
    tempering = 1 + np.log10(likelihood.trial.cases) ** 1.5
    expected = (tempering + rounds) * DRAWS_A_ROUND + CHAINS * steps * (1 + WARM_UP_SHARE)
    meter = likelihood.meter = ProgressMeter(progress, "Finding the posterior", expected)
    target = Target(likelihood)
    learner = ProposalLearner(target, rng)
    for attempt, (rounds, steps) in enumerate(ATTEMPTS):
        chains = Chains(target, learner.learn(rounds), rng)
        meter.doing = "Sampling again, for longer" if attempt else "Sampling the posterior"
        chains.run(round(steps * WARM_UP_SHARE))
        draws: Floats = np.zeros((CHAINS, 0, len(target)))
        for _ in range(MOST_RUNS):
            places = chains.run(steps)
            draws = np.hstack([draws, target.points(places.reshape(-1, len(target))).reshape(places.shape)])
            diagnostics = [_diagnose(draws[..., index], meter) for index in range(len(target))]
            sampling = _sampling(draws, diagnostics, meter.count)
            if sampling.converged:
                return _summarise(likelihood, draws, diagnostics, sampling, rng)
            if sampling.least_ess < HOPEFUL_ESS:
                break
    return _summarise(likelihood, draws, diagnostics, sampling, rng)


def _sampling(draws: Floats, diagnostics: list[_Diagnosis], evaluations: int) -> Sampling:
    moved = float((np.diff(draws, axis=1) != 0).any(axis=-1).mean())
    worst_r_hat, least_ess = max(each.r_hat for each in diagnostics), min(each.ess for each in diagnostics)
    return Sampling(CHAINS, draws.shape[1], evaluations, moved, worst_r_hat, least_ess)


def _diagnose(draws: Floats, meter: ProgressMeter) -> _Diagnosis:
    meter.check_cancelled()
    return _Diagnosis(r_hat(draws), min(bulk_ess(draws), tail_ess(draws)))


def _summarise(
    likelihood: Likelihood,
    draws: Floats,
    diagnostics: list[_Diagnosis],
    sampling: Sampling,
    rng: np.random.Generator,
) -> Inference:
    space = likelihood.space
    points = draws.reshape(-1, len(space))
    everything, prior = space.model(points), _prior_model(space, rng)
    parameters = {}
    for parameter, diagnosis in zip(space.parameters, diagnostics, strict=True):
        values = everything.draws[parameter.name]
        verdict = _verdict(*map(parameter.scale.to_line, (values, prior.draws[parameter.name])))
        parameters[parameter.name] = replace(_estimate(values, verdict), **diagnosis._asdict())
    quantities = summary_quantities(prior.take(slice(1)), likelihood.trial.mean_age)
    summaries = {}
    for key, quantity in quantities.items():
        likelihood.meter.check_cancelled()
        summaries[key] = _summary(quantity, everything, prior)
    thinned = draws[:, np.linspace(0, draws.shape[1] - 1, MODEL_DRAWS // CHAINS).astype(int)]
    return Inference(
        space.model(thinned.reshape(-1, len(space))),
        float(likelihood.of_data(np.median(points, axis=0, keepdims=True))[0]),
        parameters,
        summaries,
        sampling=sampling,
        chance_rising=float((everything.draws["b1"] > 0).mean()) if "b1" in parameters else None,
    )


def _prior_model(space: Space, rng: np.random.Generator) -> Model:
    points = space.draw_prior(8000, rng)
    return space.model(points[space.holds(points)])


def _estimate(values: Floats, verdict: str) -> FittedValue:
    low, high = highest_density_interval(values)
    return FittedValue(float(np.median(values)), (float(low), float(high)), verdict)


def _summary(quantity: Quantity, posterior: Model, prior: Model) -> FittedValue:
    found = _estimate(quantity.of(posterior), _verdict(quantity.on_line(posterior), quantity.on_line(prior)))
    return replace(found, verdict="infinite") if found.estimate == np.inf else found


def _verdict(posterior: Floats, prior: Floats) -> str:
    """Compares the middles and the central 80% ranges, on the line."""
    (low, middle, high), (prior_low, prior_middle, prior_high) = (
        np.quantile(values, [0.1, 0.5, 0.9]) for values in (posterior, prior)
    )
    prior_sd = (prior_high - prior_low) / 2.563  # The central 80% of a normal spans this many.
    if high - low <= WEAK_SPREAD * (prior_high - prior_low):
        return ""
    as_wide = high - low > PRIOR_LIKE_SPREAD * (prior_high - prior_low)
    return "prior" if as_wide and abs(middle - prior_middle) < PRIOR_LIKE_SHIFT * prior_sd else "weak"
