"""An absurd fit is never printed calmly."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.simulated_trial import simulate_trial
from core.files import load_bundled_life_tables, read_table, save_model
from core.files.catalogue import EXAMPLES
from core.natural_history import OutcomesRequest, Population, lifetime_outcomes
from core.natural_history.fitting import RoundsTable, fit_rounds
from core.natural_history.fitting.target import Target
from core.presentation.fitting import present_fit
from core.presentation.lifetime import present_outcomes
from core.progress import no_progress
from core.project.fitting import run_fit
from core.project.state import Project, example_grid
from tests.fitting.test_histories import PEAKED, STEADY
from tests.fitting.trials import CNBSS, DEFAULT, SIMPLE, SIMULATED, likelihood_of, simple

WOMEN = load_bundled_life_tables("us-2023").for_sex("female")


def outcomes(model):
    return lifetime_outcomes([Population("female", model, WOMEN)], OutcomesRequest((50,), (24,), stop=69))


def trial_of(truth, people, ages=(55,), seed=5):
    rng = np.random.default_rng(seed)
    return RoundsTable(
        tuple(simulate_trial(truth, rng.choice(ages, people) + 0.0, rng, sojourn="exponential"))
    )


def test_a_common_disease_gets_its_ceiling_fitted_and_a_set_one_is_doubted():
    table, request = trial_of(PEAKED, 150_000, (50, 58, 66)), replace(DEFAULT, sojourn="exponential")
    low, high = fit_rounds(table, request).summaries["median_sojourn"].interval
    assert low < np.log(2) / 0.4 < high < 3
    assert (
        "ceiling of 10% that was set" in present_fit(fit_rounds(table, replace(request, w_max=0.1))).headline
    )


def test_an_estimate_far_from_the_published_leads_the_headline_and_every_projection():
    result = fit_rounds(trial_of(STEADY | {"b0": -1.5, "rho": 0.04}, 400_000), replace(SIMPLE, onset_from=35))
    first, _, remedy, *_ = present_fit(result).headline.split(". ")
    assert first.startswith("A sensitivity of")
    assert first.endswith("years are far outside what is published for screening")
    assert remedy.endswith("would settle it")
    assert present_outcomes(outcomes(result.model)).headline.startswith(
        "The model is far from what is published"
    )


def test_a_sensitivity_on_the_boundary_is_a_range_and_not_about_100_percent():
    headline = present_fit(fit_rounds(trial_of(STEADY | {"b0": 20}, 9000, seed=2), SIMPLE)).headline
    assert headline.startswith("The best fit lies on a boundary, with a sensitivity of 100%")
    assert "about 100%" not in headline


def test_the_second_peak_of_cnbss2_is_found_where_its_profile_has_it():
    """With onset from 40 the profile of the indolent share peaks again at 32%, 1.93 below the maximum."""
    headline = present_fit(simple(indolent=True, onset_from=40)).headline
    assert "second peak, only 1.9 lower" in headline
    assert "an indolent share of 32% (not 0%)" in headline
    assert not simple().model.has_caveat("second_peak")


def test_overdiagnosis_with_no_indolent_share_gives_the_figure_of_the_fit_with_one(tmp_path):
    save_model(simple(method="bayes").model, tmp_path / "m.csv")
    imported = read_table(tmp_path / "m.csv", "model")
    assert not imported.notes
    result = outcomes(imported.table)
    without, beside = (rows[0].outcomes.overdiagnosis for rows in (result.schedules, result.if_indolent))
    in_full = outcomes(simple(method="bayes", indolent=True).model).schedules[0].outcomes.overdiagnosis
    assert beside.mean == pytest.approx(in_full.mean, rel=0.15)
    assert beside.interval == pytest.approx(in_full.interval, rel=0.3)
    assert without.interval[1] < beside.mean
    headline = present_outcomes(result).headline
    assert (
        f"assumes no indolent share: with one fitted, overdiagnosis is {1000 * beside.mean:.1f} (" in headline
    )


def test_maximum_likelihood_also_carries_a_fit_with_an_indolent_share():
    result = outcomes(simple().model)
    assert (
        result.if_indolent[0].outcomes.overdiagnosis.mean
        > 1.5 * result.schedules[0].outcomes.overdiagnosis.mean
    )


@pytest.mark.parametrize("key", [key for key, each in EXAMPLES.items() if each.kind == "rounds"])
def test_the_starting_fit_of_every_bundled_example_is_useful_and_says_what_it_chose(key):
    result = run_fit(Project({"rounds": example_grid(key)}), no_progress)
    assert result.sampling.converged
    assert present_fit(result).headline.startswith("An exam at age")
    assert "finds about" in present_fit(result).headline
    assert all(curve.middle is not None for curve in vars(result.curves).values())
    assert result.model.families.indolent
    assert any(each.startswith("Chosen for") for each in result.warnings)
    assert not any("simpler" in each for each in result.warnings)


@pytest.mark.parametrize(("table", "cohort"), [(CNBSS, ""), (SIMULATED, "men")])
def test_the_samplers_prior_has_the_jacobian_of_finite_differences(table, cohort):
    target = Target(likelihood_of(table, replace(DEFAULT, cohort=cohort)))
    for place in target.draw_starts(5, np.random.default_rng(1)):
        steps = 1e-7 * np.eye(len(target))
        jacobian = (target.points(place + steps) - target.points(place - steps)) / 2e-7
        plain = target.likelihood.space.log_prior(target.points(place[np.newaxis]))
        assert target.log_prior(place[np.newaxis]) == pytest.approx(
            plain + np.linalg.slogdet(jacobian)[1], abs=1e-3
        )
