"""Line lists of invented people: they give the table that they were drawn from, and leak nobody."""

import random

import pytest

from core.errors import Cancelled
from core.files import ReadOptions, TableError, read_table
from core.files.options import Cells, PastedText
from core.files.preview import preview
from core.missed.tables import CountTable, Group, TwoTestClass, TwoTestTable
from core.natural_history.rounds import RoundRow, RoundsTable
from tests.files.forms import as_text, write_text, write_workbook

COUNTS = CountTable((Group("healthy", (30, 9, 2)), Group("cancer", (4, 3, 7))), 120)
TWO_TESTS = TwoTestTable((TwoTestClass("cancer", 5, 8, 6), TwoTestClass("healthy", 3, 20, 11)), 90)
ROUNDS = RoundsTable(
    tuple(
        RoundRow(*row) for row in [(50, 1, 60, 4, 2), (50, 2, 50, 3, 1), (50, 3, 40, 1, 2), (60, 1, 30, 2, 0)]
    )
)
HEADER = ["Patient ID", "Surname", "Smoker", "FIT 1", "FIT 2", "FIT 3", "Diagnosis"]


def kits(words=("neg", "pos")):
    shuffle = random.Random(1).sample
    people = [(g.name, x) for g in COUNTS.groups for x, n in enumerate(g.counts, 1) for _ in range(n)]
    people += [("", 0)] * COUNTS.all_negative
    return [
        [f"SECRET{n}", f"Secret{n}", n % 2, *shuffle([words[1]] * x + [words[0]] * (3 - x), 3), status]
        for n, (status, x) in enumerate(people)
    ]


def pairs():
    cells = [
        (c.name, pair, n)
        for c in TWO_TESTS.classes
        for pair, n in zip(["++", "+-", "-+"], (c.both, c.first_only, c.second_only), strict=True)
    ]
    people = [(name, pair) for name, pair, n in [*cells, ("", "--", TWO_TESTS.neither)] for _ in range(n)]
    return [[f"SECRET{n}", *pair, name] for n, (name, pair) in enumerate(people)]


def histories():
    """Each person's identifier, entry age and outcome in each round attended."""
    people = []
    for row, after in zip(ROUNDS.rows, [*ROUNDS.rows[1:], None], strict=True):
        staying = after.screened if after and after.round > row.round else 0
        ends = ["screen-detected"] * row.screen_detected + ["interval"] * row.interval_cases
        ends += ["negative"] * (row.screened - staying - len(ends))
        people += [(row.entry_age, ["negative"] * (row.round - 1) + [end]) for end in ends]
    return [(f"SECRET{n}", age, outcomes) for n, (age, outcomes) in enumerate(people)]


def exams():
    return [
        [who, age + r, r + 1, outcome]
        for who, age, outcomes in histories()
        for r, outcome in enumerate(outcomes)
    ]


def read(rows, kind=None, **options):
    imported = read_table(PastedText(as_text(rows)), kind, ReadOptions(**options))
    assert "secret" not in repr(imported).lower()
    return imported


def refusal(rows, kind, **options):
    with pytest.raises(TableError) as raised:
        read(rows, kind, **options)
    assert "secret" not in repr(raised.value.problems).lower()
    return str(raised.value)


@pytest.mark.parametrize(
    "words",
    [
        (0, 1),
        ("N", "P"),
        ("-", "+"),
        ("No", "Yes"),
        (False, True),
        ("negativ", "positiv"),
        ("Négatif", "Positif"),
        ("negativo", "positivo"),
        ("negatief", "positief"),
    ],
)
def test_a_row_for_each_person(words):
    imported = read([HEADER, *kits(words)])
    assert (imported.table, imported.notes) == (COUNTS, ("Not used: column C.",))


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods", ".csv"])
def test_a_line_list_with_a_title_gaps_and_a_footer(suffix, tmp_path):
    people = kits((0, 1))
    rows = [
        ["Register extract"],
        [],
        HEADER,
        *people[:9],
        [],
        HEADER,
        *people[9:],
        ["Total", "", "", 30, 30, 29],
        ["Exported on 3 May"],
    ]
    write = write_text if suffix == ".csv" else write_workbook
    found = preview(write(tmp_path / f"a{suffix}", rows))
    assert (found.imported.table, found.is_line_list) == (COUNTS, True)
    assert found.imported.notes[1:] == ("Left out as a note or a total: what follows row 180.",)
    assert read_table(tmp_path / f"a{suffix}", "counts", found.recognised).table == COUNTS


def test_who_was_left_out_and_why():
    people = kits()
    extra = [
        ["SECRETa", "", 0, "pos", "", "neg", "cancer"],
        ["SECRETb", "", 0, "neg", "spoilt", "neg", ""],
        ["SECRETc", "", 0, "pos", "pos", "neg", "lost to follow-up"],
        [f" {people[0][0].lower()}", *people[0][1:]],
        ["SECRETd", "", 0, "pos", "neg", "neg", "cancer"],
        ["SECRETd", "", 0, "neg", "neg", "neg", ""],
    ]
    imported = read([HEADER, *people, *extra])
    assert imported.table == COUNTS
    assert imported.notes[1:] == (
        "Left out: 1 duplicate of an earlier row (in row 180).",
        "Left out: 1 person with duplicate rows that disagree (in row 181).",
        "Left out: 2 people with an incomplete kit (first in row 177).",
        "Left out: 1 person who tested positive and had no verified status (in row 179).",
    )


def test_a_default_status_for_negatives_verifies_nothing():
    imported = read([HEADER, *([*row[:6], row[6] or "Healthy"] for row in kits())])
    assert imported.table == COUNTS and "not taken as verified" in imported.notes[-1]


def test_a_status_is_not_used_where_the_list_says_it_was_not_verified():
    rows = [[*row, "yes" if row[6] else "no"] for row in kits()]
    imported = read([[*HEADER, "Verified"], *rows, ["SECRETa", "", 0, "pos", "neg", "neg", "healthy", "no"]])
    assert imported.table == COUNTS and "no verified status" in imported.notes[-1]


def test_rows_that_stand_for_several_people_are_not_counted_once():
    rows = [["status", "t1", "t2", "t3", "n"], *(["a", 1, 0, x, 12] for x in (0, 1)), ["a", 0, 0, 1, 9]]
    assert read(rows, "counts").table.groups[0].counts == (21, 12, 0)


def test_a_retest_of_known_cases_has_a_known_zero_count():
    table = read([HEADER, *([*row[:6], "cancer"] for row in kits())]).table
    assert table == CountTable((Group("cancer", (34, 12, 9), 120),))


def test_a_row_for_each_test():
    tests = [[row[0], day, row[2 + day], row[6] if day == 3 else ""] for day in (1, 2, 3) for row in kits()]
    header = ["participant_id", "sample", "result", "status"]
    imported = read([header, *tests, tests[0], ["SECRETa", 1, "pos", "cancer"]])
    assert imported.table == COUNTS and len(imported.notes) == 2
    assert read([[row[0], *row[2:]] for row in [header, *tests]]).table == COUNTS


def test_a_number_of_positives_for_each_person():
    rows = [[row[0], row[6], row.count("pos")] for row in kits()]
    assert read([["id", "status", "positives"], *rows], tests=3).table == COUNTS
    assert "taken as 3" in read([row[1:] for row in [["id", "status", "positives"], *rows]]).notes[0]


@pytest.mark.parametrize("tests", [["first", "second"], ["Test 1", "Test 2"], ["Mammography", "Examination"]])
def test_two_tests_with_a_row_for_each_person(tests):
    imported = read([["id", *tests, "status"], *pairs(), ["SECRETa", "+", "", "cancer"]])
    assert imported.table == TWO_TESTS and "without a result for both" in imported.notes[-1]


def test_two_tests_with_a_row_for_each_test():
    rows = [[row[0], f"Test {test}", row[test], row[3]] for row in pairs() for test in (2, 1)]
    assert read([["id", "test", "result", "status"], *rows]).table == TWO_TESTS


def test_rounds_with_a_row_for_each_exam():
    header, rows = ["id", "age", "round", "outcome"], exams()
    assert read([header, *rows[::-1]]).table == ROUNDS
    flags = [[*row[:3], int(row[3] == "screen-detected"), int(row[3] == "interval")] for row in rows]
    assert read([[*header[:3], "screen_detected", "interval_case"], *flags]).table == ROUNDS
    anonymous = [[age - number + 1, number, outcome] for _, age, number, outcome in rows]
    assert read([["entry_age", "round", "outcome"], *anonymous]).table == ROUNDS


def test_exams_after_a_missed_round_or_a_diagnosis_are_left_out():
    rows = exams()
    stopped = next(who for who, _, outcomes in histories() if outcomes == ["negative"])
    extra = [[stopped, 52, 3, "screen-detected"], [rows[0][0], 51, 2, "negative"], rows[1]]
    imported = read([["id", "age", "round", "outcome"], *rows, *extra])
    assert imported.table == ROUNDS
    assert (
        "1 duplicate" in imported.notes[0]
        and "2 exams after a missed round or a diagnosis" in imported.notes[1]
    )


def test_rounds_with_a_row_for_each_person():
    summary = [[who, age, len(outcomes), outcomes[-1]] for who, age, outcomes in histories()]
    assert read([["id", "entry age", "rounds attended", "outcome"], *summary]).table == ROUNDS
    each = [[who, age, *outcomes] for who, age, outcomes in histories()]
    assert read([["id", "entry age", "Round 1", "Round 2", "Round 3"], *each]).table == ROUNDS


def test_a_positive_exam_is_not_assumed_to_be_a_case():
    rows = [["id", "age", "round", "outcome"], *exams(), ["SECRETa", 50, 1, "positive"]]
    assert "cell D182: The outcome is not understood" in refusal(rows, "rounds")


@pytest.mark.parametrize(
    ("cell", "cause"), [("Secret Smith", "not understood"), (2, "not understood"), ("#REF!", "error #REF!")]
)
def test_a_bad_result_is_named_by_cell_and_never_quoted(cell, cause):
    people = kits()
    people[150][4] = cell
    message = refusal([HEADER, *people], "counts")
    assert "cell E152" in message and cause in message


@pytest.mark.parametrize("size", [3, 12, 175])
@pytest.mark.parametrize("heading", ["Patient", "id", "Name", "Surname"])
@pytest.mark.parametrize("results", [(0, 1), (3, 250), ("low", "high")])
@pytest.mark.parametrize("kind", [None, "counts"])
def test_people_never_become_groups(size, heading, results, kind):
    rows = [[heading, 1, 2, 3], *([row[1], *row[3:6]] for row in kits(results)[:size])]
    found = preview(PastedText(as_text(rows)), kind)
    assert "secret" not in repr((found.imported, found.problems, found.draft)).lower()


def test_names_cannot_be_made_the_status():
    for people in (kits(), kits()[:20]):
        assert "too many different entries" in refusal(
            [HEADER, *people], "counts", columns=(("status", "Surname"),)
        )


def test_a_status_that_is_not_recognised_is_asked_for():
    rows = [[*HEADER[:6], "Xyz"], *kits()]
    assert "No column holds “Verified status”" in refusal(rows, "counts")
    assert read(rows, "counts", columns=(("status", "Xyz"),)).table == COUNTS


def test_ticks_with_empty_cells_for_negative_are_not_taken_for_incomplete_kits():
    assert "type 0" in refusal([HEADER, *kits(("", 1))], "counts")


def test_a_stray_quotation_mark_cannot_swallow_rows():
    lines = as_text([HEADER, *kits()]).splitlines()
    lines[5] = lines[5].replace("Secret", '"Secret')
    assert "line 6: a quotation mark" in preview(PastedText("\n".join(lines))).problems[0].message


def test_progress_rises_and_cancel_stops_the_import():
    source, seen = Cells("a", [HEADER, *kits() * 200]), []
    read_table(source, progress=lambda done, doing: seen.append(done))
    assert seen == sorted(seen) and seen[-1] == 1 and len(set(seen)) > 10

    def cancel(done, doing):
        if done > 0.6:
            raise Cancelled

    with pytest.raises(Cancelled):
        preview(source, progress=cancel)
