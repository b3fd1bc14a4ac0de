from pathlib import Path

from yearclass.workbench import open_stock
from yearclass.workbench.files.folder import SAMPLES


def test_a_saved_stock_reopens_identical(start):
    terminal = start().type("1234.5678", "enter").set("m", 0.17).press("ctrl+s")
    assert "Saved in" in terminal.type("mine", "enter").text
    stock, results = terminal.app.stock, terminal.press("b", "down").headline
    reopened = start("mine")
    assert reopened.app.stock == stock
    assert reopened.headline == results


def test_samples_are_never_overwritten(start):
    terminal = start().type("1", "enter", "ctrl+s").type(str(SAMPLES / "goa-perch"), "enter")
    assert "Samples are never overwritten" in terminal.text
    assert open_stock("goa-perch") != terminal.app.stock


def test_quitting_asks_about_unsaved_work(start):
    terminal = start().type("1", "enter", "q")
    assert "has unsaved edits" in terminal.text
    assert not terminal.press("k").app._exit
    terminal.press("q", "s", "enter")
    assert terminal.app._exit
    assert Path("gulf-of-alaska-perch/catch.csv").exists()


def test_opening_another_sample(start):
    terminal = start().press("ctrl+o").type("aleut", "enter")
    assert terminal.lines[0].startswith("Aleutian perch")


def test_a_new_stock_gives_results_once_its_catch_is_in(start):
    terminal = start().press("ctrl+n").type("Sprat", "enter").type("1-3", "enter")
    terminal.type("2001-2002", "enter")
    assert "No results yet" in terminal.headline
    terminal.paste("10\t20\n30\t40\n50\t60\n")
    assert "Numbers 2002" in terminal.headline
