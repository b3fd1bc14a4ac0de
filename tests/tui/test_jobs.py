"""Five jobs from start to finish, by keyboard at 80x24. The first three are in the guides."""

from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter
from references import PAPERS, by_age

from yearclass.workbench import Assessment, open_stock

pytestmark = pytest.mark.usefixtures("short_runs", "shared_fits")

CATCH = by_age(PAPERS / "ito" / "gulf-of-alaska-catch-as-run.csv")


def test_change_m_and_read_how_far_biomass_moved(start):
    terminal = start().press("tab", "down").type("0.2", "enter")
    before, after = (
        Assessment(open_stock("goa-perch").with_settings(m=m)).table("summary").ssb[1979]
        for m in (0.15, 0.2)
    )
    assert f"SSB 1979 ~{after / 1000:.1f} kt ({after / before - 1:+.1%})" in terminal.headline
    assert "baseline" in terminal.charts
    swept = terminal.press("up", "+", "+").desk.stock.setting("m")
    assert swept > terminal.press("u").desk.stock.setting("m") == (0.2,)
    assert "Terminal F" in terminal.press("m").text
    assert "Assumption: " in terminal.press("escape", "w").text


def test_bring_a_spreadsheet_paste_a_year_and_get_catch_options(start):
    old = CATCH.loc[:, :1977]
    weights = pd.DataFrame(dict.fromkeys(old, old.index / 30), old.index)
    with xlsxwriter.Workbook("my stock.xlsx") as book:
        for name, table in (("Catch (thousands)", old), ("Weights (kg)", weights)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["Age", *table.columns])
            for row, (age, values) in enumerate(table.iterrows(), start=1):
                sheet.write_row(row, 0, [age, *values])
    terminal = start().press("tab", "down").type("0.2", "enter").press("ctrl+o").type("my", "enter")
    assert "5-20 1963-1977 thousands" in terminal.text
    terminal.press("enter", "d").paste("".join(f"{each:g}\n" for each in [1978, *CATCH[1978]]))
    assert "adding 1 year" in terminal.text
    assert "%" not in terminal.headline  # 1978 is not held against the baseline's 1977.
    assert terminal.press("]").tab == "○ Weights"
    assert "1978" in terminal.text
    assert "? assumed" in terminal.text
    assert terminal.press("tab").desk.focus == "form"
    assert terminal.press("o").tab == "Options"
    assert "Catch 1979" in terminal.headline
    last_catch = (CATCH[1978] * weights[1977]).sum()
    assert f" {last_catch / 1000:.2f} " in next(
        line for line in terminal.lines if "Catch rollover" in line
    )
    assert terminal.press("down", "enter").tab == "Plan"
    assert "Saved in" in terminal.press("ctrl+s", "enter").text
    assert open_stock(terminal.desk.session.folder).tables["plan"].over([1979], ["catch"]) > 0


def test_find_the_largest_safe_catch_save_it_and_compare(start):
    terminal = start().press("ctrl+o").type("goose", "enter").press("G")
    assert "The largest constant catch" in terminal.text
    terminal.press("enter").press("s").type("safe", "enter")
    assert terminal.page == "Compare"
    assert "status-quo" in terminal.screen
    stock = terminal.desk.stock
    risks = Assessment(stock).table("scenarios").risk
    assert risks["safe"] <= 0.05 < risks["status-quo"]
    safe = stock.with_scenario("safe")
    more = safe.with_settings(forecast_catch=1.01 * safe.setting("forecast_catch"))
    assert Assessment(more).table("scenarios").risk["current"] > 0.05


def test_open_a_lowestoft_stock_tune_it_find_the_slip_and_report(start):
    slipped = open_stock("simulated").with_cells("catch", {(5, 2022): 19.27})
    Assessment(slipped).export("set/index.txt")
    terminal = start().press("ctrl+o").type("set", "enter").press("enter")
    assert "T tunes it" in terminal.text
    assert "~" not in terminal.press("T", "x").headline
    assert "1,927?" in terminal.press("!").text
    assert "age 5, 2022: 19.27" in terminal.press("enter").text
    terminal.press("r").type("report.html", "enter")
    report = Path("report.html").read_text()
    assert "Suspected typing error in catch, age 5 in 2022" in report
    assert "XSA runs with these defaults" in report


@pytest.mark.parametrize("sample", ["goa-perch", "simulated"])
def test_lose_the_link_in_mid_edit_and_carry_on(start, sample):
    terminal = start(sample).type("2000", "enter")
    stock, headline = terminal.desk.stock, terminal.headline
    terminal.type("13").close(discard=False)
    terminal = start(sample)
    assert "Recovered 1 edit, not yet saved" in terminal.text
    assert (terminal.desk.stock, terminal.headline) == (stock, headline)
    terminal.press("down").type("1300", "enter").press("ctrl+s", "enter")
    assert open_stock(terminal.desk.session.folder) == terminal.desk.stock
    assert terminal.press("u", "u").desk.stock == open_stock(sample)


def test_from_the_shelf_sample_to_an_advice_sheet_in_few_keys(start):
    terminal = start().press("ctrl+o", *"shelf", "enter").press("P").press("enter").press("o")
    stock = terminal.desk.stock
    advice = Assessment(stock).table("catch-options").iloc[0]
    assert advice.f == stock.setting("fmsy")
    assert f"{advice.catch:,.0f}" in next(line for line in terminal.lines if "MSY approach" in line)
    terminal.press("r", "enter")
    assert f"{advice.catch:,.0f}" in next(Path().glob("*.html")).read_text()


def test_adopted_points_stay_in_the_stock_when_a_scenario_is_saved(start):
    terminal = start().set("framework", "ices").set("fmsy", 0.2).set("btrigger", 30000)
    stock = terminal.set("target", "f").press("s").type("low", "enter").desk.stock
    assert (stock.setting("fmsy"), stock.setting("target")) == (0.2, "rule")
    run, low = Assessment(stock), Assessment(stock.with_scenario("low"))
    catches = run.table("catch-options").catch["advice"], low.table("catch-options").catch["plan"]
    assert run.table("scenarios").catch.tolist() == pytest.approx(catches)
