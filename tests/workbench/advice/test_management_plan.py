"""A management plan gives the advice, the projection and the short-cut MSE."""

import numpy as np
import pytest
from made_up import frames, made_up
from numpy.testing import assert_allclose

from yearclass.workbench import Assessment, StockError
from yearclass.workbench.advice.ices import mse, mse_inputs, tables
from yearclass.workbench.advice.ices.mse_tables import RULE_MAP
from yearclass.workbench.core.stages import Analysis

BASE = made_up(method="xsa", framework="ices", futures=20)
PLAN = BASE.with_settings(rule="management-plan", fmgt=0.4, rule_lowest_f=0.1, blim=2000)
LOW = {"rule_limit": 1000, "rule_trigger": 2000}
LATE = {"f_before_spawning": 0.8, "m_before_spawning": 0.8}


def run_of(**settings):
    return Assessment(PLAN.with_settings(**settings))


@pytest.mark.parametrize("timing", [{}, LATE])
@pytest.mark.parametrize("ends", [(1000, 2000), (2000, 40_000), (50_000, 60_000)])
def test_f_follows_the_ramp_in_the_advice_and_in_every_year(ends, timing):
    run = run_of(rule_limit=ends[0], rule_trigger=ends[1], **timing)
    ahead = run.table("projection").loc[2022:]
    assert_allclose(ahead.f, np.interp(ahead.ssb, ends, [0.1, 0.4]))
    assert run.table("catch-options").catch["advice"] == pytest.approx(ahead.catch[2022])


def test_a_ramp_so_steep_that_f_moves_ssb_across_it_is_solved():
    unfished, fished = run_of(**LOW, **LATE).table("catch-options").ssb[["zero", "advice"]]
    ends = np.array([0.999, 1.001]) * (unfished + 2 * fished) / 3
    advice = run_of(rule_limit=ends[0], rule_trigger=ends[1], **LATE).table("catch-options").iloc[0]
    assert ends[0] < advice.ssb < ends[1]
    assert advice.f == pytest.approx(np.interp(advice.ssb, ends, [0.1, 0.4]))


@pytest.mark.parametrize(
    ("tac", "held", "word"), [(500, 625, "increase"), (6000, 4800, "decrease")]
)
def test_the_tac_changes_no_more_than_the_constraint(tac, held, word):
    run = run_of(tac=tac, tac_change=0.2, tac_increase=0.25, **LOW)
    options, catch = run.table("catch-options"), run.table("projection").catch
    assert_allclose([options.catch["advice"], catch[2022]], held)
    assert word in options.note["advice"]
    assert options.f["no TAC constraint"] == 0.4
    assert (catch / catch.shift()).loc[2023:].between(0.8 - 1e-9, 1.25 + 1e-9).all()


def test_the_constraint_does_not_apply_below_the_trigger_or_to_the_msy_approach():
    below = {"rule_limit": 2000, "rule_trigger": 40_000, "tac": 6000}
    for settings in (below, {"rule": None, "fmsy": 0.3, "btrigger": 2000, "tac": 6000}):
        free, held = (run_of(tac_change=most, **settings) for most in (None, 0.1))
        assert held.table("catch-options").catch["advice"] < 0.9 * 6000
        assert held.table("catch-options").catch.equals(free.table("catch-options").catch)
        assert held.table("projection").equals(free.table("projection"))


def test_it_starts_from_an_intermediate_year_that_the_assessment_estimates(shared_fits):
    stock = made_up(frames(), **PLAN.settings | {"method": "sam", "interim_catch": 1000})
    lagged = {"rule_ssb_year": "intermediate", "rule_limit": 0, "rule_trigger": 40_000}
    run = Assessment(stock.with_settings(**lagged))
    f = 0.1 + 0.3 * run.table("summary").ssb[2021] / 40_000
    assert_allclose([run.table("catch-options").f["advice"], run.table("projection").f[2022]], f)
    run = Assessment(stock.with_settings(tac_change=0.1, **LOW))
    catches = run.table("catch-options").catch["advice"], run.table("projection").catch[2022]
    assert_allclose(catches, 1100)


def test_unset_values_are_the_adopted_points():
    stock = BASE.with_settings(rule="management-plan", blim=2000, btrigger=40_000, fmsy=0.3)
    run = Assessment(stock)
    f, ssb = run.table("catch-options").f, run.table("projection").ssb[2022]
    assert_allclose(
        f[["advice", "MSY approach"]], [0.3 * (ssb - 2000) / 38_000, 0.3 * ssb / 40_000]
    )
    assert tables.statement(Analysis(stock)).startswith("Under the management plan")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rule_limit": 9000, "rule_trigger": 8000}, "breakpoints cross"),
        ({"rule_lowest_f": 0.5, **LOW}, r"lowest F \(0.5\) is above its target F \(0.4\)"),
        ({"fmgt": None, **LOW}, "needs a target F"),
        ({}, "needs a trigger SSB in tonnes"),
    ],
)
def test_a_plan_that_makes_no_sense_is_explained(settings, message):
    for table in ("catch-options", "projection", "rule-test"):
        with pytest.raises(StockError, match=message):
            run_of(**settings).table(table)


@pytest.mark.parametrize("year", ["advice", "intermediate"])
@pytest.mark.parametrize(
    "rule",
    [
        {"rule_limit": 2000, "rule_trigger": 40_000},
        {"tac": 500, "tac_change": 0.1, **LOW},
        {"rule": None, "fmsy": 0.4, "btrigger": 40_000, "blim": 100},
    ],
)
def test_with_no_error_the_mse_takes_the_projections_catches(rule, year):
    exact = {"assessment_sd": 0, "implementation_sd": 0, "recruit_sd": 0, "futures": 1}
    run = run_of(rule_ssb_year=year, **exact, **LATE, **rule)
    ahead = run.table("projection").loc[2022:2026]
    found = run.table("rule-test").loc["short"]
    assert_allclose([found.catch, found.ssb], [ahead.catch.median(), ahead.ssb.median()])


def test_the_grid_varies_the_plan_and_keeps_its_breakpoints_in_order(monkeypatch):
    monkeypatch.setattr(mse_inputs, "YEARS", 10)
    stock = PLAN.with_settings(rule_limit=8000, rule_trigger=9000, rule_lowest_f=0.3)
    analysis = Analysis(stock)
    grid = mse.rule_map(analysis)
    assert grid.landings.shape == (10, 10)
    assert (grid.f[0], grid.trigger[0]) == (0.34, 9000)
    chosen = RULE_MAP.sheet(analysis).compact().cell_links[0.34, grid.trigger[1]].change(stock)
    assert chosen == stock.with_settings(fmgt=0.34, rule_trigger=grid.trigger[1])
