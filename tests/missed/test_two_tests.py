from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from core.missed import TwoTestClass, TwoTestRequest, TwoTestTable, estimate_two_tests
from core.presentation.missed import present_two_tests
from tests.missed.published import HIP
from tests.missed.soundness import COUNTS, check_numbers, check_report


def analyse(*rows, neither=None, **options):
    classes = tuple(TwoTestClass(f"class {place}", *row) for place, row in enumerate(rows))
    return estimate_two_tests(TwoTestTable(classes, neither), TwoTestRequest(**options))


def cases(result, model):
    return [each.estimates[model].cases.estimate for each in result.classes]


@pytest.fixture(scope="module")
def hip():
    return estimate_two_tests(HIP).focus


@pytest.mark.parametrize(
    ("model", "total", "percents"),
    [("alpha", 964.7, (4.773, 0.270, 9.276)), ("theta", 1511.1, (7.477, 2.777, 12.176))],
)
def test_hip_matches_chu_and_nie(hip, model, total, percents):
    estimate = hip.estimates[model]
    assert estimate.cases.estimate == approx(total, abs=0.05)
    assert 100 * np.array([estimate.prevalence.estimate, *estimate.wald]) == approx(percents, abs=6e-4)
    assert estimate.cases.interval[0] > 55


def test_hip_difference_matches_chu_and_nie(hip):
    gap = hip.difference
    assert 100 * np.array([gap.prevalence, *gap.wald]) == approx((2.703, 1.398, 4.009), abs=6e-4)
    assert gap.p_value < 0.001
    assert hip.estimates["independence"].cases.estimate == approx(105.4)


def test_accuracy_matches_the_completed_hip_table(hip):
    estimate = hip.estimates["alpha"]
    total = estimate.cases.estimate
    assert [each.estimate for each in estimate.sensitivities] == approx(np.array([34, 31, 55]) / total)
    assert [each.estimate for each in estimate.specificities] == approx(
        1 - np.array([157, 108, 252]) / (20211 - total)
    )


def test_the_dependence_curve_passes_through_each_model(hip):
    for point in hip.dependence:
        assert point.missed.estimate == approx(point.odds_ratio * 24 * 21 / 10)
    at_one = next(point.missed for point in hip.dependence if point.odds_ratio == 1)
    assert at_one.interval == approx(hip.estimates["independence"].missed.interval)
    assert hip.dependence[-1].odds_ratio > hip.estimates["theta"].odds_ratio


@pytest.mark.parametrize("added", [0, 1])
def test_three_classes_match_the_formulas_and_a_simulated_standard_error(added):
    cells, neither = np.array([[400, 300, 200], [150, 500, 350], [90, 900, 1200]]), 40000
    result = analyse(*cells.tolist(), neither=neither, stabilise=bool(added))
    counts = np.append(cells, neither)
    samples = np.random.default_rng(1).multinomial(counts.sum(), counts / counts.sum(), 20000)
    tables = np.vstack([counts, samples])
    both, first, second = tables[:, :-1].reshape(-1, 3, 3).T
    odds, margins = first * second / (both + added), (both + first) * (both + second) / (both + added)
    formulas = {
        "alpha": both + first + second + tables[:, -1] * odds / odds.sum(axis=0),
        "theta": counts.sum() * margins / margins.sum(axis=0),
        "independence": both + first + second + odds,
    }
    for model, totals in formulas.items():
        assert cases(result, model) == approx(totals[:, 0])
        errors = [np.ptp(each.estimates[model].wald) / (2 * 1.96) for each in result.classes]
        assert errors == approx(totals.std(axis=1) / counts.sum(), rel=0.04)


def test_a_zero_cell_adds_one_in_every_class_and_says_so():
    result = analyse((0, 6, 4), (9, 30, 20), neither=1000)
    assert cases(result, "alpha") == approx([10 + 1000 * 24 / 84, 59 + 1000 * 60 / 84])
    assert any("1 is added" in each for each in present_two_tests(result).warnings)


def test_theta_below_the_observed_is_held_there_with_a_warning():
    result = analyse((50, 1, 1), (1, 40, 40), neither=100)
    assert result.classes[0].estimates["theta"].formula_cases < 52
    assert cases(result, "theta") == approx([52, 181])
    assert any("below the 52 observed" in each for each in present_two_tests(result).warnings)


@pytest.mark.parametrize(
    ("rows", "neither", "reason"),
    [([(10, 24, 21), (13, 144, 95)], None, "needs the total"), ([(10, 24, 21)], 5000, "two or more classes")],
)
def test_independence_alone_is_left_without_a_total_or_a_second_class(rows, neither, reason):
    result = analyse(*rows, neither=neither, focus="class 0")
    assert list(result.focus.estimates) == ["independence"]
    assert cases(result, "independence")[0] == approx(105.4)
    assert reason in result.focus.failures["alpha"]
    assert "if the tests are independent" in present_two_tests(result).headline


def test_an_empty_class_leaves_the_others_alone():
    result = analyse((10, 24, 21), (0, 0, 0), (13, 144, 95), neither=19904)
    assert result.classes[0].estimates["alpha"].cases.estimate == approx(964.7, abs=0.05)
    assert not result.classes[1].estimates


def test_known_counts_supply_the_total_and_are_shown_beside_the_estimates():
    result = analyse((10, 24, 21, 900), (13, 144, 95, 19004))
    assert cases(result, "alpha")[0] == approx(964.7, abs=0.05)
    assert present_two_tests(result).sections[-1].title == "Validation"


def test_a_class_with_no_discordant_pair_still_has_an_interval():
    missed = analyse((5, 0, 4), (9, 30, 20), neither=1000).classes[0].estimates["alpha"].missed
    assert missed.estimate == 0
    assert missed.interval[1] > 10


@given(st.lists(st.tuples(COUNTS, COUNTS, COUNTS), min_size=1, max_size=3), st.none() | COUNTS, st.booleans())
def test_any_table_gives_an_answer_or_a_reason(rows, neither, stabilise):
    result = analyse(*rows, neither=neither, stabilise=stabilise)
    check_numbers(asdict(result))
    check_report(present_two_tests(result))
    for each in result.classes:
        assert len(each.estimates) + len(each.failures) == 3
        for estimate in each.estimates.values():
            assert estimate.cases.interval[0] >= each.observed
            assert neither is None or estimate.missed.interval[1] <= neither
            shares = [estimate.prevalence, *estimate.sensitivities, *(estimate.specificities or ())]
            for figure in filter(None, [estimate.cases, estimate.missed, *shares]):
                assert 0 <= figure.interval[0] <= figure.estimate <= figure.interval[1] < np.inf
    for model in ("alpha", "theta"):
        totals = [each.estimates[model].cases.estimate for each in result.classes if model in each.estimates]
        assert not totals or sum(totals) == approx(result.screened)


def test_an_impossible_theta_still_differs_from_alpha_by_chu_and_nies_formulas():
    cancer = analyse((50, 2, 3), (1, 400, 300), neither=200).classes[0]
    theta = 956 * (52 * 53 / 50) / (52 * 53 / 50 + 401 * 301)
    alpha = 55 + 200 * (6 / 50) / (6 / 50 + 400 * 300)
    assert cancer.estimates["theta"].cases.estimate == 55
    assert cancer.difference.prevalence == approx((theta - alpha) / 956)
    assert cancer.difference.p_value < 1e-6
