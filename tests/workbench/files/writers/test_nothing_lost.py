"""An export opens again with the same results, but for what it names as lost."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from made_up import AGES, YEARS, frames, made_up
from other_formats import read

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import with_table
from yearclass.workbench.core.table import Table, table_of
from yearclass.workbench.data.settings import WEIGHT_UNIT
from yearclass.workbench.data.units import in_unit
from yearclass.workbench.files.writers import contents
from yearclass.workbench.files.writers.export import export_stock

SEEDS = range(4)
QUICK = {"futures": 20, "draws": 80, "forecast_years": 2}


def random_stock(seed):
    """Each table of biology may be absent, may have a gap, or may run past the catch."""
    rng, given = np.random.default_rng(seed), frames(seed=seed)
    if rng.random() < 0.5:
        given["index_trawl"] = given["index_trawl"].iloc[:, :-1]
    stock = made_up(given, **QUICK)
    weights = stock.tables["weights"].values[:, :1]
    usual = {
        "weights": weights,
        "maturity": np.array([[0], [0.4], [0.8], [0.9], [0.9], [0.9]]),
        "stock-weights": weights * 0.8,
        "spawning-weights": weights * 0.9,
        "m": 0.25,
        "f-before-spawning": 0.3,
        "m-before-spawning": 0.3,
        "landed-share": 0.8,
        "landings-weights": weights * 1.1,
        "discard-weights": weights * 0.6,
    }
    for at, (name, level) in enumerate(usual.items()):
        years = tuple(range(YEARS.start, YEARS.stop + rng.choice([0, 0, 1, 3])))
        values = level * rng.uniform(0.9, 1.1, (len(AGES), len(years)))
        if rng.random() < 0.08:
            values[rng.integers(len(AGES)), rng.integers(len(YEARS))] = np.nan
        wanted = at < 2 or rng.random() < 0.6
        stock = with_table(stock, name, Table(tuple(AGES), years, values) if wanted else None)
    if rng.random() < 0.5:
        stock = with_table(stock, "fishery", table_of("year", YEARS, {"effort": 5.0}))
    choices = {
        "m": [None, None, 0.3, (0.5, 0.4, 0.3, 0.2, 0.2, 0.2)],
        "first_year": [None, 2008],
        "last_year": [None, None, 2018],
        "first_age": [None, None, 2],
        "last_age": [None, None, 5],
        "oldest": ["plus", "plus", "incomplete"],
        "number_unit": ["fish", "thousands", "millions"],
        "trawl.off": [None, "2:*", "3:2012 *:2015"],
        "trawl.end": [None, 0.3],
    }
    chosen = {key: each[rng.integers(len(each))] for key, each in choices.items()}
    stock = in_unit(WEIGHT_UNIT, ["g", "kg", "t"][seed % 3], stock)
    return stock.with_settings(**chosen, method=["pope", "xsa"][seed % 2])


def without_what_is_named(stock, notes):
    for note in notes:
        if note.level == "left out":
            for name in note.text.partition(":")[0].split(", "):
                stock = with_table(stock, name, None)
        for names, first in re.findall(r"(?:leaves out|;) ([a-z, -]+) for (\d+)", note.text):
            for name in names.split(", "):
                table = stock.tables[name]
                years = [year for year in table.columns if year < int(first)]
                stock = with_table(stock, name, table.laid_out(table.rows, years))
    return stock


def there_and_back(stock, out):
    """The stock less what the export names, the stock that opens, and the tables due to agree."""
    notes = export_stock(Analysis(stock), Path(out))
    warned = any("a forecast from the export may differ" in note.text for note in notes)
    tables = ["summary"] if warned else ["summary", "projection"]
    return without_what_is_named(stock, notes), read(out)[0], tables


def assert_same(one, other, tables, rtol):
    one, other = Assessment(one), Assessment(other)
    for name in tables:
        columns = ["biomass", "ssb", "mean_f" if name == "summary" else "catch"]
        ours, theirs = (each.table(name)[columns] for each in (one, other))
        assert list(ours.index) == list(theirs.index)
        np.testing.assert_allclose(theirs, ours, rtol=rtol, err_msg=name)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("out", ["out.xlsx", "out"])
def test_a_workbook_and_a_csv_folder_lose_nothing(out, seed, monkeypatch):
    monkeypatch.setattr(
        contents, "results", lambda analysis: ({}, [])
    )  # They are slow, and unread.
    stock = random_stock(seed)
    assert there_and_back(stock, out)[:2] == (stock, stock)


@pytest.mark.parametrize("seed", range(12))
def test_a_lowestoft_set_loses_only_what_it_names(seed):
    named, back, tables = there_and_back(random_stock(seed), "set/index.txt")
    in_the_files = ("m", "number_unit", "weight_unit", "trawl.end")
    settings = {key: value for key, value in named.settings.items() if key not in in_the_files}
    back = back.with_settings(mean_f_from=None, mean_f_to=None).with_settings(**settings)
    assert_same(named, back, tables, 1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sam_folder_loses_only_what_it_names(seed):
    named, *_ = there_and_back(random_stock(seed).with_settings(method="sam"), "first/model.cfg")
    # Weights that are named as lost may still have shaped the start-of-year weights written.
    _, back, tables = there_and_back(named, "run/model.cfg")
    back = back.with_settings(method="sam", framework=named.setting("framework"), **QUICK)
    assert_same(named, back, tables, 1e-4)  # Each fit stops within the optimiser's tolerance.


@pytest.mark.parametrize("seed", range(8))
def test_an_flr_file_loses_only_what_it_names(seed):
    named, back, _ = there_and_back(random_stock(seed), "flr.csv")
    stock = replace(
        named, tables=named.tables | {"index-trawl": random_stock(seed).tables["index-trawl"]}
    )
    printed = {key: stock.setting(key) for key in ("oldest", "mean_f_from", "mean_f_to")}
    back = back.with_settings(method="given", **printed)
    assert_same(stock, back, ["summary"], 1e-9)


def said(stock, out):
    notes = export_stock(Analysis(stock), Path(out), overwrite=True)
    return " ".join(f"{note.level}: {note.text}" for note in notes)


def test_biology_for_later_years_is_kept_or_named():
    shelf = open_stock("shelf").with_settings(method="pope")
    lost = "warning: The export leaves out stock-weights for 2025,"
    assert lost in said(shelf, "set/index.txt")
    assert lost in said(shelf, "flr.csv")
    assert "export leaves out" not in said(shelf.with_settings(last_year=2024), "run/model.cfg")
    kept = read("run")[0].tables["stock-weights"]
    assert kept == replace(shelf.tables["stock-weights"], plus=kept.plus)


def test_a_lowestoft_export_says_how_to_give_flr_the_plus_group():
    line = 'range(x)[c("plusgroup", "minfbar", "maxfbar")] <- '
    shelf = open_stock("shelf")
    text = said(shelf, "set/index.txt")
    assert f"{line}c(8, 3, 6)" in text
    assert "is not a plus group" not in text
    text = said(shelf.with_settings(oldest="incomplete"), "set/index.txt")
    assert f"{line}c(NA, 3, 6)" in text
    assert "set oldest=incomplete" in text


def test_a_lowestoft_export_names_a_surveys_plus_group_and_the_fisherys_effort():
    shelf = open_stock("shelf").with_cells("fishery", {(2020, "effort"): 3, (2025, "landings"): 9})
    shelf = with_table(shelf, "index-winter", replace(shelf.tables["index-winter"], plus=True))
    text = said(shelf, "set/index.txt")
    assert "cannot mark age 6 of index-winter as a plus group" in text
    assert "fishery (effort, landings for 2025)" in text
