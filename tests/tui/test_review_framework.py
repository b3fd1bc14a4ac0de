"""The review's offer of ICES advice."""

from sam_folders import write_folder
from sheets import CATCH, folder


def test_one_key_takes_it_and_takes_it_back(start):
    terminal = start(folder({"catch": CATCH}), review=True)
    assert "i ICES advice" in terminal.text
    assert "The framework is ices" in terminal.press("i").text
    assert terminal.desk.stock.setting("framework") == "ices"
    assert terminal.press("i", "enter").desk.stock.setting("framework") == "depletion"


def test_it_is_kept_through_other_answers(start):
    write_folder()
    terminal = start().press("ctrl+o").type("run", "enter").press("i", "s", "s")
    assert "Esc cancel" in terminal.text
    stock = terminal.press("enter").desk.stock
    assert (stock.setting("framework"), stock.setting("method")) == ("ices", "sam")
