"""Landings and discards are read from each format, and come back from each export."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sheets import CATCH, WEIGHTS, folder, workbook

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions

PARTS = ("landed-share", "landings-weights", "discard-weights")
SAM = {"cn": "100 50 10", "cw": "1.25 2.5 4", "lf": "0.25 0.5 1", "lw": "2 3 4", "dw": "1 2 0"}


def read(source):
    opened = open_source(source, ReadOptions())
    return opened.stock, opened.notes


def write(files, codes=None):
    """Each file has three ages, and the same row for three years."""
    Path("run").mkdir()
    for name, row in files.items():
        code = (codes or {}).get(name, 2)
        text = f"\n1 {code}\n2001 2003\n1 3\n1\n" + f"{row}\n" * 3
        Path(f"run/{name}.dat").write_text(f"A title{text}" if row else "")
    stock, notes = read("run")
    first = {name: table.values[:, 0].tolist() for name, table in stock.tables.items()}
    return first, " ".join(note.text for note in notes if note.level == "warning")


def test_sam_files():
    tables, warned = write(SAM)
    assert [tables[name] for name in PARTS] == [[0.25, 0.5, 1], [2, 3, 4], [1, 2, 0]]
    assert (tables["catch"], tables["weights"], warned) == ([100, 50, 10], [1.25, 2.5, 4], "")


def test_a_catch_that_is_all_landed_adds_nothing():
    tables, warned = write(SAM | {"lf": "1 1 1"})
    assert (list(tables), warned) == (["catch", "weights"], "")


@pytest.mark.parametrize(
    ("name", "row", "cause", "kept"),
    [
        ("lf", "25 50 100", "from 0 to 1, but is above 1", 0),
        ("lf", "", "does not start as", 0),
        ("lf", "NA 0.5 1", "no value at age 1", 0),
        ("dw", "1 two 0", "dw.dat is left out", 2),
        ("lw", "4 6 8", "differ from the catch in weight in 2001-2003, by up to 57%", 3),
    ],
)
def test_a_fault_is_a_warning(name, row, cause, kept):
    tables, warned = write(SAM | {name: row})
    assert cause in warned
    assert list(tables) == ["catch", "weights", *PARTS[:kept]]


def test_weights_in_grams_are_put_in_the_unit_of_the_rest():
    assert write(SAM | {"lw": "2000 3000 4000"})[0]["landings-weights"] == [2, 3, 4]


FLEETS = {f"{name}_a": row for name, row in SAM.items()}
FLEETS |= {"cn_b": "25 150 300", "cw_b": "4 5 6", "lf_b": "1 1 1", "lw_b": "4 5 6", "dw_b": "9 9 9"}


def test_fleets_are_combined_by_their_fish():
    tables, warned = write(FLEETS)
    assert_allclose(tables["landed-share"], [50 / 125, 175 / 200, 1])
    assert_allclose(tables["landings-weights"], [3, (75 + 750) / 175, (40 + 1800) / 310])
    assert (tables["discard-weights"], warned) == ([1, 2, 0], "")


def test_a_fleet_without_a_share_leaves_them_all_out():
    tables, warned = write({name: row for name, row in FLEETS.items() if name != "lf_b"})
    assert tables.keys().isdisjoint(PARTS)
    assert "cn_b.dat has no such file" in warned


def test_lowestoft_landings_and_discards():
    files = {"ln": "25 25 10", "lwt": "2 3 4", "dn": "75 25 0", "dwt": "1 2 0"}
    tables, warned = write(files, {"ln": 2, "lwt": 3, "dn": 22, "dwt": 23})
    assert [tables[name] for name in PARTS] == [[0.25, 0.5, 1], [2, 3, 4], [1, 2, 0]]
    assert (tables["catch"], tables["weights"], warned) == ([100, 50, 10], [1.25, 2.5, 4], "")


@pytest.mark.parametrize("save", [folder, workbook])
def test_plain_tables(save):
    given = [np.full(CATCH.shape, 0.5), WEIGHTS * 1.5, WEIGHTS / 2]
    named = zip(("landed_fraction", "landings_weights", "discards_weights"), given, strict=True)
    stock, notes = read(save({"catch": CATCH, "catch_weights": WEIGHTS, **dict(named)}))
    assert_allclose([stock.tables[name].values for name in PARTS], given)
    assert_allclose(stock.tables["weights"].values, WEIGHTS)
    assert not [note for note in notes if note.level == "warning"]


@pytest.mark.parametrize("format", ["sam", "lowestoft"])
def test_an_export_comes_back(format):
    stock = open_stock("shelf")
    Assessment(stock).export("out", format=format)
    back, notes = read("out")
    assert not [note for note in notes if note.level == "warning"]
    for name in ("catch", "weights", *PARTS):
        table = stock.tables[name]
        assert_allclose(back.tables[name].over(table.rows, table.columns), table.values)
