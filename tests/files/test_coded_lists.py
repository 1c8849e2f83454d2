"""Line lists whose results and statuses are in their own codes and words."""

import pytest

from core.files.options import PastedText
from core.files.preview import preview
from tests.files.forms import as_text
from tests.files.reading import LISTED, found, notes, people, read, refusal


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
