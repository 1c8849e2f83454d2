"""Which groups have the disease, and a table that adds up."""

import pytest
from pytest import approx

from core.missed import CountTable, Group, MissedRequest, estimate_missed
from core.presentation.missed import present_missed
from core.project.state import Project
from core.protocols import ProtocolRequest, protocols_from_counts
from resources import FOLDER
from tests.missed.published import CANCER, SYDNEY, analyse

ILL, WELL = (46, 27, 26), (1123, 264, 103)


def sydney(**options):
    return estimate_missed(SYDNEY, MissedRequest(bootstrap=0, **options))


@pytest.mark.parametrize(
    ("ill", "well", "assumed"),
    [
        ("cancer", "no cancer", False),
        ("Cancer", "NoCancer", False),
        ("CRC", "polyps", False),
        ("cancer", "pre-cancerous", False),
        ("advanced adenoma", "normal", False),
        ("Diseased", "Not diseased", False),
        ("true positive", "false positive", False),
        ("1", "0", False),
        ("Yes", "No", False),
        ("TRUE", "FALSE", False),
        ("Krebs", "gesund", True),
        ("cancer", "cancer excluded", True),
        ("cancer", "pas de cancer", True),
        ("ja", "nein", True),
        ("2", "1", True),
        ("癌", "健康", True),
    ],
)
def test_the_disease_is_found_in_either_order_and_a_guess_is_said(ill, well, assumed):
    groups = Group(ill, ILL), Group(well, WELL)
    for table in (CountTable(groups), CountTable(groups[::-1])):
        assert (table.diseased().names, table.diseased().assumed) == ((ill,), assumed)
        assert not table.diseased([well]).assumed


def test_a_name_that_the_counts_belie_is_only_assumed():
    assert CountTable((Group("tumeur", ILL), Group("sans cancer", WELL))).diseased().assumed


@pytest.mark.parametrize(
    ("text", "focus", "said"),
    [
        ("status,1,2,3\n1,46,27,26\n0,1123,264,103\n", "1", False),
        ("Befund;1;2;3\nKrebs;46;27;26\ngesund;1123;264;103\n", "Krebs", True),
        ("status,1,2,3\ncancer,46,27,26\ncancer excluded,1123,264,103\n", "cancer", True),
        ("id,test 1,test 2,disease\n1,0,0,\n2,1,1,yes\n3,1,0,yes\n4,1,0,no\n5,0,1,no\n", "yes", False),
    ],
)
def test_the_command_says_what_it_assumed_and_names_the_flag(cli, tmp_path, text, focus, said):
    (tmp_path / "a.csv").write_text(text)
    output = cli("missed", tmp_path / "a.csv", "--bootstrap", "0", "--json").json
    assert (output["focus"], output["diseased"]) == (focus, [focus])
    assert any("was assumed" in each and "--diseased" in each for each in output["warnings"]) == said


@pytest.mark.parametrize(
    "options", [{}, {"diseased": ("cancer", "polyps")}, {"lost": 268, "lead": "regression"}]
)
def test_prevalences_sum_to_one_and_the_healthy_take_the_rest(options):
    result = sydney(**options)
    assert sum(group.prevalence.estimate for group in result.groups) == approx(1)
    assert sum(group.headline for group in result.groups) == approx(46553)
    assert [group.verdict.lead == "remainder" for group in result.groups] == [True, False, False]
    assert result.focus.name == "cancer"


def test_only_the_diseased_are_called_missed():
    table = present_missed(sydney()).tables()[0]
    assert ["missed" in " ".join(row) for row in table.texts()] == [False, False, True]
    assert not any("issed" in label for label in table.labels())


def test_people_whom_no_group_takes_get_a_row():
    table = present_missed(analyse(CANCER, all_negative=5000)).tables()[0]
    assert table.rows[-1][0] == "Everyone else"
    assert sum(row[-1] for row in table.rows) == approx(1)


def test_diseased_groups_that_want_more_than_the_total_share_it():
    table = CountTable((Group("a", CANCER), Group("b", CANCER), Group("well", (900, 90, 9, 1, 0, 0))), 100)
    result = estimate_missed(table, MissedRequest(bootstrap=0, diseased=("a", "b")))
    assert [group.headline for group in result.groups] == approx([50, 50, 0])


def test_protocols_use_the_same_choice_and_the_same_estimate(cli):
    missed = sydney(diseased=("polyps", "cancer"))
    counts = protocols_from_counts(missed, ProtocolRequest(uncertainty=False)).counts
    assert counts.diseased == ("polyps", "cancer")
    assert counts.missed.value == approx(sum(group.headline for group in missed.cases))
    output = cli("missed", FOLDER / "examples/sydney.csv", "--diseased", "polyps,cancer", "--json").json
    assert output["groups"][1]["headline_missed"] == approx(missed.groups[1].headline)


@pytest.mark.parametrize("key", ["missed", "protocols"])
def test_a_project_has_one_choice(key):
    settings = Project().with_options(key, diseased=("polyps",)).settings
    assert settings.missed.diseased == settings.protocols.diseased == ("polyps",)
