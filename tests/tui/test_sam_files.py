"""The review's offer of the state-space model, and the export of a SAM folder."""

from pathlib import Path

from references import ROOT
from sam_folders import write_folder
from sheets import CATCH, folder


def test_the_review_offers_the_model_that_was_configured(start):
    terminal = start(write_folder({"corFlag": "1"}), review=True)
    assert "The method is sam" in terminal.text
    assert terminal.desk.document.baseline.setting("method") == "sam"
    assert terminal.press("s").desk.stock.setting("method") == "pope"
    stock = terminal.press("s", "u").type("millions", "enter", "enter").desk.stock
    assert (stock.setting("method"), stock.setting("number_unit")) == ("sam", "millions")


def test_it_is_proposed_with_no_configuration(start):
    write_folder()
    terminal = start().press("ctrl+o").type("run", "enter")
    assert "The method is sam" in terminal.text
    assert "Press s to fit its model" in terminal.press("s").text
    document = terminal.press("s", "enter").desk.document
    assert (document.stock.setting("method"), document.baseline) == ("sam", document.stock)


def test_the_review_names_the_stock(start):
    terminal = start(write_folder(), review=True).press("n").type("Shelf cod", "enter")
    assert "The stock is named Shelf cod" in terminal.text
    stock = terminal.press("enter").desk.stock
    assert (stock.name, stock.setting("method")) == ("Shelf cod", "sam")


def test_the_review_compares_the_run_with_a_saved_fit(start):
    terminal = start(ROOT / "tests/fixtures/r/model.RData", review=True)
    assert "Differs from the saved SAM fit: SSB by up to" in terminal.text
    assert "with no fit: SSB within 0.001%" in terminal.press("s", "s").text


def test_unsupported_options_are_waived_one_at_a_time(start):
    terminal = start(write_folder({"initState": "1", "fracMixF": "0.1"}), review=True)
    terminal.press("s", "enter").command("Waive one").press("enter")
    assert "No results yet" in terminal.text
    terminal.command("Waive one").press("enter")
    assert terminal.desk.stock.setting("sam_waived") == ("initState", "fracMixF")
    assert "No results yet" not in terminal.text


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
    assert "Unsupported SAM options" in terminal.text
    terminal.press("tab", "down", "down", "delete")
    assert terminal.desk.stock.setting("sam_unmet") == ()
    assert "No results yet" not in terminal.text
