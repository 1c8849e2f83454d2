"""Invented files that were once misread or refused, and others of each kind in other words and layouts."""

import datetime
import re
import zipfile
from functools import cache
from pathlib import Path

import openpyxl
import pytest

from core.errors import InputError
from core.files import ReadOptions, read_table
from core.files.canonical import table_rows
from core.files.life.completion import remaining_years
from core.files.options import Cells, PastedText
from core.files.preview import preview
from tests.files.forms import as_text, transposed, with_part, write_ods_tables, write_text, write_workbook

FAULTS = Path(__file__).parents[1] / "data" / "faults"
SHEET = "xl/worksheets/sheet1.xml"
MEN = [float(line.split(";")[1]) for line in (FAULTS / "qx_qy.csv").read_text().splitlines()[1:]][:101]
WOMEN = [round(0.65 * qx, 6) for qx in MEN]
EITHER, EACH = {"both": 78.11}, {"male": 78.11, "female": 82.91}
REGISTER = {"cancer": 134, "healthy": 116}


_read_once = cache(read_table)


def read(source, kind=None, answers=(), **options):
    if isinstance(source, str):
        source = PastedText(source) if "\n" in source else FAULTS / source
    elif isinstance(source, list) and not isinstance(source[0], Path):
        source = PastedText(as_text(source))
    is_fixed = isinstance(source, PastedText) or (isinstance(source, Path) and source.parent == FAULTS)
    imported = (_read_once if is_fixed else read_table)(
        source, kind, ReadOptions(answers=tuple(dict(answers).items()), **options)
    )
    assert "PERSON" not in repr(imported) or "own" in dict(answers).values()
    return imported


def found(source, kind=None, answers=(), **options):
    """Each group's positives, or each sex's life expectancy."""
    table = read(source, kind, answers, **options).table
    if hasattr(table, "by_sex"):
        years = {sex: remaining_years(list(each.qx)) for sex, each in table.by_sex.items()}
        return pytest.approx(years, abs=0.05)
    return {group.name: group.observed for group in getattr(table, "groups", None) or table.classes}


def refusal(source, kind=None, **options):
    with pytest.raises(InputError) as raised:
        read(source, kind, **options)
    assert "PERSON" not in str(raised.value)
    return str(raised.value)


def notes(source, kind=None, **options):
    return " ".join(read(source, kind, **options).notes)


def people(
    codes=("neg", "pos"),
    statuses=("cancer", "healthy"),
    header=("id", "test 1", "test 2", "test 3", "status"),
):
    """Of every eight, one is negative throughout. 14 have the first status and 21 the second."""
    rows = [list(header)]
    for n in range(40):
        results = [codes[n >> bit & 1] for bit in range(3)]
        rows.append([n + 1, *results, statuses[n >= 16] if n % 8 else ""])
    return rows


LISTED = {"cancer": 14, "healthy": 21}


def life(*header, columns=(MEN, WOMEN)):
    return [list(header), *map(list, zip(range(101), *columns[: len(header) - 1], strict=True))]


def survivors(chances, radix=100_000):
    alive = [float(radix)]
    for chance in chances[:-1]:
        alive.append(alive[-1] * (1 - chance))
    return [round(each) for each in alive]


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


@pytest.mark.parametrize(
    "codes",
    [(2, 1), (1, 2), (0, -1), ("ujemny", "dodatni"), ("B", "A"), ("отриц", "полож"), ("negative", "raised")],
)
def test_results_in_a_lists_own_codes_are_asked_about(codes):
    rows = people(codes)
    by_test = [
        ["id", "test", "result", "status"],
        *([r[0], t, r[t], r[4]] for r in rows[1:] for t in (1, 2, 3)),
    ]
    for form in (rows, by_test):
        assert "--choose positive=" in refusal(form)
        assert found(form, "counts", {"positive": str(codes[1])}) == LISTED
    pairs = [[*row[:3], row[4]] for row in rows]
    assert found(pairs, "two_tests", {"positive": str(codes[1])}) == {"cancer": 12, "healthy": 18}


def test_coded_results_need_no_numbered_headings():
    rows = people((2, 1), header=("id", "Monday", "Tuesday", "Friday", "status"))
    assert found(rows, None, {"positive": "1"}) == LISTED


def test_a_remark_on_several_people_is_no_name():
    rows = people() + [
        [50 + n, "pos", "pos", "neg", "cancer - seen by PERSON" if n > 1 else "PERSON"] for n in range(9)
    ]
    assert found(rows) == LISTED


def test_a_total_may_stand_anywhere_and_equal_its_group_in_places():
    assert found("positives,cancer,n,healthy\n1,9,129,120\n2,7,37,30") == {"cancer": 16, "healthy": 150}
    assert found("positives,n,cancer\n1,129,9\n2,7,7") == {"others": 120, "cancer": 16}


def test_a_column_that_may_be_the_other_sex_is_pointed_out():
    assert "--column male_qx=B --column female_qx=C" in notes(life("age", "qx", "kobiety"))


def test_a_third_code_is_asked_about_and_a_wrong_answer_asked_again():
    rows = people((0, 1)) + [[100 + n, 9, 1, 0, "cancer"] for n in range(3)]
    assert "result-9=positive, negative or missing" in refusal(rows, answers={"result-9": "perhaps"})
    assert found(rows, None, {"result-9": "missing"}) == LISTED


def test_a_list_in_an_unknown_language_costs_two_answers():
    rows = people(("ei", "kyllä"), ("syöpä", "terve"), ("tunnus", "näyte 1", "näyte 2", "näyte 3", "tila"))
    (decision,) = preview(PastedText(as_text(rows)), "counts").decisions
    assert (decision.key, decision.option) == ("status", "columns") and "E" in decision.alternatives
    assert found(rows, "counts", {"positive": "kyllä"}, columns=(("status", "E"),)) == {
        "syöpä": 14,
        "terve": 21,
    }


@pytest.mark.parametrize(
    "remark",
    [
        "Krebs, PERSON-NAME angerufen",
        "voir PERSON",
        "PERSON",
        "healthy (PERSON-NAME)",
        "0123456789",
        99,
        -9,
        7,
    ],
)
def test_a_rare_or_odd_status_is_no_name_until_it_is_confirmed(remark):
    rows = [*people(), [50, "pos", "pos", "neg", remark]]
    assert found(rows) == LISTED and "cell E42" in notes(rows)
    assert found(rows, None, {"cell-E42": "cancer"}) == LISTED | {"cancer": 15}
    assert found(rows, None, {"cell-E42": "own"}) == LISTED | {str(remark): 1}
    by_test = [
        ["id", "test", "result", "status"],
        *([r[0], t, r[t], r[4]] for r in rows[1:] for t in (1, 2, 3)),
    ]
    assert found(by_test, "counts") == LISTED


@pytest.mark.parametrize(
    "status", ["adenoma", "Advanced adenoma", "Polypen", "carcinome", "CIN 3", "no cancer"]
)
def test_a_rare_status_in_the_fields_own_words_is_a_group(status):
    assert found([*people(), [50, "pos", "pos", "neg", status]]) == LISTED | {status: 1}


def test_codes_are_groups_but_for_those_that_mean_unknown():
    rows = people(statuses=(1, 0)) + [[50 + n, "pos", "pos", "neg", 9 if n else 2] for n in range(8)]
    assert found(rows) == {"1": 14, "0": 21, "2": 1}
    assert found(people(statuses=(-1, 0))) == {"-1": 14, "0": 21}


def test_a_remark_is_no_cohort():
    exams = [
        [n, age, "negative", "north" if n else "PERSON-NAME moved"] for n in range(9) for age in range(50, 56)
    ]
    assert read([["id", "age", "event", "cohort"], *exams]).table.cohorts == ("north",)


@pytest.mark.parametrize("flip", [False, True])
@pytest.mark.parametrize("label", ["N", "Number tested", "Teilnehmer", "Effectif", "Total", "All screened"])
def test_everyone_beside_the_cases_is_a_total(label, flip):
    rows = [["positives", "cancer", label], [0, "?", 4500], [1, 9, 129], [2, 7, 37], [3, 12, 20]]
    table = read(transposed(rows) if flip else rows).table
    assert [group.counts for group in table.groups] == [
        (120, 30, 8),
        (9, 7, 12),
    ] and table.all_negative == 4500
    assert read_table(Cells("grid", table_rows(table))).table == table


def test_what_could_be_a_total_in_unknown_words_is_noted_and_can_be_changed():
    text = "positives,zbadani,rak\n1,129,9\n2,37,7\n3,20,12"
    assert found(text) == {"zbadani": 186, "rak": 28} and "--choose column-B=total" in notes(text)
    assert found(text, None, {"column-b": "total"}) == {"others": 158, "rak": 28}
    pairs = "status,both,first_only,second_only\nscreened,23,168,116\ncancer,10,24,21"
    assert found(pairs) == {"others": 252, "cancer": 55}


def test_a_sum_that_the_user_calls_a_group_stays_one_in_the_grid():
    text = "status,1,2,3\na,10,20,30\nb,1,2,3\nc,11,22,33"
    table = read(text, None, {"row-4": "group"}).table
    assert len(table.groups) == 3 and read_table(Cells("grid", table_rows(table))).table == table


@pytest.mark.parametrize(
    "name",
    [
        "Total gastrectomy",
        "Totale Kolektomie",
        "All clear",
        "Colectomie totale",
        "no cancer",
        "People without cancer",
    ],
)
def test_one_word_does_not_make_a_total(name):
    assert found([["status", 1, 2, 3], ["cancer", 9, 7, 12], [name, 900, 200, 50]]) == {
        "cancer": 28,
        name: 1150,
    }


def test_counts_under_no_heading_are_not_the_groups_names():
    assert found("positives,screened,cancer\nn/a,4500,?\n1,129,9\n2,37,7") == {"others": 150, "cancer": 16}


def test_a_lone_group_is_no_total():
    assert found('status,1,2,3\n"=SUM(7,7)",9,7,12') == {"=SUM(7,7)": 28}


@pytest.mark.parametrize("heading", ["n", "Anzahl", "Freq", "liczba"])
def test_patterns_with_a_frequency(heading):
    patterns = [
        [n & 1, n >> 1 & 1, n >> 2, status, 10 * n] for n in range(1, 8) for status in ("cancer", "healthy")
    ]
    rows = [["FIT1", "FIT2", "FIT3", "status", heading], *patterns, [0, 0, 0, "", 4000]]
    if heading == "liczba":
        assert "--choose column-E=count or unused" in refusal(rows)
    table = read(rows, None, {"column-E": "count"}).table
    assert [group.counts for group in table.groups] == [(70, 140, 70)] * 2 and table.all_negative == 4000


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


@pytest.mark.parametrize(
    "header", [("x", "q(x)", "q(y)"), ("âge", "q_x", "q_y"), ("Alter", "qx Männer", "qy")]
)
def test_actuaries_names_for_the_sexes(header):
    assert found(life(*header)) == EACH
    assert found(life("age", "lx", "ly", columns=[survivors(MEN), survivors(WOMEN)])) == EACH


def test_sexes_in_unknown_words_cost_one_answer(tmp_path):
    side_by_side = [
        ["", "Mężczyźni", "", "Kobiety", ""],
        *life("age", "qx", "lx", "qx", "lx", columns=[MEN, survivors(MEN), WOMEN, survivors(WOMEN)]),
    ]
    assert "--choose column-B=male" in refusal(side_by_side)
    assert found(side_by_side, None, {"column-B": "male"}) == EACH
    long = [
        ["sex", "age", "qx"],
        *([sex, *each] for sex, qx in (("Miehet", MEN), ("Naiset", WOMEN)) for each in enumerate(qx)),
    ]
    assert "--choose sex-miehet=male" in refusal(long)
    assert found(long, None, {"sex-naiset": "female"}) == EACH
    sheets = {"Muži": life("age", "qx"), "Ženy": life("age", "qx", columns=[WOMEN])}
    path = write_workbook(tmp_path / "a.xlsx", sheets)
    assert "--choose sheet-zeny=" in notes(path)
    assert found(path, None, {"sheet-muzi": "male", "sheet-zeny": "female"}) == EACH


def test_a_column_beside_one_named_sex_is_not_dropped_in_silence():
    rows = life("age", "qx men", "qx kvinder")
    assert found(rows) == {"male": 78.11} and "--choose column-C=" in notes(rows)
    assert "--choose column-C=" in refusal(rows, sex="female")
    assert found(rows, None, {"column-C": "female"}) == EACH


def test_the_sexes_of_rates_are_asked_about_too():
    rows = [
        ["age", "incidence miehet", "incidence naiset"],
        *([f"{a}-{a + 4} v", a + 0.5, a + 1.5] for a in range(40, 90, 5)),
    ]
    assert "--choose column-B=male" in refusal(rows, "rates")
    bands = read(rows, "rates", {"column-C": "female"}).table.bands
    assert [(band.sex, band.incidence) for band in bands if band.start == 40] == [
        ("male", 40.5),
        ("female", 41.5),
    ]


@pytest.mark.parametrize(
    "header", [("age", "qx kaikki", "qx muut"), ("age", "qx"), ("vuosi", "kuolleet", "muut")]
)
def test_a_later_year_that_is_not_understood_is_named(header, tmp_path):
    path = write_workbook(
        tmp_path / "a.xlsx", {"2021": life("age", "male_qx", "female_qx"), "2022": life(*header)}
    )
    imported = read(path, "life_table")
    assert found(path, "life_table") == EACH and "“2022”" in " ".join(imported.table.by_sex["male"].notes)


@pytest.mark.parametrize("name", ["Liite F", "table_M", "Anhang-F"])
def test_a_letter_in_one_files_name_is_no_sex(name, tmp_path):
    assert found(write_text(tmp_path / f"{name}.csv", life("age", "qx"))) == EITHER


def test_letters_in_a_pair_of_names_are_the_sexes(tmp_path):
    paths = [
        write_text(tmp_path / f"lt_{s}.csv", life("age", "qx", columns=[qx]))
        for s, qx in (("M", MEN), ("F", WOMEN))
    ]
    assert found(paths) == EACH


@pytest.mark.parametrize(("decimals", "radix"), [(3, 100_000), (1, 10_000), (6, 100)])
def test_of_two_functions_the_less_rounded_is_used(decimals, radix):
    rows = life("age", "qx", "lx", columns=[[round(qx, decimals) for qx in MEN], survivors(MEN, radix)])
    assert found(rows) == EITHER


def test_two_functions_that_disagree_are_noted():
    rows = life("age", "qx", "lx", columns=[MEN, survivors(WOMEN)])
    assert found(rows) == EITHER and "differ by 4." in notes(rows)
    assert found(rows, None, {"function": "lx"}) == {"both": 82.91}


def test_a_projection_is_not_the_default_year():
    rows = [["", 2019, 2090], *life("age", "qx", "qx")]
    assert found(rows) == EITHER and found(rows, year=2090) == {"both": 82.91}
    projected = [
        ["age", "year", "people"],
        *([age, year, year] for year in (2020, 2090) for age in ("0-49", "50+")),
    ]
    assert read(projected, "population").table.bands[0].people == 2020


@pytest.mark.parametrize(
    ("one", "many"), [("1 rok", "{} lat"), ("1 år", "{} år"), ("1 год", "{} лет"), ("1歳", "{}歳")]
)
def test_ages_in_any_words(one, many):
    assert (
        found([["age", "qx"], *([one if age == 1 else many.format(age), qx] for age, qx in enumerate(MEN))])
        == EITHER
    )


def test_months_are_not_years():
    assert "not an age" in refusal(
        [["age", "qx"], *([age if age != 1 else "1 month", qx] for age, qx in enumerate(MEN))]
    )


@pytest.mark.parametrize("height", [34, 51, 60])
def test_a_table_folded_into_any_panels(height):
    header, *rows = life("Edad", "qx hombres", "qx mujeres")
    panels = [[header, *rows[start : start + height]] for start in range(0, 101, height)]
    folded = [
        [cell for panel in panels for cell in (panel[n] if n < len(panel) else [""] * 3)]
        for n in range(height + 1)
    ]
    assert found(folded) == EACH and "Not used" not in notes(folded)
    folded[3][4] = "x"
    assert "cell E4" in refusal(folded)
