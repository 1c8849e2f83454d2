import math
from dataclasses import replace

import pytest

from core.errors import InputError
from core.natural_history.fitting import FitRequest, Prior, fit_rounds
from core.natural_history.fitting.selection import select_trial
from core.natural_history.rounds import RoundRow, RoundsTable, row_problems
from tests.fitting.trials import CNBSS, SIMPLE, SIMULATED

FIRST, SECOND = RoundRow(55, 1, 100, 3, 1), RoundRow(55, 2, 90, 2, 1)


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"screen_detected": 91}, "screen_detected", "more cases (92) than people screened (90)"),
        ({"interval_cases": 89}, "interval_cases", "more cases"),
        ({"screened": -1}, "screened", "whole number"),
        ({"interval_cases": 0.5}, "interval_cases", "whole number"),
        ({"round": 3}, "round", "Round 2 of entry age 55 is missing"),
        ({"round": 1}, "round", "appears twice"),
        ({"round": 0}, "round", "Number the rounds"),
        ({"interval_by_year": (1, 1)}, "interval_cases", "do not add up"),
        ({"entry_age": math.nan}, "entry_age", "Give an age"),
    ],
)
def test_an_impossible_row_is_named(changes, field, words):
    rows = (FIRST, replace(SECOND, **changes))
    [(index, named, message)] = row_problems(rows)
    assert (index, named) == (1, field)
    assert words in message
    with pytest.raises(InputError, match="Row 2"):
        RoundsTable(rows)


def test_rows_may_come_in_any_order():
    assert row_problems((SECOND, FIRST)) == []


def test_mean_age_is_that_of_the_people_in_round_one():
    table = RoundsTable((FIRST, SECOND, RoundRow(65, 1, 300, 3, 1)))
    assert select_trial(table, FitRequest()).mean_age == 62.5


def test_one_of_several_cohorts_must_be_chosen_or_all_pooled():
    with pytest.raises(InputError, match="“men”, “women”") as raised:
        select_trial(SIMULATED, FitRequest())
    assert raised.value.field == "cohort"
    assert select_trial(SIMULATED, FitRequest(cohort="Women")).screened[0].sum() == 8_000
    assert select_trial(SIMULATED, FitRequest(pool_cohorts=True)).screened[0].sum() == 15_500


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"method": "guess"}, "method"),
        ({"sojourn": "gamma"}, "sojourn"),
        ({"every": 0}, "every"),
        ({"every": 200}, "every"),
        ({"follow_up": 0}, "follow_up"),
        ({"w_max": math.nan}, "w_max"),
        ({"onset_from": 55}, "onset_from"),
        ({"cohort": "men"}, "cohort"),
        ({"seed": -1}, "seed"),
        ({"priors": (Prior("b0", 0.9, 0.5),)}, "priors"),
        ({"priors": (Prior("b0", 50, 95),)}, "priors"),
        ({"priors": (Prior("beta", 0.5, 0.9),)}, "priors"),
        ({"priors": (Prior("rho", 1, 2), Prior("rho", 1, 3))}, "priors"),
    ],
)
def test_an_unusable_option_names_its_field(changes, field):
    with pytest.raises(InputError) as raised:
        fit_rounds(CNBSS, replace(SIMPLE, **changes))
    assert raised.value.field == field
