from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import InputError
from core.natural_history import Families, LifeTable, Model, OutcomesRequest, Population, lifetime_outcomes
from core.natural_history.projections.projection import Schedule
from core.numerics import highest_density_interval
from tests.lifetime.by_quad import QuadLifetime
from tests.lifetime.models import (
    FAMILIES,
    MALE,
    REFERENCE,
    TABLES,
    extreme_model,
    men,
    reference_model,
    simulated_posterior,
)
from tests.lifetime.simulated_lives import SimulatedLives, assert_agrees
from tests.reference.scalar_model import TIGHT, ScalarModel

FOUR = ("symptom_free", "no_early_detection", "true_early_detection", "overdiagnosis")


def outcomes_of(population, start, months, **options):
    return (
        lifetime_outcomes([population], OutcomesRequest((start,), (months,), **options)).schedules[0].outcomes
    )


def means(outcomes):
    return [getattr(outcomes, name).mean for name in FOUR]


def preset(sex):
    return Population(
        sex, reference_model("minnesota_men" if sex == "male" else "minnesota_women"), TABLES.for_sex(sex)
    )


@pytest.mark.parametrize(
    "entry", REFERENCE["outcomes"], ids=lambda e: f"{e['model']}-{e['start']}-{e['every_months']}"
)
def test_outcomes_match_the_reference_values(entry):
    population = Population(entry["sex"], reference_model(entry["model"]), TABLES.for_sex(entry["sex"]))
    found = outcomes_of(population, entry["start"], entry["every_months"], stop=entry["stop"])
    assert means(found) == pytest.approx([entry[name] for name in FOUR], rel=1e-6)


@pytest.mark.parametrize(
    ("sex", "start", "months", "name", "printed"),
    [
        ("male", 50, 12, "symptom_free", 95.84),
        ("male", 40, 12, "true_early_detection", 3.28),
        ("male", 60, 24, "true_early_detection", 1.91),
        ("male", 60, 12, "no_early_detection", 0.53),
        ("male", 40, 24, "no_early_detection", 1.95),
        ("female", 40, 12, "true_early_detection", 3.76),
        ("female", 60, 24, "true_early_detection", 2.75),
        ("female", 60, 12, "no_early_detection", 0.29),
        ("female", 40, 24, "no_early_detection", 1.34),
    ],
)
def test_presets_come_within_a_fifth_of_a_point_of_wu_and_perez(sex, start, months, name, printed):
    assert 100 * getattr(outcomes_of(preset(sex), start, months), name).mean == pytest.approx(
        printed, abs=0.2
    )


@pytest.mark.parametrize(
    "model", [*FAMILIES.values(), *map(extreme_model, range(6))], ids=lambda model: model.name
)
def test_outcomes_off_the_lattice_match_plain_quadrature(model):
    ages = Schedule(51.37, 55.3, 66).ages.tolist()
    expected = QuadLifetime(ScalarModel.of(model, tolerance=TIGHT), MALE).outcomes(ages, 47.1, attendance=0.8)
    found = outcomes_of(men(model), 51.37, 55.3, stop=66, cohort_age=47.1, attendance=0.8)
    assert means(found) == pytest.approx(expected, rel=1e-6, abs=1e-11)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_late_start_with_partial_attendance_matches_simulated_lives(family):
    model = FAMILIES[family]
    lives = SimulatedLives(model, MALE, 150_000, seed=1).screen(np.arange(57.5, 80, 1.75), attendance=0.7)
    found = outcomes_of(men(model), 57.5, 21, stop=80, cohort_age=45, attendance=0.7)
    simulated = lives.outcomes(45)
    for name in (*FOUR, "exams"):
        assert_agrees(getattr(found, name).mean, simulated[name], name)
    detected = simulated["true_early_detection"] | simulated["overdiagnosis"]
    assert_agrees(found.overdiagnosis_among_detected.mean, simulated["overdiagnosis"][detected])
    diagnosed = ~simulated["symptom_free"]
    assert_agrees(found.no_early_detection_among_diagnosed.mean, simulated["no_early_detection"][diagnosed])


@settings(max_examples=25)
@given(st.integers(0, 10_000), st.floats(30, 70), st.floats(6, 60), st.floats(6, 60), st.floats(70, 100))
def test_the_four_sum_to_one_and_clinical_cases_ignore_the_schedule(seed, start, months, other_months, stop):
    population = men(extreme_model(seed))
    first, second = (
        means(outcomes_of(population, start, months)),
        means(outcomes_of(population, start, other_months, stop=stop)),
    )
    assert min(first + second) >= 0
    assert [sum(first), sum(second)] == pytest.approx([1, 1], abs=1e-9)
    assert first[1] + first[2] == pytest.approx(second[1] + second[2], rel=1e-6, abs=1e-10)


def test_a_late_start_looks_better_on_its_own_cohort_than_on_one():
    early, late = lifetime_outcomes([men()], OutcomesRequest((40, 60), (12,))).schedules
    assert late.outcomes.no_early_detection.mean < early.outcomes.no_early_detection.mean
    assert late.on_common_cohort.no_early_detection.mean == pytest.approx(0.019, abs=0.0001)
    assert means(late.on_common_cohort) == pytest.approx(means(outcomes_of(men(), 60, 12, cohort_age=40)))


def test_schedules_together_equal_each_alone():
    together = lifetime_outcomes([men()], OutcomesRequest((50, 47.3), (18, 7), stop=75)).schedules
    for row in together:
        alone = outcomes_of(men(), row.schedule.start, row.schedule.every_months, stop=75)
        assert means(row.outcomes) == pytest.approx(means(alone), rel=1e-7)


def test_draws_give_the_mean_and_interval_of_each_draw_alone(monkeypatch):
    monkeypatch.setattr("core.natural_history.integrals.age_grid._MOST_DRAWS_IN_A_BLOCK", 7)
    model = simulated_posterior(24)
    alone = np.array(
        [outcomes_of(men(model.take([draw])), 60, 24).overdiagnosis_among_detected.mean for draw in range(24)]
    )
    together = outcomes_of(men(model), 60, 24).overdiagnosis_among_detected
    assert together.mean == pytest.approx(alone.mean(), rel=1e-7)
    assert together.interval == pytest.approx(highest_density_interval(alone), rel=1e-7)
    assert together.box == pytest.approx(np.quantile(alone, [0.025, 0.25, 0.5, 0.75, 0.975]), rel=1e-7)


def test_draws_may_differ_in_the_first_age_of_onset():
    one = FAMILIES["exponential"]
    model = replace(one, draws={**one.draws, "onset_from": [61.7, 43.37, 61.7, 120]})
    alone = [means(outcomes_of(men(model.take([draw])), 55, 24)) for draw in range(4)]
    assert means(outcomes_of(men(model), 55, 24)) == pytest.approx(np.mean(alone, axis=0), rel=1e-8)


def test_a_share_of_nobody_is_none():
    one = FAMILIES["exponential"]
    found = outcomes_of(men(replace(one, draws={**one.draws, "onset_from": 80})), 50, 12, stop=70)
    assert found.true_early_detection.mean == 0
    assert found.overdiagnosis_among_detected.mean is None
    assert found.no_early_detection_among_diagnosed.mean == 1


def test_wholly_indolent_disease_is_all_overdiagnosis():
    one = FAMILIES["indolent"]
    found = outcomes_of(men(replace(one, draws={**one.draws, "psi": 1})), 55, 12)
    assert found.overdiagnosis_among_diagnosed.mean == pytest.approx(1, abs=1e-8)


def test_the_stop_age_is_included_and_nobody_is_examined_at_120():
    assert Schedule(47.5, 7, 51).ages[-1] == pytest.approx(51)
    assert Schedule(40, 12).ages[-1] == Schedule(40, 12, 120).ages[-1] == 119


def test_too_many_draws_are_thinned_with_a_caveat():
    thinned = simulated_posterior(50).thinned(20)
    assert len(thinned) == 20
    assert "uses 20" in thinned.caveats[0]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (LifeTable("Adults", MALE.qx[45:], first_age=45), "starts at age 45"),
        (LifeTable("Short", MALE.qx[:50] + (1.0,) * 70), "nobody alive at age 60"),
    ],
)
def test_an_age_outside_the_life_table_is_refused(table, message):
    with pytest.raises(InputError, match=message) as raised:
        lifetime_outcomes([Population("male", FAMILIES["weibull"], table)], OutcomesRequest())
    assert raised.value.field == "starts"


def test_a_table_that_starts_late_gives_the_same_outcomes():
    adults = replace(men(), life_table=LifeTable("Adults", MALE.qx[45:], first_age=45))
    assert means(outcomes_of(adults, 45, 12)) == pytest.approx(means(outcomes_of(men(), 45, 12)))


def test_a_cohort_of_nobody_is_refused():
    model = Model(
        "Everyone",
        Families("constant", "constant", "exponential"),
        {"b0": 1, "onset_rate": 3, "onset_from": 0, "rho": 2},
    )
    with pytest.raises(InputError, match="almost nobody is still undiagnosed"):
        outcomes_of(men(model), 50, 12)


def test_draws_too_abrupt_to_integrate_are_refused():
    model = simulated_posterior(200)
    with pytest.raises(InputError, match="sojourn time has almost no spread"):
        outcomes_of(men(replace(model, draws={**model.draws, "kappa": 1e6})), 50, 12)


def test_a_spike_of_onset_at_birth_keeps_its_mass():
    values = {"b0": 40, "mu": 4, "sigma2": 25, "w_max": 0.5, "rho": 1, "psi": 1}
    model = Model("Spike", Families("constant", "lognormal", "exponential", indolent=True), values)
    found = outcomes_of(men(model), 50, 12, stop=50)
    assert found.overdiagnosis.mean == pytest.approx(ScalarModel.of(model).W(50), rel=1e-6)
