"""What is typed lands where it was meant to, and stays there."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from yearclass.workbench import open_stock

CATCH = "age,2001,2002,comment\n1,100,200,few samples\n2,50,60,\n3+,10,20,\n"


@pytest.fixture
def small(start):
    Path("mine").mkdir()
    Path("mine/stock.toml").write_text('format = 1\nname = "Små"\n')
    Path("mine/catch.csv").write_text(CATCH)
    return start("mine").press("g").type("1 2001", "enter")


def catch(terminal):
    return terminal.desk.stock.tables["catch"].values.tolist()


@pytest.mark.parametrize(
    ("key", "expected"), [("enter", [[1, 4], [2, 5], [3, 6]]), ("tab", [[1, 2], [3, 4], [5, 6]])]
)
def test_typing_wraps_and_stops_at_the_last_cell(small, key, expected):
    small.press(*(each for digit in "12345678" for each in (digit, key)))
    assert catch(small) == expected
    assert "There is no next cell" in small.text
    assert catch(small.press("enter"))[2][1] == 8


def test_a_refused_value_is_replaced_by_typing_and_amended_by_editing_keys(small):
    assert "*1.1 to add 10%" in small.type("10%", "enter", "enter").text
    assert catch(small.type("*1.1", "enter"))[0][0] == 110
    assert catch(small.type("7x5", "enter", "left", "backspace", "enter"))[1][0] == 75
    small.set("m", "10%").type("0.3", "enter")
    assert small.desk.stock.setting("m") == (0.3,)


def test_a_doubtful_paste_is_asked_about(small):
    assert "could be years" in small.paste("2002\n7\n").text
    assert catch(small.press("h"))[0] == [100, 7]


def test_a_merge_says_whose_value_stands(small):
    small.type("5", "enter", "i", "y")
    Path("mine/catch.csv").write_text(CATCH.replace("100", "7").replace("60", "1999"))
    assert "catch at age 1 in 2001: yours 5, theirs 7" in small.press("ctrl+s").text
    assert "Theirs stands" in small.press("t").text
    assert Path("mine/catch.csv").read_text().splitlines()[:3] == [
        "age,2001,2002,2003,comment",
        "1,7,200,,few samples",
        "2,50,1999,,",
    ]


def test_saving_asks_before_it_drops_a_remark(small):
    assert 'loses "few samples"' in small.press("i", "g", "ctrl+s").text
    assert Path("mine/catch.csv").read_text() == CATCH
    small.press("d")
    assert open_stock("mine").ages == range(2, 4)


@pytest.mark.parametrize(("keys", "kept"), [((), 5), (("tab",), 100)])
def test_a_correction_stays_in_the_stock_unless_moved_to_the_scenario(small, keys, kept):
    small.type("5", "enter").set("m", 0.3).press("s")
    assert "M 0.3, not 0.2 Staying in the stock, as corrections Catch at age 1" in small.text
    stock = small.press(*keys).type("high", "enter").desk.stock
    assert (catch(small)[0][0], stock.setting("m")) == (kept, (0.2,))
    high = stock.with_scenario("high")
    assert (high.tables["catch"].values[0, 0], high.setting("m")) == (5, (0.3,))


def test_the_names_proposed_for_an_import_are_free(start):
    Path("cod").mkdir()
    Path("cod/catch.csv").write_text(CATCH)
    Path("cod.html").write_text("mine")
    terminal = start("cod").press("enter", "escape")
    assert "cod-2.html" in terminal.press("r", "enter").text.replace(" ", "")
    assert "Saved in" in terminal.press("ctrl+s", "enter").text
    assert open_stock("cod-2") == terminal.desk.stock


def test_a_journal_that_cannot_be_written_is_said_at_once(start):
    Path(os.environ["XDG_STATE_HOME"]).write_text("")
    terminal = start()
    for keys in ((), ("5", "enter"), ("w",)):
        assert "The journal cannot be written" in terminal.press(*keys).text


@pytest.mark.parametrize(
    ("names", "plain"),
    [
        ({"LC_ALL": "C"}, True),
        ({"LANG": "POSIX"}, True),
        ({"LANG": "C", "LC_CTYPE": "C.UTF-8"}, False),
        ({"LANG": "xx_XX.UTF-8"}, False),
    ],
)
def test_the_c_locale_asks_for_ascii(names, plain):
    others = {k: v for k, v in os.environ.items() if not k.startswith(("LC_", "LANG", "TERM"))}
    code = (
        "from yearclass.workbench.drawing.glyphs import *; print(needs_ascii(), in_ascii('Små─'))"
    )
    out = subprocess.check_output([sys.executable, "-c", code], env=others | names)
    assert out.decode().strip() == ("True Sma-" if plain else "False Små-")
