"""Reading files in never mixes two scales in silence."""

from dataclasses import replace

import numpy as np
import pytest

from yearclass.workbench import Stock, StockError
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.table import Table, table_of
from yearclass.workbench.editing.reading_in import read_in
from yearclass.workbench.files.new_files import NewFiles

AGES, YEARS = (1, 2, 3, 4), tuple(range(2000, 2010))


def at_age(*values, rows=AGES, row_name="age"):
    return Table(rows, YEARS, np.outer(values, np.linspace(1, 1.2, len(YEARS))), row_name)


STOCK = Stock(
    name="Small",
    tables={
        "catch": at_age(300, 200, 100, 50),
        "weights": at_age(1, 2, 3, 4),
        "fecundity": at_age(10, 20, 30, 40),
        "index-trawl": at_age(50, 40, 30, 20),
        "ages-trawl": at_age(80, 60, 40, 20),
        "fishery-ages": at_age(80, 60, 40, 20),
        "fishery-lengths": at_age(5, 30, 20, 5, rows=(20, 30, 40, 50), row_name="length"),
        "total-eggs": table_of("year", YEARS, {"index": 7.0, "cv": 0.2}),
        "total-cpue": table_of("year", YEARS, {"catch": 60.0, "effort": 20.0}),
        "fishery": table_of("year", YEARS, {"landings": 1200.0, "effort": 30.0}),
    },
)


def part(name, times, rows=slice(None), columns=slice(None)):
    table = STOCK.tables[name]
    table = table.laid_out(table.rows[rows], table.columns[columns])
    return replace(table, values=table.values * times)


def warnings_of(name, table):
    notes = read_in(STOCK, NewFiles({name: table}, {})).notes
    return " ".join(note.text for note in notes if note.level == "warning")


MIXED = {
    "an age": ("index-trawl", part("index-trawl", 1000, slice(3))),
    "the first age": ("index-trawl", part("index-trawl", 0.5, slice(1, None))),
    "a year": ("index-trawl", part("index-trawl", 10, columns=slice(1, None))),
    "a cell": ("index-trawl", part("index-trawl", 10).with_cells({(2, 2004): np.nan})),
    "years of one age": (
        "index-trawl",
        part("index-trawl", np.array([[10], [1], [1], [1]]), columns=slice(5, None)),
    ),
    "a new age": ("index-trawl", replace(part("index-trawl", 1000, slice(3, None)), rows=(5,))),
    "a new year": (
        "index-trawl",
        replace(part("index-trawl", np.array([1, 1000]), columns=slice(2)), columns=(2009, 2010)),
    ),
    "eggs a fish": ("fecundity", part("fecundity", 1000, slice(3))),
    "shares for counts": ("ages-trawl", part("ages-trawl", 1 / 200, slice(3))),
    "the fishery's shares": ("fishery-ages", part("fishery-ages", 1 / 200, slice(3))),
    "a length": ("fishery-lengths", part("fishery-lengths", 1 / 60, slice(3))),
    "a total's year": ("total-eggs", part("total-eggs", 10, slice(1, None), slice(1))),
    "an index for catch over effort": ("total-cpue", table_of("year", [2009], {"index": 30})),
    "effort": ("fishery", part("fishery", 24, slice(5, None), slice(1, None))),
}


@pytest.mark.parametrize(("name", "table"), MIXED.values(), ids=MIXED)
def test_a_rescaled_table_that_lacks_values_is_refused(name, table):
    with pytest.raises(StockError, match="two scales"):
        warnings_of(name, table)


@pytest.mark.parametrize("name", ["index-trawl", "fecundity", "ages-trawl", "total-cpue"])
def test_a_whole_table_may_change_its_scale(name):
    found = read_in(STOCK, NewFiles({name: part(name, 1000)}, {}))
    assert found.stock.tables[name] == part(name, 1000)
    assert not found.notes


def test_whole_years_of_a_composition_may_be_shares():
    assert not warnings_of("ages-trawl", part("ages-trawl", 1 / 200, columns=slice(8, None)))


def test_one_corrected_cell_is_no_change_of_scale():
    table = part("index-trawl", 1, columns=slice(8, None)).with_cells({(1, 2009): 600})
    assert not warnings_of("index-trawl", table)


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("index-trawl", part("index-trawl", 1.25, columns=slice(5, None))),
        ("weights", part("weights", 2.2046, columns=slice(5, None))),
        ("catch", replace(part("catch", 10, columns=slice(1)), columns=(2010,))),
        ("index-trawl", replace(part("index-trawl", 10, columns=slice(1)), columns=(2010,))),
        ("fishery", part("fishery", 2.2046, slice(5, None), slice(1))),
    ],
)
def test_what_may_be_another_scale_gets_a_warning(name, table):
    assert "scale." in warnings_of(name, table)


def test_the_values_that_stay_are_named():
    table = part("index-trawl", 1, slice(3), slice(8, None))
    assert [note.text for note in read_in(STOCK, NewFiles({"index-trawl": table}, {})).notes] == [
        "trawl index: 2 values that the files leave empty are kept (age 4 in 2008-2009).",
        "trawl index: the files lack 2000-2007, so the stock's values are kept.",
    ]
    assert "(cv in 2000-2009)" in warnings_of("total-eggs", part("total-eggs", 2, columns=slice(1)))


def test_a_new_table_of_weights_in_grams_is_asked_about():
    with pytest.raises(Ambiguous, match="Which unit"):
        warnings_of("stock-weights", part("weights", 1000))


def test_lengths_and_landings_in_another_unit_are_refused():
    in_mm = replace(STOCK.tables["fishery-lengths"], rows=(200, 300, 400, 500))
    with pytest.raises(StockError, match="lengths are about 10 times"):
        warnings_of("fishery-lengths", in_mm)
    with pytest.raises(StockError, match="Give landings in tonnes"):
        warnings_of("fishery", part("fishery", 1000, columns=slice(1)))
