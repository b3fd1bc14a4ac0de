"""Sexes, captions, units and formats that change what a table's numbers mean."""

from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
from numpy.testing import assert_allclose
from sheets import (
    CATCH,
    MATURITY,
    WEIGHTS,
    YEARS,
    M,
    csv,
    flags_in,
    folder,
    long_rows,
    printed,
    rows,
)

from yearclass.workbench import open_stock
from yearclass.workbench.editing.blocks import Block
from yearclass.workbench.editing.pasting import pasted
from yearclass.workbench.files.resolve.units import fish_stated, tonnes_stated
from yearclass.workbench.files.rewriting import rewritten
from yearclass.workbench.files.text.options import ReadOptions

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BY_YEAR = [[year, *column] for year, column in zip(YEARS, CATCH.T.tolist(), strict=True)]


@pytest.mark.parametrize("heading", ["sex", "unit", "kjonn"])
def test_males_are_not_natural_mortality(heading):
    table = [[heading, "age", "year", "value"], *long_rows(CATCH, "F"), *long_rows(CATCH * 2, "M")]
    stock = open_stock(csv("catch.csv", table), catch_from="F+M" if heading == "kjonn" else None)
    assert list(stock.tables) == ["catch"]
    assert_allclose(stock.tables["catch"].values, CATCH * 3)


def test_columns_of_each_sex_are_asked_about(cli):
    maturity = [["age", "F", "M"], *([age, age / 5, age / 4] for age in range(1, 5))]
    stock = folder({"catch": CATCH, "maturity": maturity})
    females = flags_in(cli("table", stock, "maturity")[2])[0]
    assert_allclose(
        printed(cli("table", stock, "maturity", *females)[1])[:, 0], [0.2, 0.4, 0.6, 0.8]
    )


@pytest.mark.parametrize(("lead", "gap"), [("Table 1. ", []), ("", [[]])])
def test_captions_under_tables(lead, gap):
    first = [*rows(CATCH), [f"{lead}Catch (millions)"], *gap]
    stock = open_stock(csv("all.csv", [*first, *rows(WEIGHTS), [f"{lead}Weights (kg)"]]))
    assert_allclose(stock.tables["catch"].values, CATCH)
    assert_allclose(stock.tables["weights"].values, WEIGHTS)
    assert stock.settings["number_unit"] == "millions"


def test_two_series_in_one_table_are_named(cli):
    body = [["Anna" if row[0] < 2004 else "Berta", *row] for row in BY_YEAR]
    stock = folder({"catch": CATCH, "survey": [["Vessel", "Year", 1, 2, 3, 4], *body]})
    assert '"Anna" and "Berta"' in cli("table", stock, "catch")[2]


def test_a_survey_is_divided_by_its_effort(cli):
    body = [[year, year - 2000, *row] for year, *row in BY_YEAR]
    stock = folder({"catch": CATCH, "survey": [["Year", "Effort", 1, 2, 3, 4], *body]})
    (flag,) = flags_in(cli("table", stock, "catch")[2])
    _, out, errors = cli("table", stock, "index-survey", *flag, "--verbose")
    assert_allclose(printed(out), CATCH / np.arange(1, 7), rtol=1e-3)
    assert "left out" not in errors


def test_what_a_cell_shows(cli):
    def write(marked):
        with xlsxwriter.Workbook("book.xlsx") as book:
            sheet, thousands = book.add_worksheet(), book.add_format({"num_format": "#,##0,"})
            for index, row in enumerate(rows(CATCH * 1000)):
                sheet.write(
                    index,
                    0,
                    row[0],
                    book.add_format({"num_format": '0"+"'}) if index == 4 else None,
                )
                sheet.write_row(index, 1, row[1:], thousands if index else None)
            if marked:
                sheet.write_rich_string(1, 1, "1440", book.add_format({"font_script": 1}), "1")
        return "book.xlsx"

    catch = open_stock(write(marked=False)).tables["catch"]
    assert catch.plus
    assert_allclose(catch.values, CATCH)
    assert '"1440¹", not a number' in cli("table", write(marked=True), "catch")[2]


def test_weights_past_the_plus_group(cli):
    catch = [*rows(CATCH[:2]), ["3+", *CATCH[2]]]
    errors = cli("table", folder({"catch": catch, "weights": WEIGHTS, "m": M}), "catch")[2]
    assert errors.count("but the catch ends at 3+") == 1


@pytest.mark.parametrize(
    ("title", "sizes"),
    [
        ("landings value 12 million EUR", set()),
        ("value in millions of euros", set()),
        ("Thousand Islands perch (fish)", {1}),
        ("(tens of thousands)", {1e4}),
        ("(x 10,000)", {1e4}),
        ("(hundreds of thousands)", {1e5}),
        ("Table 3 thousands of cod", {1e3}),
        ("млн экз.", {1e6}),
    ],
)
def test_counts_in_titles(title, sizes):
    assert fish_stated(f"Catch {title}") == sizes


def test_weight_of_many_fish():
    assert_allclose([*tonnes_stated("Weight (kg per 100 fish)")], [1e-5])


@pytest.mark.parametrize(
    "table",
    [
        [["# units: millions"], *rows(CATCH)],
        [*rows(CATCH), ["Numbers are in millions."]],
        [["Year", 1, 2, 3, 4], ["", *["millions"] * 4], *BY_YEAR],
        [["Unit", "Year", 1, 2, 3, 4], *(["millions", *row] for row in BY_YEAR)],
        [["age", "year", "catch"], ["", "", "millions"], *long_rows(CATCH)],
    ],
)
def test_a_unit_outside_the_title(table):
    assert open_stock(csv("catch.csv", table)).settings["number_unit"] == "millions"


def test_values_in_two_units_are_refused(cli):
    body = [["millions" if row[0] < 2004 else "thousands", *row] for row in BY_YEAR]
    table = csv("catch.csv", [["Unit", "Year", 1, 2, 3, 4], *body])
    assert "more than one unit" in cli("table", table, "catch")[2]


def test_blocks_in_two_units_are_joined(cli):
    early = [["Catch (thousands)"], *(row[:4] for row in rows(CATCH))]
    late = [["Catch (millions)"], *([row[0], *row[4:]] for row in rows(CATCH / 1000))]
    table = csv("catch.csv", [*early, [], *late])
    joined = flags_in(cli("table", table, "catch")[2])[-1]
    assert_allclose(printed(cli("table", table, "catch", *joined)[1]), CATCH)


def test_rates_and_percentages():
    tables = {"m": rows(M, "M per quarter"), "maturity": rows(MATURITY * 100, "Maturity (%)")}
    stock = open_stock(folder({"catch": CATCH, **tables}))
    assert "m" not in stock.tables
    assert_allclose(stock.tables["maturity"].values, MATURITY)


def test_a_preliminary_year_and_a_row_of_means():
    table = [["Year", 1, 2, 3, 4], *BY_YEAR[:-1], ["Prel. 2006", *BY_YEAR[-1][1:]]]
    assert_allclose(open_stock(csv("a.csv", table)).tables["catch"].values, CATCH)
    table = [["Year", 1, 2, 3, 4], *BY_YEAR, ["2001-2006", *CATCH.mean(axis=1)]]
    assert_allclose(open_stock(csv("a.csv", table)).tables["catch"].values, CATCH)


def test_wrapped_lowestoft_rows():
    lines = [part for row in BY_YEAR for part in (row[1:4], row[4:])]
    csv("cn.dat", [["Cod"], [1, 2], [2001, 2006], [1, 4], [1], *lines], " ")
    assert_allclose(open_stock("cn.dat").tables["catch"].values, CATCH)


def test_a_paste_in_another_unit():
    stock, text = (
        open_stock(csv("catch.csv", rows(CATCH))),
        csv("p", rows(CATCH, "Catch (millions)"), "\t"),
    )
    block = Block(range(1), range(1))
    assert "another unit" in pasted(stock, "catch", block, Path(text).read_text(), ReadOptions())[1]


def test_totals_with_an_empty_corner_are_saved():
    def totalled(values):
        header, *body = rows(values.astype(int))
        sums = ["Total", *values.astype(int).sum(axis=0)]
        return [[*header, "Total"], *([*row, sum(row[1:])] for row in body), sums]

    table = open_stock(csv("catch.csv", totalled(CATCH))).tables["catch"]
    table = table.with_cells({(1, 2006): 100.0})
    saved, _ = rewritten(Path("catch.csv"), "catch", table)
    assert saved == Path(csv("expected.csv", totalled(table.values))).read_bytes()


@pytest.mark.parametrize("males", [CATCH, WEIGHTS])
def test_a_file_for_males_is_asked_about(cli, males):
    assert "is named like m, but" in cli("table", folder({"catch": CATCH, "M": males}), "m")[2]
