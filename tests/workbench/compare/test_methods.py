"""Every method, side by side."""

import pytest

from yearclass.workbench import Assessment, StockError, open_stock


def test_each_row_is_that_methods_own_result_in_the_last_year_that_all_have():
    stock = open_stock("shelf").with_settings(first_year=2010)
    table = Assessment(stock).table("methods")
    assert list(table.index) == ["pope", "gulland", "murphy", "xsa", "adapt", "statistical", "sam"]
    for method in table.index:
        own = Assessment(stock.with_settings(method=method)).table("summary").loc[2024]
        names = ["ssb", "mean_f", "recruits"]
        assert table.loc[method, names].tolist() == own[names].tolist()
    assert table.change["xsa"] == pytest.approx(100 * (table.ssb["xsa"] / table.ssb["sam"] - 1))
    assert table.note["sam"].startswith("In use")


def test_a_method_that_fails_says_why_and_the_rest_run():
    stock = open_stock("shelf").with_settings(first_year=2010)
    table = Assessment(stock.with_cells("catch", {(3, 2015): float("nan")})).table("methods")
    assert "Catch is missing at age 3 in 2015" in table.note["xsa"]
    assert table.ssb["sam"] > 0


def test_a_stock_with_no_catch_has_no_methods():
    with pytest.raises(StockError, match="no catch at age"):
        Assessment(open_stock("bering-cod")).table("methods")
