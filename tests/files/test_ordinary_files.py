"""Files as papers, registers, agencies and statistics programs write them. The numbers are invented."""

import math

import pytest

from core.files import TableError, read_table
from core.files.options import PastedText
from core.files.preview import preview
from core.missed.tables import CountTable, Group, TwoTestClass, TwoTestTable

COUNTS = CountTable((Group("healthy", (1120, 230, 48)), Group("cancer", (19, 27, 52))))
WIDE = "status,1,2,3\nhealthy,1120,230,48\ncancer,19,27,52\n"
PAIRS = TwoTestTable((TwoTestClass("cancer", 10, 24, 21), TwoTestClass("benign", 13, 144, 95)))
PARAMETERS = {"b0": 2, "b1": 0.1, "mean_age": 62, "mu": 4, "sigma2": 0.1, "w_max": 0.1, "kappa": 2, "rho": 1}
VALUES = ",".join(map(str, PARAMETERS.values()))


def read(text, kind):
    return read_table(PastedText(text), kind)


def lines(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    "text",
    [
        "Diagnosis,Number of positive tests,,,Total\n,1,2,3,\nhealthy,1120,230,48,1398\ncancer,19,27,52,98",
        '"","n_pos","healthy","cancer"\n"1",1,1120,19\n"2",2,230,27\n"3",3,48,52',
        ",positives,healthy,cancer\n0,1,1120,19\n1,2,230,27\n2,3,48,52",
        "Var1,Var2,Freq\nhealthy,1,1120\ncancer,1,19\nhealthy,2,230\ncancer,2,27\nhealthy,3,48\ncancer,3,52",
        '"status" "X1" "X2" "X3"\n"1" "healthy" 1120 230 48\n"2" "cancer" 19 27 52',
    ],
)
def test_merged_headings_and_what_r_and_pandas_add(text):
    assert read(text, "counts").table == COUNTS


@pytest.mark.parametrize(
    "title",
    [
        "Cumulative results since 2015",
        "People with at least one positive test",
        "Positive tests (≥ 20 µg/g)",
        "After a negative first round",
    ],
)
def test_a_title_over_the_counts_does_not_change_their_meaning(title):
    assert read(f",{title},,\n{WIDE}", "counts").table == COUNTS


@pytest.mark.parametrize(
    "row",
    [
        "of which stage I,5,8,11",
        "Mean age,61,62,63",
        "PPV,2,11,52",
        "% cancer,2,11,52",
        "Missing,3,2,1",
        "Did not attend,3,2,1",
        "Declined colonoscopy,3,2,1",
        "Colonoscopies,1139,257,100\nPending,1,0,0",
    ],
)
def test_a_row_that_is_no_group_is_left_out_with_a_note(row):
    imported = read(WIDE + row, "counts")
    assert imported.table == COUNTS
    assert imported.notes[0].startswith("Left out")


@pytest.mark.parametrize("name", ["Average risk", "NC", "Polyps (45%)", "Cancer; refused treatment"])
def test_a_group_with_a_similar_name_stays(name):
    assert read(f"{WIDE}{name},3,2,1", "counts").table.groups[-1] == Group(name, (3, 2, 1))


def test_a_subtotal_above_its_parts_under_any_label():
    table = read(WIDE + "stage I,10,20,30\nstage II,9,7,22", "counts").table
    assert [group.name for group in table.groups] == ["healthy", "stage I", "stage II"]


def test_a_pivot_tables_blank_row_holds_the_negatives():
    text = (
        "Row Labels,0,1,2,3\nhealthy,,1120,230,48\ncancer,,19,27,52\n(blank),900,,,\nTotal,900,1139,257,100"
    )
    assert read(text, "counts").table == CountTable(COUNTS.groups, 900)


def test_cumulative_columns_beside_the_frequency_are_no_groups():
    text = "positives,Frequency,Percent,Cumulative Frequency\n1,19,41.3,19\n2,27,58.7,46"
    assert [group.counts for group in read(text, "counts").table.groups] == [(19, 27)]


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("counts", "Number of negative tests,a,b\n0,48,52\n1,230,27\n2,1120,19", "counts negative tests"),
        ("counts", "Positive tests (at least),a,b\n1,1398,98\n2,278,79\n3,48,52", "at least"),
        ("counts", "status,positives (at least),n\na,1,98\na,2,79", "at least"),
        (
            "rounds",
            "age,round,screened ('000),detected,interval\n55,1,120,90,12",
            "column C are in thousands",
        ),
        ("rounds", "age,round,screened,detected (cumulative),interval\n55,1,1200,9,2", "cumulative"),
    ],
)
def test_figures_that_are_not_plain_counts_are_refused(kind, text, cause):
    with pytest.raises(TableError, match=cause):
        read(text, kind)


@pytest.mark.parametrize(
    "text",
    [
        ",cancer,,benign,\n,PSA +,PSA -,PSA +,PSA -\nDRE +,10,24,13,144\nDRE -,21,?,95,?",
        "cancer\n,PSA+,PSA-\nDRE+,10,24\nDRE-,21,?\n\nbenign\n,PSA+,PSA-\nDRE+,13,144\nDRE-,95,?",
        "status,DRE,PSA-,PSA+,Total\ncancer,pos,24,10,34\n,neg,?,21,?\nbenign,neg,?,95,?\n,pos,144,13,157",
    ],
)
def test_a_two_by_two_table_for_each_class(text):
    assert read(text, "two_tests").table == PAIRS
    recognised = preview(PastedText(text), "two_tests").recognised
    assert read_table(PastedText(text), "two_tests", recognised).table == PAIRS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",Cancer +,Cancer -\nTest +,10,24\nTest -,21,500", "no table"),
        ("a\n,B+,B-\nA+,10,24\nA-,21,?\n\nb\n,B-,B+\nA+,144,13\nA-,?,95", "first table’s order"),
        ("status,A,B+,B-,Total\na,pos,10,24,35\n,neg,21,?,?\nb,pos,1,2,3\n,neg,9,?,?", "E2: The total is 35"),
    ],
)
def test_a_doubtful_two_by_two_table_is_refused(text, cause):
    with pytest.raises(TableError, match=cause):
        read(text, "two_tests")


@pytest.mark.parametrize(
    ("headings", "extra"),
    [
        ("test1,test2,test1_valid,test2_valid", (1, 1)),
        ("psa,dre,family_history,referred", (0, 1)),
    ],
)
def test_other_yes_and_no_columns_are_no_tests(headings, extra):
    people = [(i, 1, i % 2, *extra, "cancer") for i in range(20)]
    people += [(20, 1, 0, *extra, "Awaiting colonoscopy")]
    text = f"id,{headings},status\n" + lines(*people)
    assert read(text, "counts").table == CountTable((Group("cancer", (10, 10)),))
    assert read(text, "two_tests").table == TwoTestTable((TwoTestClass("cancer", 10, 10, 0),))


@pytest.mark.parametrize(
    ("kind", "header", "rest"),
    [("counts", "id,test,result,status", "pos,cancer"), ("rounds", "id,round,age,outcome", "52,negative")],
)
def test_an_identifier_merged_over_a_persons_rows_is_refused(kind, header, rest):
    rows = [(i if n == 1 else "", n, rest) for i in range(20) for n in (1, 2)]
    with pytest.raises(TableError, match="A3: 20 of the 40 rows have no identifier"):
        read(f"{header}\n" + lines(*rows), kind)


def test_many_rows_lost_to_one_placeholder_identifier_are_counted():
    people = [(0 if i < 8 else i, "pos", ["pos", "neg"][i % 2], "cancer") for i in range(60)]
    assert "fill 8 rows" in read("id,t1,t2,status\n" + lines(*people), "counts").notes[-1]


@pytest.mark.parametrize(("ages", "expected"), [((52.2, 52.5), [52]), ((52.5, 57.5), [52.5, 57.5])])
def test_half_years_are_rounded_only_among_exact_ages(ages, expected):
    text = "id,age,round,outcome\n" + lines(*((i, ages[i % 2], 1, "negative") for i in range(20)))
    assert [row.entry_age for row in read(text, "rounds").table.rows] == expected


def chance(age):
    return round(0.0002 + 0.00003 * math.exp(0.09 * age), 6)


def test_m_is_mujer_beside_h_in_a_heading_with_the_function():
    text = lines(("Edad", "qx H", "qx M"), *((age, 2 * chance(age), chance(age)) for age in range(100)))
    assert read(text, "life_table").table.by_sex["female"].qx[60] == chance(60)


def test_a_title_with_a_word_for_each_column_stays_a_title():
    rows = "".join(f"  2021  {age:4}  {chance(age):.6f}  {chance(age):.6f}  0.1\n" for age in range(100))
    text = f"Utopia, Death rates (period 1x1)\n\n  Year   Age   Female   Male   Total\n{rows}"
    assert read(text, "life_table").table.by_sex["male"].qx[60] == pytest.approx(chance(60), rel=0.01)


@pytest.mark.parametrize(
    "headings",
    [
        "mean,sd,q5,q95",
        "mean,std,25%,75%",
        "Mean,SD,MCerr,psrf",
        "Est.,Std. Error,z value,Pr(>|z|)",
    ],
)
def test_a_summarys_other_columns_are_no_draws(headings):
    rows = [(name, value, 0.01, 0.02, 0.03) for name, value in PARAMETERS.items()]
    assert read(f"variable,{headings}\n" + lines(*rows), "model").table.draws["b0"].tolist() == [2]


def test_stans_warm_up_is_left_out_of_each_chain():
    chain = f"lp__,{','.join(PARAMETERS)}\n-7,9{VALUES[1:]}\n# Adaptation terminated\n-7,{VALUES}\n"
    imported = read(chain * 2, "model")
    assert imported.table.draws["b0"].tolist() == [2, 2]
    assert "warm-up: 2 of" in imported.notes[0]


def test_arviz_headings_with_their_group():
    header = ",".join(f"\"('posterior', '{name}')\"" for name in PARAMETERS)
    assert read(f"chain,draw,{header}\n0,0,{VALUES}", "model").table.draws["kappa"].tolist() == [2]
