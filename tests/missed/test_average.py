"""The average over models: against plain Monte Carlo, known truths, and its own promises."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import comb, expit, factorial, logsumexp

from core.missed.average import average_missed
from core.missed.families import FAMILIES
from tests.missed.published import CANCER, GOLF_TEES, RETEST, analyse

X = np.arange(7)
DRAWS = 400_000


def average(counts):
    return average_missed(np.array(counts, dtype=float), 0.0, lambda: None)[0]


def prior_draws(key, rng):
    """The manual's priors, with SciPy's distributions: the chances of 0 to 6 positives."""
    first, second = rng.normal(size=(2, DRAWS // 10, 1))
    if key == "binomial":
        return stats.binom.pmf(X, 6, expit(1.3 * first))
    if key == "beta_binomial":
        mean, size = expit(1.3 * first), 6 * np.exp(0.9 * second)
        return stats.betabinom.pmf(X, 6, mean * size, (1 - mean) * size)
    if key == "logit_normal":
        nodes, weights = np.polynomial.hermite_e.hermegauss(30)
        chance = expit(1.3 * first + np.exp(0.5 * second) * nodes)
        return np.stack([comb(6, x) * chance**x * (1 - chance) ** (6 - x) @ weights for x in X], axis=1)
    if key == "log_linear":
        beta = 1.8 * np.exp(0.6 * second)
        return comb(6, X) * np.exp((0.6 * first - beta * np.log(720) / 6) * X) * factorial(X) ** beta
    chance = np.interp(rng.random((DRAWS, 3)), [0, 0.012 / 0.902, 1], [0.02, 0.08, 0.97])
    shares = rng.dirichlet([1, 1, 1], DRAWS)
    return np.stack([comb(6, x) * (shares * chance**x * (1 - chance) ** (6 - x)).sum(1) for x in X], axis=1)


def test_it_matches_plain_monte_carlo_from_the_priors():
    counts, rng = np.array([14, 9, 7, 8, 10, 12]), np.random.default_rng(1)
    seen, odds, weights = counts / (1 + 60 / 5000), [], []
    for family in FAMILIES:
        chances = prior_draws(family.key, rng)
        found, prior = chances[:, 1:].sum(axis=1), 1 / (1 + (chances[:, 0] / chances[:, 1] / 20) ** 6)
        log_likelihoods = np.log(chances[:, 1:] / found[:, None] + 1e-300) @ seen + np.log(
            prior / prior.mean()
        )
        evidence = logsumexp(log_likelihoods) - np.log(len(found))
        assert logsumexp(family.posterior(seen).log_weights) == approx(evidence, abs=0.12)
        odds.append(chances[:, 0] / found)
        weights.append(family.prior_weight * np.exp(log_likelihoods - evidence / 2) / len(found))
    weights = np.concatenate(weights)
    drawn = rng.choice(np.concatenate(odds), 200_000, p=weights / weights.sum())
    low, median, high = np.quantile(rng.negative_binomial(60, 1 / (1 + drawn)), [0.012, 0.5, 0.992])
    estimate = average(counts)
    assert estimate.missed == approx(median, abs=1)
    assert estimate.interval == (approx(low, abs=1), approx(high, rel=0.08))


def test_the_range_holds_the_truth_on_the_retest_and_the_golf_tees():
    assert analyse(RETEST.groups[0].counts).focus.estimates["average"].holds(25)
    assert analyse(GOLF_TEES).focus.estimates["average"].holds(88)


@pytest.mark.parametrize(
    "counts", [CANCER, RETEST.groups[0].counts, (151, 162, 93, 30, 5, 0), (300, 200, 150)]
)
def test_one_more_person_in_a_cell_never_makes_it_jump(counts):
    def totals(counts):
        estimate = average(counts)
        return sum(counts) + np.array([estimate.missed, *estimate.interval])

    before = totals(counts)
    for extra in np.eye(len(counts), dtype=int):
        after = totals(counts + extra)
        assert after == approx(before, rel=0.09)
        assert after[0] == approx(before[0], rel=0.04)


def test_simulated_mixtures_are_covered_and_near():
    rng, errors = np.random.default_rng(13), []
    for _ in range(25):
        missed, *seen = np.bincount(rng.binomial(6, rng.beta(*rng.uniform(1, 4, 2), 600)), minlength=7)
        estimate = average(seen)
        assert estimate.holds(missed)
        errors.append(abs(estimate.missed - missed) / 600)
    assert np.median(errors) < 0.03


def test_huge_counts_keep_a_range_and_the_answer_ignores_the_seed():
    group = analyse([count * 10**7 for count in CANCER]).focus
    assert 1.3 * group.plausible[0] < group.plausible[1] < np.inf
    assert analyse(CANCER, seed=1).focus.verdict == analyse(CANCER, seed=2).focus.verdict


def test_no_prior_overrules_the_lower_limit_of_every_mixture():
    group = analyse((10**6, 300, 1, 0, 0, 0)).focus
    assert group.plausible[1] > group.headline >= group.any_mixture.lower > 10**9


def test_one_option_makes_the_regression_lead():
    group = analyse(CANCER, lead="regression").focus
    assert group.headline == approx(332.06, abs=0.005)
    assert group.plausible == analyse(CANCER).focus.plausible
