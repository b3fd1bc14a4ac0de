"""Pastes with no brackets, keys typed ahead, and the mouse reports of older terminals."""

from math import nan
from pathlib import Path

import pytest
from links import heard, launched
from numpy.testing import assert_array_equal

from yearclass.tui import bursts
from yearclass.tui.link.driver import Burst
from yearclass.tui.link.input import Input, InputReader
from yearclass.workbench import open_stock

CATCH = "age,2001,2002,2003\n1,100,110,120\n2,200,210,220\n3,300,310,320\n"
UNTOUCHED = [[100, 110, 120], [200, 210, 220], [300, 310, 320]]
BLOCK = "11\t\t13\r21\t22\t23\r"
PASTED = [[11, nan, 13], [21, 22, 23], UNTOUCHED[2]]


class Link:
    """The app behind the real reader, with a clock that the test moves."""

    def __init__(self, terminal):
        self.terminal, self.reader, self.now = terminal, InputReader(), 0.0

    def monotonic(self):
        return self.now

    def send(self, *pieces, pause=1.0):
        for piece in pieces:
            self.now += pause
            for each in self.reader.feed(piece.encode(), self.now) + self.reader.wait(
                self.now + pause
            ):
                if each.kind == "burst":
                    self.terminal.app.post_message(Burst(each.text))
                    self.terminal.press()
                else:
                    self.terminal.press({"\t": "tab", "\r": "enter"}.get(each.text, each.text))
        return self

    def holds(self, catch):
        assert_array_equal(self.terminal.desk.stock.tables["catch"].values, catch)

    @property
    def asks(self):
        return "Pasted or typed?" in self.terminal.text


@pytest.fixture
def tiny():
    Path("tiny").mkdir()
    Path("tiny/stock.toml").write_text('format = 1\nname = "Tiny"\n')
    Path("tiny/catch.csv").write_text(CATCH)
    return "tiny"


@pytest.fixture
def link(start, tiny, monkeypatch):
    monkeypatch.setattr(bursts, "time", link := Link(start(tiny).type("g1 2001", "enter")))
    return link


def again(link):
    while link.terminal.desk.document.undo():
        pass
    link.terminal.desk.tables.show("catch", (1, 2001))
    link.now += 100


def test_a_paste_lands_as_it_would_with_brackets(link):
    for text, catch in {
        BLOCK: PASTED,
        BLOCK.replace("\r", "\r\n"): PASTED,
        BLOCK.replace("\r", "\n")[:-1]: PASTED,
        "\t12\r21\tNA\r": [[nan, 12, 120], [21, nan, 220], UNTOUCHED[2]],
        "quantity\t2002\t2003\r2\t7\t8\r3\t9\t6\r": [UNTOUCHED[0], [200, 7, 8], [300, 9, 6]],
        "11\t12\t13\r": [[11, 12, 13], *UNTOUCHED[1:]],
        "11\t\t13\r": [[11, nan, 13], *UNTOUCHED[1:]],
        "11\r21\r31\r": [[11, 110, 120], [21, 210, 220], [31, 310, 320]],
        "11\r\r31\r": [[11, 110, 120], [nan, 210, 220], [31, 310, 320]],
        "11\rNA\r31\r": [[11, 110, 120], [nan, 210, 220], [31, 310, 320]],
        "11\t12\t13\t14\r21\t22\t23\t24\r": UNTOUCHED,
        "11\t12\r21\tquery\r": UNTOUCHED,
    }.items():
        link.send(text).holds(catch)
        assert (link.terminal.desk.focus, link.asks) == ("tables", False), text
        again(link)


@pytest.mark.parametrize("pause", [0.1, 1.0])
def test_a_block_split_anywhere_is_one_edit(link, pause):
    for at in range(1, len(BLOCK)):
        link.send(BLOCK[:at], BLOCK[at:], pause=pause)
        link.send("", pause=1.0).holds(PASTED)
        assert (len(link.terminal.desk.document.done), link.terminal.desk.mid_task) == (1, False)
        again(link)


def test_a_block_that_comes_byte_by_byte_is_one_edit(link):
    link.send(*BLOCK, pause=0.002).send("").holds(PASTED)


def test_the_rest_of_a_paste_after_a_long_stall_is_asked_about(link):
    assert link.send("11\t\t13\r", "21\t22\t23\r", pause=5).asks
    link.send("j").holds(PASTED)


def test_keys_typed_ahead_land_as_if_typed_slowly(link):
    desk = link.terminal.desk
    for text in [
        "1\r2\r",
        "11\t12\t",
        "11\r2",
        "11\t12\r13\r",
        "*2\r*2\r",
        "5\r+u7\r",
        "5\t6\rg3 2001\r7\t8\r",
        "5\r\t\t\t6\r",
        "\r5\r",
        "mterminal\r0.4\r\t\t5\r",
    ]:
        ends = []
        for pieces in ([text], text):
            link.send(*pieces)
            ends.append((desk.stock, desk.focus, desk.tables.cell, desk.entry, desk.dialog))
            desk.entry = None
            again(link)
        assert ends[0] == ends[1], text
        assert ends[0][0] != desk.stock


def test_a_value_begun_by_single_keys_keeps_its_sign_and_its_selection(link):
    link.send("R", "5", "0\r").holds([[50, 50, 50], *UNTOUCHED[1:]])
    again(link)
    link.send("-", "5", "0\r6\r")
    assert (
        link.terminal.desk.stock.tables["catch"].values[0, 0] == 6
    )  # It replaces the refused -50.


@pytest.mark.parametrize(
    "text",
    [
        "1\r2\r3\r4\r",
        "\t12\t13\r",
        "2003\r7\r8\r",
        "11\r-5\r31\r",
        "11\t12\r21\t22\t23\r",
        "11\t12\t13\r21\t2",
        "quota\r11\r21\r31\r",
        "age,2001,2002\r1,5,6\r2,7,8\r",
    ],
)
def test_what_could_be_either_changes_nothing_until_answered(link, text):
    assert link.send(text).send("\r", pause=2).asks
    link.holds(UNTOUCHED)


def test_the_answer_pastes_or_types_with_the_keys_that_waited(link):
    link.send("2003\r7\r8\r9\r", "p").holds([[100, 110, 7], [200, 210, 8], [300, 310, 9]])
    again(link)
    link.send("1\r2\r3\r4\r", "5", "\r", "k").holds([[1, 4, 120], [2, 5, 220], [3, 310, 320]])


def test_a_key_that_comes_alone_is_not_held():
    assert InputReader().feed(b"5", 0.0) == [Input("key", "5")]


DOWN, UP = "\x1b[<0;{};{}M", "\x1b[<0;{};{}m"


@pytest.mark.parametrize(
    ("reports", "column", "row"),
    [
        (b"\x1b[M q%\x1b[M#q%", 81, 5),
        (b"\x1b[M \x84%\x1b[M#\x84%", 100, 5),
        (b"\x1b[M \xc3%\x1b[M#\xc3%", 163, 5),
        (b"\x1b[M \xc2\x84%\x1b[M#\xc2\x84%", 100, 5),  # Mode 1005.
        (b"\x1b[M \xc5\x8c\xc2\x84\x1b[M#\xc5\x8c\xc2\x84", 300, 100),
        (b"\x1b[32;81;5M\x1b[35;81;5M", 81, 5),  # Mode 1015.
    ],
)
def test_an_old_mouse_report_split_anywhere_is_a_click(reports, column, row):
    cuts = [[reports[:at], reports[at:]] for at in range(len(reports))]
    for pieces in [*cuts, [bytes([byte]) for byte in reports]]:
        found = [text for text in heard(*pieces, b"7") if text not in ("\x1b", "[")]
        assert found == [DOWN.format(column, row), UP.format(column, row), "7"]


def test_odd_mouse_reports_type_nothing():
    assert heard(b"\x1b[M`1%") == ["\x1b[<64;17;5M"]
    for report in (b"\x1b[M \x00%", b"\x1b[M \r%", b"\x1b[M \x1b%", b"\x1b[M q", b"\x1b[M "):
        assert heard(report, b"\x1b[B") == ["\x1b[B"]
    tall = InputReader()
    tall.mouse.rows = 120
    assert heard(b"\x1b[M \xc3\x84", b"7", reader=tall) == [DOWN.format(163, 100), "7"]


def test_an_old_click_and_a_bare_paste_on_a_real_terminal(tiny):
    with launched(tiny, shows="Catch", columns=100) as probe:
        probe.send("\x1b[M q%\x1b[M#q%", quiet=0.1)
        line = next(y for y, text in enumerate(probe.screen.splitlines()) if " 100 " in text)
        at = chr(33 + probe.screen.splitlines()[line].index("100")) + chr(33 + line)
        probe.send(f"\x1b[M {at}\x1b[M#{at}", expect="age 1, 2001", quiet=0.05)
        probe.send(BLOCK, expect="Pasted 6 cells", quiet=0.05)
        probe.send("<ctrl+s>", expect="Saved", quiet=0.05)
    assert_array_equal(open_stock(tiny).tables["catch"].values, PASTED)
