"""The authority is a table worked out separately on a fine grid, and confirmed by 12 million lives."""

import pytest

from tests.programme.programmes import MINNESOTA

SCHEDULE = ("--start", 50, "--stop", 74, "--every", 24)
B = "--test-sensitivity 0.74 --precursor-share 0.9 --precursor-years 8,12 --precursor-sensitivity 0.22,0.07"
FLAGS = ("", B, f"{B} --never-attend 0.25 --attendance 0.8")
PER_1000 = {
    "deaths_unscreened": (17.078, 17.078, 17.078),
    "deaths_averted": (2.383, 7.882, 5.167),
    "life_years_gained": (42.161, 117.480, 76.576),
    "discounted_life_years": (15.318, 40.434, 26.273),
    "cases_prevented": (0, 17.560, 11.422),
    "overdiagnosis": (0.543, 0.241, 0.175),
    "exams": (10875.9, 10935.8, 6556.5),
}


@pytest.mark.parametrize("column", range(3), ids=["the preset alone", "precursors", "and attendance"])
def test_the_table_reproduces_to_a_thousandth_or_its_rounding(cli, column):
    (found,) = cli("benefits", *MINNESOTA, *SCHEDULE, *FLAGS[column].split(), "--json").json["strategies"]
    found["discounted_life_years"] = found["discounted"]["life_years_gained"]
    expected = {name: row[column] for name, row in PER_1000.items()}
    assert {name: 1000 * found[name] for name in PER_1000} == pytest.approx(expected, rel=1e-3, abs=5e-4)
