"""The small invented files of tests/data/faults, each of which is easy to misread."""

import re

import pytest

from tests.files.reading import EACH, EITHER, FAULTS, REGISTER, found, notes, read


@pytest.mark.parametrize(
    ("name", "expected", "noted"),
    [
        ("qx_qy.csv", EACH, ""),
        ("status_1_0.csv", {"1": 99, "0": 1490}, ""),
        ("disease_yes_no.csv", {"yes": 20, "no": 28}, ""),
        ("krebs_gesund.csv", {"Krebs": 99, "gesund": 1490}, ""),
        ("cancer_excluded.csv", {"cancer": 99, "cancer excluded": 1490}, ""),
        ("column_n.csv", {"others": 158, "cancers": 28}, "--choose column-B=group"),
        ("column_screened.csv", {"others": 158, "cancer": 28}, "--choose column-B=group"),
        ("free_text_status.csv", {"cancer": 18, "healthy": 28}, "cells E4 and E7"),
        ("status_99.csv", {"cancer": 18, "healthy": 24}, "--choose cell-E8"),
        ("text_box.ods", REGISTER, ""),
        ("year_sheet_dropped.xlsx", {"male": 80.61, "female": 85.38}, "2022"),
        ("rounded_qx.csv", EITHER, "--choose function=qx"),
        ("projected_year.csv", EITHER, "--year"),
        ("one_jahr.csv", EITHER, ""),
        ("geschlecht.csv", EACH, ""),
        ("folded_life_table.csv", EITHER, ""),
        ("Appendix F.csv", EITHER, "--choose file-appendix-f"),
        ("total_colectomy.csv", {"cancer": 228, "Total colectomy": 1210}, ""),
        ("patterns_with_count.csv", {"cases": 151}, "column D"),
        ("r_row_names.csv", {"healthy": 158, "cancer": 28}, "row name"),
        ("description_row.csv", {"cancer": 20, "healthy": 28}, "description of the columns: row 2"),
        ("three_line_cell.csv", REGISTER, ""),
        ("odd_date.ods", REGISTER, ""),
        ("odd_date.xlsx", REGISTER, ""),
        ("odd_duration.xlsx", REGISTER, ""),
    ],
)
def test_a_file_gives_its_right_result(name, expected, noted, capfd):
    assert found(name) == expected and noted in notes(name)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("uncalculated_formula.xlsx", "cell C3: .* recalculate"),
        ("results_1_2.csv", r"--choose positive=1 or 2"),
        ("password.ods", "password"),
        ("password.xls", "password"),
    ],
)
def test_a_file_stops_the_command_with_its_cause(name, cause, cli):
    finished = cli("missed", FAULTS / name)
    assert finished.code == 2 and re.search(cause, finished.err)


def test_the_flag_that_a_message_names_answers_it(cli):
    flags = ("--choose", "positive=1", "--bootstrap", 0, "--json")
    groups = cli("missed", FAULTS / "results_1_2.csv", *flags).json["groups"]
    assert {group["name"]: group["observed"] for group in groups} == {"cancer": 20, "healthy": 28}


def test_totals_and_patterns_give_every_count():
    assert read("column_screened.csv").table.all_negative == 4500
    assert read("patterns_with_count.csv").table.groups[0].counts == (113, 32, 6)
