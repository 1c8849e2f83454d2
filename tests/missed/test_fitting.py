"""The fast fitters against slow, independent ones."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import expit
from scipy.stats import betabinom, binom, norm

from benchmarks.missed_optima import TOLERANCE, shortfalls
from core.errors import InputError
from core.missed import MissedRequest
from core.missed import count_models as models
from core.missed.any_mixture import fit_mixing_distribution
from core.missed.likelihood import binomial_table, normalised
from core.missed.profile import MAX_ROUNDS, Profile
from core.missed.regression import chao_bound, fit_regression, regression_estimates
from tests.missed.published import CANCER, analyse
from tests.missed.slow_fitter import MODELS, any_mixture_log_likelihood, profile_log_likelihood

DROP = 3.841459 / 2


@pytest.mark.parametrize("tests", [3, 6, 50])
@pytest.mark.parametrize(("mean", "sd"), [(-0.3, 1.5), (1, 0.2), (-2, 0.6), (-14, 4.7), (-20, 25)])
def test_logit_normal_matches_quadrature(tests, mean, sd):
    parameters = np.array([mean / np.sqrt(2.9 + sd**2), np.arcsinh(sd)])
    found = np.exp(models.LOGIT_NORMAL.log_weights(parameters, tests))
    limits = mean - 10 * sd, mean + 10 * sd
    for x in (0, 1, tests // 2, tests):

        def integrand(odds, x=x):
            return binomial_table(expit(np.array([odds])), tests)[0, x] * np.exp(
                -(((odds - mean) / sd) ** 2) / 2
            )

        exact = quad(integrand, *limits, points=np.clip([-5, 0, 5], *limits), epsabs=1e-14)[0]
        assert found[x] == approx(exact * norm.pdf(0) / sd, rel=1e-5, abs=1e-10)


def test_beta_binomial_matches_scipy():
    parameters = models.beta_binomial_parameters(np.array(0.8 / 1.5), np.array(1 / 2.5))
    found = normalised(models.BETA_BINOMIAL.log_weights(parameters, 9))
    assert found == approx(betabinom.logpmf(range(10), 9, 0.8, 0.7))


@pytest.mark.parametrize("counts", [CANCER, (468, 1515, 210, 134), (9, 4, 0, 0, 3, 5)])
def test_fits_and_limits_match_a_grid_search_with_nelder_mead(counts):
    group = analyse(counts).focus
    for model in MODELS:
        assert max(shortfalls(group, model)) < TOLERANCE, model


@pytest.mark.parametrize("counts", [(154, 87, 25, 0, 1), (302, 148, 59, 4)])
def test_a_mixture_finds_a_tiny_outlying_class_as_the_grid_search_does(counts):
    assert max(shortfalls(analyse(counts).focus, "mixture")) < TOLERANCE


@pytest.mark.parametrize("model", ["binomial", "beta_binomial", "log_linear"])
def test_limits_are_where_the_slow_profile_has_dropped_by_the_chi_square_point(model):
    estimate = analyse(CANCER).focus.estimates[model]
    peak = max(
        profile_log_likelihood(model, CANCER, estimate.missed * share) for share in (0.3, 0.9, 0.95, 1)
    )
    assert peak - profile_log_likelihood(model, CANCER, estimate.interval[1]) == approx(DROP, abs=0.02)


def test_any_mixture_limits_match_the_em_algorithm():
    mixture = analyse(CANCER).focus.any_mixture
    for floor, limit in ((0.0, mixture.lower), (0.1, mixture.upper(0.1))):
        peak = max(any_mixture_log_likelihood(CANCER, missed, floor) for missed in (30, 35, 40, 45))
        assert peak - any_mixture_log_likelihood(CANCER, limit, floor) == approx(DROP, abs=0.04)


@pytest.mark.parametrize("width", [1.0, 1e-2, 1e-5])
def test_profile_search_finds_the_limits_of_a_normal_likelihood(width):
    profile, wanted = Profile(observed=1000), np.array([0.0, 1.0, 10.0])
    for _ in range(MAX_ROUNDS):
        profile.add(wanted, -0.5 * ((np.log1p(wanted) - 7.3) / width) ** 2)
        wanted = profile.wanted()
    assert (np.log1p(profile.interval()) - 7.3) / width == approx([-1.96, 1.96], abs=0.005)


@pytest.mark.parametrize(
    "counts", [[332.06, *CANCER], [0.5, 0, 0, 0.25], [46220.9, 1895, 509, 211, 107, 70, 86]]
)
def test_mixing_distribution_meets_lindsays_condition_for_a_maximum(counts):
    chances, weights = fit_mixing_distribution(counts)
    assert (chances[0], chances[-1], weights.sum()) == (0, 1, approx(1))
    table = binom.pmf(range(len(counts)), len(counts) - 1, chances[:, np.newaxis])
    assert (table @ (counts / (weights @ table))).max() == approx(sum(counts), rel=1e-6)


def test_mixing_distribution_refuses_empty_counts():
    with pytest.raises(InputError, match="somebody"):
        fit_mixing_distribution([0, 0, 0])


@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize(
    ("terms", "column"),
    [("log", np.log), ("linear", lambda v: v - 1), ("power", np.sqrt), ("constant", None)],
)
def test_regression_across_a_gap_matches_textbook_generalised_least_squares(terms, column, full):
    counts = np.array([0, 40, 22, 9, 0, 7, 12, 5, 8.0])
    x = np.array([1, 2, 5, 6, 7])
    response = np.log((x + 1) / (8 - x) * counts[x + 1] / counts[x])
    covariance = np.diag(1 / counts[x] + 1 / counts[x + 1])
    if full:
        above = np.diag(np.where(np.diff(x) == 1, -1 / counts[x[1:]], 0), 1)
        covariance += above + above.T
    design = np.column_stack([np.ones(5), *([column(x + 1.0)] if column else [])])
    weighted = design.T @ np.linalg.inv(covariance)
    fit = fit_regression(counts, MissedRequest(terms=terms, full_covariance=full), truncated=True)
    assert list(fit.parameters.values()) == approx(np.linalg.solve(weighted @ design, weighted @ response))


def test_bootstrap_matches_a_plain_loop_and_follows_its_seed():
    seen, generator, totals = np.array(CANCER, float), np.random.default_rng(0), []
    x = np.arange(1, 6)
    for sample in generator.multinomial(560, np.array([332.06, *CANCER]) / 560.06, 3000)[:, 1:]:
        ratios = np.log((x + 1) / (6 - x) * sample[1:] / sample[:-1])
        _, alpha = np.polyfit(np.log(x + 1), ratios, 1, w=(1 / sample[1:] + 1 / sample[:-1]) ** -0.5)
        totals.append(sample.sum() + sample[0] / 6 / np.exp(alpha))

    def interval(seed):
        request = MissedRequest(bootstrap=5000, seed=seed)
        return regression_estimates(seen, request, lambda: None)[0]["ratio_regression"].interval

    assert interval(1) == approx(np.percentile(totals, [2.5, 97.5]) - 228, rel=0.07)
    assert interval(1) == interval(1) != interval(2)


def test_chao_interval_holds_the_truth_in_simulated_binomial_studies():
    samples = np.random.default_rng(3).multinomial(2000, binom.pmf(range(7), 6, 0.2), 1000)
    held = [chao_bound(sample[1:].astype(float)).holds(sample[0]) for sample in samples]
    assert np.mean(held) == approx(0.95, abs=0.02)
