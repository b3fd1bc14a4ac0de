"""The review's offer of the state-space model, and the export of a SAM folder."""

from pathlib import Path

from sam_folders import write_folder
from sheets import CATCH, folder


def test_the_review_offers_the_model_that_was_configured(start):
    terminal = start(write_folder({"corFlag": "1"}), review=True)
    assert "Press s to fit that model" in terminal.text
    assert terminal.desk.stock.setting("method") == "pope"
    assert "The method is sam" in terminal.press("s").text
    assert terminal.press("s").desk.stock.setting("method") == "pope"
    stock = terminal.press("s", "u").type("millions", "enter", "enter").desk.stock
    assert (stock.setting("method"), stock.setting("number_unit")) == ("sam", "millions")


def test_it_is_offered_quietly_with_no_configuration(start):
    write_folder()
    terminal = start().press("ctrl+o").type("run", "enter")
    assert "s SAM's model" in terminal.text
    assert "Press s" not in terminal.text
    assert terminal.press("s", "enter").desk.stock.setting("method") == "sam"


def test_it_is_not_offered_without_a_survey(start):
    terminal = start(folder({"catch": CATCH}), review=True)
    assert "SAM" not in terminal.text
    assert terminal.press("s", "enter").desk.stock.setting("method") == "pope"


def test_the_export_menu_writes_a_folder(start):
    assert "Scenarios" in start(write_folder()).press("E", "s", "enter").text
    assert Path("run-sam/model.cfg").is_file()


def test_what_is_not_followed_is_cleared_in_the_form(start):
    terminal = start(write_folder({"initState": "1"}), review=True).press("s", "enter")
    assert "No results yet" in terminal.text
    assert "Not followed" in terminal.text
    terminal.press("tab", "down", "down", "delete")
    assert terminal.desk.stock.setting("sam_unmet") == ()
    assert "No results yet" not in terminal.text
