"""The plan, risk, goal seek and scenarios."""

from dataclasses import replace
from math import exp, nan
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

from yearclass.workbench import Assessment, StockError, open_stock, save_stock
from yearclass.workbench.editing.scenarios import with_scenario_saved

GULF = open_stock("goa-perch")


def projection(stock):
    return Assessment(stock).table("projection")


def test_each_kind_of_target_is_met():
    cells = {(1980, "f"): 0.1, (1981, "f_times"): 0.5, (1982, "rate"): 0.05, (1983, "catch"): 900}
    run = Assessment(GULF.with_cells("plan", cells | {(1984, "rule"): 1, (1982, "recruits"): 5}))
    ahead, recent = run.table("projection"), run.table("summary").mean_f[-3:].mean()
    assert_allclose(ahead.f[[1980, 1981, 1985]], [0.1, recent / 2, recent])
    assert_allclose([ahead.rate[1982], ahead.catch[1983], ahead.recruits[1982]], [0.05, 900, 5])
    assert ahead.catch[1984] < ahead.catch_without_rule[1984]
    assert_allclose(ahead.next_ssb[:-1], ahead.ssb[1:])


def test_a_target_replaces_its_years_other_target():
    stock = GULF.with_cells("plan", {(1980, "f"): 0.1}).with_cells("plan", {(1980, "catch"): 50})
    assert projection(stock).catch[1980] == pytest.approx(50)


def test_the_forecast_starts_from_the_survivors():
    run = Assessment(GULF)
    alive = run.table("numbers")[1979] * (-run.table("f")[1979] - 0.15).map(exp)
    first = run.table("projection").loc[1980]
    assert first.numbers - first.recruits == pytest.approx(alive[:-1].sum())


def test_scenarios_share_their_random_numbers():
    low, high = (projection(GULF.with_settings(target="f", forecast_f=f)) for f in (0.1, 0.3))
    assert_allclose(low.recruits, high.recruits, rtol=0)
    assert not projection(GULF.with_settings(seed=2)).recruits.equals(low.recruits)


def test_resampling_draws_only_past_recruits():
    run = Assessment(GULF.with_settings(recruitment="resample", recruit_years=3, futures=1))
    past = set(run.table("summary").recruits[-3:].round(6))
    assert set(run.table("projection").recruits.round(6)) <= past


def test_peak_f_is_a_scale_and_not_another_fishery():
    mean = projection(GULF)
    peak = projection(GULF.with_settings(f_scale="peak"))
    assert_allclose(peak.catch, mean.catch)
    assert_allclose(peak.mean_f, mean.f)
    assert (peak.f > mean.f).all()


def test_goal_seek_finds_the_edge():
    stock = GULF.with_settings(futures=200, forecast_years=15, rebuild_chance=0.4)
    goals = Assessment(stock).table("goal-seek")

    def risk(**settings):
        return Assessment(stock.with_settings(**settings)).table("risk").risk.iloc[-1]

    catch, f = goals.catch["risk-catch"], goals.f["risk-f"]
    assert risk(target="catch", forecast_catch=catch) <= 0.05
    assert risk(target="f", forecast_f=f) <= 0.05 < risk(target="f", forecast_f=1.002 * f)
    rebuilding = stock.with_settings(target="f", forecast_f=goals.f["rebuild-f"])
    assert Assessment(rebuilding).table("risk").rebuilt.iloc[-1] >= 0.4


def test_a_goal_that_cannot_be_met_says_so():
    goals = Assessment(GULF.with_settings(rebuild_year=1981, futures=20)).table("goal-seek")
    assert goals.note["rebuild-f"].startswith("No solution, even with no fishing")


def test_catch_options_agree_with_the_plan():
    run = Assessment(GULF)
    options = run.table("catch-options")
    assert options.catch["zero"] == 0
    assert options.catch["catch +10%"] == pytest.approx(1.1 * run.table("summary")["yield"][1979])
    planned = projection(GULF.with_cells("plan", {(1980, "f"): options.f["F0.1"]})).loc[1980]
    assert_allclose(
        options.loc["F0.1", ["catch", "next_ssb"]].astype(float), planned[["catch", "next_ssb"]]
    )


def test_a_missing_point_gives_its_reason():
    points = Assessment(open_stock("bering-cod")).table("reference-points")
    assert points.f.isna()[["Fcrash", "F40%SPR"]].all()
    assert "needs maturity" in points.note["F40%SPR"]


def gap(stock):
    cells = {(1980, "f"): 0.1, (1981, "f"): 0.1, (1982, "f"): 0.1}
    return stock.with_cells("plan", cells).with_cells("plan", {(1981, "f"): nan})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda stock: stock.with_cells("plan", {(1980, "catch"): -5}), "out of range"),
        (lambda stock: stock.with_settings(steepness=1.2), "above 0.2, up to 1"),
        (gap, "no target in 1981"),
        (
            lambda stock: stock.with_cells("weights", {(9, y): 0 for y in (1977, 1978, 1979)}),
            "catch at age 9, where the weight is zero",
        ),
        (
            lambda stock: stock.with_settings(recruitment="hockey-stick", curve_from="steepness"),
            "Only the Ricker and Beverton-Holt",
        ),
        (lambda stock: stock.with_settings(futures=100_000, forecast_years=999), "at most"),
    ],
)
def test_impossible_input_is_explained(change, message):
    with pytest.raises(StockError, match=message):
        projection(change(GULF))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,catch\n1980,5\n1982,5\n", "jump from 1980 to 1982"),
        ("year,catch\n1980,-1\n", "must be 0 or more"),
        ("year,cach\n1980,5\n", 'Did you mean "catch"'),
        ("year,f,catch\n1980,0.1,5\n", "more than one target in 1980"),
    ],
)
def test_a_bad_plan_file_is_explained(text, message):
    save_stock(GULF, "mine")
    Path("mine/plan.csv").write_text(text)
    with pytest.raises(StockError, match=message):
        projection(open_stock("mine"))


def test_a_scenario_is_saved_and_gives_the_same_result(cli):
    changed = GULF.with_settings(m=0.2, last_age=None).with_cells("catch", {(14, 1979): 88})
    changed = changed.with_cells("plan", {(1980, "catch"): 500}).with_cells(
        "weights", {(5, 1963): nan}
    )
    stock = with_scenario_saved(GULF, changed, "what if?")
    save_stock(stock, "mine")
    save_stock(changed, "changed")
    assert open_stock("mine") == stock
    assert replace(stock, scenarios={}) == GULF
    assert cli("table", "mine", "projection", "--scenario", "what if?") == cli(
        "table", "changed", "projection"
    )
    listed = cli("table", "mine", "differences")[1]
    assert "m 0.2, not 0.15" in listed
    assert "catch at age 14 in 1979: 88, not 888" in listed
    assert 'Did you mean "what if?"' in cli("run", "mine", "--scenario", "what")[2]
