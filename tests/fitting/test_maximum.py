import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

from benchmarks.simulated_trial import preset
from core.natural_history.fitting.findings import NO_UNCERTAINTY
from core.natural_history.rounds import RoundsTable
from core.presentation.fitting import present_fit
from tests.fitting.trials import CNBSS, DEFAULT, SIMPLE, fitted, likelihood_of, men_entering_at, simple

HALF_CHI_SQUARED = 3.841459 / 2


@pytest.mark.parametrize(
    ("undivided", "expected"),
    [(False, (0.8057, 0.3022, 3.092, 2542.356)), (True, (0.8139, 0.3103, 3.212, 2542.582))],
)
def test_cnbss2_matches_the_recomputed_fit_of_ryser_and_colleagues(undivided, expected):
    result = simple(undivided=undivided)
    assert (
        round(result.summaries["sensitivity_at_mean_age"].estimate, 4),
        round(result.parameters["rho"].estimate, 4),
        round(1000 * result.parameters["onset_rate"].estimate, 3),
        round(-result.log_likelihood, 3),
    ) == expected
    assert result.model.caveats == (NO_UNCERTAINTY,)
    assert result.warnings == ()


def profile_by_nelder_mead(result, name, value):
    likelihood = likelihood_of(result.table, result.request)
    space = likelihood.space
    index = list(result.parameters).index(name)
    held = space.parameters[index].scale.to_line(value)
    found = minimize(
        lambda others: -likelihood(space.clip(np.insert(others, index, held))[np.newaxis])[0],
        np.delete(space.prior_mean, index),
        method="Nelder-Mead",
        options={"fatol": 1e-4, "xatol": 1e-2},
    )
    return result.log_likelihood + found.fun


@pytest.mark.parametrize(
    ("indolent", "name", "end"),
    [(False, "rho", 0), (False, "rho", 1), (False, "onset_rate", 1), (False, "b0", 0), (True, "psi", 1)],
)
def test_interval_limits_match_a_profile_by_nelder_mead(indolent, name, end):
    result = simple(indolent=indolent)
    drop = profile_by_nelder_mead(result, name, result.parameters[name].interval[end])
    assert drop == pytest.approx(HALF_CHI_SQUARED, abs=0.01)


def test_a_derived_interval_is_the_image_of_the_parameters():
    result = simple()
    low, high = result.parameters["rho"].interval
    assert result.summaries["median_sojourn"].interval == pytest.approx(
        (math.log(2) / high, math.log(2) / low)
    )
    assert result.summaries["sensitivity_at_mean_age"].interval[1] == 1
    band = result.tabulated.sojourn_survival
    assert band.low == pytest.approx(np.exp(-high * band.x), rel=1e-3)
    assert band.high == pytest.approx(np.exp(-low * band.x), rel=1e-3)


def test_an_estimate_on_the_boundary_keeps_its_interval_and_is_called_weak():
    result = simple(indolent=True)
    psi = result.parameters["psi"]
    assert (psi.estimate, psi.interval[0]) == (0, 0)
    assert "boundary, with an indolent share of 0%" in result.model.caveats[0]
    assert "barely identify the indolent share" in result.warnings[-1]


def test_one_entry_age_gives_reasons_and_no_noise():
    result = fitted(CNBSS, DEFAULT)
    for estimate in (
        *(result.parameters[name] for name in ("b1", "mu", "sigma2")),
        result.summaries["peak_onset_age"],
    ):
        assert (estimate.estimate, estimate.interval) == (None, None)
        assert "One entry age" in estimate.reason
    assert result.curves.onset.middle is None
    assert "One entry age cannot identify the odds ratio" in result.model.caveats[0]
    assert "constant sensitivity, constant onset and exponential sojourn" in result.warnings[-1]


def test_the_comparison_holds_every_family_and_respects_nesting():
    result = simple(compare_families=True)
    log_likelihoods = {tuple(vars(fit.families).values()): fit.log_likelihood for fit in result.comparison}
    aic = [fit.aic for fit in result.comparison]
    assert len(log_likelihoods) == 13
    assert aic == sorted(aic)
    assert (
        pytest.approx(next(f.aic for f in result.comparison if f.parameters == 3), abs=0.01)
        == 2 * 2542.356 + 6
    )
    for (sensitivity, onset, sojourn, _), log_likelihood in log_likelihoods.items():
        assert log_likelihood >= log_likelihoods["constant", onset, sojourn, False] - 0.01
        if sojourn == "weibull":
            assert log_likelihood >= log_likelihoods[sensitivity, onset, "exponential", False] - 0.01
    assert log_likelihoods["logistic", "lognormal", "loglogistic", False] == pytest.approx(
        fitted(CNBSS, DEFAULT).log_likelihood, abs=0.01
    )


def test_ten_million_simulated_people_return_the_truth():
    table = men_entering_at(range(50, 75, 6), 2_000_000, every=2, follow_up=1)
    result = fitted(table, replace(DEFAULT, every=24, follow_up=12))
    for name, estimate in result.parameters.items():
        low, high = estimate.interval
        assert high - low < 0.25 * abs(estimate.estimate)
        assert abs(estimate.estimate - preset("men")[name]) < high - low
    assert result.warnings == ()

    bayesian = fitted(table, replace(result.request, method="bayes"))
    assert bayesian.sampling.converged
    for name, estimate in result.parameters.items():
        width = estimate.interval[1] - estimate.interval[0]
        assert bayesian.parameters[name].interval == pytest.approx(estimate.interval, abs=0.07 * width)


def test_a_model_that_cannot_match_the_counts_says_so():
    result = fitted(RoundsTable((*CNBSS.rows[:4], replace(CNBSS.rows[4], screen_detected=90))), SIMPLE)
    assert result.check.is_poor
    assert any("does not match the counts" in caveat for caveat in result.model.caveats)
    assert present_fit(result).headline.startswith("The model does not match the counts")
