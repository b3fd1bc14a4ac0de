"""What a refusal advises works when it is followed, and no claim rests on a default."""

import re

import numpy as np
import pandas as pd
import pytest
from made_up import WEIGHTS, frames, made_up
from numpy.testing import assert_allclose
from references import said, stock_of

from yearclass.workbench import Assessment, StockError, open_stock
from yearclass.workbench.core.stock import with_table
from yearclass.workbench.core.table import table_of


def refusal(stock):
    with pytest.raises(StockError) as caught:
        Assessment(stock).table("summary")
    return str(caught.value)


def advised(message):
    return dict(re.findall(r"(\w+)=(\w+)", message))


@pytest.mark.parametrize(
    ("years", "window"), [([2010, 2011], {"first_year": "2012"}), ([2020], {"last_year": "2019"})]
)
def test_missing_years_of_catch_name_ways_that_invent_no_data(years, window):
    tables = frames()
    tables["catch"][years] = np.nan
    stock = made_up(tables, method="xsa")
    assert advised(refusal(stock)) == {"method": "statistical", **window}
    for key, value in advised(refusal(stock)).items():
        assert Assessment(stock.with_settings(**{key: value})).table("summary").ssb.min() > 0


@pytest.mark.parametrize("oldest", ["plus", "incomplete"])
def test_a_plus_age_that_changes_is_summed_to_the_younger(oldest):
    tables = frames()
    whole = Assessment(made_up(tables, last_age=5)).table("numbers")
    tables["catch"].loc[5, :2010] += tables["catch"].loc[6, :2010]
    tables["catch"].loc[6, :2010] = np.nan
    stock = made_up(tables, oldest=oldest)
    assert "plus-group age seems to change" in refusal(stock)
    run = Assessment(stock.with_settings(**advised(refusal(stock))))
    assert_allclose(run.table("numbers"), whole)
    assert "age 6 in 2005-2010: it is taken to be in the age below" in said(run)


def test_a_gap_inside_the_plus_group_is_still_refused():
    tables = frames()
    tables["catch"].loc[5, 2010] = np.nan
    assert "Catch is missing at age 5 in 2010. Type the catch" in refusal(
        made_up(tables, last_age=4)
    )


@pytest.mark.parametrize("settings", [{"method": "adapt"}, {"oldest_rule": "ratio"}])
def test_no_old_fish_in_a_year_names_the_rule_that_runs(settings):
    tables = frames()
    tables["catch"].loc[3:, 2012] = 0
    stock = made_up(tables, **settings)
    assert advised(refusal(stock)) == {"oldest_rule": "fixed"}
    assert Assessment(stock.with_settings(oldest_rule="fixed")).table("summary").ssb.iloc[-1] > 0


@pytest.mark.parametrize("unit", ["numbers", "biomass"])
def test_xsa_splits_a_total_index_by_its_ages(unit):
    tables = frames()
    index = tables.pop("index_trawl").loc[:, :2020]
    total = (index.T * (WEIGHTS[:-1] if unit == "biomass" else 1)).sum(axis=1)
    stock = made_up(tables | {"ages_trawl": 100 * index / index.sum()}, method="xsa")
    stock = with_table(stock, "total-trawl", table_of("year", list(index), {"index": total}))
    run = Assessment(stock.with_settings(**{"trawl.unit": unit}))
    assert_allclose(run.table("numbers"), Assessment(made_up(method="xsa")).table("numbers"))
    assert "trawl index at age is its total index times its age composition" in said(run)
    assert run.table("residuals-ages-trawl").shape == index.shape
    assert run.table("verdict").holds["unused data"] == 1
    adapted = Assessment(stock.with_settings(method="adapt"))
    adapted.table("summary")
    assert "ages-trawl is left out: ADAPT uses no age or length compositions" in said(adapted)


def test_tuning_with_no_index_names_a_method_that_runs():
    stock = open_stock("bering-perch").with_settings(method="xsa")
    assert advised(refusal(stock)) == {"method": "pope"}


def test_only_a_chosen_limit_gives_a_status():
    stock = open_stock("goa-perch").with_settings(recruit_years=17)
    run = Assessment(stock)
    assert not run.table("status").note.str.contains("Overfish").any()
    assert "No limit or target has been chosen" in said(run)
    chosen = Assessment(stock.with_settings(limit_depletion=0.25, reference="f0.1"))
    assert chosen.table("status").note.str.contains("Overfish").sum() == 2


def test_start_numbers_with_future_biology_need_no_other_table():
    stock = stock_of(
        {"target": "f"}, start_numbers=pd.DataFrame({2020: [1000.0, 700, 400]}, [1, 2, 3])
    )
    typed = {"weights": [1, 2, 3], "stock_weights": [0.5, 1, 2], "maturity": [0, 0.5, 1]}
    for name, values in (typed | {"m": [0.4] * 3}).items():
        stock = stock.with_cells("future-biology", {(a + 1, name): v for a, v in enumerate(values)})
    run = Assessment(stock)
    assert run.table("summary").loc[2020, ["biomass", "ssb"]].tolist() == [2000, 1150]
    assert run.table("status").value["ssb"] == pytest.approx(1150)
    assert "m is not given" not in said(run)
