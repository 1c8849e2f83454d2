"""Maximum likelihood, with profile-likelihood intervals."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.special import ndtr

from core.natural_history.fitting.likelihood import Likelihood
from core.natural_history.fitting.optimiser import maximise
from core.natural_history.fitting.quantities import Quantity, curve_quantities, summary_quantities
from core.natural_history.fitting.region import Measure, Region
from core.natural_history.fitting.result import SAYS_NOTHING, FittedValue, Inference
from core.natural_history.fitting.space import Space
from core.natural_history.model.families import Scale
from core.numerics import DROP_95, Floats, Interval
from core.progress import Progress, ProgressMeter, part_of

MOST_PROBES = 4  # Each round probes only the ranges that the last one widened.
ATTEMPT_ENDS = (0.0, 0.9, 0.96, 0.98, 0.99, 1.0)  # Shares of the progress bar.
PROBING_SHARE = 0.55
FLAT_DROP = 0.01  # Log-likelihoods this close fit equally well.
FLAT_SHARE = 0.4  # Equal fits span 7% of a regular 95% interval. At this share there is no one best.
WEAK_SHARE = 0.85  # An interval that holds this much of the default prior has ruled little out.


@dataclass(frozen=True)
class _Target:
    measure: Measure
    scale: Scale
    ends: Interval

    def reaches(self, span: Interval) -> tuple[bool, bool]:
        return span[0] <= self.ends[0] + 1e-3, span[1] >= self.ends[1] - 1e-3

    def natural(self, span: Interval) -> Interval:
        """A limit at the end of the search stands for the quantity's own bound."""
        low_open, high_open = self.reaches(span)
        low, high = self.scale.from_line(np.where([low_open, high_open], [-np.inf, np.inf], span))
        return float(low), float(high)


def fit_maximum_likelihood(
    likelihood: Likelihood,
    maxima: Floats,
    log_likelihoods: Floats,
    rng: np.random.Generator,
    progress: Progress,
) -> Inference:
    """From the ends of many searches, best first."""
    space, trial = likelihood.space, likelihood.trial
    parameters = {each.name: _parameter_target(space, index) for index, each in enumerate(space.parameters)}
    quantities = summary_quantities(space.model(maxima[:1]), trial.mean_age)
    summaries = {key: _quantity_target(space, quantity) for key, quantity in quantities.items()}
    reported = [*parameters.values(), *summaries.values()]
    drawn = [_quantity_target(space, quantity) for quantity in curve_quantities(trial)]

    # The search for the intervals may stumble on a higher maximum, and then starts again.
    for start, end in pairwise(ATTEMPT_ENDS):
        region = Region(likelihood, maxima, log_likelihoods)
        _explore(region, likelihood, reported, drawn, rng, part_of(progress, start, end))
        if region.log_likelihoods.max() < region.maximum + FLAT_DROP:
            break
        starts = np.vstack([region.points[region.log_likelihoods.argmax()], maxima[:-1]])
        maxima, log_likelihoods = maximise(likelihood, starts, 1e-8, 150)
    estimates = {name: _estimate(region, target) for name, target in parameters.items()}
    for index, (name, estimate) in enumerate(estimates.items()):
        if estimate.verdict in ("", "boundary") and _prior_share(region, space, index) > WEAK_SHARE:
            estimates[name] = replace(estimate, verdict="weak")
    model = space.model(region.points[:1])
    found = {key: _estimate(region, target) for key, target in summaries.items()}
    sensitivity = found["sensitivity_at_mean_age"]
    if sensitivity.identified and sensitivity.interval and np.ptp(sensitivity.interval) >= SAYS_NOTHING:
        found["sensitivity_at_mean_age"] = FittedValue(None, sensitivity.interval, "unlimited")
    if not found["median_sojourn"].identified:
        found["mean_sojourn"] = FittedValue(None, found["mean_sojourn"].interval, "with_median")
    elif np.isinf(quantities["mean_sojourn"].of(model)[0]):
        found["mean_sojourn"] = FittedValue(np.inf, found["mean_sojourn"].interval, "infinite")
    boundary = space.model(np.unique(region.outermost, axis=0))
    return Inference(
        model, float(likelihood.of_data(region.points[:1])[0]), estimates, found, region=boundary
    )


def _parameter_target(space: Space, index: int) -> _Target:
    ends = float(space.low[index]), float(space.high[index])
    return _Target(lambda points: points[:, index], space.parameters[index].scale, ends)


def _quantity_target(space: Space, quantity: Quantity) -> _Target:
    low, high = quantity.scale.to_line(np.array(quantity.ends))
    return _Target(lambda points: quantity.on_line(space.model(points)), quantity.scale, (low, high))


def _explore(
    region: Region,
    likelihood: Likelihood,
    reported: list[_Target],
    drawn: list[_Target],
    rng: np.random.Generator,
    progress: Progress,
) -> None:
    size, doing = len(likelihood.space), "Finding the intervals"
    likelihood.meter = ProgressMeter(part_of(progress, 0, PROBING_SHARE), doing, 700 * size**2)
    sides = [(index, sign) for index in range(size) for sign in (-1, 1)]
    for _ in range(MOST_PROBES):
        for index in sorted({index for index, _ in sides}):
            region.explore(reported[index].measure, reported[index].ends)
        sides = region.probe(sides, rng)
    # The parameters come last, to start from corners that only other quantities reached.
    searches = [(target, DROP_95) for target in (*drawn, *reversed(reported))]
    searches += [(target, FLAT_DROP) for target in reported]
    shares = pairwise(np.linspace(PROBING_SHARE, 1, len(searches) + 1).tolist())
    for (target, drop), (start, end) in zip(searches, shares, strict=True):
        likelihood.meter = ProgressMeter(part_of(progress, start, end), doing, 30 * size)
        region.explore(target.measure, target.ends, drop)


def _estimate(region: Region, target: _Target) -> FittedValue:
    span, flat = region.span(target.measure), region.span(target.measure, FLAT_DROP)
    interval = target.natural(span)
    if all(target.reaches(span)):
        return FittedValue(None, None, "unlimited")
    is_bounded = bool(np.isfinite(target.scale.from_line(np.array([-np.inf, np.inf]))).all())
    at_low, at_high = target.reaches(flat)
    if is_bounded:
        span, flat = interval, target.natural(flat)
    elif at_low or at_high:
        return FittedValue(None, interval, "no_limit")
    if flat[1] - flat[0] > FLAT_SHARE * (span[1] - span[0]):
        return FittedValue(None, interval, "flat")
    if at_low or at_high:
        return FittedValue(interval[1] if at_high else interval[0], interval, "boundary")
    best = float(target.scale.from_line(target.measure(region.points[:1]))[0])
    return FittedValue(best, interval)


def _prior_share(region: Region, space: Space, index: int) -> float:
    span = np.array(region.span(lambda points: points[:, index]))
    return float(np.ptp(ndtr((span - space.prior_mean[index]) / space.prior_sd[index])))
