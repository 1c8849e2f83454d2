"""What the reports say, and the two commands."""

import pytest
from pytest import approx

from core.missed import (
    CountTable,
    Group,
    MissedRequest,
    TwoTestClass,
    TwoTestTable,
    estimate_missed,
    estimate_two_tests,
)
from core.presentation.missed import present_missed, present_two_tests
from resources import FOLDER
from tests.missed.published import CANCER, HIP, RETEST, SYDNEY, analyse

EXAMPLES = FOLDER / "examples"


def test_sydney_report_leads_with_cancer_its_range_and_its_two_charts():
    report = present_missed(estimate_missed(SYDNEY, MissedRequest(curves=("logit_normal",))))
    average = analyse(CANCER).focus
    assert report.headline == (
        f"About {average.headline:.0f} people in “cancer” were missed (plausible range "
        "{:.0f} to {:.0f}). The ratio regression gives 332.".format(*average.plausible)
    )
    assert "few cases are nearly undetectable" in report.proviso
    (ratio_plot, any_mixture, _), (forest_plot, estimates, *_) = (each.blocks for each in report.sections[:2])
    assert "nearly undetectable" in any_mixture.title
    assert {"All groups", "Regression", "Extended to zero", "Logit-normal"} < {
        s.name for s in ratio_plot.series
    }
    assert "Chao’s bound" in forest_plot.y.categories
    assert estimates.texts()[1][:3] == ["cancer", "Ratio regression", "332.06"]


def test_a_known_zero_is_validated():
    report = present_missed(estimate_missed(RETEST))
    assert report.headline.endswith("The ratio regression gives 21.")
    assert (report.key_figures[1].label, report.key_figures[1].value) == ("Truly missed", "25")
    assert report.sections[-1].blocks[0].texts()[1][1:4] == ["Ratio regression", "25", "21.15"]


@pytest.mark.parametrize(
    ("counts", "total", "warning"),
    [
        (CANCER, 5, "together they need at least"),
        (CANCER, 50, "so the answer is held at that"),
        ((46, 27, 26, 0, 0, 0), None, "took 6 tests, but nobody had more than 3 positive"),
        ((100, 5, 100, 5, 100, 5), None, "Even the best model fits “cases” badly"),
        ((40, 0, 0, 0, 0, 0), None, "no upper limit"),
        ((30, 10), None, "With 2 tests"),
    ],
)
def test_trouble_is_warned_of(counts, total, warning):
    assert any(warning in each for each in present_missed(analyse(counts, total)).warnings)


def test_counts_that_fit_well_raise_no_warning():
    assert present_missed(analyse(CANCER)).warnings == ()


def test_hip_headline_gives_both_models_and_does_not_choose():
    headline = present_two_tests(estimate_two_tests(HIP)).headline
    assert all(part in headline for part in ("“cancer”", "910", "1,456", "cannot choose"))


def test_hip_sensitivities_are_called_implausible_and_ordinary_ones_are_not():
    assert "only 2% to 4%, which is implausible" in present_two_tests(estimate_two_tests(HIP)).warnings[0]
    ordinary = TwoTestTable((TwoTestClass("cancer", 35, 25, 15), TwoTestClass("well", 25, 65, 110)), 725)
    assert present_two_tests(estimate_two_tests(ordinary)).warnings == ()


def test_a_lower_floor_says_how_many_more_could_be_missed():
    assert "only 1% of the time, as many as 736" in present_missed(analyse(CANCER, floor=0.01)).warnings[0]


def test_missed_command_gives_the_documented_keys(cli):
    output = cli("missed", EXAMPLES / "sydney.csv", "--json").json
    healthy, _, cancer = output["groups"]
    assert (output["tests"], cancer["name"], cancer["observed"], cancer["known_zero"]) == (
        6,
        "cancer",
        228,
        None,
    )
    assert cancer["estimates"]["ratio_regression"]["missed"] == approx(332.06, abs=0.005)
    assert len(cancer["estimates"]) == 9
    assert all(each["interval"][0] <= each["missed"] for each in cancer["estimates"].values())
    assert cancer["plausible_missed"] == cancer["estimates"]["average"]["interval"]
    assert (cancer["headline_method"], healthy["headline_method"]) == ("average", "remainder")
    runaway = healthy["estimates"]["beta_binomial"]
    assert (runaway["missed"], runaway["interval"][1]) == (None, None)
    assert "No finite estimate" in runaway["reason"]


def test_missed_command_passes_its_flags_on(cli):
    flags = "--bootstrap 0 --full-covariance --assumed-sensitivity 0.3 --beta-by-moments --curves log-linear"
    output = cli("missed", EXAMPLES / "sydney_retest.csv", "--json", *flags.split()).json
    (group,) = output["groups"]
    assert group["known_zero"] == 25
    assert group["estimates"]["ratio_regression"] == {"missed": approx(19.33, abs=0.005), "interval": None}
    assert group["implied_missed"] == approx(100 * 0.7**6 / (1 - 0.7**6))
    assert "beta_binomial_moments" in output["complete"][0]["fits"]


def test_two_tests_command_gives_the_documented_keys(cli):
    cancer = cli("two-tests", EXAMPLES / "hip_two_tests.csv", "--json").json["classes"][0]
    assert (cancer["name"], cancer["observed"]) == ("cancer", 55)
    assert cancer["alpha"]["cases"] == approx(964.7, abs=0.05)
    assert cancer["alpha"]["wald"] == approx([0.0027, 0.09276], abs=1e-5)
    assert 55 / 20211 < cancer["theta"]["interval"][0] < cancer["theta"]["prevalence"]
    assert cancer["difference"]["prevalence"] == approx(0.02703, abs=1e-5)


@pytest.mark.parametrize(("command", "file"), [("missed", "sydney.csv"), ("two-tests", "hip_two_tests.csv")])
def test_an_unknown_focus_lists_the_groups(cli, command, file):
    finished = cli(command, EXAMPLES / file, "--focus", "tumour")
    assert finished.code == 2
    assert "Choose one of" in finished.err


def test_an_upper_limit_that_is_only_the_known_total_is_said_to_be():
    table = CountTable((Group("cancer", (40, 0, 0, 0)),), all_negative=38_000)
    report = present_missed(estimate_missed(table, MissedRequest(bootstrap=0)))
    assert any("only from the number negative every time" in warning for warning in report.warnings)
