import pytest


def test_a_catch_edit_moves_the_forecast_and_the_targets(start):
    for table in ("Projection", "Status"):
        terminal = start().command(f"Table: {table}")
        before = terminal.headline, terminal.charts
        terminal.command("Page: Data").type("9000", "enter").command(f"Table: {table}")
        assert terminal.headline != before[0]
        assert terminal.charts != before[1]


def test_typing_a_catch_in_the_plan(start):
    terminal = start("bering-cod").press("]")
    assert terminal.page == "Advice"
    assert "Catch 1982 196 kt" in terminal.headline
    terminal.press("g").type("1982", "enter", "right", "right", "right").type("900000", "enter")
    assert "F 2 " in terminal.headline
    assert "Only part of the catch is taken" in terminal.press("w").text


def test_a_gap_in_the_plan_keeps_the_last_result(start):
    terminal = start("bering-cod").press("]", "down", "right", "right", "right", "delete")
    assert "The plan has no target in 1980" in terminal.text
    assert "STALE Catch 1982 196 kt" in terminal.headline
    assert "STALE" not in terminal.press("ctrl+z").screen


def test_future_biology_shows_the_means_until_a_value_is_typed(start):
    terminal = start().command("Table: Forecast inputs")
    assert "0.15?" in terminal.press("end").screen
    assert "0.30*" in terminal.type("0.3", "enter").screen
    assert "%" in terminal.headline


def test_enter_on_a_catch_option_puts_it_in_the_plan(start):
    terminal = start().press("o").press("enter")
    assert terminal.desk.stock.tables["plan"].values.tolist() == [[0]]
    assert terminal.tab == "Plan"


def test_goal_seek_saved_as_a_scenario(start):
    terminal = start().set("futures", 100).press("b", "G")
    found = terminal.desk.tables.sheet.table.column("catch")[0]
    terminal.press("enter")
    assert terminal.desk.stock.setting("forecast_catch") == pytest.approx(found)
    terminal.press("s").type("safe", "enter")
    assert terminal.page == "Compare"
    assert "A safe" in terminal.screen
    assert "A safe" in terminal.charts
    assert terminal.desk.stock.setting("target") == "f_times"


def test_slow_work_can_be_stopped_and_restarted(start):
    terminal = start().set("futures", 100).press("G", "x")
    assert "was stopped" in terminal.text
    assert "Low-risk catch" in terminal.press("x").screen


def test_history_says_what_a_stock_with_no_catch_needs(start):
    assert "has no catch at age" in start("bering-cod").command("Page: Stock").text


def test_keys_typed_ahead_of_a_slow_table_wait_for_it(start):
    patient = start().press("G").press("down").press("enter").press("s").type("max", "enter")
    expected = patient.desk.stock
    patient.close()
    assert expected.scenarios["max"]
    assert start().press("G", "down", "enter", "s", *"max", "enter").desk.stock == expected


@pytest.mark.parametrize("key", ["escape", "x"])
def test_keys_that_wait_can_be_dropped(start, key):
    terminal = start()
    stock = terminal.desk.stock
    assert terminal.press("G", "enter", key).desk.stock == stock
    assert terminal.press("?").desk.dialog
