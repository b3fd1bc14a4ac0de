"""The checklist, carrying forward, a pasted line of ages, and reading new files in."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from yearclass.workbench import StockError, open_stock
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.checklist import checklist
from yearclass.workbench.editable import editable
from yearclass.workbench.editing.blocks import Block
from yearclass.workbench.editing.line_of_ages import EffortFirst
from yearclass.workbench.editing.matching import WhichSurvey
from yearclass.workbench.editing.new_year import carried_forward, extended
from yearclass.workbench.editing.pasting import pasted
from yearclass.workbench.editing.reading_in import read_in
from yearclass.workbench.files.new_files import NewFiles, read_new_files
from yearclass.workbench.files.sources import SAMPLE_NAMES
from yearclass.workbench.files.text.options import ReadOptions


def table(first, last, by_age, plus=False):
    years = tuple(range(first, last + 1))
    values = np.outer(by_age, np.ones(len(years)))
    return Table(tuple(range(1, len(by_age) + 1)), years, values, plus=plus)


STOCK = Stock(
    name="Small",
    tables={
        "catch": table(2000, 2009, [300, 200, 100], plus=True),
        "weights": table(2000, 2009, [1, 2, 4]),
        "maturity": table(2000, 2010, [0, 0.5, 1]),
        "index-spring": table(2003, 2010, [50, 40]),
        "index-autumn": table(2003, 2009, [30, 20]),
        "index-ended": table(2000, 2004, [9, 8]),
    },
)
GROWN = extended(STOCK, years=range(2000, 2011))


def years_lacked(stock):
    return {name: lack.year for name, lack in checklist(stock).items()}


def read(name, text, stock=STOCK, **options):
    Path(name).write_text(text)
    return read_in(stock, read_new_files(name, ReadOptions(**options), list(stock.tables)))


@pytest.mark.parametrize("sample", SAMPLE_NAMES)
def test_no_sample_opens_with_a_checklist(sample):
    assert not checklist(open_stock(sample))


def test_each_live_table_lacks_its_own_next_year():
    assert not checklist(STOCK)
    assert years_lacked(GROWN) == {
        **dict.fromkeys(["catch", "weights", "index-autumn"], 2010),
        **dict.fromkeys(["maturity", "index-spring"], 2011),
    }
    off = GROWN.with_settings(**{"autumn.off": "*:2010", "spring.use": "no"})
    assert set(checklist(off)) == {"catch", "weights", "maturity"}


def test_a_carried_year_stays_assumed_through_other_edits_and_the_next_update():
    stock, _ = carried_forward(GROWN)
    stock = editable(stock, "weights").write({(1, 2003): 1.5})
    sheet = editable(stock, "weights").sheet()
    assert sheet.table.cells_where(sheet.assumed) == ((1, 2010), (2, 2010), (3, 2010))
    assert list(sheet.table.column(2010)) == [1, 2, 4]
    assert set(checklist(stock)) == {"catch", "index-spring", "index-autumn"}
    stock = stock.with_cells("catch", {(age, 2010): 5 for age in stock.ages})
    assert years_lacked(extended(stock, years=range(2000, 2012)))["weights"] == 2011


def paste(name, text, **answers):
    at = len(editable(GROWN, name).stored().columns) - 1
    block = Block(range(1, 2), range(at, at + 1))
    return pasted(GROWN, name, block, text, ReadOptions(), **answers).stock


@pytest.mark.parametrize("text", ["7 8 9", " 7  8 9 \r\n", "7\t8\t9\t\n", "2010 7 8 9", "7;8;9"])
def test_a_line_of_ages_fills_the_year(text):
    assert list(paste("catch", text).tables["catch"].column(2010)) == [7, 8, 9]


def test_a_line_of_another_length_is_not_guessed_at():
    with pytest.raises(StockError, match="4 values, but 2010 takes 3"):
        paste("catch", "1 7 8 9")
    with pytest.raises(EffortFirst):
        paste("index-autumn", "4 8 12")
    assert list(
        paste("index-autumn", "4 8 12", effort=True).tables["index-autumn"].column(2010)
    ) == [2, 3]


def test_pasting_biology_that_runs_ahead_adds_no_year_of_catch():
    stock = paste("maturity", "2011 0.1 0.6 1")
    assert (stock.years, stock.tables["maturity"].column(2011)[0]) == (GROWN.years, 0.1)


def test_stated_units_are_converted():
    found = read(
        "weights.csv", "Weights (g)\nage,2009,2010\n1,1000,1100\n2,2500,2100\n3,4000,4100\n"
    )
    assert list(found.stock.tables["weights"].column(2010)) == [1.1, 2.1, 4.1]
    assert found.changes[0].revised == [((2, 2009), 2, 2.5)]
    assert found.stock.years == STOCK.years
    assert "converted from g to kg" in found.notes[0].text


def test_numbers_that_belie_their_unit_are_asked_about_and_never_mixed():
    text = "age,2010\n1,310000\n2,210000\n3+,110000\n"
    with pytest.raises(Ambiguous, match="Which unit"):
        read("catch.csv", text)
    with pytest.raises(StockError, match="Choose another unit"):
        read("catch.csv", text, units={"number_unit": "thousands"})
    stock = read("catch.csv", text, units={"number_unit": "fish"}).stock
    assert list(stock.tables["catch"].column(2010)) == [310, 210, 110]
    assert years_lacked(stock).keys() == years_lacked(GROWN).keys() - {"catch"}


def test_an_older_plus_group_is_pooled_and_a_younger_one_refused():
    older = {
        "catch": table(2010, 2010, [300, 200, 75, 25], plus=True),
        "weights": table(2010, 2010, [1, 2, 4, 8]),
    }
    tables = read_in(STOCK, NewFiles(older, {})).stock.tables
    assert (tables["catch"].column(2010)[-1], tables["weights"].column(2010)[-1]) == (100, 5)
    for tables in (
        {"catch": table(2010, 2010, [300, 300], plus=True)},
        {"weights": older["weights"]},
    ):
        with pytest.raises(StockError, match="hold different fish"):
            read_in(STOCK, NewFiles(tables, {}))


def test_an_index_may_change_its_scale_only_as_a_whole():
    with pytest.raises(StockError, match="two scales"):
        read_in(STOCK, NewFiles({"index-autumn": table(2008, 2010, [90, 60])}, {}))
    found = read_in(STOCK, NewFiles({"index-autumn": table(2003, 2010, [90, 60])}, {}))
    assert len(found.changes[0].revised) == 14


def test_a_survey_by_a_new_name_is_asked_about():
    new = NewFiles({"index-fall": table(2003, 2010, [30, 20])}, {"fall.start": 0.7})
    with pytest.raises(WhichSurvey):
        read_in(STOCK, new)
    same, other = (read_in(STOCK, new, {"fall": name}) for name in ("autumn", "fall"))
    assert (same.stock.fleets, same.stock.settings) == (STOCK.fleets, {})
    assert "0.7 in the files" in same.notes[0].text
    assert other.stock.settings == {"fall.start": 0.7}


def test_a_file_with_no_telling_name_is_asked_about_and_its_gaps_erase_nothing():
    text = "age,2009,2010\n1,,1.1\n2,2,2.1\n3,4,4.1\n"
    with pytest.raises(Ambiguous, match="Which table"):
        read("export.csv", text)
    found = read("export.csv", text, roles={"export.csv": "weights"})
    assert found.stock.tables["weights"].column(2009)[0] == 1
    assert any("1 value that the files leave empty" in note.text for note in found.notes)


def test_settings_by_year_move_with_the_years():
    stock = replace(STOCK, settings={"last_year": 2009, "m": (0.4, 0.3, 0.2)})
    found = read("catch.csv", "age,2010\n1,3\n2,20\n3+,10\n", stock)
    assert found.stock.settings == {"m": (0.4, 0.3, 0.2)}
