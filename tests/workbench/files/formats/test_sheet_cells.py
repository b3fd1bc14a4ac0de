"""Formulas, merged cells and hidden parts of a workbook."""

from contextlib import contextmanager
from pathlib import Path

import pytest
import xlsxwriter

from yearclass.workbench import StockError
from yearclass.workbench.files.formats.tables.workbook import read_sheets
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions

ROWS = [["age", 2001, 2002], [1, 10, 20], [2, 30, 40]]


@contextmanager
def catch_sheet(rows=ROWS):
    with xlsxwriter.Workbook("book.xlsx") as book:
        sheet = book.add_worksheet("catch")
        for index, row in enumerate(rows):
            sheet.write_row(index + 1, 1, row)
        yield sheet


def opened():
    source = open_source("book.xlsx", ReadOptions())
    warnings = " ".join(note.text for note in source.notes if note.level == "warning")
    return source.stock.tables["catch"].values.tolist(), warnings


@pytest.mark.parametrize("stored", [0, ""])
@pytest.mark.parametrize(
    ("cells", "named"),
    [("D3 D4", "cells D3:D4 are formulas"), ("D2", "D2 is a"), ("B5 C5 D5", "cells B5:D5")],
)
def test_formulas_that_were_never_calculated_are_refused(stored, cells, named):
    with catch_sheet() as sheet:
        for cell in cells.split():
            sheet.write_formula(cell, "=C2+1", None, stored)
    with pytest.raises(StockError, match=f"{named}.* never calculated"):
        opened()


def test_calculated_formulas_are_read_and_uncalculated_totals_do_not_matter():
    with catch_sheet() as sheet:
        sheet.write_formula("D4", "=C4+10", None, 40)
    assert opened() == ([[10, 20], [30, 40]], "")
    with catch_sheet([*ROWS, ["Total", "=SUM(C3:C4)", "=SUM(D3:D4)"]]):
        pass
    assert opened() == ([[10, 20], [30, 40]], "")


def test_a_zero_among_calculated_formulas_and_an_error_are_pointed_out():
    with catch_sheet() as sheet:
        sheet.write_formula("C3", "=1/0", None, "#DIV/0!")
        sheet.write_formula("D3", "=4*5", None, 20)
        sheet.write_formula("D4", "=4*10")
    warnings = opened()[1]
    assert "formula errors, read as missing, in cells such as C3" in warnings
    assert "D4 hold 0" in warnings


def test_merged_years_belong_to_each_of_their_rows():
    rows = [["year", "age", "n"], [0, 1, 10], [0, 2, 30], [2002, 1, 20], [2002, 2, 40]]
    with catch_sheet(rows) as sheet:
        sheet.merge_range("B3:B4", 2001)
    assert opened() == ([[10, 20], [30, 40]], "")


def test_hidden_rows_and_columns_are_read_with_a_warning():
    with catch_sheet() as sheet:
        sheet.set_row(3, options={"hidden": True})
        sheet.set_column("D:F", options={"hidden": True})
    values, warnings = opened()
    assert values == [[10, 20], [30, 40]]
    assert "hidden rows (4)" in warnings
    assert "hidden columns (D)" in warnings


def test_a_jotting_beside_the_table_is_left_out_with_a_warning():
    with catch_sheet() as sheet:
        sheet.write("G4", 12)
    values, warnings = opened()
    assert values == [[10, 20], [30, 40]]
    assert '"12", beside the table, is left out' in warnings


def test_hidden_sheets_are_known():
    with xlsxwriter.Workbook("book.xlsx") as book:
        book.add_worksheet()
        book.add_worksheet().hide()
        book.add_worksheet().very_hidden()
    sheets, _ = read_sheets(Path("book.xlsx"), Path("book.xlsx").read_bytes())
    assert [sheet.hidden for sheet in sheets.values()] == [False, True, True]
