"""Degenerate tables give a result or a reason, never a confident number from nothing."""

import math
from dataclasses import replace

import pytest

from core.errors import Cancelled, InputError
from core.natural_history.fitting import RoundRow, RoundsTable, fit_rounds
from core.natural_history.fitting.request import METHODS
from core.presentation.fitting import present_fit
from tests.fitting.trials import CNBSS, DEFAULT, SIMPLE, changed, fitted

THIN = {
    "no interval cases": changed(CNBSS, interval_cases=0),
    "no screen-detected cases": changed(CNBSS, screen_detected=0),
    "one round": RoundsTable(CNBSS.rows[:1]),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("lack", THIN)
def test_what_a_table_lacks_is_in_the_headline_and_travels_with_the_model(lack, method):
    result = fitted(THIN[lack], replace(SIMPLE, method=method))
    assert any(lack in caveat for caveat in result.model.caveats)
    assert present_fit(result).headline.startswith(f"With {lack}")


def test_one_round_of_one_age_has_no_best_estimate():
    result = fitted(THIN["one round"], SIMPLE)
    assert all(
        each.estimate is None and each.reason
        for each in (*result.parameters.values(), *result.summaries.values())
    )
    assert result.check.p_value is None


@pytest.mark.parametrize("method", METHODS)
def test_no_cases_at_all_gives_a_reason(method):
    with pytest.raises(InputError, match="no cases"):
        fit_rounds(changed(CNBSS, screen_detected=0, interval_cases=0), replace(DEFAULT, method=method))


def test_one_person_with_no_follow_up_identifies_nothing():
    result = fit_rounds(RoundsTable((RoundRow(60, 1, 1, 1, 0),)), replace(SIMPLE, follow_up=0))
    assert "only 1 case" in " ".join(result.warnings)
    assert result.summaries["median_sojourn"].estimate is None


def test_rounds_that_grow_are_questioned():
    table = RoundsTable((*CNBSS.rows[:4], replace(CNBSS.rows[4], screened=18_000, screen_detected=52)))
    assert "more people than the round before" in fit_rounds(table, SIMPLE).warnings[-1]


@pytest.mark.parametrize("method", METHODS)
def test_progress_only_rises_and_cancel_stops_the_fit(method):
    shares = []

    def watch(done, doing):
        shares.append(done)
        if doing == "Comparing families":
            raise Cancelled

    with pytest.raises(Cancelled):
        fit_rounds(CNBSS, replace(SIMPLE, method=method, compare_families=True), watch)
    assert shares == sorted(shares)
    assert len(set(shares)) > 50
    assert 0.5 < shares[-1] < 1


def test_no_model_beats_the_saturated_likelihood():
    """Absurd parameters once made the chances of a round sum to 2."""
    rows = tuple(RoundRow(age, number, 5000, 0, 7) for age in (52, 60, 68) for number in (1, 2, 3))
    saturated = 9 * (7 * math.log(7 / 5000) + 4993 * math.log(4993 / 5000))
    result = fit_rounds(RoundsTable(rows), replace(DEFAULT, method="mle", compare_families=False))
    assert saturated - 1 < result.log_likelihood <= saturated + 1e-6


def test_one_case_gives_no_estimate_of_sensitivity():
    rows = (RoundRow(55, 1, 300, 1, 0), RoundRow(55, 2, 290, 0, 0))
    assert fit_rounds(RoundsTable(rows), SIMPLE).summaries["sensitivity_at_mean_age"].estimate is None
