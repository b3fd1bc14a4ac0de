"""Parts of the sample shelf, against the results of SAM 0.12.0 on the same data."""

from math import nan

import pytest
from numpy.testing import assert_allclose
from references import said

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.core.stock import with_table
from yearclass.workbench.data.yearly import over_years

SHELF = open_stock("shelf").with_settings(first_year=2005)
MEASURES = ["ssb", "mean_f", "recruits"]


def running_to(year, name, stock=SHELF):
    """The table is cut at that year, or gets empty years up to it."""
    return with_table(stock, name, over_years(stock.tables[name], range(2005, year + 1)))


def without(year, name, value=nan, stock=SHELF):
    return stock.with_cells(name, {(age, year): value for age in stock.tables[name].rows})


def peeled_once(stock):
    run = Assessment(stock.with_settings(peels=1))
    return run.table("retrospective").iloc[0][MEASURES].astype(float), said(run)


def test_the_default_model_converges_where_sam_does():
    """The search passes a correlation near 1, where a gradient at rough states points uphill."""
    run = Assessment(SHELF.with_settings(sam_sd="default"))
    assert run.table("fit").value["objective"] == pytest.approx(74.236237, abs=1e-5)
    assert run.table("summary").ssb[2025] == pytest.approx(174_678, rel=1e-4)


def test_a_surveys_empty_last_year_is_peeled_as_in_sam():
    run = Assessment(running_to(2025, "index-autumn"))
    rho = run.table("retrospective").loc["Mohn's rho", MEASURES].astype(float)
    assert_allclose(rho, [-0.0330, 0.0367, -0.0596], atol=1e-4, rtol=0)
    assert "index-autumn has no values in 2025. As in SAM" in said(run)


@pytest.mark.parametrize(
    ("stock", "name"),
    [
        (without(2024, "catch"), "catch"),
        (without(2024, "index-autumn", 0), "index-autumn"),
        (SHELF.with_settings(**{"autumn.off": "*:2024"}), "index-autumn"),
    ],
    ids=["no catch", "zeros", "switched off"],
)
def test_any_year_with_no_values_counts_as_a_year_taken_off(stock, name):
    by_hand = without(2024, "index-autumn", stock=without(2024, "catch"))
    shorter = Assessment(by_hand.with_settings(last_year=2024)).table("summary").loc[2024]
    whole = Assessment(stock).table("summary").loc[2024]
    rho, notes = peeled_once(stock)
    assert_allclose(rho, shorter[MEASURES] / whole[MEASURES] - 1, atol=1e-4, rtol=0)
    assert f"{name} has no values in 2024" in notes


def test_an_empty_year_after_all_the_data_is_not_peeled_and_that_is_said():
    usual, notes = peeled_once(SHELF)
    assert "SAM" not in notes
    rho, notes = peeled_once(running_to(2026, "index-winter"))
    assert_allclose(rho, usual, atol=1e-4, rtol=0)
    assert "counts back from 2025. SAM would count from 2026" in notes
