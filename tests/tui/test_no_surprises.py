"""Things that would mislead, if they passed in silence."""

from dataclasses import replace
from pathlib import Path

import pytest
from references import said
from updates import scaled

from yearclass.workbench import Assessment, StockError, open_stock, save_stock
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.stock import with_table
from yearclass.workbench.editing.scenarios import with_scenario_saved

SHELF = open_stock("shelf").with_settings(method="xsa", first_year=2000, futures=100)


def notes_on(stock, table):
    run = Assessment(stock)
    run.table(table)
    return said(run)


def test_a_scenario_keeps_its_meaning_when_the_stock_is_fished_another_way():
    base = SHELF.with_settings(target="f")
    stock = with_scenario_saved(base, base.with_settings(forecast_f=0.25), "quarter")
    stock = stock.with_settings(target="catch", forecast_catch=1000)
    assert Assessment(stock).table("scenarios").f["quarter"] == pytest.approx(0.25)
    older = replace(stock, scenarios={"quarter": Patch(settings={"forecast_f": 0.25})})
    assert "this has no effect: Harvest target: F" in notes_on(older, "scenarios")


def test_a_survey_that_lies_wholly_before_the_taper_fails_the_verdict():
    autumn = SHELF.tables["index-autumn"]
    early = with_table(SHELF, "index-autumn", autumn.laid_out(autumn.rows, range(2000, 2004)))
    row = Assessment(early).table("verdict").loc["unused data"]
    assert row.holds == 0 and "index-autumn is left out" in row.note


def test_weights_that_leap_and_a_last_age_that_looks_pooled_are_warned_of():
    leaping = scaled(SHELF, "weights", 1000, ages=[2], years=[2024])
    assert "over 100-fold in a year: age 2 in 2024" in notes_on(leaping, "summary")
    heavy = scaled(SHELF, "catch", 20, ages=[8]).tables["catch"]
    unmarked = with_table(SHELF, "catch", replace(heavy, plus=False)).with_settings(oldest=None)
    assert "may be a plus group" in notes_on(unmarked, "summary")
    assert "may be a plus" not in notes_on(unmarked.with_settings(oldest="incomplete"), "summary")


def test_risk_says_what_it_is_and_when_it_has_no_noise():
    assert "smaller than in 2025" in notes_on(SHELF, "risk")
    assert "each risk is 0 or 100%" in notes_on(open_stock("bering-cod"), "risk")


def test_one_odd_mark_in_a_long_table_is_named():
    Assessment(SHELF).export("flr.csv")
    text = Path("flr.csv").read_text()
    Path("flr.csv").write_text(text.replace("unique", "UNIQUE", 1))
    with pytest.raises(StockError, match='line 2: unit is "UNIQUE", and "unique" everywhere'):
        open_stock("flr.csv")
    Path("flr.csv").write_text(f"```csv\n{text}```\n")
    assert open_stock("flr.csv").years == range(2000, 2025)


def test_a_setting_can_be_typed_as_written_and_outdated_points_are_named(start):
    save_stock(SHELF.with_settings(framework="ices", fmsy=0.3, btrigger=1e5), "stock")
    terminal = start("stock").command("mean_f_from=2")
    assert terminal.desk.stock.setting("mean_f_from") == 2
    assert "adopted with a different age range for mean F" in terminal.text
    assert 'Did you mean "method"' in terminal.command("metod=xsa").text


def test_the_safe_row_takes_the_catch_alone_and_the_report_has_what_was_looked_at(start):
    save_stock(SHELF.with_settings(forecast_years=4), "stock")
    terminal = start("stock").press("W", "enter")
    stock = terminal.desk.stock
    assert stock.setting("target") == "catch" and stock.tables["m"] == SHELF.tables["m"]
    terminal.press("r", "enter")
    (report,) = (path.read_text() for path in Path().glob("*.html"))
    assert "Highest safe catch" in report and "What changed" not in report
