"""Individual histories, against scalar quadrature, simulated people and the fit of rounds."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.simulated_trial import simulate_histories, uneven_visits
from core.errors import Cancelled, InputError
from core.natural_history import Model
from core.natural_history.fitting import Ending, FitRequest, Histories, RoundRow, RoundsTable, fit_rounds
from core.natural_history.fitting.record import fit_from_document, fit_to_document
from core.natural_history.fitting.selection import select_trial
from core.natural_history.fitting.terms import histories as term
from core.presentation.fitting import present_fit
from tests.fitting.scalar_histories import scalar_log_likelihood
from tests.fitting.trials import SIMPLE, fitted, likelihood_of
from tests.reference.scalar_model import TIGHT, ScalarModel

STEADY = {"b0": 1.2, "onset_rate": 0.004, "onset_from": 35, "rho": 0.35}
PEAKED = {"b0": 1.0, "b1": 0.05, "mean_age": 57, "mu": 4.3, "sigma2": 0.08, "w_max": 0.3, "rho": 0.4}
FREE = {
    f"log_hazard_{10 * n}": log
    for n, log in enumerate((-12, -10, -8, -6.5, -5.5, -5, -4.9, -4.5, -4.6, -5), 1)
}
REQUEST = replace(SIMPLE, onset_from=35)


@cache
def simulated(people):
    rng = np.random.default_rng(people)
    return simulate_histories(STEADY, *uneven_visits(people, rng), rng, "exponential")


def log_likelihood(histories, request, values):
    """With the model that it is of, since the fit settles the mean age and any knots beyond the data."""
    likelihood = likelihood_of(histories, request)
    points = likelihood.space.points(Model("Test", request.families, values))
    return likelihood.of_data(points)[0], likelihood.space.model(points)


@pytest.mark.parametrize(
    ("request_", "values"),
    [
        (REQUEST, STEADY),
        (FitRequest(), PEAKED | {"kappa": 2.2}),
        (FitRequest(sojourn="weibull", indolent=True), PEAKED | {"kappa": 0.7, "psi": 0.2}),
        (replace(REQUEST, onset="free"), STEADY | FREE),
    ],
)
def test_the_likelihood_matches_plain_quadrature(request_, values):
    everyone = simulated(3000)
    cases, well = (np.flatnonzero((everyone.endings == Ending.WELL) == each) for each in (False, True))
    histories = everyone.take(np.append(cases[:24], well[:16]))
    found, model = log_likelihood(histories, request_, values)
    assert {Ending.SCREEN_DETECTED, Ending.CLINICAL} < {*histories.endings}
    assert found == pytest.approx(
        scalar_log_likelihood(ScalarModel.of(model, tolerance=TIGHT), histories), abs=0.02
    )


def test_grouping_those_who_stayed_well_matches_taking_each_alone(monkeypatch):
    grouped, _ = log_likelihood(simulated(30_000), FitRequest(), PEAKED | {"kappa": 2})
    monkeypatch.setattr(term, "FEWEST_TO_GROUP", 10**9)
    assert grouped == pytest.approx(
        log_likelihood(simulated(30_000), FitRequest(), PEAKED | {"kappa": 2})[0], abs=0.1
    )


def test_simulated_people_with_uneven_visits_return_the_truth():
    result = fitted(simulated(30_000), REQUEST)
    for name, estimate in result.parameters.items():
        low, high = estimate.interval
        assert abs(estimate.estimate - STEADY[name]) < 0.75 * (high - low) < 0.7 * STEADY[name]
    assert result.check.p_value > 0.01
    for kind, ending in (("screen_detected", Ending.SCREEN_DETECTED), ("interval_cases", Ending.CLINICAL)):
        counts = [getattr(each, kind) for each in result.check.by_round]
        assert sum(each.observed for each in counts) == (result.table.endings == ending).sum()
        assert sum(each.predicted for each in counts) == pytest.approx(
            sum(each.observed for each in counts), rel=0.04
        )


def test_regular_histories_give_the_rounds_fit_up_to_what_the_times_of_diagnosis_add():
    rng = np.random.default_rng(3)
    entry = rng.choice([50.0, 60.0], 40_000)
    histories = simulate_histories(STEADY, entry[:, np.newaxis] + np.arange(4), entry + 4, rng, "exponential")
    trial = select_trial(histories, REQUEST)
    counts = (
        np.stack([trial.screened, trial.screen_detected, trial.interval_cases], axis=-1).astype(int).tolist()
    )
    rows = [RoundRow(age, n + 1, *counts[n][column]) for n in range(4) for column, age in enumerate((50, 60))]
    by_person, by_round = fit_rounds(histories, REQUEST), fit_rounds(RoundsTable(tuple(rows)), REQUEST)
    for name, estimate in by_round.parameters.items():
        width = np.ptp(estimate.interval)
        assert by_person.parameters[name].estimate == pytest.approx(estimate.estimate, abs=0.3 * width)
        assert np.ptp(by_person.parameters[name].interval) < 1.1 * width

    # With no clinical case there is no time of diagnosis, and the two likelihoods are one.
    others = histories.take(np.flatnonzero(histories.endings != Ending.CLINICAL))
    trial = select_trial(others, REQUEST)
    counts = np.stack([trial.screened, trial.screen_detected], axis=-1).astype(int).tolist()
    rows = [
        RoundRow(age, n + 1, *counts[n][column], 0) for n in range(4) for column, age in enumerate((50, 60))
    ]
    expected, _ = log_likelihood(RoundsTable(tuple(rows)), REQUEST, STEADY)
    assert log_likelihood(others, REQUEST, STEADY)[0] == pytest.approx(expected, abs=0.01)


def test_histories_with_no_end_are_followed_as_asked_or_warned_of():
    histories = Histories.of(
        [[50, 52], [60], []], [52, 61.5, 55], [Ending.OPEN, Ending.CLINICAL, Ending.SCREEN_DETECTED]
    )
    assert "gives no end of follow-up (1 here)" in select_trial(histories, REQUEST).warnings[0]
    followed = replace(histories, end_ages=np.array([54, 61.5, 55]), endings=np.array([0, 2, 1]))
    asked = replace(REQUEST, follow_up=24)
    assert log_likelihood(histories, asked, STEADY)[0] == log_likelihood(followed, REQUEST, STEADY)[0]
    assert not select_trial(histories, asked).warnings


def test_people_never_examined_are_a_control_arm():
    arrays = ([50, 50.5, 51], [0, 0, 0], [], [50, 52.25, 53], [1, 2, 0], [0, 1, 1])
    histories = Histories(*map(np.array, arrays), cohorts=("invited", "others"))
    trial = select_trial(histories, REQUEST)
    [control] = trial.backgrounds
    assert (trial.people, control.starts.tolist()) == (1, [50, 51, 52])
    assert (control.person_years.tolist(), control.cases.tolist()) == ([0.5, 2, 1.25], [0, 0, 1])


def test_a_fit_of_histories_reopens_and_its_report_holds_no_individual():
    result = fitted(simulated(30_000), REQUEST)
    reopened = fit_from_document(json.loads(json.dumps(fit_to_document(result), allow_nan=False)))
    assert reopened.table == result.table
    assert present_fit(reopened).tables() == present_fit(result).tables()
    assert present_fit(result).data == (result.model,)


def test_cancel_is_heard_while_the_histories_are_prepared():
    heard = []

    def cancel(done, doing):
        heard.append(doing)
        if len(heard) == 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        fit_rounds(simulated(3000), REQUEST, cancel)
    assert set(heard) == {"Preparing the fit"}


@pytest.mark.parametrize(("ages", "end"), [([52, 50], 53), ([50], 49), ([50], 121), ([np.nan], 60)])
def test_impossible_ages_are_refused(ages, end):
    with pytest.raises(InputError, match="in order"):
        Histories.of([ages], [end], [Ending.WELL])
