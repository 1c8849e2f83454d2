from dataclasses import replace

import numpy as np
import pytest

from core.files import load_bundled_life_tables
from core.natural_history import OutcomesRequest, Population, lifetime_outcomes
from core.natural_history.fitting import Prior, default_priors, fit_rounds, posterior
from core.natural_history.fitting.diagnostics import bulk_ess, r_hat, tail_ess
from core.presentation.fitting import present_fit
from tests.fitting.series import SERIES
from tests.fitting.trials import CNBSS, DEFAULT, SIMPLE, fitted, likelihood_of, simple, simulated_men

ARVIZ = {
    "independent": (1.0002602, 3805.35, 3892.62),
    "sticky": (1.0198373, 232.198, 567.205),
    "shifted": (1.0758172, 38.677, 272.367),
    "stretched": (1.1329246, 1404.46, 37.374),
    "tied": (1.0024579, 1391.14, 2236.51),
}


@pytest.mark.parametrize("name", ARVIZ)
def test_diagnostics_match_arviz_stats_0_8(name):
    assert r_hat(SERIES[name]) == pytest.approx(ARVIZ[name][0], abs=1e-7)
    assert (bulk_ess(SERIES[name]), tail_ess(SERIES[name])) == pytest.approx(ARVIZ[name][1:], rel=0.01)


def test_chains_that_never_moved_have_not_converged():
    stuck = np.tile(np.arange(4.0), (100, 1)).T
    assert r_hat(stuck) > 2
    assert min(bulk_ess(stuck), tail_ess(stuck)) < 10


def test_the_posterior_matches_integration_on_a_grid():
    result = simple(method="bayes")
    likelihood = likelihood_of(CNBSS, SIMPLE)
    axes = np.linspace(-2.5, 9, 60), np.linspace(-6.5, -5.4, 40), np.linspace(-4, -0.3, 60)
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 3)
    # The documented priors: 10% to 99%, 0.02 to 50 per 1,000, and 0.25 to 20 years.
    ranges = np.log([[1 / 9, 99], [0.00002, 0.05], [1 / 20, 4]])
    log_prior = -0.5 * (((grid - ranges.mean(axis=1)) / (np.ptp(ranges, axis=1) / 3.92)) ** 2).sum(axis=1)
    weights = np.exp(likelihood(grid) + log_prior - result.log_likelihood)
    weights /= weights.sum()
    draws = likelihood.space.points(result.model)
    mean = weights @ grid
    sd = np.sqrt(weights @ (grid - mean) ** 2)
    assert (draws.mean(axis=0) - mean) / sd == pytest.approx(0, abs=0.1)
    assert draws.std(axis=0) == pytest.approx(sd, rel=0.1)
    for index, parameter in enumerate(likelihood.space.parameters):
        estimate = result.parameters[parameter.name]
        half_step = (axes[index][1] - axes[index][0]) / 2
        below = [weights[grid[:, index] <= place].sum() for place in axes[index]]
        places = parameter.scale.to_line(np.array([estimate.estimate, *estimate.interval]))
        middle, low, high = np.interp(places, axes[index] + half_step, below)
        assert middle == pytest.approx(0.5, abs=0.025)
        assert high - low == pytest.approx(0.95, abs=0.015)


def test_a_trial_of_sixty_cases_converges_and_carries_intervals_to_lifetime_outcomes():
    result = simulated_men()
    assert all(each.r_hat <= 1.01 and each.ess >= 400 for each in result.parameters.values())
    assert len(result.model) == 1000
    assert result.chance_rising == pytest.approx((result.model.draws["b1"] > 0).mean(), abs=0.04)
    people = Population("male", result.model, load_bundled_life_tables("us-2007").for_sex("male"))
    [yearly] = lifetime_outcomes([people], OutcomesRequest((50,), (12,))).schedules
    low, high = yearly.outcomes.overdiagnosis.interval
    assert low < 0.0019927 < high  # the truth of the simulation, from the reference values


def test_the_peak_of_onset_is_where_each_curve_is_highest():
    result = simulated_men()
    ages = np.arange(1, 200, 0.1)
    peaks = ages[result.model.onset_density(ages).argmax(axis=1)]
    # The summary is of every draw, and the model keeps only some.
    assert np.mean(peaks < result.summaries["peak_onset_age"].estimate) == pytest.approx(0.5, abs=0.05)


def test_bands_hold_95_percent_of_the_curves():
    result = simulated_men()
    band = result.curves.onset
    values = result.model.onset_density(band.x)
    assert ((band.low <= values) & (values <= band.high)).mean(axis=0) == pytest.approx(0.95, abs=0.005)


def test_the_same_seed_gives_the_same_draws():
    again = fit_rounds(CNBSS, replace(SIMPLE, method="bayes"))
    assert np.array_equal(again.model.draws["rho"], simple(method="bayes").model.draws["rho"])


def test_a_changed_prior_is_obeyed_and_its_conflicts_are_reported():
    priors = (Prior("b0", 0.69, 0.71), Prior("rho", 0.5, 0.7))
    result = simple(method="bayes", compare_families=True, priors=priors)
    assert "fit far better than this model’s" in result.model.caveats[-1]
    assert result.request.priors_in_force[1] == default_priors(SIMPLE.families)[1]
    assert "“Typical sojourn in years” lies outside" in result.warnings[-1]
    assert result.summaries["sensitivity_at_mean_age"].estimate == pytest.approx(0.7, abs=0.02)


def test_a_posterior_that_is_only_its_prior_says_so():
    result = simple(method="bayes", priors=(Prior("b0", 0.79, 0.81),))
    assert not result.parameters["b0"].identified
    assert "much like the prior" in result.model.caveats[0]
    assert "more from the prior than from these data" in present_fit(result).headline


def test_one_entry_age_gives_no_test_of_the_age_trend():
    result = fitted(CNBSS, replace(DEFAULT, method="bayes"))
    assert result.chance_rising is None
    assert [name for name, each in result.parameters.items() if each.verdict == "one_age"] == [
        "b1",
        "mu",
        "sigma2",
        "w_max",
    ]
    assert "The mean sojourn time may be infinite. Quote the median." in result.warnings


def test_a_run_that_has_not_converged_says_so_wherever_it_is_used(monkeypatch):
    monkeypatch.setattr(posterior, "ATTEMPTS", ((0, 125),))
    monkeypatch.setattr(posterior, "MOST_RUNS", 1)
    result = fit_rounds(CNBSS, replace(DEFAULT, method="bayes"))
    assert not result.sampling.converged
    assert "has not converged" in result.model.caveats[0]
    assert present_fit(result).headline.startswith("The fit has not converged")
