"""The catch by gear and its total agree, whichever way either is changed."""

import math
import random
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from yearclass.workbench import Assessment, StockError, open_stock, save_stock, stock_from_frames
from yearclass.workbench.compare.bridge.steps import steps
from yearclass.workbench.compare.what_if.axes import _scaled
from yearclass.workbench.core.stock import with_table
from yearclass.workbench.data.checklist import checklist
from yearclass.workbench.data.gears import gears_in
from yearclass.workbench.data.settings import NUMBER_UNIT, WEIGHT_UNIT
from yearclass.workbench.data.units import SIZES, in_unit
from yearclass.workbench.editable import editable
from yearclass.workbench.editing import blocks
from yearclass.workbench.editing.document import Document
from yearclass.workbench.editing.gears import with_gear, without_gear
from yearclass.workbench.editing.merging import merge
from yearclass.workbench.editing.new_year import carried_forward, extended
from yearclass.workbench.editing.pasting import pasted
from yearclass.workbench.editing.plus_group import with_older_age, without_ages_above
from yearclass.workbench.editing.reading_in import read_in
from yearclass.workbench.editing.reshape import same_every_year, with_extent
from yearclass.workbench.editing.scenarios import with_scenario_saved
from yearclass.workbench.files.new_files import NewFiles
from yearclass.workbench.files.text.options import ReadOptions

CELL = (2, 2002)


def frame(value, years=range(2001, 2005)):
    return pd.DataFrame(value, index=["1", "2", "3", "4", "5+"], columns=years, dtype=float)


def at(stock, *names, cell=CELL):
    return [stock.tables[name].over([cell[0]], [cell[1]]).item() for name in names]


@pytest.fixture
def plain():
    return stock_from_frames("Plain", {"catch": frame(40), "weights": frame(1.5)})


@pytest.fixture
def geared():
    catches = {"catch-trawl": frame(30), "catch-net": frame(10)}
    return stock_from_frames("G", catches | {"weights-trawl": frame(1), "weights-net": frame(3)})


@pytest.fixture
def shelf():
    stock = open_stock("shelf")
    catch, weights = map(Assessment(stock).table, ("catch", "weights"))
    stock = stock.with_table("catch-trawl", catch * 0.3)
    return stock.with_table("weights-trawl", weights * 1.2)


def test_the_totals_follow_a_gear(geared):
    assert at(geared, "catch", "weights") == [40, 1.5]
    assert at(geared.with_cells("catch-net", {CELL: 30}), "catch", "weights") == [60, 2]
    assert at(geared.with_cells("weights-net", {CELL: 5}), "catch", "weights") == [40, 2]
    assert at(geared.with_cells("catch-net", {CELL: math.nan}), "catch", "weights") == [40, 1.5]


def test_a_change_to_the_total_is_shared_out(geared):
    with pytest.warns(UserWarning, match="shared among the gears"):
        changed = geared.with_cells("catch", {CELL: 80}).with_cells("weights", {CELL: 3})
    assert at(changed, "catch-trawl", "catch-net", "weights-trawl", "weights-net") == [60, 20, 2, 6]
    again = geared.with_cells("catch", {CELL: 0}).with_cells("catch", {CELL: 4})
    assert at(again, "catch-trawl", "catch-net", "weights") == [3, 1, 1.5]


def test_a_first_gear_is_split_off_the_total(plain):
    with pytest.warns(UserWarning, match='kept as the gear "other"'):
        split = plain.with_table("catch-trawl", frame(30, [2002, 2003]))
    assert split.tables["catch"] == plain.tables["catch"]
    assert at(split, "catch-other") == [10]
    assert np.isnan(at(split, "catch-other", cell=(2, 2001)))
    assert at(plain.with_cells("catch-trawl", {CELL: 25}), "catch", "catch-other") == [40, 15]
    both = split.with_table("catch-net", frame(10, [2002, 2003]))
    assert gears_in(both.tables) == ["net", "trawl"]
    assert split.with_table("catch-trawl", None) == plain
    with pytest.warns(UserWarning, match="warning: The total catch changes"):
        assert at(plain.with_table("catch-trawl", frame(50)), "catch", "catch-other") == [50, 0]
    with pytest.raises(StockError, match="needs the table catch-net"):
        plain.with_table("weights-net", frame(1))


def test_frames_with_a_total_and_some_of_its_gears():
    tables = {"catch": frame(40), "weights": frame(1.5)}
    stock = stock_from_frames("S", tables | {"catch-trawl": frame(30), "weights-trawl": frame(1.4)})
    assert at(stock, "catch", "weights", "catch-other", "weights-other") == [40, 1.5, 10, 1.8]
    alone = stock_from_frames("S", {"catch-trawl": frame(30)})
    assert at(alone, "catch", "catch-trawl", "catch-other") == [30, 30, 0]


def test_a_removed_gear_stays_in_the_total_or_leaves_it(geared):
    kept = without_gear(geared, "net", in_total=True)[0]
    assert at(kept, "catch", "weights", "catch-other", "weights-other") == [40, 1.5, 10, 3]
    gone = without_gear(geared, "net", in_total=False)[0]
    assert at(gone, "catch", "weights") == [30, 1]
    assert not gears_in(gone.tables)


def test_pooling_and_merging_keep_each_gears_fish(geared):
    stock = geared.with_cells("catch-net", {(5, 2002): 30}).with_cells(
        "weights-net", {(5, 2002): 7}
    )
    pooled = without_ages_above(stock, 4)[0]
    assert at(pooled, "catch-net", "weights-net", "catch", cell=(4, 2002)) == [40, 6, 100]
    mine, theirs = (geared.with_cells(name, {CELL: 50}) for name in ("catch-net", "catch-trawl"))
    assert at(merge(geared, mine, theirs).stock, "catch", "weights") == [100, 2]


def check_agreement(stock):
    gears = gears_in(stock.tables)
    assert len(gears) != 1
    grid = stock.ages, stock.years

    def stacked(kind):
        tables = [stock.tables.get(f"{kind}-{gear}") for gear in gears]
        return np.array([t.over(*grid) if t else np.full_like(total, np.nan) for t in tables])

    if gears:
        total = stock.tables["catch"].over(*grid)
        catches, weights = stacked("catch"), stacked("weights")
        whole = np.isfinite(catches).all(axis=0)
        assert not np.any(catches < 0)
        assert_allclose(catches.sum(axis=0)[whole], total[whole], rtol=1e-8)
        assert not np.any(np.nansum(catches, axis=0) > total * (1 + 1e-8))
        weighed = whole & (total > 0) & (weights > 0).all(axis=0)
        tonnes = total * stock.tables["weights"].over(*grid)
        assert_allclose((catches * weights).sum(axis=0)[weighed], tonnes[weighed], rtol=1e-8)


def random_edit(rng, stock):
    name, gears = rng.choice(sorted(stock.tables)), gears_in(stock.tables)
    target = editable(stock, name)
    shown = target.sheet().table
    row, column = rng.randrange(len(shown.rows)), rng.randrange(len(shown.columns))
    block = blocks.Block(range(row, len(shown.rows)), range(column, column + 1))
    ages, years, yes = stock.ages, stock.years, rng.random() < 0.5
    value, unit = rng.uniform(1, 9), rng.choice([NUMBER_UNIT, WEIGHT_UNIT])
    typed = rng.choice(["0", "", "*1.5", str(value), str(value)])
    higher = replace(shown, values=shown.values * 1.3)
    return rng.choice(
        [
            *[lambda: blocks.typed_into(target, shown, block, typed)] * 4,
            lambda: blocks.nudged(target, shown, block, 1),
            lambda: blocks.filled(target, shown, block, down=yes),
            lambda: pasted(stock, name, block, str(value), ReadOptions()).stock,
            lambda: stock.with_cells(name, {(shown.rows[row], shown.columns[column]): value}),
            lambda: stock.with_table(name, Assessment(stock).table(name) * 0.9),
            lambda: with_gear(stock, f"g{rng.randrange(999)}", in_total=yes)[0],
            lambda: without_gear(stock, rng.choice(gears or ["none"]), in_total=yes)[0],
            lambda: read_in(stock, NewFiles({name: higher}, {})).stock,
            lambda: _scaled(stock.declared.input(name), 1.1, stock),
            lambda: extended(stock, years=range(years.start, years.stop + 1)),
            lambda: with_extent(stock, years=years[1:] if yes else years[:-1]),
            lambda: with_extent(stock, ages=range(max(ages.start - 1, 0), ages.stop)),
            lambda: with_older_age(stock)[0],
            lambda: without_ages_above(stock, ages[-2])[0],
            lambda: carried_forward(stock)[0],
            lambda: same_every_year(stock, name, shown.columns[column]),
            lambda: in_unit(unit, rng.choice([*SIZES[unit]]), stock),
            lambda: with_scenario_saved(stock, with_table(stock, name, higher), "s"),
            lambda: stock.with_scenario("s"),
        ]
    )()


@pytest.mark.parametrize("seed", range(20))
def test_no_run_of_edits_leaves_them_at_odds(seed, geared):
    rng, document = random.Random(seed), Document.of(geared)
    for _ in range(40):
        try:
            document.edit("edit", random_edit(rng, document.stock))
        except StockError:
            continue
        if "weights" not in document.stock.tables:
            document.undo()
        check_agreement(document.stock)
    assert len(document.done) > 10
    while document.undo():
        check_agreement(document.stock)
    assert document.stock == geared


def test_the_total_rules_a_folder_that_was_edited_outside(geared, tmp_path):
    save_stock(geared, tmp_path / "g")
    frame(10).mul([1, 5, 1, 1]).to_csv(tmp_path / "g/catch-net.csv")
    with pytest.warns(UserWarning, match="do not add up to the total at ages 1-5 in 2002"):
        stock = open_stock(tmp_path / "g")
    assert at(stock, "catch", "weights", "catch-net") == [40, 1.5, 25]
    check_agreement(stock)


@pytest.mark.parametrize(
    "strays", [["2019"], ["options"], ["jim"], ["jim", "ann"], ["2019", "2020-final"]]
)
@pytest.mark.parametrize("text", ["Ask about the 2019 samples.", frame(39).to_csv()])
def test_stray_files_are_neither_read_nor_deleted(strays, text, plain, tmp_path):
    save_stock(plain, folder := tmp_path / "p")
    for path in (paths := [folder / f"catch-{name}.csv" for name in strays]):
        path.write_text(text)
    assert open_stock(folder) == plain
    save_stock(plain.with_cells("catch", {CELL: 1}), folder, overwrite=True)
    assert {path.read_text() for path in paths} == {text}


def test_gears_are_saved_and_removed_with_the_stock(geared, plain, tmp_path):
    for stock in (geared, with_gear(plain, "pots", in_total=True)[0], plain):
        save_stock(stock, tmp_path / "g", overwrite=True)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert open_stock(tmp_path / "g") == stock


@pytest.mark.parametrize("name", ["book.xlsx", "tables"])
def test_our_own_exports_keep_the_gears(name, geared, tmp_path):
    Assessment(geared).export(tmp_path / name)
    assert open_stock(tmp_path / name).tables == geared.tables


def test_a_sam_folder_keeps_the_gears_and_the_others_name_them(shelf, tmp_path):
    Assessment(shelf).export(tmp_path / "sam", format="sam")
    again = open_stock(tmp_path / "sam")
    for name in ("catch", "weights", "catch-trawl", "weights-trawl", "catch-other"):
        ours, theirs = (each.tables[name].over(shelf.ages, shelf.years) for each in (shelf, again))
        assert_allclose(theirs, ours, rtol=1e-12)
    for name in ("set/index.txt", "flr.csv"):
        with pytest.warns(UserWarning, match="catch-trawl.*no place"):
            Assessment(shelf).export(tmp_path / name)


def test_the_bridge_takes_the_gears_with_their_totals(geared):
    new = extended(geared, years=range(2001, 2006)).with_cells("weights-net", {CELL: 4})
    for name in ("catch-net", "catch-trawl"):
        new = new.with_cells(name, {(1, 2001): 7} | {(age, 2005): 5 for age in new.ages})
    stock, names = geared, []
    for step in steps(geared, new):
        stock = step.apply(stock)
        total, net, trawl = (stock.tables[n].values for n in ("catch", "catch-net", "catch-trawl"))
        assert_allclose(net + trawl, total)
        names.append(step.name)
    assert names == ["revised catch", "revised weights", "new catch"]
    check_agreement(stock)


def test_the_checklist_takes_the_total_or_the_gears(geared):
    stock, year = extended(geared, years=range(2001, 2006)), {(a, 2005): 5 for a in geared.ages}
    assert {*checklist(stock)} == {"catch", "weights", "catch-net", "catch-trawl"}
    assert not checklist(stock.with_cells("catch", year).with_cells("weights", year))
    by_gear = stock.with_cells("catch-net", year).with_cells("catch-trawl", year)
    assert {*checklist(by_gear)} == {"weights", "weights-net", "weights-trawl"}
    assert not checklist(carried_forward(by_gear)[0])
