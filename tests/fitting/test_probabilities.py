import csv
import json
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.simulated_trial import preset, simulate_trial
from core.natural_history import Families, Model
from core.natural_history.fitting import FitRequest, RoundRow, RoundsTable, round_probabilities
from tests.fitting.scalar_rounds import scalar_log_likelihood, scalar_rounds
from tests.fitting.trials import likelihood_of
from tests.reference.scalar_model import TIGHT, ScalarModel

DATA = Path(__file__).parents[1] / "data"
HEAVY_TAIL = next(csv.DictReader((DATA / "heavy_tail.csv").read_text().splitlines()))
PUBLISHED = {"minnesota_men": preset("men"), "minnesota_women": preset("women"), "heavy_tail": HEAVY_TAIL}
VALUES = {"b0": 0.6, "b1": 0.05, "mean_age": 60, "mu": 4.2, "sigma2": 0.08, "w_max": 0.6, "psi": 0.2}
VALUES |= {"onset_rate": 0.01, "onset_from": 44.6, "kappa": 1.7, "rho": 0.4}
KINDS = ("logistic", "constant"), ("lognormal", "constant"), ("loglogistic", "exponential", "weibull")
ALL_FAMILIES = [Families(*keys) for keys in product(*KINDS, (False, True))]


def request_for(families, **options):
    return FitRequest(w_max=VALUES["w_max"], onset_from=VALUES["onset_from"], **vars(families), **options)


def assert_matches_quadrature(model, exams, end, tolerance):
    expected = np.array(scalar_rounds(ScalarModel.of(model, tolerance=TIGHT), exams, end))
    found = np.concatenate(round_probabilities(model, exams, end))
    assert found == pytest.approx(expected.T[:2], rel=tolerance, abs=1e-13)


@pytest.mark.parametrize("entry", json.loads((DATA / "reference_values.json").read_text())["rounds"])
def test_round_probabilities_match_the_reference_values(entry):
    model = Model("Reference", Families(), PUBLISHED[entry["model"]])
    detected, between = round_probabilities(model, entry["exam_ages"], entry["end"])
    assert detected[0] == pytest.approx(entry["screen_detected"], rel=1e-6)
    assert between[0] == pytest.approx(entry["interval_case"], rel=1e-6)


@pytest.mark.parametrize("families", ALL_FAMILIES, ids=str)
def test_every_family_matches_plain_quadrature(families):
    model = Model("Test", families, VALUES)
    assert_matches_quadrature(model, [57.3, 58.0, 61.5], 61.75, 1e-6)
    assert_matches_quadrature(model, [43.0, 44.61, 46.0], 51.0, 1e-6)


def test_a_narrow_burst_of_onsets_in_childhood_is_not_lost():
    model = Model("Test", Families(), VALUES | {"mu": 2.0, "sigma2": 0.005, "rho": 0.002})
    expected = scalar_rounds(ScalarModel.of(model, tolerance=TIGHT), [55.0], 56.0)[0][0]
    assert round_probabilities(model, [55], 56)[0] == pytest.approx(expected, rel=0.02)


@given(
    kappa=st.floats(0.4, 4),
    rho=st.floats(0.05, 5),
    mu=st.floats(3.9, 4.7),
    sigma2=st.floats(0.02, 0.5),
    start=st.floats(40, 80),
    gaps=st.lists(st.floats(0.1, 5), min_size=1, max_size=3),
)
def test_plausible_models_and_any_gaps_match_plain_quadrature(kappa, rho, mu, sigma2, start, gaps):
    model = Model("Test", Families(), VALUES | {"kappa": kappa, "rho": rho, "mu": mu, "sigma2": sigma2})
    ages = np.cumsum([start, *gaps]).tolist()
    assert_matches_quadrature(model, ages[:-1], ages[-1], 1e-5)


@pytest.mark.parametrize(("onset", "undivided"), [*product(("lognormal", "constant"), (False, True))])
def test_likelihood_of_a_ragged_table_matches_plain_quadrature(onset, undivided):
    lengths = {47.25: 4, 50: 2, 52.5: 4, 70: 1}
    rows = [RoundRow(age, n + 1, 900 - 50 * n, 7, 3) for age, last in lengths.items() for n in range(last)]
    request = request_for(Families(onset=onset, indolent=True), every=7, follow_up=30, undivided=undivided)
    likelihood = likelihood_of(RoundsTable(tuple(rows)), request)
    points = likelihood.space.points(Model("Test", request.families, VALUES))
    reference = ScalarModel.of(likelihood.space.model(points), tolerance=TIGHT)
    expected = scalar_log_likelihood(reference, rows, 7 / 12, 30 / 12, divided=not undivided)
    assert likelihood(points)[0] == pytest.approx(expected, abs=1e-5)


def test_more_entry_ages_than_one_block_holds_match_plain_quadrature():
    rows = [RoundRow(50 + index / 7, 1, 500, 2, 1) for index in range(120)]
    likelihood = likelihood_of(RoundsTable(tuple(rows)), request_for(Families(onset="constant")))
    points = likelihood.space.prior_mean[np.newaxis]
    expected = scalar_log_likelihood(ScalarModel.of(likelihood.space.model(points), tolerance=TIGHT), rows)
    assert likelihood(points)[0] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("families", ALL_FAMILIES, ids=str)
def test_every_family_matches_a_simulation_of_individuals(families):
    values = {each.name: VALUES[each.name] for each in families.parameters}
    ages, rng = np.repeat([52.0, 68.0], 100_000), np.random.default_rng(11)
    rows = simulate_trial(values, ages, rng, sojourn=families.sojourn, rounds=3, every=1.5, follow_up=2.5)
    likelihood = likelihood_of(RoundsTable(tuple(rows)), request_for(families, every=18, follow_up=30))
    model = likelihood.space.model(likelihood.space.points(Model("Test", families, values)))
    expected, trial = likelihood.screening.expected_cases(model)[0], likelihood.trial
    pearson = (([trial.screen_detected, trial.interval_cases] - expected) ** 2 / expected).sum()
    assert pearson < 39.1  # the 99.99% point of chi-squared on 12 degrees of freedom


@pytest.mark.parametrize("families", ALL_FAMILIES[::5], ids=str)
def test_the_likelihood_is_finite_at_every_corner_of_the_limits(families):
    rows = tuple(RoundRow(age, number, 1000, 5, 2) for age in (46, 100) for number in (1, 2))
    likelihood = likelihood_of(RoundsTable(rows), replace(request_for(families), w_max=1))
    corners = np.array(list(product(*zip(likelihood.space.low, likelihood.space.high, strict=True))))
    log_likelihoods = likelihood(corners)
    assert np.isfinite(log_likelihoods).all()
    assert log_likelihoods.max() < 4 * (5 * np.log(0.005) + 2 * np.log(0.002) + 993 * np.log(0.993))
