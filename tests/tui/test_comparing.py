"""The bridge, and the methods side by side, in the app and from the command line."""

from pathlib import Path

import pytest
from updates import a_year_ago, scaled

from yearclass.workbench import open_stock, save_stock

NEW = open_stock("shelf").with_settings(method="xsa", first_year=2005)


@pytest.fixture
def two_years():
    save_stock(NEW, "new")
    save_stock(scaled(a_year_ago(NEW), "index-winter", 0.5, years=range(2020, 2025)), "old")


def test_d_explains_an_edit_and_enter_leads_to_its_cell(start, two_years):
    app = start("new").press("d")
    assert "No data or setting differs from the baseline" in app.text
    app.press("<", "<", "<", "<", "g", *"3 2022", "enter").type("*2", "enter").press("d")
    assert "Main cause: Catch revised" in app.text and "SSB in 2024" in app.charts
    app.press("up", "enter")
    assert "Catch, age 3 in 2022" in app.text and "(+100%)" in app.text
    assert (app.press("enter").tab, app.desk.tables.cell) == ("Catch", (3, 2022))


def test_another_folder_is_bridged_and_goes_into_the_report(start, two_years):
    app = start("new").press("D", "enter", *"old", "enter")
    assert "Main cause: winter revised" in app.text
    assert "SSB 2023" in app.headline and "%)" in app.headline
    assert "Numbers at age" in app.press("]").charts
    app.press("r", "enter")
    (report,) = Path().glob("*.html")
    changed = report.read_text().partition("What changed</h2>")[2].partition("<h2>")[0]
    assert "Main cause: winter revised" in changed and changed.count("<svg") == 5


def test_the_methods_are_overlaid_and_enter_takes_one(start, two_years):
    app = start("new").press("L")
    assert "SSB by method" in app.charts and "Mean F by method" in app.charts
    assert app.press("down").headline.startswith("ADAPT: SSB")
    assert app.press("enter").desk.stock.setting("method") == "adapt"


def test_since_takes_a_folder_or_a_scenario_and_set_changes_only_this_stock(cli, two_years):
    def steps(*arguments):
        code, out, _ = cli("table", *arguments)
        assert code == 0 and out.startswith("step,ssb,")
        return [line.split(",")[0] for line in out.splitlines()[1:]]

    assert steps("new", "bridge", "--since", "old")[:3] == ["old", "revised winter", "new catch"]
    assert steps("new", "bridge", "--set", "m=0.3") == ["old", "setting m", "new"]
    assert steps("new", "bridge", "--since", "new", "--set", "m=0.3")[1] == "setting m"
    assert len(steps("bering-cod", "bridge", "--since", "catch-78")) > 2
    code, _, error = cli("table", "new", "bridge", "--since", "nowhere")
    assert code == 1 and 'no file, folder or sample "nowhere"' in error
