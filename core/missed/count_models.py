"""Distributions of a person's number of positive tests.

Each takes unconstrained parameters along the last axis and gives log weights of 0..m positives, which
need not sum to one. A spread enters squared, so that "no spread" is an ordinary point, not an edge.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import expit, gammaln, logit, ndtr, ndtri

from core.missed.likelihood import TINY, binomial_table, log_choose
from core.numerics import Floats

_LOGISTIC_VARIANCE = 2.9  # Of the normal curve that best matches the logistic.
_MAX_SPLITS = 8  # Each split is one more start to fit.


@dataclass(frozen=True)
class CountModel:
    """`limits` bound the size of each parameter, and `describe` names them as the literature does.

    `starts` turns rows of complete counts into starting points, shaped (rows, starts, parameters).
    `as_binomial` gives the parameters at which it is the binomial with some log-odds, if it may reduce to it.
    `boundary` says how a truncated fit lies on the boundary, from its described parameters and the counts.
    A `finite_mixture` has several local maxima, and a spare class that can hide any number of people.
    """

    key: str
    label: str
    limits: tuple[float, ...]
    log_weights: Callable[[Floats, int], Floats]
    starts: Callable[[Floats], Floats]
    describe: Callable[[Floats], dict[str, float]]
    as_binomial: Callable[[float], list[float]] | None = None
    boundary: Callable[[Mapping[str, float], Floats], str] = lambda described, seen: ""
    finite_mixture: bool = False
    needs_zero_count: bool = False

    @property
    def size(self) -> int:
        return len(self.limits)


def mean_and_correlation(counts: Floats) -> tuple[Floats, Floats]:
    """The mean per-test chance, and the correlation between two tests of one person, by moments."""
    tests = counts.shape[-1] - 1
    positives, people = np.arange(tests + 1.0), counts.sum(axis=-1)
    chance = np.clip(counts @ positives / (people * tests), 1e-15, 1 - 1e-15)
    both = counts @ (positives * (positives - 1)) / (people * max(tests * (tests - 1), 1))
    return chance, (both - chance**2) / (chance * (1 - chance))


def beta_binomial_parameters(chance: Floats, correlation: Floats) -> Floats:
    return np.stack([logit(chance), np.arcsinh(np.sqrt(correlation / (1 - correlation)))], axis=-1)


def _binomial(log_odds: Floats, tests: int) -> Floats:
    return log_choose(tests) + log_odds * np.arange(tests + 1.0) - tests * np.logaddexp(0, log_odds)


def _binomial_starts(counts: Floats) -> Floats:
    return logit(mean_and_correlation(counts)[0])[:, np.newaxis, np.newaxis]


def _beta_binomial(parameters: Floats, tests: int) -> Floats:
    log_odds, spread = parameters[..., :1], np.sinh(parameters[..., 1:]) ** 2
    added = spread * np.arange(tests)
    log_ratios = np.log((expit(log_odds) + added) / (expit(-log_odds) + added[..., ::-1]))
    return log_choose(tests) + np.concatenate([0 * log_odds, log_ratios.cumsum(axis=-1)], axis=-1)


def _beta_binomial_starts(counts: Floats) -> Floats:
    chance, correlation = mean_and_correlation(counts)
    return beta_binomial_parameters(chance, np.clip(correlation, 0.02, 0.98))[:, np.newaxis]


def _describe_beta_binomial(parameters: Floats) -> dict[str, float]:
    spread = np.sinh(parameters[1]) ** 2
    return {"mean chance": expit(parameters[0]), "correlation": spread / (1 + spread)}


@cache
def _logit_lattice(tests: int) -> tuple[float, Floats, Floats]:
    step = min(0.5, 1.3 / np.sqrt(tests))
    log_odds = np.arange(-30, 20, step)
    return step, log_odds, binomial_table(expit(log_odds), tests)


@cache
def _hermite_rule() -> tuple[Floats, Floats]:
    return np.polynomial.hermite_e.hermegauss(20)


def logit_normal_parameters(mean: Floats, sd: Floats) -> Floats:
    return np.stack([mean / np.sqrt(_LOGISTIC_VARIANCE + sd**2), np.arcsinh(sd)], axis=-1)


def _logit_mean_and_sd(parameters: Floats) -> tuple[Floats, Floats]:
    """The first parameter is about the probit of the mean chance, which the spread then leaves alone."""
    sd = np.abs(np.sinh(parameters[..., 1:]))
    return parameters[..., :1] * np.sqrt(_LOGISTIC_VARIANCE + sd**2), sd


def _logit_normal(parameters: Floats, tests: int) -> Floats:
    mean, sd = _logit_mean_and_sd(parameters)
    narrow = sd[..., 0] < 1.3 * _logit_lattice(tests)[0]
    probabilities = np.empty((*narrow.shape, tests + 1))
    for rows, integrate in ((narrow, _narrow_logit_normal), (~narrow, _wide_logit_normal)):
        if rows.any():
            probabilities[rows] = integrate(mean[rows], sd[rows], tests)
    return np.log(np.maximum(probabilities, TINY))


def _narrow_logit_normal(mean: Floats, sd: Floats, tests: int) -> Floats:
    nodes, weights = _hermite_rule()
    chance = expit(mean + sd * nodes)
    # Going up by one positive multiplies by the odds, which is far cheaper than an exponential a cell.
    lower_half = mean < 0
    chance = np.where(lower_half, chance, expit(-mean - sd * nodes))
    odds, term = chance / (1 - chance), (1 - chance) ** tests
    sums = np.empty((len(mean), tests + 1))
    for positives in range(tests + 1):
        sums[:, positives] = term @ weights
        term = term * odds
    return np.where(lower_half, sums, sums[:, ::-1]) * np.exp(log_choose(tests)) / weights.sum()


def _wide_logit_normal(mean: Floats, sd: Floats, tests: int) -> Floats:
    """The midpoint rule on a fixed lattice, since Gauss–Hermite nodes straddle the binomial's peak."""
    step, log_odds, table = _logit_lattice(tests)
    density = np.exp(np.maximum(-0.5 * ((log_odds - mean) / sd) ** 2, -400.0))
    probabilities = density @ table * (step / np.sqrt(2 * np.pi) / sd)
    # Beyond the lattice people are never or always positive. Sheppard's correction matches the rule.
    tail_sd = np.sqrt(sd**2 - step**2 / 12)
    probabilities[:, :1] += ndtr((log_odds[0] - step / 2 - mean) / tail_sd)
    probabilities[:, -1:] += ndtr((mean - log_odds[-1] - step / 2) / tail_sd)
    return probabilities


def _logit_normal_starts(counts: Floats) -> Floats:
    chance, correlation = mean_and_correlation(counts)
    latent = np.sqrt(np.clip(correlation, 0.02, 0.98))
    sd = np.sqrt(_LOGISTIC_VARIANCE * latent / (1 - latent))
    return np.stack([ndtri(chance), np.arcsinh(sd)], axis=-1)[:, np.newaxis]


def _describe_logit_normal(parameters: Floats) -> dict[str, float]:
    mean, sd = _logit_mean_and_sd(parameters)
    return {"mean of the logit": mean[0], "sd of the logit": sd[0]}


def _mixture(parameters: Floats, tests: int) -> Floats:
    first = parameters[..., :1] + _binomial(parameters[..., 1:2], tests)
    return np.logaddexp(first, _binomial(parameters[..., 2:3], tests))


def _mixture_starts(counts: Floats) -> Floats:
    """Split the people into those with few and with many positives, at each place in turn."""
    tests = counts.shape[-1] - 1
    positives = np.arange(tests + 1.0)
    splits = np.union1d([0], np.flatnonzero(counts.any(axis=0))[:-1])
    if len(splits) > _MAX_SPLITS:
        splits = splits[np.linspace(0, len(splits) - 1, _MAX_SPLITS).round().astype(int)]
    few = positives[:, np.newaxis] <= splits
    people = [counts @ side + 0.5 for side in (few, ~few)]
    hits = [(counts * positives) @ side + 0.25 for side in (few, ~few)]
    log_odds = [logit(hit / (tests * size)) for hit, size in zip(hits, people, strict=True)]
    halves = np.stack([np.log(people[0] / people[1]), *log_odds], axis=-1)
    return np.concatenate([halves, _outlier_starts(counts)], axis=1)


def _outlier_starts(counts: Floats) -> Floats:
    """One binomial, and a few people who are nearly never or nearly always positive."""
    overall, people = _binomial_starts(counts)[:, 0, 0], counts.sum(axis=1)
    never = [np.log((0.05 * counts[:, 0] + 0.5) / people), overall - 3, overall]
    always = [np.log((0.5 * counts[:, -1] + 0.1) / people), np.maximum(overall, 0) + 5, overall]
    return np.array([never, always]).transpose(2, 0, 1)


def _describe_mixture(parameters: Floats) -> dict[str, float]:
    share = expit(parameters[0] if parameters[1] < parameters[2] else -parameters[0])
    low, high = np.sort(expit(parameters[1:3]))
    return {"lower chance": low, "higher chance": high, "share at the lower chance": share}


def _zero_class(parameters: Floats, tests: int) -> Floats:
    log_weights = _mixture(parameters, tests)
    log_weights[..., 0] = np.logaddexp(log_weights[..., 0], parameters[..., 3])
    return log_weights


def _zero_class_starts(counts: Floats) -> Floats:
    """Mixtures that leave none, some or most of the all-negative people to the third class."""
    starts = []
    for kept in (0.99, 0.3, 0.01):
        rest = counts.copy()
        rest[:, 0] *= kept
        mixture = _mixture_starts(rest)
        odds = (counts[:, :1] * (1 - kept) + 0.1) / (rest.sum(axis=1, keepdims=True) + 0.1)
        third = np.log(odds) + np.logaddexp(0, mixture[..., 0])
        starts.append(np.concatenate([mixture, third[..., np.newaxis]], axis=-1))
    return np.concatenate(starts, axis=1)


def _describe_zero_class(parameters: Floats) -> dict[str, float]:
    never = expit(parameters[3] - np.logaddexp(0, parameters[0]))
    described = _describe_mixture(parameters)
    described["share at the lower chance"] *= 1 - never
    return described | {"share never positive": never}


def _log_linear(parameters: Floats, tests: int) -> Floats:
    positives = np.arange(tests + 1.0)
    return log_choose(tests) + parameters[..., :1] * positives + parameters[..., 1:] * gammaln(positives + 1)


def _log_linear_starts(counts: Floats) -> Floats:
    """The log-likelihood is concave, so the binomial is start enough."""
    log_odds = _binomial_starts(counts)
    return np.concatenate([log_odds, 0 * log_odds], axis=-1)


def _certain_detection(described: Mapping[str, float], seen: Floats) -> str:
    highest = max(described.get("chance", 0), described.get("higher chance", 0))
    return "On the boundary: a per-test chance is 1." if highest > 1 - 1e-4 else ""


def _infinite_slope(described: Mapping[str, float], seen: Floats) -> str:
    two_neighbours = np.ptp(np.flatnonzero(seen)) == 1 and len(seen) > 2
    return "On the boundary: the slope has no finite estimate." if two_neighbours else ""


BINOMIAL = CountModel(
    "binomial",
    "Binomial",
    (40,),
    _binomial,
    _binomial_starts,
    lambda p: {"chance": expit(p[0])},
    boundary=_certain_detection,
)
BETA_BINOMIAL = CountModel(
    "beta_binomial",
    "Beta-binomial",
    (40, 15),
    _beta_binomial,
    _beta_binomial_starts,
    _describe_beta_binomial,
    as_binomial=lambda log_odds: [log_odds, 0.0],
)
LOGIT_NORMAL = CountModel(
    "logit_normal",
    "Logit-normal",
    (12, 12),
    _logit_normal,
    _logit_normal_starts,
    _describe_logit_normal,
    as_binomial=lambda log_odds: [log_odds / np.sqrt(_LOGISTIC_VARIANCE), 0.0],
)
MIXTURE = CountModel(
    "mixture",
    "Two-binomial mixture",
    (50, 40, 40),
    _mixture,
    _mixture_starts,
    _describe_mixture,
    as_binomial=lambda log_odds: [0.0, log_odds, log_odds],
    boundary=_certain_detection,
    finite_mixture=True,
)
ZERO_CLASS = CountModel(
    "zero_class",
    "Mixture with a zero class",
    (50, 40, 40, 50),
    _zero_class,
    _zero_class_starts,
    _describe_zero_class,
    needs_zero_count=True,
)
LOG_LINEAR = CountModel(
    "log_linear",
    "Log-linear",
    (1e5, 1e5),
    _log_linear,
    _log_linear_starts,
    lambda p: {"α": p[0], "β": p[1]},
    boundary=_infinite_slope,
)
# The binomial is first, since the others are compared with it. A new model goes last, to keep the colours.
COUNT_MODELS = (BINOMIAL, BETA_BINOMIAL, LOGIT_NORMAL, MIXTURE, ZERO_CLASS, LOG_LINEAR)
TRUNCATED_MODELS = {model.key: model for model in COUNT_MODELS if not model.needs_zero_count}
