"""Böhning's Sydney figures, recomputed from the data where the paper has a misprint."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.stats import binom

from core.missed import MissedRequest, estimate_missed
from core.missed.likelihood import binomial_table
from tests.missed.published import CANCER, GOLF_TEES, RETEST, SYDNEY, analyse


@pytest.fixture(scope="module")
def sydney():
    return estimate_missed(SYDNEY, MissedRequest(beta_by_moments=True, lead="regression"))


@pytest.fixture(scope="module")
def with_covariance():
    return estimate_missed(SYDNEY, MissedRequest(full_covariance=True, bootstrap=0))


@pytest.mark.parametrize(
    ("place", "alpha", "beta", "missed"),
    [
        (0, -4.44411, 2.96283, [15932.41, 15765.21, 1990.42, 16923.09]),
        (1, -4.41502, 3.25407, [10638.61, 10025.71, 1013.58, 12186.33]),
        (2, -3.76842, 3.18406, [332.06, 306.08, 32.65, 336.96]),
    ],
)
def test_regression_and_chao_match_bohning_table_3(sydney, with_covariance, place, alpha, beta, missed):
    group = sydney.groups[place]
    assert group.fits["ratio_regression"].parameters == approx({"α": alpha, "β": beta}, abs=5e-6)
    found = [group.estimates[key].missed for key in ("ratio_regression", "ratio_regression_ht", "chao")]
    found.append(with_covariance.groups[place].estimates["ratio_regression"].missed)
    assert found == approx(missed, abs=0.005)


def test_retest_matches_bohning_section_4_with_its_zero_count_hidden():
    group = estimate_missed(RETEST).focus
    assert group.fits["ratio_regression"].parameters == approx({"α": -2.76379, "β": 2.56430}, abs=5e-6)
    found = [group.estimates[key].missed for key in ("ratio_regression", "ratio_regression_ht", "chao")]
    assert found == approx([21.15, 21.43, 2.22], abs=0.005)
    assert group.range_holds_known_zero
    assert group.plausible == analyse(group.counts).focus.plausible
    with_covariance = analyse(group.counts, full_covariance=True).focus
    assert with_covariance.estimates["ratio_regression"].missed == approx(19.33, abs=0.005)


@pytest.mark.parametrize(
    ("method", "chi_square", "zero_count"),
    [
        ("binomial", approx(8.5e9, rel=0.01), 44236.6),
        ("beta_binomial", approx(364.2, abs=0.05), 46566.0),
        ("mixture", approx(1035.0, abs=0.05), 46531.6),
        ("zero_class", approx(97.3, abs=0.05), 46553.0),
        ("ratio_regression", approx(96.37, abs=0.005), 46418.7),
    ],
)
def test_complete_fits_match_bohning_table_2_recomputed(sydney, method, chi_square, zero_count):
    fit = sydney.pooled.fits[method]
    assert fit.chi_square == chi_square
    assert fit.expected[0] == approx(zero_count, abs=0.05)


def test_other_complete_fits_match_bohning_table_2_recomputed(sydney, with_covariance):
    assert sydney.pooled.fits["beta_binomial_moments"].chi_square == approx(398.4, abs=0.05)
    regression = sydney.pooled.fits["ratio_regression"]
    assert regression.expected == approx([46418.7, 1968.5, 443.1, 235.7, 202.8, 211.2, 178.9], abs=0.05)
    assert (regression.degrees_of_freedom, regression.poor) == (4, True)
    full = with_covariance.pooled.fits["ratio_regression"]
    assert (full.chi_square, full.expected[0]) == (approx(51.99, abs=0.005), approx(46502.4, abs=0.05))


def test_truncated_models_match_the_recomputed_sydney_cancer_figures(sydney):
    expected = {"binomial": 0.72, "mixture": 19.63, "logit_normal": 81.14}
    expected |= {"beta_binomial": 96.86, "log_linear": 354.24}
    assert {key: sydney.focus.estimates[key].missed for key in expected} == approx(expected, abs=0.005)
    supported = sydney.focus.verdict.supported
    assert set(supported) == {"logit_normal", "beta_binomial", "log_linear"}
    assert np.ptp([sydney.focus.fits[key].aic for key in supported]) < 1


def test_sydney_cancer_limits_match_the_coarse_grid_prototype(sydney):
    upper = {limit.floor: limit.upper for limit in sydney.focus.any_mixture.limits}
    assert [upper[floor] for floor in (0.10, 0.05, 0.02, 0.01)] == approx([88, 166, 377, 709], rel=0.1)
    assert sydney.focus.headline == approx(332.06, abs=0.005)


def test_derived_figures_match_bohning_table_3_recomputed(sydney):
    assert sydney.focus.kit_sensitivity.estimate == approx(0.407, abs=5e-4)
    assert sydney.focus.prevalence.estimate == approx(560.06 / 49659, rel=1e-4)
    assert sydney.group_sum.by_method["ratio_regression"] == approx(26903, abs=0.5)
    assert sydney.group_sum.consistent


@pytest.mark.parametrize(("sensitivity", "total"), [(0.3, 258), (0.1, 487)])
def test_assumed_sensitivity_gives_bohnings_258_to_487_as_totals(sensitivity, total):
    assert 228 + analyse(CANCER, assumed_sensitivity=sensitivity).focus.implied_missed == approx(
        total, abs=0.5
    )


def test_lloyd_and_frommers_268_lost_scale_the_counts(sydney):
    result = estimate_missed(SYDNEY, MissedRequest(lost=268, lead="regression"))
    scale = 3374 / 3106
    assert result.screened == 49927
    assert (result.focus.observed, result.focus.found) == (228, approx(228 * scale))
    assert result.focus.headline == approx(sydney.focus.headline * scale)
    assert result.focus.plausible == approx([end * scale for end in sydney.focus.plausible])
    assert result.focus.kit_sensitivity.estimate == approx(sydney.focus.kit_sensitivity.estimate)


def test_borchers_golf_tees_mislead_the_regression_but_not_the_range():
    group = analyse(GOLF_TEES).focus
    assert group.observed + group.estimates["ratio_regression"].missed == approx(349.5, abs=0.05)
    assert group.plausible[0] < 250 - group.observed < group.plausible[1]


def test_links_two_mixtures_share_their_truncated_counts_and_both_lie_in_the_range():
    uniform = np.array([quad(lambda p, x=x: binom.pmf(x, 4, p), 0.026, 0.8)[0] / 0.774 for x in range(5)])
    two_points = np.array([0.576421, 0.423579]) @ binomial_table(np.array([0.286245, 0.676474]), 4)
    assert (uniform[0], two_points[0]) == approx((0.226, 0.154), abs=1e-3)
    shared = [0.3296, 0.3146, 0.2463, 0.1095]
    low, high = analyse([round(1000 * share) for share in shared]).focus.plausible
    for mixture, total in ((uniform, 129), (two_points, 118)):
        assert mixture[1:] / (1 - mixture[0]) == approx(shared, abs=1e-4)
        assert 100 / (1 - mixture[0]) == approx(total, abs=0.5)
        assert low < 1000 * mixture[0] / (1 - mixture[0]) < high
