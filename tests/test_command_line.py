"""What every command shares."""

import pytest

from core.cli.names import COMMANDS
from resources import FOLDER
from tests.workbooks import all_cells

EXAMPLES = FOLDER / "examples"
MEN = ("minnesota-men", "--life-table", "us-2007", "--sex", "male")
RUNS = [
    ("missed", EXAMPLES / "golf_tees.csv"),
    ("two-tests", EXAMPLES / "hip_two_tests.csv"),
    ("protocols", "--sensitivity", 0.9, "--false-positive-rate", 0.1, "--prevalence", 0.01),
    (
        "fit",
        EXAMPLES / "cnbss2.csv",
        "--sensitivity",
        "constant",
        "--onset",
        "constant",
        "--sojourn",
        "exponential",
    ),
    ("lead-time", "minnesota-men", "--start", 50, "--horizon", 80, "--every", "6,12"),
    ("outcomes", *MEN, "--start", "40,50", "--every", "12,24"),
    ("schedules", *MEN, "--max-exams", 10),
    ("exam-ages", *MEN, "--exams", 2),
    ("history", *MEN, "--age", 60),
]


@pytest.mark.parametrize("arguments", RUNS, ids=lambda arguments: arguments[0])
def test_every_analysis_prints_json_with_warnings_and_exports_a_workbook(cli, tmp_path, arguments):
    finished = cli(*arguments, "--json", "--xlsx", tmp_path / "out.xlsx")
    assert all(warning in finished.err for warning in finished.json["warnings"])
    assert {"Seed", "Screenlens version", "Method"} <= {
        cell.value for cell in all_cells(tmp_path / "out.xlsx")
    }


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(cli, name):
    finished = cli(name, "--help")
    assert (finished.code, finished.out.split()[:3]) == (0, ["usage:", "screenlens", name])


@pytest.mark.parametrize(
    ("arguments", "place"),
    [
        (("missed", "nowhere.csv"), "nowhere.csv"),
        (
            ("protocols", "--sensitivity", 1.2, "--false-positive-rate", 0.1, "--prevalence", 0.01),
            "--sensitivity",
        ),
        (("outcomes", *MEN, "--start", "forty", "--every", 12), "--start"),
        (("missed", EXAMPLES / "golf_tees.csv", "--xlsx", "no/such/folder.xlsx"), "folder.xlsx"),
        (("report", EXAMPLES / "sydney.csv"), "sydney.csv"),
    ],
)
def test_bad_input_exits_2_with_one_message_that_names_the_place(cli, arguments, place):
    finished = cli(*arguments, "--json")
    assert (finished.code, finished.out, finished.err.count("\n")) == (2, "", 1)
    assert place in finished.err


def test_a_mistyped_command_lists_the_real_ones(cli):
    finished = cli("mised", "counts.csv")
    assert finished.code == 2
    assert "two-tests" in finished.err
