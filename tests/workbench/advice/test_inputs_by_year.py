"""Forecast inputs that are typed for single years."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from references import said
from three_ages import MATURE, WEIGHT, F, M, by_hand, projected, stock, table

from yearclass.workbench import Assessment, StockError, open_stock, save_stock
from yearclass.workbench.data.settings import WEIGHT_UNIT
from yearclass.workbench.data.units import in_unit
from yearclass.workbench.editable import editable

USUAL = WEIGHT, WEIGHT, MATURE, M
TYPED = {(2, "weights_2016"): 1.5, (3, "stock_weights_2017"): 3, (1, "m_2016"): 0.6}


def typed(cells, **tables):
    return stock(**tables).with_cells("future-biology", cells)


def test_a_cell_changes_only_its_own_year():
    years = [([0.5, 1.5, 2], WEIGHT, MATURE, [0.6, 0.2, 0.2]), (WEIGHT, [0.5, 1, 3], MATURE, M)]
    assert_allclose(projected(typed(TYPED)), by_hand([*years, USUAL]))
    assert "M for 2016: the forecast uses the values typed" in said(ran(typed(TYPED)))


def ran(stock):
    run = Assessment(stock)
    run.table("projection")
    return run


def test_a_years_cell_comes_before_every_years_and_the_tables_own():
    cells = {(1, "maturity"): 0.1, (1, "maturity_2017"): 0.5, (2, "maturity_2017"): 0.7}
    given = typed(cells, maturity=table(MATURE, y2016=[0.3, 0.9, 1], y2017=[0.3, 0.9, 0.8]))
    mature = [0.1, 0.9, 1], [0.5, 0.7, 0.8], [0.1, 0.6, 1]
    assert_allclose(projected(given), by_hand([(WEIGHT, WEIGHT, each, M) for each in mature]))
    used = Assessment(given).table("future-biology-used")
    assert_allclose(used[["maturity_2016", "maturity_2017", "maturity"]].T, mature)


def test_a_years_selectivity_is_scaled_to_mean_f():
    found = projected(typed({(2, "selectivity_2016"): 3}))
    assert_allclose(found[0], by_hand([USUAL], f=np.array([0.05, 0.6, 0.2]))[0])
    assert_allclose(projected(typed({(2, "selectivity_2017"): 3}))[0], by_hand([USUAL], f=F)[0])
    with pytest.raises(StockError, match="Selectivity in 2017 is zero"):
        projected(typed({(age, "selectivity_2017"): 0 for age in (2, 3)}))


def test_the_reference_points_ignore_single_years():
    before, after = (Assessment(each).table("per-recruit") for each in (stock(), typed(TYPED)))
    assert before.equals(after)


def test_a_year_outside_the_forecast_is_named():
    assert "inputs for 2012 are not used" in said(ran(typed({(1, "m_2012"): 1})))


def test_the_columns_are_saved_converted_and_offered(tmp_path):
    save_stock(given := typed(TYPED), tmp_path / "stock")
    assert open_stock(tmp_path / "stock").tables["future-biology"] == given.tables["future-biology"]
    assert_allclose(projected(in_unit(WEIGHT_UNIT, "g", given)), projected(given))
    assert "selectivity_2018" in editable(stock(), "future-biology").stored().columns
    assert len(Assessment(stock()).table("future-biology").columns) == 5
    frame = Assessment(given).table("future-biology")
    assert_allclose(projected(stock().with_table("future-biology", frame)), projected(given))
