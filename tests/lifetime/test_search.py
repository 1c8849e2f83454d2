from dataclasses import replace

import numpy as np
import pytest

from core.natural_history import OutcomesRequest, SearchRequest, lifetime_outcomes, search_schedules
from core.natural_history.projections.projection import Schedule
from tests.lifetime.models import FAMILIES, MALE, men, simulated_posterior
from tests.lifetime.simulated_lives import SimulatedLives, assert_agrees

SMALL = SearchRequest(
    start_from=58, start_to=61, stop_from=60, stop_to=65, every_from=12, every_to=30, cohort_age=50
)
CURRENT = {"current_start": 50, "current_stop": 74, "current_every_months": 24}


def on_its_own(population, schedule, cohort_age):
    request = OutcomesRequest((schedule.start,), (schedule.every_months,), schedule.stop, cohort_age)
    return lifetime_outcomes([population], request).schedules[0].outcomes


@pytest.fixture(scope="module")
def brute_force():
    """Exams and early detections of every schedule in SMALL, each by the outcomes analysis."""
    found = {}
    for stop in range(60, 66):
        request = OutcomesRequest(tuple(range(58, min(stop, 61) + 1)), (12, 18, 24, 30), stop, 50)
        for row in lifetime_outcomes([men()], request).schedules:
            found[tuple(row.schedule.ages)] = row.outcomes.exams.mean, row.outcomes.true_early_detection.mean
    return found


@pytest.fixture(scope="module")
def whole():
    return search_schedules(men(), SearchRequest(**CURRENT))


def test_frontier_matches_brute_force(brute_force):
    result = search_schedules(men(), SMALL)
    undominated = {
        ages
        for ages, (exams, early) in brute_force.items()
        if not any(e <= exams and t > early for e, t in brute_force.values())
    }
    assert sorted(tuple(each.ages) for each in result.searched) == sorted(brute_force)
    assert {tuple(option.schedule.ages) for option in result.frontier} == undominated
    for option in result.frontier:
        found = option.measures.exams.mean, option.measures.true_early_detection.mean
        assert found == pytest.approx(brute_force[tuple(option.schedule.ages)], rel=1e-7)
    assert result.best is None
    assert not result.unmet


@pytest.mark.parametrize("limit", [1, 2.5, 4, 100])
def test_best_within_a_limit_matches_brute_force(brute_force, limit):
    allowed = {ages: early for ages, (exams, early) in brute_force.items() if exams <= limit}
    best = search_schedules(men(), replace(SMALL, max_exams=limit)).best
    assert tuple(best.schedule.ages) == max(allowed, key=allowed.get)


def test_a_budget_spent_only_on_exams_is_a_limit_on_exams():
    by_budget = search_schedules(men(), replace(SMALL, budget=75, exam_cost=30, follow_up_cost=0))
    assert by_budget.best.schedule == search_schedules(men(), replace(SMALL, max_exams=2.5)).best.schedule


def test_the_limit_that_binds_is_named():
    result = search_schedules(men(), replace(SMALL, max_exams=5, budget=1))
    assert (result.best, result.unmet) == (None, ("budget",))


def test_no_schedule_of_the_whole_grid_beats_the_frontier(whole):
    exams, early = np.transpose(
        [(o.measures.exams.mean, o.measures.true_early_detection.mean) for o in whole.frontier]
    )
    assert (np.diff(exams) > 0).all()
    assert (np.diff(early) > 0).all()
    within = np.searchsorted(exams, whole.means["exams"] * (1 + 1e-9)) - 1
    assert (whole.means["true_early_detection"] <= early[within] * (1 + 1e-9)).all()
    assert {each.start for each in whole.searched} == set(range(40, 71))
    assert {each.every_months for each in whole.searched} == set(range(6, 61, 6))


def test_each_step_up_takes_more_exams_a_detection(whole):
    first = whole.steps[0].option.measures
    prices = [step.exams_per_extra_detection for step in whole.steps]
    assert prices == sorted(prices)
    assert prices[0] == pytest.approx(first.exams.mean / first.true_early_detection.mean)


def test_better_and_leaner_schedules_beat_the_current_one(whole):
    for option in (whole.better, whole.leaner):
        assert option.change.exams.mean <= 0 < option.change.true_early_detection.mean
    assert whole.leaner.measures.exams.mean < whole.better.measures.exams.mean
    expected = on_its_own(men(), Schedule(50, 24, 74), 40).true_early_detection.mean
    assert whole.current.measures.true_early_detection.mean == pytest.approx(expected, rel=1e-7)


def test_a_current_schedule_on_the_frontier_has_no_better(whole):
    schedule = whole.better.schedule
    current = {
        "current_start": schedule.start,
        "current_stop": schedule.stop,
        "current_every_months": schedule.every_months,
    }
    result = search_schedules(men(), SearchRequest(**current))
    assert (result.better, result.leaner) == (None, None)


def test_false_alarms_and_cost_match_simulated_lives():
    model = FAMILIES["loglogistic"]
    request = replace(SMALL, max_exams=2.5, specificity=0.9, exam_cost=7, follow_up_cost=200, attendance=0.6)
    best = search_schedules(men(model), request).best
    lives = SimulatedLives(model, MALE, 200_000, seed=3).screen(best.schedule.ages, attendance=0.6)
    simulated = lives.outcomes(50)
    alarms = lives.random.binomial(simulated["healthy_exams"].astype(int), 0.1)
    positives = alarms + simulated["true_early_detection"] + simulated["overdiagnosis"]
    assert_agrees(best.measures.false_alarms.mean, alarms)
    assert_agrees(best.measures.cost.mean, 7 * simulated["exams"] + 200 * positives)
    for name in ("exams", "true_early_detection", "overdiagnosis", "no_early_detection"):
        assert_agrees(getattr(best.measures, name).mean, simulated[name], name)


def test_changes_are_paired_draw_by_draw():
    model = simulated_posterior(8)
    request = replace(SMALL, max_exams=3, current_start=52.3, current_stop=62, current_every_months=31)
    best = search_schedules(men(model), request).best
    changes = [
        on_its_own(men(model.take([draw])), best.schedule, 50).true_early_detection.mean
        - on_its_own(men(model.take([draw])), request.current, 50).true_early_detection.mean
        for draw in range(8)
    ]
    assert best.change.true_early_detection.mean == pytest.approx(np.mean(changes), rel=1e-6)
    assert best.change.true_early_detection.interval == pytest.approx((min(changes), max(changes)), rel=1e-6)
    assert best.chance_finds_more == np.mean(np.array(changes) > 0)


def test_starts_before_the_cohort_age_are_not_searched():
    result = search_schedules(men(), replace(SMALL, cohort_age=59.5))
    assert {each.start for each in result.searched} == {60, 61}
