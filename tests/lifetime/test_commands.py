import openpyxl
import pytest

from core.files import save_model
from tests.lifetime.models import DATA, MALE, simulated_posterior

MEN = ("minnesota-men", "--life-table", "us-2007", "--sex", "male")


@pytest.fixture
def draws(tmp_path):
    save_model(simulated_posterior(40), tmp_path / "draws.csv")
    return tmp_path / "draws.csv"


def test_outcomes_match_the_reference_values(cli):
    found = cli("outcomes", *MEN, "--start", "40,50", "--every", "12,24", "--json").json
    first = found["schedules"][0]
    assert found["life_expectancy"] == pytest.approx(75.38, abs=0.005)
    assert [(each["start"], each["every_months"]) for each in found["schedules"]] == [
        (40, 12),
        (40, 24),
        (50, 12),
        (50, 24),
    ]
    assert (first["stop"], first["intervals"]) == (None, None)
    assert first["overdiagnosis"] == pytest.approx(0.0019298617, rel=1e-6)
    assert found["schedules"][2]["no_early_detection"] == pytest.approx(0.0074920128, rel=1e-6)
    assert "calibration" in found["warnings"][0]


def test_outcomes_of_a_file_of_draws_have_intervals(cli, draws):
    first = cli("outcomes", draws, *MEN[1:], "--start", 60, "--every", 24, "--stop", 74, "--json").json[
        "schedules"
    ][0]
    low, high = first["intervals"]["overdiagnosis"]
    assert low < first["overdiagnosis"] < high
    assert first["stop"] == 74


def test_women_stand_beside_men(cli):
    found = cli("outcomes", *MEN, "--beside", "minnesota-women", "--start", 40, "--every", 12, "--json").json
    assert found["beside"]["schedules"][0]["true_early_detection"] == pytest.approx(0.038292684, rel=1e-6)


def test_the_year_picked_by_default_is_a_warning(cli, tmp_path):
    rows = [f"{year},{age},{qx}" for year in (2010, 2020) for age, qx in enumerate(MALE.qx)]
    (tmp_path / "years.csv").write_text("\n".join(["year,age,male_qx", *rows]))
    found = cli("outcomes", MEN[0], "--life-table", tmp_path / "years.csv", "--start", 60, "--json").json
    assert any("2020" in each for each in found["warnings"])


def test_outcomes_export_real_numbers(cli, tmp_path):
    assert cli("outcomes", *MEN, "--start", 40, "--every", 12, "--xlsx", tmp_path / "out.xlsx").code == 0
    values = [
        cell
        for sheet in openpyxl.load_workbook(tmp_path / "out.xlsx")
        for row in sheet.values
        for cell in row
    ]
    assert any(each == pytest.approx(33.967084, rel=1e-6) for each in values if isinstance(each, float))


def test_lead_time_matches_the_reference_values(cli):
    found = cli(
        "lead-time", DATA / "heavy_tail.csv", "--start", 50, "--horizon", 80, "--every", "6,12", "--json"
    ).json
    expected = {
        "start": 50,
        "every_months": 12,
        "p_no_early_detection": 0.61941242,
        "mean": 1.0211064,
        "sd": 2.6479097,
        "mode": 0,
    }
    assert {key: found["schedules"][1][key] for key in expected} == pytest.approx(expected, rel=1e-6)


def test_the_best_schedule_reads_the_same_through_outcomes(cli):
    found = cli("schedules", *MEN, "--max-exams", 12, "--json").json
    best = found["best"]
    assert best == [each for each in found["frontier"] if each["exams"] <= 12][-1]
    flags = (
        "--start",
        best["start"],
        "--every",
        best["every_months"],
        "--stop",
        best["stop"],
        "--cohort-age",
        40,
    )
    again = cli("outcomes", *MEN, *flags, "--json").json["schedules"][0]
    for key in ("exams", "true_early_detection", "overdiagnosis"):
        assert again[key] == pytest.approx(best[key], rel=1e-7)


def test_without_a_limit_there_is_no_best_but_a_better(cli, draws):
    current = ("--current-start", 45, "--current-stop", 65, "--current-every", 24)
    found = cli("schedules", draws, *MEN[1:], *current, "--every-from", 24, "--every-step", 12, "--json").json
    low, high = found["better"]["change"]["intervals"]["true_early_detection"]
    assert found["best"] is None
    assert low < found["better"]["true_early_detection"] - found["current"]["true_early_detection"] < high


def test_exam_ages_are_placed_and_compared(cli):
    found = cli("exam-ages", *MEN, "--exams", 3, "--ages", "50,60,70", "--json").json
    assert found["best"]["ages"] == [62, 67, 72]
    assert found["gain_over_given"] == pytest.approx(
        found["best"]["true_early_detection"] - found["given"]["true_early_detection"]
    )
    assert cli("exam-ages", *MEN, "--ages", "50,60", "--json").json["best"] is None


def test_history_gives_both_due_times(cli, draws):
    found = cli(
        "history", draws, *MEN[1:], "--age", 61, "--past-exams", "58,60", "--risk-limit", 0.9, "--json"
    ).json
    assert found["preclinical_now"] < found["preclinical_if_never_screened"]
    assert (found["due"]["risk"]["years"], found["due"]["risk"]["years_interval"]) == (None, [None, None])
    assert found["due"]["share"]["share"] == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("outcomes", *MEN[:3]), "--sex male"),
        (("outcomes", *MEN, "--start", 50, "--stop", 45), "--stop"),
        (("lead-time", MEN[0], "--every", 0), "--every"),
        (("schedules", *MEN, "--current-start", 50), "--current-every"),
        (("exam-ages", *MEN), "--ages"),
        (("history", *MEN, "--age", 50, "--past-exams", 52), "--past-exams"),
    ],
)
def test_bad_input_exits_2_and_names_the_flag(cli, arguments, message):
    finished = cli(*arguments, "--json")
    assert (finished.code, finished.out) == (2, "")
    assert message in finished.err
