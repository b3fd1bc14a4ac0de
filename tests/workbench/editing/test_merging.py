"""Two people's changes to one stock, and a plus group that takes in an age."""

from dataclasses import replace
from math import nan

import numpy as np
import pytest

from yearclass.workbench import Assessment
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.stock import Stock, with_table
from yearclass.workbench.core.table import Table
from yearclass.workbench.editing.merging import merge
from yearclass.workbench.editing.plus_group import with_older_age, without_ages_above
from yearclass.workbench.editing.reshape import same_every_year, varied_by_year, with_extent

AGES, YEARS = (1, 2, 3, 4), (2001, 2002, 2003)
BASE = Stock(
    name="Small",
    tables={
        "catch": Table(AGES, YEARS, [90, 80, 70, 60, 50, 40, 30, 20, 0, 10, 0, 0], plus=True),
        "weights": Table(AGES, YEARS, [1] * 3 + [2] * 3 + [3] * 3 + [7] * 3),
        "maturity": Table(AGES, ("all",), [0, 0.5, 0.9, 1]),
        "index-ibts": Table((1, 2), YEARS, [6, 5, 4, 3, 2, 1]),
    },
    settings={"m": (0.4, 0.3, 0.2, 0.2)},
    scenarios={"low": Patch({"terminal_f": 0.1})},
)


def cell(table, row, column, value):
    return lambda stock: stock.with_cells(table, {(row, column): value})


def extent(**ranges):
    return lambda stock: with_extent(stock, **ranges)


def scenario(name, **settings):
    def change(stock):
        patch = Patch({**stock.scenarios.get(name, Patch()).settings, **settings})
        return replace(stock, scenarios={**stock.scenarios, name: patch})

    return change


def m_at(age, value):
    return lambda stock: stock.with_settings(
        m=[value if at == age else m for at, m in zip(stock.ages, stock.setting("m"), strict=True)]
    )


def matured_in_one_year(stock):
    return cell("maturity", 3, 2001, 1)(varied_by_year(stock, "maturity"))


INDEPENDENT = [
    (cell("catch", 2, 2002, 1999), extent(years=range(2001, 2005))),
    (cell("catch", 2, 2002, nan), extent(years=range(2002, 2004))),
    (cell("weights", 2, 2002, 9), extent(ages=range(5))),
    (cell("catch", 4, 2002, 5), lambda stock: without_ages_above(stock, 3)[0]),
    (extent(ages=range(2, 5)), extent(years=range(2000, 2004))),
    (m_at(2, 0.35), extent(ages=range(5))),
    (m_at(2, 0.35), m_at(4, 0.1)),
    (cell("maturity", 2, "all", 0.6), matured_in_one_year),
    (cell("index-ibts", 1, 2001, 9), cell("index-ibts", 2, 2004, 8)),
    (cell("fishery", 2001, "effort", 9), cell("fishery", 2003, "landings", 8)),
    (cell("catch", 1, 2001, 9), lambda stock: with_table(stock, "weights", None)),
    (cell("catch", 1, 2001, 9), lambda stock: same_every_year(stock, "weights", 2001)),
    (scenario("a", fse=1.0), scenario("b", fse=2.0)),
    (scenario("low", fse=1.0), scenario("low", tol=0.1)),
]


@pytest.mark.parametrize(("first", "second"), INDEPENDENT)
def test_independent_changes_merge_as_if_made_in_turn(first, second):
    expected = second(first(BASE)), [], []
    assert merge(BASE, first(BASE), second(BASE)) == expected
    assert merge(BASE, second(BASE), first(BASE)) == expected


@pytest.mark.parametrize("mine_stands", [True, False])
def test_a_clash_is_named_and_the_chosen_side_stands(mine_stands):
    mine, theirs = (
        cell("catch", 1, 2001, value)(BASE).with_settings(terminal_f=value) for value in (1, 2)
    )
    stock, clashes, _ = merge(BASE, mine, theirs, mine_stands=mine_stands)
    assert stock == (mine if mine_stands else theirs)
    assert clashes == ["catch at age 1 in 2001: yours 1, theirs 2", "terminal_f: yours 1, theirs 2"]


@pytest.mark.parametrize(
    ("removal", "change", "named"),
    [
        (extent(years=range(2001, 2003)), cell("weights", 1, 2003, 9), "year 2003"),
        (extent(years=range(2001, 2003)), extent(years=range(2001, 2005)), "year 2003"),
        (lambda s: with_table(s, "weights", None), cell("weights", 1, 2003, 9), "table weights"),
        (lambda s: replace(s, scenarios={}), scenario("low", fse=1.0), 'scenario "low"'),
    ],
)
def test_a_change_outweighs_a_removal(removal, change, named):
    stock, _, (kept,) = merge(BASE, removal(BASE), change(BASE))
    assert stock == change(BASE)
    assert named in kept


def test_a_year_of_the_plan_keeps_one_target():
    mine, theirs = (cell("plan", 2004, target, 0.5)(BASE) for target in ("f", "catch"))
    stock, clashes, _ = merge(BASE, mine, theirs)
    assert stock == mine
    assert clashes


def test_a_plus_group_takes_in_the_age_removed():
    stock, said = without_ages_above(BASE, 3)
    assert stock.tables["catch"].values[-1].tolist() == [40, 20, 0]
    assert stock.tables["weights"].values[-1].tolist() == [(30 * 3 + 10 * 7) / 40, 3, 3]
    assert stock.ends_in_plus
    assert "Catch summed; Weights averaged (weighted by catch); Maturity as at age 3" in said


def test_folding_gives_the_history_that_pooling_does():
    stock = cell("catch", 3, 2003, 5)(BASE)
    folded, pooled = without_ages_above(stock, 3)[0], stock.with_settings(last_age=3)
    for name in ("numbers", "yield"):
        np.testing.assert_allclose(*(Assessment(each).table(name) for each in (folded, pooled)))


def test_adding_an_older_age_and_removing_it_changes_no_table():
    grown, said = with_older_age(BASE)
    assert grown.tables["weights"].values[-1].tolist() == [7, 7, 7]
    assert "Age 4 still holds all the fish of 4+" in said
    assert without_ages_above(grown, 4)[0].tables == BASE.tables
