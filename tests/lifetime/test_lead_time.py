from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from core.errors import InputError
from core.natural_history import LeadTimeRequest, lead_time
from tests.lifetime.by_quad import lead_time_beyond, lead_time_density
from tests.lifetime.models import (
    FAMILIES,
    MALE,
    REFERENCE,
    extreme_model,
    reference_model,
    simulated_posterior,
)
from tests.lifetime.simulated_lives import SimulatedLives, assert_agrees
from tests.reference.scalar_model import TIGHT, ScalarModel


def lead_of(model, start, horizon, months):
    return lead_time(model, LeadTimeRequest(start, horizon, (months,))).schedules[0]


@pytest.mark.parametrize("entry", REFERENCE["lead_time"], ids=lambda e: f"{e['model']}-{e['every_months']}")
def test_lead_time_matches_the_reference_values(entry):
    found = lead_of(reference_model(entry["model"]), entry["start"], entry["horizon"], entry["every_months"])
    for name in ("p_no_early_detection", "mean", "sd"):
        assert getattr(found, name).mean == pytest.approx(entry[name], rel=1e-6)


@pytest.mark.parametrize(
    "model", [*FAMILIES.values(), *map(extreme_model, range(8))], ids=lambda model: model.name
)
def test_density_and_median_match_plain_quadrature(model):
    exams, scalar = (52.3 + 2.6 * np.arange(7)).tolist(), ScalarModel.of(model, tolerance=TIGHT)
    found = lead_of(model, 52.3, 69.1, 31.2)
    assert 1 - found.p_no_early_detection.mean == pytest.approx(
        lead_time_beyond(scalar, exams, 69.1, 0), rel=1e-6
    )
    for point in (1, 9, 40):
        expected = lead_time_density(scalar, exams, 69.1, found.leads[point] - 1e-12)
        assert found.density.mean[point] == pytest.approx(expected, abs=1e-5 * found.density.mean.max())
    half_or_all = min(0.5, 1 - found.p_no_early_detection.mean)
    assert lead_time_beyond(scalar, exams, 69.1, found.median.mean) == pytest.approx(half_or_all, abs=1e-4)


@pytest.mark.parametrize("name", ["minnesota_men", "minnesota_women"])
def test_mode_matches_the_peak_by_plain_quadrature(name):
    scalar, exams = ScalarModel.of(reference_model(name)), list(range(60, 70))
    peak = minimize_scalar(
        lambda z: -lead_time_density(scalar, exams, 70, z), bounds=(0.01, 1), options={"xatol": 1e-4}
    )
    assert lead_of(reference_model(name), 60, 70, 12).mode.mean == pytest.approx(peak.x, abs=0.003)


def test_the_mode_can_sit_where_an_exam_drops_out():
    assert lead_of(reference_model("minnesota_men"), 50, 80, 6).mode.mean == pytest.approx(0.5)


def test_a_density_that_only_falls_has_its_mode_at_zero():
    found = lead_of(reference_model("heavy_tail"), 50, 80, 12)
    assert found.mode.mean == found.median.mean == 0


@pytest.mark.parametrize("family", FAMILIES)
def test_lead_time_matches_simulated_lives(family):
    lives = SimulatedLives(FAMILIES[family], MALE, 150_000, seed=2).screen(
        np.arange(50, 77, 1.5), mortal=False
    )
    cases = (lives.symptoms > 50) & (lives.symptoms <= 77)
    leads = np.maximum(lives.symptoms[cases] - lives.detected[cases], 0)
    found = lead_of(FAMILIES[family], 50, 77, 18)
    assert_agrees(found.p_no_early_detection.mean, leads == 0)
    assert_agrees(found.mean.mean, leads)
    assert_agrees(found.sd.mean**2 + found.mean.mean**2, leads**2)
    assert_agrees(found.mean_if_detected.mean, leads[leads > 0])
    assert_agrees(min(0.5, 1 - found.p_no_early_detection.mean), leads > found.median.mean)


def test_draws_give_the_mean_of_each_draw_alone():
    model = simulated_posterior(5)
    together, alone = (
        lead_of(model, 60, 75, 24),
        [lead_of(model.take([draw]), 60, 75, 24) for draw in range(5)],
    )
    for name, tolerance in {"p_no_early_detection": 1e-7, "sd": 1e-7, "median": 1e-3, "mode": 5e-3}.items():
        values = [getattr(each, name).mean for each in alone]
        assert getattr(together, name).mean == pytest.approx(np.mean(values), abs=tolerance)
        assert getattr(together, name).interval == pytest.approx((min(values), max(values)), abs=tolerance)


def test_draws_with_no_cases_are_counted_and_left_out():
    one = FAMILIES["exponential"]
    result = lead_time(
        replace(one, draws={**one.draws, "onset_from": [90, 43.37]}), LeadTimeRequest(every_months=(12,))
    )
    assert result.draws_without_cases == 1
    assert result.schedules[0].mean.mean == pytest.approx(lead_of(one, 50, 80, 12).mean.mean)


def test_a_model_with_no_clinical_cases_is_refused():
    one = FAMILIES["indolent"]
    with pytest.raises(InputError, match="almost no clinical cases between ages 50 and 80"):
        lead_time(replace(one, draws={**one.draws, "psi": 1}), LeadTimeRequest())
