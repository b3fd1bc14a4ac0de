"""One table, however its ages and years are written and laid out."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from yearclass.workbench import StockError
from yearclass.workbench.catalogue import find_input
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.files.text.blocks import tables_on
from yearclass.workbench.files.text.decoding import decode
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.rows import split
from yearclass.workbench.files.text.tables import parse_table

CATCH = [[140, 83, 657], [317, 252, 182], [38, 112, 45]]
AGES, YEARS = ("1", "2", "3+"), ("2001", "2002", "2003")


def lines(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def ages_down(ages=AGES, years=YEARS, corner="age"):
    return [[corner, *years], *([age, *row] for age, row in zip(ages, CATCH, strict=True))]


def ages_across(ages=AGES, years=YEARS):
    return list(zip(*ages_down(ages, years, "year"), strict=True))


def long_form(ages=AGES, years=YEARS):
    cells = ((y, a, "all", CATCH[i][j]) for j, y in enumerate(years) for i, a in enumerate(ages))
    return [("year", "age", "season", "data"), *cells]


LAYOUTS = (ages_down, ages_across, long_form)
CLEAN = lines(ages_down())


def read(text, name="catch", **options):
    table, notes = parse_table(text, "t.csv", find_input(name), ReadOptions(**options))
    return table, "\n".join(f"{note.level}: {note.text}" for note in notes)


def notes_on(text):
    """The notes, once the table is found to be the clean one."""
    table, notes = read(text)
    assert (table.rows, table.columns, table.plus) == ((1, 2, 3), (2001, 2002, 2003), True), text
    assert_array_equal(table.values, CATCH)
    return notes


PLUS_GROUPS = (
    "+gp|+GP|+grp|+ gp|plus group|Plusgroup|plus|+|PG|older|X.gp|3+gp|3 +|3++|3plus|3_plus|3 (+)"
    "|>=3|>= 3|≥3|≧3|>2|>3|+3|over 2|3 and over|3 and older|3 or more|3 & up|3+ years|3 years +"
    "|Age 3+|Age.3.|X3.|X..3|X.3|age_3_plus|3+*|3+ a)|3+¹|3 wr+|3+ wr|3歳以上|3+歳|3歳+|3세 이상"
    "|3 og eldre|3 ans et plus|3 y más|3 und älter|Age >=3|3.and.over"
    "|3 (and older)|+gp (3+)|'+gp|3<|oldest"
)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_plus_group_keeps_its_age_and_its_plus(layout):
    for label in PLUS_GROUPS.split("|"):
        assert "warning" not in notes_on(lines(layout(ages=("1", "2", label))))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_other_words_for_age(layout):
    for form in (
        "{} wr",
        "{}wr",
        "wr{}",
        "{}-ringers",
        "{}-group",
        "Age group {}",
        "{} år",
        "{}才",
    ):
        assert not notes_on(lines(layout(ages=[form.format(age) for age in AGES])))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_season_is_its_first_year(layout):
    for form in ("200{}/0{}", "200{}-0{}", "200{}/200{}", "200{}\u2013200{}", "X200{}.0{}"):
        seasons = [form.format(n, n + 1) for n in (1, 2, 3)]
        assert "a season is read as its first year" in notes_on(lines(layout(years=seasons)))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_footnote_leaves_the_year_as_it_is(layout):
    for mark in (
        "a",
        " a",
        " 1)",
        "1)",
        "*",
        " **",
        "¹",
        "⁴",
        "ᵃ",
        "(1)",
        " [2]",
        " (prov.)",
        "^a",
    ):
        assert not notes_on(lines(layout(years=("2001", "2002", f"2003{mark}"))))


def test_aligned_text_keeps_a_label_with_spaces_whole():
    for layout in (ages_down, ages_across):
        for ages in (("1 wr", "2 wr", "3+ wr"), ("1", "2", "3 and over"), ("1", "2", ">= 3")):
            notes_on(lines(layout(ages, ("2001", "2002 a)", "2003")), "  "))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("labels", "advice"),
    [
        ({"ages": ("1", "2", "3-9")}, r"write 3\+"),
        ({"ages": ("1", "2+", "3+")}, "if it is a single age"),
        ({"years": ("2001", "2002", "20031")}, "marks a footnote, write 2003"),
        ({"years": ("2001", "2002", "2003-2005")}, "not an age or a year"),
    ],
)
def test_a_doubtful_label_is_refused(layout, labels, advice):
    with pytest.raises(StockError, match=advice):
        read(lines(layout(**labels)))


def test_years_of_two_digits_are_not_taken_for_ages():
    text = lines(ages_across(("1", "2", "3"), ("85", "86", "87"))).replace("year", "age")
    with pytest.raises(Ambiguous):
        read(text)
    table, notes = read(text, ages_in="columns")
    assert_array_equal(table.values, CATCH)
    assert "85-87 are taken as years" in notes


def test_an_answer_for_another_table_does_not_make_ages_of_years():
    assert_array_equal(read(CLEAN, ages_in="columns")[0].values, CATCH)


def test_year_classes_are_not_years():
    with pytest.raises(StockError, match="by year class"):
        read(lines(ages_across()).replace("year", "Year class"))


ICES_PRINT = """Run title : Cod
 Table 1 Catch numbers at age
 YEAR, 2001, 2002,

 AGE
   1, 140, 83,
   2, 317, 252,
 +gp, 38, 112,
0 TOTALNUM, 495, 447,
 TONSLAND, 900, 800,
 SOPCOF %, 100, 99,

 Table 1 Catch numbers at age (continued)
 YEAR, 2003,

 AGE
   1, 657,
   2, 182,
 +gp, 45,
"""
ONE_TABLE = {
    "as ICES prints it": ICES_PRINT,
    "as FLR prints it": " year\nage 2001 2002\n1 140 83\n2 317 252\n3+ 38 112\n"
    " year\nage 2003\n1 657\n2 182\n3+ 45\n",
    "wrapped by age": "year,1,2\n2001,140,317\n2002,83,252\n2003,657,182\n\n"
    "year,3+\n2001,38\n2002,112\n2003,45\n",
    "wrapped sideways": "age,2001,2002,,age,2003\n1,140,83,,1,657\n2,317,252,,2,182\n"
    "3+,38,112,,3+,45\n",
    "header on each page": CLEAN.replace("3+", "age,2001,2002,2003\n3+"),
    "unit in the corner": lines(ages_down(corner="1000")),
    "two header rows": "Age,Year,,\n" + lines(ages_down(corner="")),
    "ages on both sides": lines([*row, row[0]] for row in ages_down()),
    "sum of the oldest": CLEAN.replace("3+", "Total 3+"),
    "pivot table": "year,age,n\n2001,1,140\n,2,317\n,3+,38\n2002,1,83\n,2,252\n,3+,112\n"
    "2003,1,657\n,2,182\n,3+,45\nTotal,,1826\n",
    "no corner, last block of one year": "2001 2002\n1 140 83\n2 317 252\n3+ 38 112\n"
    "2003\n1 657\n2 182\n3+ 45\n",
    "extent above": f"Years,2001,2003\nAges,1,3\n\n{CLEAN}",
    "title with age and year": "Catch age by year\n" + lines(ages_down(), " "),
    "remarks by year below": f"{CLEAN}\nyear,note\n2001,revised\n",
    "season beside the year": lines(
        [row[0], *(("area", "season") if row[0] == "year" else ("N", "spring")), *row[1:]]
        for row in ages_across()
    ),
    "plus in its own cell": "age,,2001,2002,2003\n1,,140,83,657\n2,,317,252,182\n3,+,38,112,45\n",
    "totals first": lines(long_form()).replace("data\n", "data\n" + "2001,all,all,9\n" * 3),
    "dates": lines(long_form(years=[f"{year}-01-01" for year in YEARS])),
}


@pytest.mark.parametrize("form", ONE_TABLE)
def test_layouts_of_one_table(form):
    assert "warning" not in notes_on(ONE_TABLE[form])


def test_one_row_by_age_holds_for_all_years():
    table, _ = read("age,1,2,+gp\nM,0.5,0.3,0.2\n", "m")
    assert (table.rows, table.columns) == ((1, 2, 3), ("all",))
    assert table.values.ravel().tolist() == [0.5, 0.3, 0.2]


def test_a_plus_group_in_a_footnote_alone_is_pointed_out():
    assert "write it 3+" in read(CLEAN.replace("3+", "3*") + "* Plus group\n")[1]
    assert not notes_on(CLEAN + "* Plus group\n")


def test_headings_that_are_not_ages_are_named():
    with pytest.raises(StockError, match='"V1" is not an age'):
        read(lines(ages_across(("V1", "V2", "V3"))))
    with pytest.raises(StockError, match="not by age"):
        read(lines(ages_down(corner="Length (cm)")))


def test_a_fault_in_a_later_block_is_named_by_its_own_line():
    with pytest.raises(StockError, match="line 18: age 2 in 2003"):
        read(ICES_PRINT.replace("182", "1B2"))


SECOND = {
    "stacked": (f"Catch\n{CLEAN}* Provisional\n\nWeights\n{CLEAN}", 8),
    "no gap": (CLEAN * 2, 5),
    "other years, other title": (f"Catch\n{CLEAN}\nWeights\n{CLEAN.replace('200', '199')}", 7),
    "long": (lines(long_form()) * 2, 11),
    "by year": (f"{CLEAN}\nyear,landings\n2001,5\n2002,6\n", 6),
    "beside": (lines([*row, "", *row] for row in ages_down()), 1),
    "beside with no gap": (lines([*row, *row] for row in ages_down()), 1),
    "sharing the ages": (lines([*row, *row[1:]] for row in ages_down()), 1),
}


@pytest.mark.parametrize("form", SECOND)
def test_a_second_table_is_named_and_can_be_read_apart(form):
    text, line = SECOND[form]
    with pytest.raises(StockError, match=f"a second table starts at line {line}\\b"):
        read(text)
    first, second = tables_on(split(text, "t.csv", ","))
    assert second.rows[0].line == line
    notes_on(lines(row.cells for row in first.rows))


def test_a_second_table_under_the_same_header_is_named():
    with pytest.raises(StockError, match="a second table starts at line 6"):
        read(CLEAN + "Females\n" + lines(ages_down()[1:]))


def test_a_row_with_an_unreadable_label_is_not_taken_for_the_header():
    with pytest.raises(StockError, match='"<1" is not an age'):
        read("age,2001,2002\n<1,5,6\n1,5,6\n2,7,8\n")


def test_totals_do_not_swallow_data():
    with pytest.raises(StockError, match='"4 to 9" is not an age'):
        read(CLEAN + "4 to 9,495,447,884\n")
    with pytest.raises(StockError, match='"old" is not an age'):
        read("age,2001,2002\n1,0,0\n2,0,0\nold,0,0\n")
    with pytest.raises(StockError, match='"old" is not an age'):
        read(lines(long_form(ages=("1", "2", "old"))))
    assert "is not the sum" in notes_on(CLEAN + "Total,495,547,884\n")
    assert 'row "old" is left out' in notes_on(CLEAN + "old,5*,4*,8*\n")


@pytest.mark.parametrize(
    ("encoding", "corner", "age", "year"),
    [
        ("cp932", "年齢", "{}歳", "{}年"),
        ("cp932", "", "{}", "{}年"),
        ("euc_jp", "年齢", "{}歳", "{}年"),
        ("gb18030", "年龄", "{}岁", "{}年"),
        ("big5", "年齡", "{}歲", "{}年"),
        ("cp949", "연령", "{}세", "{}년"),
        ("cp1251", "Возраст", "{}", "{}"),
        ("cp1252", "Âge", "{} ans", "{}"),
        ("mac_roman", "Ålder", "{} år", "{}"),
        ("cp850", "Edad", "{} años", "{}"),
    ],
)
def test_the_encoding_is_the_one_that_makes_sense(encoding, corner, age, year):
    text = lines(ages_down([*map(age.format, AGES)], [*map(year.format, YEARS)], corner))
    assert decode(text.encode(encoding), "t.csv") == text
    notes_on(text)


def test_points_in_every_cell_are_asked_about_in_counts_but_not_in_weights():
    text = "age\t2001\t2002\n1\t2.440\t1.883\n2\t4.617\t1.250\n"
    with pytest.raises(Ambiguous, match=r"could be 2\.44 or 2440"):
        read(text)
    assert read(text, decimal="comma")[0].values[1, 1] == 1250
    assert read(text, "weights")[0].values[1, 1] == 1.25
    assert read(text.replace("\t", ","))[0].values[1, 1] == 1.25
    assert read("age;2001\n1;0\n2;1,000\n", "maturity")[0].values[1, 0] == 1


@pytest.mark.parametrize("code", ["-9", "-99", "-999.0", "-9999", "-99.9"])
def test_negative_codes_are_missing_values(code):
    table, notes = read(CLEAN.replace("252", code))
    assert table.cells_where(np.isnan(table.values)) == ((2, 2002),)
    assert f"{code} is read as missing, in 1 cell" in notes


def test_other_negative_numbers_are_refused_or_kept():
    with pytest.raises(StockError, match="write NA or -1"):
        read(CLEAN.replace("252", "-3.2"))
    for advised in ("NA", "-1"):
        assert np.isnan(read(CLEAN.replace("252", advised))[0].values[1, 1])
    assert read("year,t0\n2001,-9\n", "growth-curves")[0].values[0, 0] == -9
