"""An export over an earlier one."""

from pathlib import Path

import pytest

from yearclass.workbench import save_stock
from yearclass.workbench.core.stock import Stock, with_table
from yearclass.workbench.core.table import Table

AGES, YEARS = (1, 2, 3, 4), (2001, 2002, 2003, 2004)
CATCH = Table(AGES, YEARS, [90, 80, 85, 70, 60, 66, 50, 58, 30, 33, 38, 29, 10, 14, 15, 19])
SURVEYED = Stock(name="Small", tables={"catch": CATCH, "index-ibts": CATCH})


@pytest.fixture(autouse=True)
def stocks(own_folders):
    save_stock(SURVEYED, "surveyed")
    save_stock(with_table(SURVEYED, "index-ibts", None), "bare")


def names(folder):
    return {path.name for path in Path(folder).iterdir()}


@pytest.mark.parametrize("recorded", [True, False])
def test_no_result_of_the_earlier_run_stays(cli, recorded):
    cli("export", "surveyed", "out", "--set", "method=xsa")
    assert {"survivors.csv", "residuals-index-ibts.csv"} <= names("out")
    if not recorded:
        Path("out/.yearclass-csv-export").unlink()
    mine = {"notes.csv", "residuals-mine.csv", "fit.csv"}
    for name in mine:
        Path("out", name).write_text("mine")
    assert "deletes index-ibts.csv" in cli("export", "bare", "out")[2]
    said = cli("export", "bare", "out", "--overwrite")[2]
    assert "no such table: index-ibts.csv" in said
    assert "not from this run: fit.csv, residuals-mine.csv" in said
    cli("export", "bare", "fresh")
    assert names("out") == names("fresh") | mine


@pytest.mark.parametrize("recorded", [True, False])
def test_a_lowestoft_set_loses_the_earlier_tuning_file(cli, recorded):
    cli("export", "surveyed", "set/index.txt")
    if not recorded:
        Path("set/.yearclass-lowestoft-export").unlink()
    assert "fleet.txt" in cli("export", "bare", "set/index.txt", "--overwrite")[2]
    assert "fleet.txt" not in names("set")


@pytest.mark.parametrize(("name", "out"), [("m.csv", "out"), ("fleet.txt", "out/index.txt")])
def test_the_analysts_own_tables_are_named_and_left(cli, name, out):
    Path("out").mkdir()
    Path("out", name).write_text("age,all\n1,0.2\n")
    assert name in cli("export", "bare", out, "--overwrite")[2]
    assert name in names("out")
