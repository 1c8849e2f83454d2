from itertools import combinations

import numpy as np
import pytest

from core.natural_history import ExamAgesRequest, SearchRequest, plan_exam_ages, search_schedules
from core.natural_history.projections.projection import Chances, ExamSeries, project
from core.progress import no_progress
from tests.lifetime.by_quad import QuadLifetime
from tests.lifetime.models import FAMILIES, MALE, extreme_model, men, simulated_posterior
from tests.lifetime.simulated_lives import SimulatedLives, assert_agrees
from tests.reference.scalar_model import ScalarModel

UNEVEN = (48.2, 55, 55.4, 61.75, 70.1)


def brute_force(model, request):
    """The most early detections of any choice of ages, each evaluated as a schedule of its own."""
    choices = [np.array(ages) for ages in combinations(request.candidates, request.exams)]
    totals, (cohort,) = project(
        men(model), list(map(ExamSeries, choices)), [40], request.attendance, no_progress
    )
    return max(Chances.of(each[:, 0], cohort).true_early_detection.mean() for each in totals)


def test_uneven_ages_match_plain_quadrature_in_any_order():
    model = FAMILIES["weibull"]
    plan = plan_exam_ages(men(model), ExamAgesRequest(UNEVEN[::-1], exams=None)).given
    _, late, early, over = QuadLifetime(ScalarModel.of(model), MALE).outcomes(UNEVEN, 40)
    found = plan.outcomes.no_early_detection, plan.outcomes.true_early_detection, plan.outcomes.overdiagnosis
    assert [each.mean for each in found] == pytest.approx([late, early, over], rel=1e-5)


def test_uneven_ages_with_partial_attendance_match_simulated_lives():
    model = FAMILIES["loglogistic"]
    plan = plan_exam_ages(men(model), ExamAgesRequest(UNEVEN, exams=None, attendance=0.65)).given
    lives = SimulatedLives(model, MALE, 300_000, seed=4).screen(UNEVEN, attendance=0.65)
    simulated = lives.outcomes(40)
    for name in ("no_early_detection", "true_early_detection", "overdiagnosis", "exams"):
        assert_agrees(getattr(plan.outcomes, name).mean, simulated[name], name)
    found_at = lives.detected[np.minimum(lives.symptoms, lives.death) > 40]
    for age, early in zip(UNEVEN, plan.early_by_exam, strict=True):
        assert_agrees(early.mean, simulated["true_early_detection"] & (found_at == age), f"at {age}")


@pytest.mark.parametrize(
    "model",
    [FAMILIES["indolent"], extreme_model(1), extreme_model(5), simulated_posterior(6)],
    ids=lambda m: m.name,
)
@pytest.mark.parametrize("exams", [1, 2, 3])
def test_up_to_three_exams_match_brute_force(model, exams):
    request = ExamAgesRequest(exams=exams, earliest=50, latest=80, step_months=24, attendance=0.7)
    result = plan_exam_ages(men(model), request)
    assert len(result.best.ages) == exams
    assert result.best.outcomes.true_early_detection.mean == pytest.approx(
        brute_force(model, request), rel=1e-7
    )


@pytest.mark.parametrize(
    "model", [FAMILIES["weibull"], extreme_model(2), simulated_posterior(3)], ids=lambda m: m.name
)
def test_six_exams_that_often_miss_match_brute_force(model):
    request = ExamAgesRequest(exams=6, earliest=54, latest=76, step_months=24, attendance=0.4)
    found = plan_exam_ages(men(model), request).best.outcomes.true_early_detection.mean
    assert found == pytest.approx(brute_force(model, request), rel=1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_best_ages_are_never_worse_than_a_searched_schedule_with_as_many(seed):
    population = men(extreme_model(seed))
    search = search_schedules(population, SearchRequest(attendance=0.8))
    counts = np.array([each.count for each in search.searched])
    for exams in (4, 9, 20):
        result = plan_exam_ages(population, ExamAgesRequest(exams=exams, attendance=0.8))
        best, even = (plan.outcomes.true_early_detection.mean for plan in (result.best, result.even))
        assert best >= even >= search.means["true_early_detection"][counts == exams].max() * (1 - 1e-7)
        assert np.ptp(np.diff(result.even.ages)) == 0


def test_as_many_exams_as_ages_take_them_all():
    result = plan_exam_ages(men(), ExamAgesRequest((60, 62), exams=5, earliest=60, latest=62))
    assert result.best.ages == (60, 60.5, 61, 61.5, 62)
    gain = result.best.outcomes.true_early_detection.mean - result.given.outcomes.true_early_detection.mean
    assert result.gain_over_given.mean == pytest.approx(gain)
