"""What R, text editors and spreadsheets leave in a file."""

import datetime
import re
import zipfile

import openpyxl
import pytest

from core.files import read_table
from tests.files.forms import as_text, with_part, write_ods_tables, write_workbook
from tests.files.reading import (
    EACH,
    FAULTS,
    LISTED,
    REGISTER,
    SHEET,
    found,
    life,
    notes,
    people,
    read,
    refusal,
)


@pytest.mark.parametrize(
    "text",
    [
        "status\t1\t2\t3\n1\thealthy\t120\t30\t8\n2\tcancer\t9\t7\t12",
        "Befund;1;2;3\n4;healthy;120;30;8\n7;cancer;9;7;12",
        "status 1 2 3\n1 healthy 120 30 8\n2 cancer 9 7 12",
        '"1","2","3"\n"healthy",120,30,8\n"cancer",9,7,12',
        "positives,healthy,cancer\n1,1,120,9\n2,2,30,7\n3,3,8,12",
    ],
)
def test_rs_row_names(text):
    assert found(text) == {"healthy": 158, "cancer": 28}


def test_thousands_in_every_row_are_not_row_names():
    assert "more cells" in refusal("positives,count\n1,1,123\n2,1,050", "counts")


def test_rows_of_descriptions_are_passed_over_in_any_table():
    german = ["Laufende Nummer", "Erste Probe", "Zweite Probe", "Dritte Probe", "Befund der Koloskopie"]
    header, *rows = people((0, 1))
    assert found([header, german, [f"import {c}x" for c in "abcde"], *rows]) == LISTED
    header, *rows = life("age", "male_qx", "female_qx")
    assert found([header, ["Täytetyt vuodet", "Miehet", "Naiset"], *rows]) == EACH
    assert found("status,1,2\nDiagnostic final,un test,deux tests\ncancer,9,7") == {"cancer": 16}
    rounds = (
        "entry_age,round,screened,screen_detected,interval_cases\nvek,kolo,pocet,nalezy,mezi\n55,1,900,9,2"
    )
    assert "description of the columns: row 2" in notes(rounds)
    events = "id,age,event\nWho it was,How old,What happened\n1,52,negative\n1,54,negative\n2,60,negative"
    assert len(read(events).table) == 2


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_a_quoted_cell_may_hold_lines_but_a_stray_quote_is_named(delimiter):
    rows = [[*row, "x"] for row in people()]
    rows[9][-1] = "LINE-1, PART, PART, PART\nLINE-2, PART, PART, PART, PART, PART\n\nTOWN".replace(
        ",", delimiter
    )
    assert found(as_text(rows, delimiter)) == LISTED
    lines = as_text([[*row, "x"] for row in people()], delimiter).splitlines()
    for strays in ([5], [5, 9], [38]):
        text = "\n".join(line[:-1] + '"' if n in strays else line for n, line in enumerate(lines))
        assert "does not close" in refusal(text)


@pytest.mark.parametrize(
    ("value", "style"), [(-1e15, "yyyy-mm-dd"), (1e300, "[h]:mm:ss"), (3e6, "dd.mm.yyyy"), (-4e9, "[h]:mm")]
)
def test_an_impossible_date_in_an_unused_column_stops_nothing(value, style, tmp_path, capfd):
    book = openpyxl.Workbook()
    for row in [[], *people()]:
        book.active.append(
            [None, *row, datetime.date(2020, 1, 1) if row and row[0] != "id" else "seen"] if row else []
        )
    book.active["G3"], book.active["G3"].number_format = value, style
    book.save(tmp_path / "a.xlsx")
    assert found(tmp_path / "a.xlsx") == LISTED and capfd.readouterr().err == ""


def test_a_panic_in_calamine_gives_the_result(monkeypatch):
    monkeypatch.setattr("core.files.sources.xlsx._VAST_NEGATIVE", re.compile(b"never"))
    groups = read_table(FAULTS / "odd_date.xlsx", "counts").table.groups
    assert {group.name: group.observed for group in groups} == REGISTER


def test_shapes_and_tables_anchored_to_a_cell_are_not_its_text(tmp_path):
    cell = "<table:table-cell><text:p>PERSON</text:p></table:table-cell>"
    inner = f"<table:table><table:table-row>{cell}</table:table-row></table:table>"
    box = f"<draw:frame><draw:text-box><text:p>PERSON-NAME</text:p></draw:text-box>{inner}</draw:frame>"
    rows = [["status", 1, 2], [f"can{box}cer", 9, 7]]
    cells = (
        "".join(f"<table:table-cell><text:p>{c}</text:p>{box}</table:table-cell>" for c in row)
        for row in rows
    )
    sheet = "".join(f"<table:table-row>{each}</table:table-row>" for each in cells)
    assert found(
        write_ods_tables(tmp_path / "a.ods", f'<table:table table:name="a">{sheet}</table:table>')
    ) == {"cancer": 16}


def test_a_wholly_encrypted_ods_says_so(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest><manifest:encryption-data/></manifest>")
        archive.writestr("encrypted-package", "x")
    assert "password" in refusal(tmp_path / "a.ods")


def test_a_formulas_zero_is_trusted_only_beside_real_results(tmp_path):
    def stored(*values):
        path = write_workbook(tmp_path / "a.xlsx", [["status", 1, 2, 3], ["cancer", "=A9", 7, "=B9"]])
        results = iter(values)
        return with_part(
            path, SHEET, lambda xml: re.sub(rb"<v ?/>|<v></v>", lambda _: b"<v>%d</v>" % next(results), xml)
        )

    assert "cell B2" in refusal(stored(0, 0))
    assert found(stored(9, 0)) == {"cancer": 16} and "cell D2" in notes(stored(9, 0))
