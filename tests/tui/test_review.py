"""The screen on which a foreign file is looked over."""

from pathlib import Path

from numpy.testing import assert_allclose
from other_formats import ASAP
from sheets import CATCH, MATURITY, WEIGHTS, folder, rows, workbook


def test_it_lists_tables_with_warnings_first(start):
    book = workbook({"catch": rows(CATCH, "(millions)"), "discard wt": WEIGHTS, "mat": MATURITY})
    text = start(book, review=True).text
    wanted = [
        "Review book.xlsx",
        "Warning: sheet discard wt is left out",
        "> catch catch 1-4 2001-2006 millions",
        "maturity mat 1-4 2001-2006",
        "left out discard wt",
        "number_unit is millions",
        "In 2006, from age 1: 497 1,253 2,963 201",
    ]
    places = [text.index(words) for words in wanted]
    assert places == sorted(places)


def test_a_role_and_a_unit_are_corrected(start):
    folder({"catch": CATCH, "weights": WEIGHTS, "w2": WEIGHTS * 800})
    terminal = start().press("ctrl+o").type("stock", "enter")
    assert "weights weights.csv 1-4 2001-2006 kg?" in terminal.text
    terminal.press("down", "down", "r").type("weights", "enter")
    assert "> weights w2.csv" in terminal.text
    assert "left out weights.csv" in terminal.text
    assert "w2.csv 1-4 2001-2006 g " in terminal.press("u", "g", "enter").text
    assert terminal.desk.stock.name != "stock"
    stock = terminal.press("enter").desk.stock
    assert_allclose(stock.tables["weights"].values, WEIGHTS * 800)
    assert stock.settings["weight_unit"] == "g"


def test_a_fleet_is_added_to_the_catch(start):
    terminal = start(folder({"catch": CATCH, "north": CATCH * 2}), review=True)
    terminal.press("down", "r").type("add", "enter", "enter")
    assert_allclose(terminal.desk.stock.tables["catch"].values, CATCH * 3)


def test_a_correction_that_fails_is_explained_and_loses_nothing(start):
    terminal = start(folder({"catch": CATCH, "weights": WEIGHTS}), review=True)
    assert "must be" in terminal.press("down", "r").type("maturity", "enter").text
    terminal.press("left").type("weights", "enter", "enter")
    assert terminal.desk.dialog is None
    assert list(terminal.desk.stock.tables) == ["catch", "weights"]


def test_fixed_formats_say_so(start):
    Path("run.dat").write_text(ASAP)
    assert "This format fixes what catch is" in start("run.dat", review=True).press("r").text


def test_every_line_of_a_long_review_can_be_reached(start):
    tables = {f"survey {n}": rows(CATCH / n) for n in range(1, 21)}
    terminal = start(folder({"catch": CATCH, "old weights": WEIGHTS, **tables}), review=True)
    assert "more lines below" in terminal.text
    assert "fleets to tune to" in terminal.press(*["down"] * 30).text
    assert "Warning" in terminal.press(*["up"] * 30).text


def test_a_question_comes_before_the_review(start):
    folder({"catch": CATCH, "wt a": WEIGHTS, "wt b": WEIGHTS * 2})
    terminal = start().press("ctrl+o").type("stock", "enter")
    assert "which table is weights?" in terminal.text
    assert "weights wt b.csv" in terminal.press("down", "enter").text


def test_recovered_work_is_not_reviewed_again(start):
    def drop_the_link():
        start(folder({"catch": CATCH})).type("4321", "enter").close(discard=False)

    drop_the_link()
    terminal = start("stock", review=True)
    assert (terminal.desk.dialog, "Recovered 1 edit" in terminal.text) == (None, True)
    drop_the_link()
    terminal = start().press("ctrl+o").type("stock", "enter")
    assert (terminal.desk.dialog, "Recovered 1 edit" in terminal.text) == (None, True)


def test_corrections_outlive_a_dropped_link(start):
    terminal = start(folder({"catch": CATCH, "w2": WEIGHTS}), review=True)
    assert "If it holds weights, choose it and press r." in terminal.text
    terminal.press("down", "r").type("weights", "enter", "enter").type("4321", "enter")
    terminal.close(discard=False)
    terminal = start().press("ctrl+o").type("stock", "enter")
    assert "Recovered 1 edit" in terminal.text
    assert terminal.desk.session.outside is None
