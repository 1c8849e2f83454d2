from dataclasses import replace

import numpy as np
import pytest

from core.natural_history import HistoryRequest, screening_history
from tests.lifetime.models import FAMILIES, MALE, extreme_model, men, reference_model, simulated_posterior
from tests.lifetime.simulated_lives import SimulatedLives, assert_agrees
from tests.reference.scalar_model import TIGHT, ScalarModel

PAST = (58.4, 61, 63.25)
REQUEST = HistoryRequest(age=64.1, past_exams=PAST, risk_limit=0.02, share_limit=0.3)


@pytest.mark.parametrize("family", FAMILIES)
def test_history_matches_simulated_lives(family):
    result = screening_history(men(FAMILIES[family]), REQUEST)
    lives = SimulatedLives(FAMILIES[family], MALE, 400_000, seed=5).screen(PAST)
    without_symptoms = np.minimum(lives.symptoms, lives.death) > 64.1
    alike = without_symptoms & np.isinf(lives.detected)
    onset, symptoms, death = (ages[alike] for ages in (lives.onset, lives.symptoms, lives.death))
    assert_agrees(result.preclinical_now.mean, onset <= 64.1)
    assert_agrees(result.preclinical_if_never_screened.mean, lives.onset[without_symptoms] <= 64.1)
    assert_agrees(result.risk.mean[-1], symptoms <= np.minimum(74.1, death))
    assert_agrees(0.02, symptoms <= np.minimum(64.1 + result.due_by_risk.years, death))
    due = 64.1 + result.due_by_share.years
    assert_agrees(0.3, symptoms[onset <= due] <= due)
    assert_agrees(result.due_by_share.risk.mean, symptoms <= np.minimum(due, death))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("age", [63.25, 64.1])
def test_history_matches_plain_quadrature(seed, age):
    scalar = ScalarModel.of(extreme_model(seed), tolerance=TIGHT)

    def preclinical(at):
        return (1 - scalar.beta(PAST[-1])) * scalar.undetected(PAST, at) + scalar.preclinical(
            PAST[-1], at, at
        )

    result = screening_history(men(extreme_model(seed)), replace(REQUEST, age=age, years_ahead=2))
    undiagnosed = 1 - scalar.W(age) + preclinical(age)
    cases = preclinical(age) + scalar.W(age + 2) - scalar.W(age)
    assert result.preclinical_now.mean == pytest.approx(preclinical(age) / undiagnosed, rel=1e-5, abs=1e-11)
    assert result.share.mean[-1] == pytest.approx(1 - preclinical(age + 2) / cases, rel=1e-5, abs=1e-8)


def test_with_no_past_exams_the_person_is_like_anyone_unscreened():
    result = screening_history(men(), HistoryRequest(age=55))
    assert result.preclinical_now.mean == pytest.approx(result.preclinical_if_never_screened.mean)


def test_halving_incidence_delays_the_exam_by_risk_but_not_by_share():
    usual = reference_model("minnesota_men")
    rare = replace(usual, draws={**usual.draws, "w_max": 0.05})
    first, second = (
        screening_history(men(model), HistoryRequest(past_exams=(60,))) for model in (usual, rare)
    )
    assert second.due_by_risk.years > 1.3 * first.due_by_risk.years
    assert second.due_by_share.years == pytest.approx(first.due_by_share.years)


def test_a_limit_never_reached_gives_no_date():
    due = screening_history(men(simulated_posterior(30)), HistoryRequest(risk_limit=0.5)).due
    assert (due.years, due.risk.mean, due.interval) == (None, None, (np.inf, np.inf))


def test_the_interval_of_the_due_time_is_over_each_draws_own():
    model = simulated_posterior(6)
    alone = [screening_history(men(model.take([draw])), HistoryRequest()).due.years for draw in range(6)]
    due = screening_history(men(model), HistoryRequest()).due
    assert due.interval == pytest.approx((min(alone), max(alone)), rel=1e-6)
    assert due.risk.mean == pytest.approx(0.001)
