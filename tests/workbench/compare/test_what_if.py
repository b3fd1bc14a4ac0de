"""The what-if grid, against forecasts of stocks that were changed by hand."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from yearclass.workbench import Assessment, Stock, StockError, open_stock, save_stock
from yearclass.workbench.catalogue import result_named
from yearclass.workbench.compare.what_if.grid import grid
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.stages import Analysis, Postponed
from yearclass.workbench.core.table import Table
from yearclass.workbench.editing.scenarios import with_corrections, with_scenario_saved
from yearclass.workbench.methods.cohort import running

GULF = open_stock("goa-perch").with_settings(futures=100, forecast_years=4)
SHELF = open_stock("shelf").with_settings(method="xsa", futures=100, forecast_years=5)


def what_if(stock, rows, columns):
    """Every measure of the grid at once."""
    found = grid(Analysis(stock.with_settings(what_if_rows=rows, what_if_columns=columns)))
    catch, limited_by, _ = found.safe or (None, "", 0)
    return SimpleNamespace(
        rows=tuple(step.label for step in found.rows.steps),
        columns=tuple(step.label for step in found.columns.steps),
        **{name: found.values(name) for name in ("risk", "catch", "ssb", "f")},
        threshold=found.threshold,
        safe_catch=catch,
        limited_by=limited_by,
        problems={place: each.problem for place, each in found.cells.items() if each.problem},
    )


def on_screen(stock, **settings):
    analysis = Analysis(stock.with_settings(**settings))
    return result_named("what-if").sheet(analysis).compact(), analysis


def times(stock, name, factor):
    table = stock.tables[name]
    return replace(
        stock, tables={**stock.tables, name: replace(table, values=table.values * factor)}
    )


def test_a_cell_is_the_forecast_of_the_stock_so_changed_with_the_first_threshold():
    found = what_if(GULF, "catch 3000 6000", "m 0.1 0.2")
    start = Assessment(GULF).table("projection").ssb.iloc[0]
    assert found.threshold == pytest.approx(start)
    typed = {"risk_below": "typed", "threshold": start, "target": "catch"}
    for i, j, catch, m in ((1, 0, 6000, 0.1), (0, 1, 3000, 0.2)):
        run = Assessment(GULF.with_settings(m=m, forecast_catch=catch, **typed))
        ahead = run.table("projection")
        assert found.risk[i, j] == run.table("risk").risk.iloc[-1] > 0
        assert found.ssb[i, j] == pytest.approx(ahead.ssb.iloc[-1])
        assert (found.catch[i, j], found.f[i, j]) == pytest.approx((catch, ahead.f.iloc[0]))


def test_the_safe_catch_is_the_least_of_each_column_s_goal_seek():
    typed = GULF.with_settings(risk_below="typed", threshold=20_000)
    found = what_if(typed, "f 0.1", "m 0.18 0.12 0.15")
    goals = {
        f"M {m}": Assessment(typed.with_settings(m=m)).table("goal-seek").catch["risk-catch"]
        for m in found.columns
    }
    assert found.safe_catch == pytest.approx(min(goals.values()))
    assert found.limited_by == min(goals, key=goals.get)
    assert what_if(typed, "m 0.12 0.18 0.15", "f 0.1").safe_catch == found.safe_catch
    assert what_if(typed.with_settings(threshold=1e6), "f 0.1", "m 0.1").safe_catch is None


def test_a_stock_with_no_noise_by_hand():
    """1,000 fish of 1 t, with no recruits, and a year's fishing."""

    def column(*values, label="all"):
        return Table((1, 2, 3), (label,), np.array(values))

    tables = {
        "start-numbers": column(0, 1000, 0, label=2000),
        "weights": column(1, 1, 1),
        "maturity": column(0, 1, 1),
    }
    stock = Stock(name="By hand", tables=tables).with_settings(
        number_unit="fish", weight_unit="t", recruitment="constant", recruits=0, forecast_years=2
    )
    stock = stock.with_settings(target="f", risk_below="typed", threshold=500)
    found = what_if(stock, "f 0.1 0.5", "m 0.1 0.3")
    f, m = np.array([[0.1], [0.5]]), np.array([0.1, 0.3])
    assert_allclose(found.ssb, 1000 * np.exp(-f - m))
    assert_allclose(found.catch, 1000 * f / (f + m) * (1 - np.exp(-f - m)))
    assert found.risk.tolist() == [[0, 0], [0, 1]]
    halving = 1000 * (math.log(2) - 0.3) / math.log(2) / 2  # Z = ln 2 leaves 500.
    assert (found.safe_catch, found.limited_by) == (pytest.approx(halving, abs=0.1), "M 0.3")


def test_with_ices_the_catch_acts_from_the_advice_year_whatever_the_plan():
    last = SHELF.years[-1]
    stock = SHELF.with_settings(framework="ices", blim=150_000, btrigger=200_000, fmsy=0.3)
    planned = stock.with_cells("plan", {(last + 4, "f"): 1.5})
    found = what_if(planned, "catch 70000", "m x1.2")
    run = Assessment(times(stock, "m", 1.2).with_settings(target="catch", forecast_catch=70000))
    assert found.threshold == 150_000
    assert found.risk[0, 0] == run.table("risk").risk.iloc[-1]
    assert found.ssb[0, 0] == pytest.approx(run.table("projection").ssb.iloc[-1])


def test_without_blim_there_is_no_risk_but_there_is_the_rest():
    stock = SHELF.with_settings(framework="ices", what_if_rows="f 0.2", what_if_columns="m x1")
    with pytest.raises(StockError, match="Blim"):
        on_screen(stock)
    sheet, _ = on_screen(stock, what_if_shows="f")
    assert sheet.table.values.tolist() == [[0.2]]
    assert "no catch is known to be safe" in sheet.heads[0][0]


def test_scenarios_share_the_random_numbers_the_threshold_and_the_advice_year():
    other = GULF.with_cells("plan", {(1981, "f"): 1.0}).with_settings(seed=9, risk_below="limit")
    stock = with_scenario_saved(GULF, other, "a, b")
    found = what_if(stock, "catch 6000", "scenarios a, b current")
    assert found.columns == ("a, b", "current")
    assert found.risk[0, 0] == found.risk[0, 1] > 0
    assert found.ssb[0, 0] == found.ssb[0, 1]


def test_scaling_m_scales_the_forecast_s_own_values_too():
    stock = GULF.with_cells("future-biology", {(age, "m"): 0.1 for age in range(5, 21)})
    typed = GULF.with_cells("future-biology", {(age, "m"): 0.2 for age in range(5, 21)})
    by_hand = Assessment(typed.with_settings(m=0.3, target="f", forecast_f=0)).table("projection")
    assert what_if(stock, "f 0", "m x2").ssb.item() == pytest.approx(by_hand.ssb.iloc[-1])


def test_a_catch_that_cannot_be_taken_is_not_safe():
    sheet, _ = on_screen(GULF, what_if_rows="catch 100 1e6", risk_below="typed", threshold=1e-9)
    assert not sheet.table.values.any()
    signs = [sheet.cell_marks[row, "m 0.15"].sign for row in ("safe catch", "100", "1000000")]
    assert signs == ["✓", "✓", "#"]


def test_a_cell_that_cannot_run_says_why_and_the_rest_stand():
    sheet, _ = on_screen(GULF, what_if_rows="catch 1000", what_if_columns="maturity x1 x2")
    assert np.isfinite(sheet.table.values).tolist() == [[True, False]] * 2
    assert "would reach 2" in sheet.cell_marks["1000", "maturity x2"].meaning
    assert ("1000", "maturity x2") not in sheet.cell_links
    assert "leaving out 1 case" in sheet.heads[0][0]


def test_an_axis_with_no_effect_is_said_to_have_none():
    sheet, analysis = on_screen(GULF, what_if_rows="f 0.1 0.2", what_if_columns="peels 2 3")
    assert [text for text, _ in sheet.heads[2:]] == ["Retrospective peels has no effect here"]
    assert any("no effect" in note.text for note in analysis.notes)


@pytest.mark.parametrize(
    ("rows", "columns", "message"),
    [
        ("catch", "mm 1", 'Did you mean "m"'),
        ("catch", "m 9", "out of range"),
        ("catch", "m 0.1,0.2", "spaces between"),
        ("catch 20,000", "m", "is ambiguous"),
        ("catch", "weights 2", "multiples"),
        ("catch", "plan x2", "cannot be scaled"),
        ("catch", "fecundity x2", "no Fecundity table"),
        ("catch", "f", "both set the harvest target"),
        ("catch", "scenarios", "no scenarios"),
        ("catch", "what_if_shows", "its own settings"),
        ("catch 1..5 6..10 11..15 16..20 21", "m", "at most 20"),
        ("catch 1..5 6..10 11", "m 0.1..0.5 1..5", "at most 100"),
    ],
)
def test_a_bad_axis_is_refused(rows, columns, message):
    with pytest.raises(StockError, match=message):
        what_if(GULF, rows, columns)


def test_it_fills_in_and_fits_once_for_each_m(monkeypatch):
    stock = GULF.with_settings(what_if_rows="m 0.1 0.2", what_if_columns="recruit_sd 0.2 0.4 0.6")
    fits, real, counts = [], running.cohort_analysis, []
    monkeypatch.setattr(running, "cohort_analysis", lambda *a, **k: fits.append(1) or real(*a, **k))
    Assessment(stock).table("projection")
    one = len(fits)

    def look(progress):
        try:
            counts.append(len(grid(Analysis(stock, reuse=working, preview=True)).cells))
        except Postponed:
            counts.append(0)

    grid(working := Analysis(stock, watcher=look))
    assert sorted(set(counts)) == list(range(7))
    assert len(fits) - one == 3 * one > 0


def test_the_grid_s_settings_are_saved_but_never_in_a_scenario():
    changed = GULF.with_settings(m=0.1, what_if_columns="weights x0.9..x1.1", what_if_shows="f")
    for base in (GULF, with_corrections(GULF, changed)):
        stock = with_scenario_saved(base, changed, "low")
        assert stock.scenarios["low"] == Patch({"m": (0.1,)})
    save_stock(stock, "saved")
    assert open_stock("saved").setting("what_if_columns") == "weights x0.9..x1.1"


def test_a_scaled_m_table_is_a_what_if_and_one_changed_cell_a_correction():
    scaled = times(SHELF, "m", 1.2)
    mended = SHELF.with_cells("m", {(1, "all"): 0.9})
    assert with_corrections(SHELF, scaled) == SHELF
    assert with_corrections(SHELF, mended) == mended


def test_on_the_command_line(cli):
    changes = "futures=20", "what_if_rows=catch 1000..5000", "what_if_shows=catch"
    code, out, _ = cli("table", "goa-perch", "what-if", *(f"--set={each}" for each in changes))
    header, *rows, safe = (line.split(",") for line in out.splitlines())
    assert (code, header) == (0, ["catch", "m 0.12", "m 0.15", "m 0.18", "note"])
    assert [float(row[2]) for row in rows] == pytest.approx([1000, 2000, 3000, 4000, 5000])
    assert float(safe[0]) == pytest.approx(float(safe[1]))
    assert "Highest safe catch" in safe[4]
