"""The bridge from an earlier stock."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from updates import PLANTED, a_year_ago, scaled

from yearclass.engine.summaries.shares import shapley_shares
from yearclass.workbench import Assessment, StockError, open_stock
from yearclass.workbench.compare.bridge import words
from yearclass.workbench.compare.bridge.run import bridge
from yearclass.workbench.core.stages import Analysis, Earlier
from yearclass.workbench.core.stock import with_table
from yearclass.workbench.editing.plus_group import without_ages_above
from yearclass.workbench.editing.reshape import with_extent

SHELF = open_stock("shelf").with_settings(first_year=2000)
XSA = SHELF.with_settings(method="xsa")
POINTS = {"framework": "ices", "fmsy": 0.3, "btrigger": 60_000}


def bridged(old, new, table="bridge"):
    return Assessment(new, since=old).table(table)


def own(stock, year):
    """From the tables that the stock gives by itself."""
    run = Assessment(stock)
    if stock.setting("framework") == "ices":
        catch = run.table("catch-options").catch.iloc[0]
    else:
        catch = run.table("projection").catch[stock.setting("advice_year")]
    return [*run.table("summary").loc[year, ["ssb", "mean_f"]], catch]


def results(table, step):
    return table.loc[step, ["ssb", "mean_f", "catch"]].tolist()


@pytest.mark.parametrize("settings", [{"method": "xsa"}, {"method": "sam"}, POINTS])
def test_the_ends_are_the_two_stocks_own_results_exactly(settings):
    new = SHELF.with_settings(**settings)
    old = scaled(a_year_ago(new), "catch", 0.8, years=[2020])
    table, year = bridged(old, new), Assessment(old).table("summary").index[-1]
    assert results(table, "old") == own(old, year)
    assert results(table, "new") == own(new, year)
    assert list(table.index) == [
        *("old", "revised catch", "new catch", "new autumn", "new winter", "new")
    ]
    for name in ("ssb", "mean_f", "catch"):
        whole = 100 * (table[name]["new"] / table[name]["old"] - 1)
        assert table[f"{name}_change"][1:-1].sum() == pytest.approx(whole)


@pytest.mark.parametrize("method", ["xsa", "sam"])
def test_a_step_and_a_change_alone_equal_those_stocks_built_by_hand(method):
    old = a_year_ago(SHELF.with_settings(method=method, **POINTS))
    first = scaled(old, "catch", 1.3, years=[2022])
    second = scaled(first, "m", 1.2)
    table, year = (
        bridged(old, second.with_settings(fmsy=0.2)),
        Assessment(old).table("summary").index[-1],
    )
    assert results(table, "revised catch") == pytest.approx(own(first, year), rel=1e-4)
    assert results(table, "revised m") == pytest.approx(own(second, year), rel=1e-4)
    alone = 100 * (np.divide(own(scaled(old, "m", 1.2), year), own(old, year)) - 1)
    found = table.loc["revised m", ["ssb_alone", "mean_f_alone", "catch_alone"]]
    assert found.tolist() == pytest.approx(alone, abs=0.01)
    assert table.ssb_change["setting fmsy"] == pytest.approx(0, abs=1e-3)
    assert table.catch_change["setting fmsy"] < -20


IDLE = {"peels": 3, "spr": 35, "period_years": 4}
"""Settings that change no result of the bridge. They come first, in the middle and last."""


def assert_no_effect(table, keys):
    shares = table.loc[[f"setting {key}" for key in keys]].filter(regex="_change|_alone")
    assert shares.to_numpy().tolist() == [[0] * 6] * len(keys)
    assert not table.note[shares.index].str.contains("only with").any()


def test_a_reference_point_outside_the_advice_rule_has_no_effect():
    new = SHELF.with_settings(flim=1, **POINTS)
    table = bridged(SHELF, new)
    assert table.index[-2] == "setting flim"
    assert_no_effect(table, ["flim"])
    assert results(table, "setting fmsy") == own(new.with_settings(flim=None), 2025)


@pytest.mark.parametrize(
    ("old", "change"),
    [
        (SHELF, lambda stock: scaled(stock, "catch", 1.5, years=[2022, 2023])),
        (SHELF, lambda stock: stock.with_settings(sam_f_process="independent")),
        (SHELF, lambda stock: stock.with_settings(recruit_sd=1)),
        (SHELF, lambda stock: stock.with_settings(forecast_from="survivors")),
        (SHELF, lambda stock: stock.with_settings(framework="ices", recruitment="mean")),
        (XSA, lambda stock: stock.with_settings(method="sam")),
        (XSA, lambda stock: stock.with_settings(m=0.3, framework="ices")),
    ],
)
def test_a_step_with_no_effect_shows_none_whichever_place_it_has(old, change, shared_fits):
    old = old.with_settings(futures=100)
    table = bridged(old, change(old).with_settings(**IDLE))
    assert table.index[-2] == "setting period_years"
    assert_no_effect(table, [key for key in IDLE if f"setting {key}" in table.index])


def test_a_step_between_the_ends_has_the_mean_catch_of_its_own_replicates(shared_fits):
    old = SHELF.with_settings(futures=100)
    between = scaled(old, "catch", 1.5, years=[2022, 2023])
    table = bridged(old, scaled(between, "m", 1.2))
    assert results(table, "revised catch") == pytest.approx(own(between, 2025), rel=1e-4)


@pytest.mark.parametrize("method", ["xsa", "sam"])
@pytest.mark.parametrize("cause", PLANTED)
def test_a_planted_cause_is_named_first(method, cause):
    stock = SHELF.with_settings(method=method, **POINTS)
    old, new = PLANTED[cause](a_year_ago(stock), stock)
    found = bridge(Analysis(new, since=Earlier("last year", old)))
    first = words.causes(found, "ssb", "mean_f")[0].step
    assert first.name == cause
    said = words.summary(found)
    assert said.partition("Main cause: ")[2].startswith(f"{first.title} (SSB ")
    assert ("is a suspected typing error" in said) == cause.endswith("catch")


def test_the_cells_behind_a_step_come_largest_first_with_both_values():
    old = XSA.with_cells("catch", {(3, 2010): 1000, (4, 2011): 500})
    new = XSA.with_cells("catch", {(3, 2010): 1100, (4, 2011): 250})
    (step,) = bridge(Analysis(new, since=Earlier("", old))).results
    assert [(note.text, note.table, note.cells) for note in words.changed_values(step)] == [
        ("Catch, age 4 in 2011: 500 to 250 (-50.0%)", "catch", ((4, 2011),)),
        ("Catch, age 3 in 2010: 1,000 to 1,100 (+10.0%)", "catch", ((3, 2010),)),
    ]


def test_a_step_that_cannot_run_joins_the_next_and_says_so():
    old = XSA.with_settings(first_year=2000)
    new = old.with_cells("catch", {(3, 2001): float("nan")}).with_settings(first_year=2002)
    table = bridged(old, new)
    assert list(table.index) == ["old", "revised catch + setting first_year", "new"]
    assert "Catch revised cannot run, so it joins the next step" in table.note.iloc[1]
    assert "Catch is missing at age 3 in 2001" in table.note.iloc[1]


def in_fish_and_grams(stock):
    for name in ("catch", "weights", "stock-weights", "landings-weights", "discard-weights"):
        stock = scaled(stock, name, 1000)
    return stock.with_settings(number_unit="fish", weight_unit="g")


def test_other_units_are_converted_and_change_nothing():
    new = scaled(XSA, "m", 1.1)
    table = bridged(in_fish_and_grams(XSA), new)
    assert list(table.index)[1:-1] == [
        "converted number_unit",
        "converted weight_unit",
        "revised m",
    ]
    assert table.ssb_change.iloc[1:3].tolist() == pytest.approx([0, 0], abs=1e-6)
    assert table.ssb_alone["revised m"] == pytest.approx(bridged(XSA, new).ssb_change["new"])
    ratios = bridged(in_fish_and_grams(XSA), XSA, "numbers-change")
    assert np.nanmax(abs(ratios.to_numpy() - 1)) < 1e-8


def test_a_unit_that_was_only_put_right_is_the_cause():
    table = bridged(XSA.with_settings(number_unit="fish"), XSA)
    assert list(table.index) == ["old", "setting number_unit", "new"]
    assert table.ssb["new"] / table.ssb["old"] == pytest.approx(1000)


def test_other_ages_and_years_compare_on_what_they_share():
    old = XSA.with_settings(first_year=None)
    new = with_extent(without_ages_above(old, 7)[0], years=range(1990, 2025))
    new = scaled(new, "catch", 2, ages=[3], years=[2020])
    table = bridged(old, new)
    assert list(table.index)[1:3] == ["revised catch", "ages 1-7, from 1990"]
    assert table.note["revised catch"] == "1 cell of Catch."
    ratios = bridged(old, new, "numbers-change")
    assert (list(ratios.index), ratios.columns[0]) == ([1, 2, 3, 4, 5, 6], 1990)
    with pytest.raises(StockError, match="earlier stock has 1-8, and this one 1-7"):
        bridged(old, new, "advice-change")


def test_it_runs_back_to_an_earlier_year_too():
    old, table = a_year_ago(XSA), bridged(XSA, a_year_ago(XSA))
    assert list(table.index)[1] == "dropped catch"
    assert results(table, "new") == own(old, 2023)


def test_a_survey_comes_and_goes_with_its_settings():
    keys = {key: None for key in XSA.settings if key.startswith("autumn.")}
    without = with_table(XSA.with_settings(**keys), "index-autumn", None)
    for old, new, name in ((without, XSA, "added autumn"), (XSA, without, "removed autumn")):
        assert list(bridged(old, new).index) == ["old", name, "new"]


def test_an_untuned_stock_is_tuned_first_so_that_its_surveys_count():
    old = scaled(XSA.with_settings(method="pope"), "index-winter", 0.7, years=[2023, 2024])
    table = bridged(old, XSA)
    assert list(table.index)[1:3] == ["setting method", "revised winter"]
    assert table.ssb_change["revised winter"] == table.ssb_alone["revised winter"] > 1


def test_a_new_year_of_a_rescaled_survey_is_not_tried_alone():
    table = bridged(scaled(a_year_ago(XSA), "index-autumn", 100), XSA)
    assert table.ssb_change["revised autumn"] == pytest.approx(0, abs=1e-6)
    assert np.isnan(table.ssb_alone["new autumn"])
    assert "another scale" in table.note["new autumn"]


def test_a_stock_with_no_history_bridges_its_catch():
    old = open_stock("bering-cod")
    new = old.with_settings(m=0.5)
    table = bridged(old, new)
    assert table.ssb.isna().all()
    assert (
        table.catch["new"] == Assessment(new).table("projection").catch[new.setting("advice_year")]
    )


@pytest.mark.parametrize(
    ("old", "message"),
    [
        (open_stock("goa-perch"), "no year in common.*the earlier has 1963-1979"),
        (XSA, "No data or setting differs"),
        (replace(XSA, name="Another name"), "No data or setting differs"),
        (None, "nothing to compare with"),
        (XSA.with_cells("catch", {(3, 2010): float("nan")}), "no result to compare with"),
    ],
)
def test_refusals_give_the_reason(old, message):
    with pytest.raises(StockError, match=message):
        bridged(old, XSA)


def test_shares_of_a_product_by_hand():
    """For x times y, each takes its own change at the mean of the other's two values."""
    assert shapley_shares(lambda x, y: x * y, [2, 10], [3, 20]).tolist() == [15, 25]
    # x*y*z from 0 to 1 is symmetric, and w stands apart.
    shares = shapley_shares(lambda x, y, z, w: x * y * z + w, [0] * 4, [1, 1, 1, 5])
    assert shares == pytest.approx([1 / 3, 1 / 3, 1 / 3, 5])


@pytest.mark.parametrize(
    ("part", "change"),
    [
        ("target_f", lambda stock: stock.with_settings(fmsy=0.2)),
        (
            "weights",
            lambda stock: scaled(scaled(stock, "landings-weights", 1.1), "discard-weights", 1.1),
        ),
        ("recruitment", lambda stock: stock.with_settings(recruitment="constant", recruits=9e5)),
    ],
)
def test_a_change_in_advice_with_one_cause_falls_wholly_to_it(part, change):
    old = XSA.with_settings(framework="ices", fmsy=0.3, btrigger=1000)
    table = bridged(old, change(old), "advice-change")
    whole = own(change(old), 2024)[2] - own(old, 2024)[2]
    assert abs(whole) > 1000
    assert table.change[part] == pytest.approx(whole)
    assert table.change.drop(["old", "new", part]).abs().max() < 1e-6


@pytest.mark.parametrize("method", ["xsa", "sam"])
def test_the_parts_of_a_yearly_change_in_advice_leave_nothing_over(method):
    new = SHELF.with_settings(method=method, interim_catch=30_000, **POINTS)
    old = a_year_ago(new)
    table = bridged(old, new, "advice-change")
    assert "futures" not in table.index
    assert table.change[1:-1].sum() == pytest.approx(own(new, 2023)[2] - own(old, 2023)[2])


def test_biology_given_for_the_forecast_is_among_the_parts_of_a_change_in_advice():
    old = XSA.with_settings(framework="ices", fmsy=0.3, btrigger=1000, last_year=2024)
    usual = Assessment(old).table("m").iloc[:, -1]
    extra = {2025: 0.1, 2026: 0.2}
    m = pd.DataFrame({year: usual + extra.get(year, 0) for year in range(2000, 2027)})
    table = bridged(old, old.replace_table("m", m), "advice-change")
    assert "futures" not in table.index
    assert table.change["m"] < -1000


def test_numbers_are_new_over_old():
    old = a_year_ago(XSA)
    expected = Assessment(XSA).table("numbers") / Assessment(old).table("numbers")
    found = bridged(old, XSA, "numbers-change")
    np.testing.assert_allclose(found.loc[:, :2023], expected.loc[:, :2023])
