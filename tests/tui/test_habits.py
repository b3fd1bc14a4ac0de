"""What a spreadsheet's user tries without being told."""

import numpy as np
import pytest


def catch(terminal, age=11, year=1979):
    return terminal.desk.stock.tables["catch"].over([age], [year]).item()


def test_a_sum_fills_a_range_and_a_refused_one_stays_open(start):
    terminal = start().press("shift+down").type("=1200*1.1", "enter")
    assert (catch(terminal), catch(terminal, 12)) == (1320, 1320)
    assert "divides by zero" in terminal.type("=1/0", "enter").text
    assert catch(terminal.type("=-1+3", "enter")) == 2


def test_settings_take_sums_and_factors(start):
    terminal = start()
    assert terminal.set("m", "=0,1*3").desk.stock.setting("m") == (0.3,)
    assert terminal.press("up").type("/2", "enter").desk.stock.setting("m") == (0.15,)
    assert terminal.set("spr", "30, 40").type("*1.5", "enter").desk.stock.setting("spr") == (45, 60)


def test_a_setting_that_is_a_table_is_scaled_and_nudged_whole(start):
    terminal = start().set("m", 0.2).command("Table: M").press("y").type("0.5", "enter")
    before = terminal.desk.stock
    old = before.tables["m"].values
    assert "Multiplied the M table by 0.8" in terminal.set("m", "*0.8").text
    assert terminal.desk.stock.tables["m"].values == pytest.approx(old * 0.8)
    assert terminal.press("ctrl+z").desk.stock == before
    assert np.all(terminal.press("up", "+", "+").desk.stock.tables["m"].values > old)
    assert terminal.press("ctrl+z").desk.stock == before
    assert "out of range" in terminal.type("*1000", "enter").text


def test_find_counts_and_wraps(start):
    terminal = start().type("77777", "enter").type("77777", "enter", "ctrl+home")
    assert "1 of 2" in terminal.press("ctrl+f").type("77,777", "enter").text
    assert terminal.desk.tables.cell == (11, 1979)
    assert "2 of 2" in terminal.press("n").text
    assert terminal.press("n").desk.tables.cell == (11, 1979)
    assert terminal.type("f1965", "enter").desk.tables.cell == (11, 1965)
    assert 'matches ">1e9"' in terminal.type("f>1e9", "enter").text


def test_find_in_a_result(start):
    terminal = start().command("Table: Summary").type("f1970", "enter")
    assert terminal.desk.tables.cell[0] == 1970
    column = terminal.desk.tables.sheet.table.columns[-1]
    assert terminal.type(f"f{column}", "enter").desk.tables.cell == (1970, column)


def test_the_view_follows_a_paste(start):
    terminal = start().press("home").paste("age\t1980\n5\t4321\n6\t8765")
    assert terminal.desk.tables.cell == (5, 1980)
    assert "8,765" in terminal.screen
    assert terminal.paste("age\t1964\t1965\n9\t1\t2\n10\t3\t4").desk.tables.cell == (9, 1964)


def test_a_run_of_nudges_is_one_step_even_after_recovery(start):
    terminal = start().press("+", "+", "+", "down", "-", "-", "up", "+")
    assert catch(terminal) == 2104
    terminal.close(discard=False)
    terminal = start()
    assert "Recovered 3 edits" in terminal.text
    assert catch(terminal.press("u", "u")) == 2004
    assert not terminal.press("u").desk.document.unsaved
    assert catch(terminal.press("U")) == 2004


def test_a_run_ends_at_an_undo_or_a_new_baseline_and_can_cancel_out(start):
    terminal = start().press("+", "-")
    assert not terminal.desk.document.done
    assert catch(terminal.press("+", "b", "+", "+", "u")) == 1804
    assert catch(terminal.press("+", "u")) == 1804


@pytest.mark.parametrize(("run", "value"), [("+", 1804), ("+++", 2004)])
def test_a_signed_number_in_the_middle_of_a_run(start, run, value):
    terminal = start().type(f"{run}-5")
    assert (terminal.desk.entry.text, catch(terminal)) == ("-5", value)
    terminal.close(discard=False)
    terminal = start()
    assert catch(terminal) == value
    assert not terminal.press("u").desk.document.unsaved
