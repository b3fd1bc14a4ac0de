"""Tables as people save them."""

import zipfile
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
from numpy.testing import assert_array_equal
from references import ROOT

from yearclass.workbench import StockError, open_stock
from yearclass.workbench.catalogue import find_input
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.tables import parse_table

CATCH = [[10, 20.5, 1234.125], [40, np.nan, 0], [70, 80, 90]]
CLEAN = "age,2001,2002,2003\n1,10,20.5,1234.125\n2,40,,0\n3+,70,80,90\n"


def opened(content, name="data.csv", **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return open_source(name, ReadOptions(**options))


def check(stock):
    catch = stock.tables["catch"]
    assert (catch.rows, catch.columns, catch.plus) == ((1, 2, 3), (2001, 2002, 2003), True)
    assert_array_equal(catch.values, CATCH)


FORMS = {
    "clean": CLEAN,
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "bom and crlf": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": CLEAN.replace("\n", "\r"),
    "code page": ("Fangst på alder\n" + CLEAN).encode("cp1252"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
    "thousands": CLEAN.replace("1234.125", '"1,234.125"'),
    "aligned": "Age   2001  2002  2003\nAge 1  10  20.5  1234.125\nAge 2 40 NA 0\n3+ 70 80 90\n",
    "r": '"","X2001","X2002","X2003"\n"1",10,20.5,1234.125\n"2",40,-1,0\n"3+",70,80,90\n',
    "ages across": "year,X1,X2,X3.\n2001,10,40,70\n2002,20.5,NA,80\n2003,1234.125,0,90\n",
    "ages last": "2001,2002,2003,age\n10,20.5,1234.125,1\n40,,0,2\n70,80,90,3+\n",
    "long": "year,age,value\n2001,1,10\n2002,1,20.5\n2003,1,1234.125\n2001,2,40\n2003,2,0\n"
    "2001,3+,70\n2002,3+,80\n2003,3+,90\n",
    "furniture": "Table 5. Catch in 2003\n\nage,2001,2002,2003*,Total\n1,10,20.5,1234.125,1264.6\n"
    ",,,,\n2,40,,0,40\n3+,70,80,90,240\nTotal,120,100.5,1324.1,1544.6\n* Provisional\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_catch(form):
    check(opened(FORMS[form]).stock)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2003", "2002", "data.csv, line 1: year 2002 appears twice"),
        ("3+", "4", "data.csv, line 4: the ages jump from 2 to 4"),
        (",,0", ",0", "data.csv, line 3: the row for 2 is short"),
        ("20.5", "2o.5", 'data.csv, line 2: age 1 in 2002 is "2o.5", not a number'),
        ("20.5", "-3", "line 2: age 1 in 2002"),
        ("1,10", "#REF!,10", 'line 2: "#REF!" is not an age'),
    ],
)
def test_faults_are_named_by_file_and_line(old, new, message):
    with pytest.raises(StockError, match=message):
        opened(CLEAN.replace(old, new))


def test_an_unclear_layout_is_asked_about():
    text = ",1,2,3\n1,5,6,7\n2,8,9,10\n"
    with pytest.raises(Ambiguous, match="rows or the columns"):
        opened(text)
    assert opened(text, ages_in="columns").stock.ages == range(1, 4)


def workbook(sheets, name="book.xlsx"):
    with xlsxwriter.Workbook(name) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for index, row in enumerate(rows):
                sheet.write_row(index + 1, 1, row)
    return name


SHEETS = {
    "Catch": [
        ["Catch at age (millions)"],
        ["Age", 2001, 2002, 2003],
        [1, 10, 20.5, 1234.125],
        [2, 40, None, 0],
        ["3+", 70, 80, 90],
    ],
    "Weights": [["Year", "Age 1", "Age 2", "Age 3"], [2003, 0.125, 0.225, 0.325]],
    "Read me": [["Notes on the data"]],
}


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks(kind):
    path = workbook(SHEETS) if kind == "xlsx" else ROOT / f"tests/fixtures/workbooks/stock.{kind}"
    stock = open_source(path, ReadOptions()).stock
    check(stock)
    assert stock.tables["weights"].column(2003).tolist() == [0.125, 0.225, 0.325]
    assert stock.settings["number_unit"] == "millions"


def test_sheets_with_no_telling_names_are_asked_about(cli):
    rows = SHEETS["Catch"][1:]
    code, _, errors = cli("table", workbook({"Sheet1": rows, "Sheet 2": rows}), "catch")
    assert code == 1
    assert "--catch-from 'Sheet 2'" in errors
    _, out, errors = cli("table", "book.xlsx", "catch", "--catch-from", "Sheet 2", "--verbose")
    assert out == CLEAN
    assert "left out: book.xlsx, sheet Sheet1" in errors


def test_a_long_table_can_hold_several():
    text = "year,age,catch,weight (g)\n2001,1,5,100\n2001,2,6,200\n"
    stock = opened(text).stock
    assert stock.tables["weights"].values.tolist() == [[100], [200]]
    assert stock.settings["weight_unit"] == "g"


def test_a_folder_as_frasyr_keeps_it():
    Path("set").mkdir()
    for name in ("ex_caa", "ex_waa", "ex_M"):
        Path(f"set/{name}.csv").write_text('"",2001,2002\n0,1,2\n1,3,4\n')
    Path("set/ex_index.csv").write_text('"",2001,2002\n"survey",5,6\n')
    with pytest.warns(UserWarning, match="taken as"):
        stock = open_stock("set")
    assert sorted(stock.tables) == ["catch", "m", "total-index-1", "weights"]
    assert stock.ends_in_plus


def huge_sheet():
    with xlsxwriter.Workbook("big.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "age")
        sheet.write(1_000_000, 16_000, 1)
    return "big.xlsx"


def packed_tight():
    with zipfile.ZipFile("big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 51_000_000)
    return "big.xlsx"


def text_of(ages, years):
    rows = [",".join(["age", *map(str, range(1000, 1000 + years))])]
    Path("big.csv").write_text("\n".join(rows + [f"{age}" + ",1" * years for age in range(ages)]))
    return "big.csv"


def many_bytes():
    with Path("big.csv").open("wb") as file:
        file.truncate(50_000_001)
    return "big.csv"


@pytest.mark.parametrize(
    "make",
    [huge_sheet, packed_tight, many_bytes, lambda: text_of(201, 5), lambda: text_of(3, 1001)],
)
def test_input_past_the_limit_is_refused(make):
    with pytest.raises(StockError, match="over the limit"):
        open_stock(make())


def test_input_at_the_limit_opens():
    assert open_source(text_of(200, 1000), ReadOptions()).stock.tables["catch"].values.sum() == 2e5


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("total-trawl", "year,index\n1970,4\n1973,2\n"),
        ("index-trawl", "age,1970,1973\n5,4,2\n"),
        ("ages-trawl", "year,age,value\n1970,5,4\n1973,5,2\n"),
    ],
)
def test_a_survey_may_skip_years(name, text):
    table = parse_table(text, "survey.csv", find_input(name), ReadOptions())[0]
    assert np.array_equal(table.values.ravel(), [4, np.nan, np.nan, 2], equal_nan=True)
