"""Counts and two tests: layouts, totals and the ways to write a count."""

import pytest

from core.files import ReadOptions, TableError, read_table
from core.files.options import Cells, PastedText
from core.files.preview import preview
from core.missed.tables import CountTable, Group
from tests.files.forms import (
    CLEAN,
    as_text,
    assert_reads_as_clean,
    clean_rows,
    pasted,
    transposed,
    write_text,
    write_workbook,
)

both_kinds = pytest.mark.parametrize("kind", ["counts", "two_tests"])


def counts(text, **options):
    return read_table(pasted(text), "counts", ReadOptions(**options))


def with_row_totals(rows, heading="Total"):
    sums = [heading, *(sum(cell for cell in row if isinstance(cell, int)) for row in rows[1:])]
    return [[*row, total] for row, total in zip(rows, sums, strict=True)]


@both_kinds
@pytest.mark.parametrize(
    "unknown", ["", "??", "NA", "n/a", "-", "–", ".", "unknown", "k.A.", "inconnu", "NaN"]
)
def test_the_usual_ways_to_write_unknown(kind, unknown):
    rows = [[unknown if cell == "?" else cell for cell in row] for row in clean_rows(kind)]
    assert not assert_reads_as_clean(PastedText(as_text(rows)), kind).notes


@both_kinds
@pytest.mark.parametrize(
    "label",
    ["TOTAL", "Total:", "All", "Grand Total", "Insgesamt", "Ensemble", "Totale", "Totaal", "Total (N)"],
)
def test_a_total_is_never_a_group(kind, label):
    header, *groups, total = clean_rows(kind)
    for rows in ([header, *groups, [label, *total[1:]]], [header, [label, *total[1:]], *groups]):
        assert not assert_reads_as_clean(Cells("a", rows), kind).notes


@both_kinds
@pytest.mark.parametrize("label", ["Razem", "", "All screened people"])
def test_a_total_under_any_label_is_known_by_its_sums(kind, label):
    rows = clean_rows(kind)
    rows[-1][0] = label
    assert_reads_as_clean(Cells("a", rows), kind)


@both_kinds
@pytest.mark.parametrize("flip", [False, True])
@pytest.mark.parametrize("heading", ["Total", "Gesamt", "N"])
def test_total_columns(kind, flip, heading):
    rows = with_row_totals(clean_rows(kind), heading)
    notes = assert_reads_as_clean(Cells("a", transposed(rows) if flip else rows), kind).notes
    assert [note[:8] for note in notes] == (["Not used"] if heading == "N" else [])


@both_kinds
def test_the_grand_total_supplies_the_all_negative_count(kind):
    rows = with_row_totals(clean_rows(kind))
    rows[-1][rows[1].index("?")] = "?"
    assert_reads_as_clean(Cells("a", rows), kind)


@both_kinds
@pytest.mark.parametrize(("row", "column"), [(-1, 2), (1, -1), (-1, -1)])
def test_a_wrong_total_is_named(kind, row, column):
    rows = with_row_totals(clean_rows(kind))
    rows[row][column] += 1
    with pytest.raises(TableError, match="but its parts add up to") as raised:
        read_table(Cells("a", rows), kind)
    problem = raised.value.problems[0]
    assert (problem.row, problem.column) == (row % len(rows), column % len(rows[0]))


@both_kinds
def test_a_total_row_may_hold_only_the_all_negative_count(kind):
    rows = clean_rows(kind)
    rows[-1][1:] = [
        total if cell == "?" else "" for cell, total in zip(rows[1][1:], rows[-1][1:], strict=True)
    ]
    assert_reads_as_clean(Cells("a", rows), kind)
    for rows[-1][0] in ("Not verified", "All negative"):
        assert "negative throughout" in assert_reads_as_clean(Cells("a", rows), kind).notes[0]


def test_a_footnote_of_people_lost_is_not_the_all_negative_count():
    imported = counts("status,0,1,2\na,?,5,3\nLost to follow-up,268")
    assert imported.table.all_negative is None and "268" in imported.notes[0]


@both_kinds
@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (-3, "negative"),
        (2.5, "not a whole number"),
        ("12,5", "not a whole"),
        ("20%", "a percentage"),
        ("?", "not a count"),
        ("1e99", "too large"),
        ("nan", "not a count"),
        ("<5", "not a number"),
    ],
)
def test_counts_must_be_whole_and_present(kind, cell, cause):
    rows = clean_rows(kind)
    rows[1][2] = cell
    with pytest.raises(TableError, match=f"Cell C2: .*{cause}"):
        read_table(Cells("a", rows), kind)


@both_kinds
def test_two_row_and_merged_headers(kind, tmp_path):
    header, *rows = clean_rows(kind)
    sheet = [["Results"], ["Status", "Positive tests out of 6"], ["", *header[1:]], *rows]
    assert_reads_as_clean(write_workbook(tmp_path / "a.xlsx", sheet, ["A2:A3", "B2:E2"]), kind)


@both_kinds
def test_percentages_beside_under_or_after_the_counts_are_passed_over(kind):
    header, *rows = clean_rows(kind)
    upper = [header[0], *(cell for name in header[1:] for cell in (name, ""))]
    lower = ["", *["n", "%"] * len(header[1:])]
    beside = [[row[0], *(cell for count in row[1:] for cell in (count, 12.5))] for row in rows]
    assert_reads_as_clean(Cells("a", [upper, lower, *beside]), kind)
    under = [line for row in rows for line in (row, ["", *["12.5%"] * len(row[1:])])]
    assert_reads_as_clean(Cells("a", [header, *under]), kind)
    after = [[f"{cell} (12.5%)" if isinstance(cell, int) else cell for cell in row] for row in rows]
    assert_reads_as_clean(Cells("a", [header, *after]), kind)


@both_kinds
@pytest.mark.parametrize("merged", [False, True])
def test_long_layout(kind, merged):
    header, *rows = clean_rows(kind)
    long = [
        ["" if merged and index else row[0], header[index + 1], count]
        for row in rows
        for index, count in enumerate(row[1:])
    ]
    headings = ["Gruppe", "Positive Tests" if kind == "counts" else "Muster", "Anzahl"]
    assert not assert_reads_as_clean(PastedText(as_text([headings, *long], ";")), kind).notes


@pytest.mark.parametrize(
    "style", ["{} positive", "f{}", "f_{}", "X{}", "x = {}", "{}/6", "{} of 6", "{}.0", "pos_{}"]
)
@pytest.mark.parametrize("flip", [False, True])
def test_ways_to_head_a_number_of_positives(style, flip):
    _, *rows = clean_rows("counts")
    rows = [["Diagnosis", *(style.format(number) for number in range(7))], *rows]
    assert_reads_as_clean(Cells("a", transposed(rows) if flip else rows), "counts")


@pytest.mark.parametrize(
    "headings",
    [
        ["++", "+-", "-+", "--"],
        ["+/+", "+/−", "−/+", "−/−"],
        ["x11", "x10", "x01", "x00"],
        [11, 10, 1, 0],
        ["Both positive", "Test 1 only", "Test 2 only", "Both negative"],
        ["Both", "Mammography only", "Physical exam only", "Neither"],
        ["pos/pos", "pos/neg", "neg/pos", "neg/neg"],
        ["A+ B+", "A+ B-", "A- B+", "A- B-"],
        ["beide", "nur Test 1", "nur Test 2", "keiner"],
        ["ambos", "solo primera", "solo segunda", "ninguno"],
    ],
)
def test_ways_to_head_two_tests(headings):
    assert_reads_as_clean(Cells("a", [["Class", *headings], *clean_rows("two_tests")[1:]]), "two_tests")


def test_two_tests_with_a_result_for_each_test_in_rows_or_in_the_header():
    _, *rows = clean_rows("two_tests")
    header = [["Mammography", "+", "", "-", ""], ["Examination", "+", "-", "+", "-"]]
    assert_reads_as_clean(Cells("a", [*header, *rows]), "two_tests")
    pairs = [("pos", "pos"), ("pos", "neg"), ("neg", "pos"), ("neg", "neg")]
    long = [[row[0], *pair, count] for row in rows for pair, count in zip(pairs, row[1:], strict=True)]
    for tests in (["first", "second"], ["Mammography", "Examination"]):
        assert read_table(Cells("a", [["status", *tests, "n"], *long])).table == CLEAN["two_tests"]


@both_kinds
def test_a_transposed_table_with_a_total_is_not_one_long_group(kind):
    rows = transposed(clean_rows(kind))
    rows[0][0] = "Positives"
    assert not assert_reads_as_clean(Cells("a", rows), kind).notes


@pytest.mark.parametrize(
    "text",
    [
        ",Number of positive tests,\nDisease,1,2\na,2,2\nb,1,2",
        "Status,Positives,\n,1,2\na,2,2\nb,1,2",
        ",a,,b,\npositives,n,%,n,%\n1,2,50,1,33\n2,2,50,2,67",
        "| status | 1 | 2 |\n|---|---|---|\n| a | 2 | 2 |\n| b | 1 | 2 |",
    ],
)
def test_small_counts_under_headers_of_two_rows(text):
    assert counts(text).table == CountTable((Group("a", (2, 2)), Group("b", (1, 2))))


@pytest.mark.parametrize("status", ["", "?", "NA", "unknown"])
def test_negatives_with_no_status_in_a_long_table_belong_to_no_group(status):
    table = counts(f"status,positives,n\na,1,5\na,2,4\n{status},0,900").table
    assert table == CountTable((Group("a", (5, 4)),), 900)


def test_two_tests_coded_1_and_0_beside_a_column_for_each_class():
    rows = transposed(clean_rows("two_tests"))
    labels = [["test1", "test2"], [1, 1], [1, 0], [0, 1], [0, 0]]
    assert_reads_as_clean(
        Cells("a", [[*a, *row[1:]] for a, row in zip(labels, rows, strict=True)]), "two_tests"
    )


def test_a_pivot_tables_empty_cells_are_zero_because_its_totals_prove_it():
    table = counts("Row Labels,1,2,3,Grand Total\na,4,,2,6\nb,1,3,,4\nGrand Total,5,3,2,10").table
    assert table == CountTable((Group("a", (4, 0, 2)), Group("b", (1, 3, 0))))


def test_a_subtotal_and_unverified_people_are_left_out_and_reported():
    header, healthy, polyps, cancer, total = clean_rows("counts")
    subtotal = ["All neoplasia", "?", *(a + b for a, b in zip(polyps[2:], cancer[2:], strict=True))]
    lost = ["Lost to follow-up", "", 268, 0, 0, 0, 0, 0]
    total[2] += 268
    rows = [header, healthy, polyps, cancer, subtotal, lost, total]
    notes = assert_reads_as_clean(Cells("a", rows), "counts").notes
    assert "subtotal: row 5" in notes[0] and "268" in notes[1]


def test_a_group_whose_name_begins_with_total_stays_a_group():
    table = counts("status,1,2\nhealthy,50,9\ntotal colitis,3,1").table
    assert [group.name for group in table.groups] == ["healthy", "total colitis"]


def test_zeros_typed_for_unknown_are_caught_by_the_total():
    with pytest.raises(TableError, match=r"cell B4: .*type \?"):
        counts("status,0,1,2\na,0,5,3\nb,0,2,2\ntotal,900,7,5")


def test_several_classes_need_a_status():
    with pytest.raises(TableError, match="Add a “status” column"):
        read_table(Cells("a", [row[1:] for row in clean_rows("two_tests")]))


def test_one_zero_count_beside_empty_cells_is_noted():
    assert "B2" in counts("status,0,1,2\na,900,5,3\nb,,2,2").notes[0]


def test_a_mark_that_could_be_decimal_is_noted_refused_or_settled():
    assert "“1.123” was read as 1123" in counts("status,1,2\na,1.123,46").notes[0]
    with pytest.raises(TableError, match="decimal or may separate thousands"):
        counts("status,1,2\na,46.000,27.000")
    assert counts("status,1,2\na,46.000,27.000", decimal=".").table.groups[0].counts == (46, 27)
    assert counts("status,1,2\na,46.000,27.000", decimal=",").table.groups[0].counts == (46_000, 27_000)
    assert counts("status,1,2\na,1123.000,27.000").table.groups[0].counts == (1123, 27)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("status,1,2,3+\na,5,4,3", "D1: “3\\+” is not one number"),
        ("status,0,1,2,4\na,?,5,4,3", "No count is headed 3"),
        ("status,1,2,2\na,5,4,3", "D1: 2 positives appears twice"),
        ("status,1,2,3 of\na,5,4,3\nb,1,1,1", "D1: The heading"),
        ("status,1,2,\na,5,4,3\nb,1,1,1", "D1: The heading"),
        ("status,1,2\na,5,4\na,3,3", "A3: An earlier group has the same name"),
        ("status,1,2\na,5,4\n,3,3", "A3: The group has no name"),
        ("status,1,2\na,5,4\nb\nc,3,3", "B3: The count is missing"),
        ("status,1,2\ntotal,5,4", "no groups"),
        ("status,positives,n\na,1,5\na,2,4\na,1,3", "C4: This repeats"),
    ],
)
def test_faults_of_shape_name_their_cause(text, cause):
    with pytest.raises(TableError, match=cause):
        counts(text)


def test_the_number_of_tests_may_exceed_the_columns_but_not_fall_short():
    assert counts("status,1,2\na,5,4", tests=4).table.groups[0].counts == (5, 4, 0, 0)
    with pytest.raises(TableError, match="up to 2 positives"):
        counts("status,1,2\na,5,4", tests=1)


@pytest.mark.parametrize("text", ["1,2,3\n5,4,3", "x,count\n1,5\n2,4\n3,3", "positives,n\n3,3\n1,5\n2,4"])
def test_one_group_needs_no_name(text):
    assert counts(text).table.groups[0].counts == (5, 4, 3)


@pytest.mark.parametrize(
    "name",
    ["=1+1", "<b>x</b>", "../a", "007", "#1", "NA", "None", "50%", "1-2", "Мужчины", "a, b; c", "Note: x"],
)
def test_group_names_survive_as_typed(name, tmp_path):
    rows = [["status", 1, 2], [name, 5, 4], ["other", 3, 1]]
    for source in (Cells("a", rows), write_text(tmp_path / "a.csv", rows)):
        assert [group.name for group in read_table(source, "counts").table.groups] == [name, "other"]


def test_only_the_clipboard_loses_a_guarding_apostrophe():
    text = "status\t1\t2\n'=1+1\t5\t4\n'tis\t1\t2"
    assert [group.name for group in counts(text).table.groups] == ["=1+1", "'tis"]
    assert (
        read_table(Cells("a", [line.split("\t") for line in text.split("\n")])).table.groups[0].name
        == "'=1+1"
    )


def test_an_assumed_encoding_is_noted_when_a_name_depends_on_it(tmp_path):
    path = write_text(tmp_path / "a.csv", [["status", 1, 2], ["złośliwy", 5, 4]], "cp1250")
    assert "encoding" in read_table(path).notes[0]
    imported = read_table(path, options=ReadOptions(encoding="cp1250"))
    assert (imported.table.groups[0].name, imported.notes) == ("złośliwy", ())


def test_a_problem_keeps_its_flag_apart_from_its_words():
    table = PastedText("status,0,1,2,3\ncancer,?,4,5,6")
    (problem,) = preview(table, "counts", ReadOptions(tests=2)).problems
    assert problem.hint == "--tests"
    assert problem.message.endswith("Correct the number of tests (--tests).")
    assert problem.without_hint.endswith("Correct the number of tests.")
