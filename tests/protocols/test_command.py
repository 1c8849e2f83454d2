import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SYDNEY = ROOT / "resources" / "examples" / "sydney.csv"
GUAIAC = ("--sensitivity", 0.916667, "--false-positive-rate", 0.365079, "--prevalence", 0.0072)


def by_rule(output):
    return {(each["tests"], each["threshold"], each["repeat"]): each for each in output["protocols"]}


def test_json_matches_cornell_table_4(cli):
    output = cli("protocols", *GUAIAC, "--json").json
    rules = by_rule(output)
    assert len(rules) == 72 and output["warnings"] == []
    assert [round(rules[8, 5, repeat]["cost_per_case"]) for repeat in (False, True)] == [3351, 1996]
    figures = [rules[6, 4, True][key] for key in ("sensitivity", "specificity", "ppv", "npv")]
    assert figures == pytest.approx([0.981, 0.982, 0.282, 0.9999], abs=5e-4)
    assert not any(each["extrapolated"] for each in rules.values())


def test_costs_and_early_stopping_reach_the_result(cli):
    flags = ("--max-tests", 2, "--overhead", 0, "--test-cost", 5, "--follow-up-cost", 0, "--no-repeats")
    test = ("--sensitivity", 1, "--false-positive-rate", 0, "--prevalence", 0.5)
    in_full = by_rule(cli("protocols", *test, *flags, "--json").json)
    stopped = by_rule(cli("protocols", *test, *flags, "--early-stopping", "--json").json)
    assert len(in_full) == 3
    assert (in_full[2, 1, False]["cost_per_case"], stopped[2, 1, False]["cost_per_case"]) == (20, 15)


def test_a_rule_that_finds_nothing_has_null_figures(cli):
    output = cli(
        "protocols", "--sensitivity", 0, "--false-positive-rate", 0, "--prevalence", 0.1, "--json"
    ).json
    first = output["protocols"][0]
    assert (output["recommended"], first["cost_per_case"], first["ppv"]) == (None, None, None)


def test_limits_that_cannot_be_met_give_remedies(cli):
    output = cli("protocols", *GUAIAC, "--min-sensitivity", 0.99, "--follow-up-capacity", 100, "--json").json
    assert output["recommended"] is None
    assert [list(each["limits"]) for each in output["remedies"]] == [
        ["min_sensitivity"],
        ["follow_up_capacity"],
    ]


def test_a_range_reaches_the_tornado(cli):
    output = cli("protocols", *GUAIAC, "--uncertainty", 0, "--range", "test-cost=0.5,4", "--json").json
    assert [(each["input"], each["range"]) for each in output["tornado"]] == [("test_cost", [0.5, 4])]


def test_from_counts_matches_the_recomputed_thinning_table(cli):
    rules = by_rule(
        cli("protocols", "--from", SYDNEY, "--diseased", "cancer", "--lead", "regression", "--json").json
    )
    kit = rules[6, 1, False]
    assert (kit["sensitivity"], kit["if_independent"]["sensitivity"]) == pytest.approx(
        (0.4071, 0.8249), abs=5e-5
    )
    assert [rules[key]["extrapolated"] for key in ((6, 1, False), (7, 1, False), (6, 1, True))] == [
        False,
        True,
        True,
    ]


def test_the_manuals_commands_run(cli, monkeypatch):
    monkeypatch.chdir(SYDNEY.parent)
    page = (ROOT / "docs" / "methods-protocols.md").read_text(encoding="utf-8")
    commands = [line for line in page.splitlines() if line.startswith("    screenlens ")]
    assert commands
    for command in commands:
        finished = cli(*shlex.split(command)[1:])
        assert finished.code == 0 and "The rule “" in finished.out


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (GUAIAC[:4], "--prevalence"),
        ((*GUAIAC[:5], 7.2), "--prevalence"),
        ((*GUAIAC, "--from", SYDNEY), "Leave out --sensitivity"),
        ((*GUAIAC, "--diseased", "cancer"), "--from"),
        ((*GUAIAC, "--range", "prevalence"), "--range"),
        ((*GUAIAC, "--rule", "all of them"), "--rule"),
        (("--from", SYDNEY, "--diseased", "tumour"), "healthy, polyps, cancer"),
    ],
)
def test_bad_input_exits_2_with_one_message(cli, arguments, says):
    finished = cli("protocols", *arguments)
    assert (finished.code, finished.out, finished.err.count("\n")) == (2, "", 1)
    assert says in finished.err
