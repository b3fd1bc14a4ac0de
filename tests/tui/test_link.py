"""The line to the terminal, in pieces and then in a real pty."""

import os
import random
import signal
import termios
import time

import pyte
import pytest
from hypothesis import given
from hypothesis import strategies as st
from links import heard, launched, shell_for
from updates import save_two_years

from yearclass.tui.link.shadow import Shadow
from yearclass.workbench import open_stock, save_stock
from yearclass.workbench.editing.recovery.session import Session
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions


@pytest.mark.parametrize("key", [b"\x1b[1;2B", b"\x1b[3~", b"\x1bOP", b"\x1b[<0;5;7M", b"\x1b[B"])
def test_a_sequence_split_anywhere_types_nothing(key):
    cuts = [[key[:at], key[at:]] for at in range(1, len(key))] + [[bytes([byte]) for byte in key]]
    for pieces in cuts:
        assert [text for text in heard(*pieces) if text not in ("\x1b", "[")] == [key.decode()]


def test_keys_after_a_real_escape_are_kept():
    assert heard(b"\x1b", b"5") == ["\x1b", "5"]
    assert heard(b"\x1b", b"[", b"5", b"\r") == ["\x1b", "[", "5", "\r"]


def test_stray_bytes_are_dropped_and_split_characters_joined():
    assert heard(b"\xff1\xc3", b"\xa5") == ["1", "å"]


def test_a_paste_split_anywhere_arrives_whole():
    paste = b"\x1b[200~12\t34\r56\t78\x1b[201~"
    for at in range(1, len(paste)):
        found = heard(paste[:at], paste[at:], pause=2.5)
        assert [text for text in found if text not in ("\x1b", "[", "stalled")] == [
            "12\t34\r56\t78"
        ]


@pytest.mark.parametrize("key", [b"\x1b[B", b"q", b"\x13", b"\x1b"])
def test_a_paste_that_never_ends_is_dropped_by_the_next_key(key):
    assert heard(b"\x1b[200~12\t3", key) == ["stalled", "dropped", key.decode()]


_WRITES = st.tuples(
    st.integers(1, 3), st.sampled_from(["", "1", "7", "4;36"]), st.text(" ab⣀魚", max_size=9)
)


@given(st.lists(st.lists(_WRITES, max_size=3), max_size=6))
def test_the_differences_draw_what_the_whole_output_would(frames):
    shadow, ours, theirs = Shadow(), pyte.Screen(24, 3), pyte.Screen(24, 3)
    for frame in frames:
        output = ""
        for row, style, text in frame:
            padding = " " * (20 - len(text) - text.count("魚"))
            output += f"\x1b[{row};1H\x1b[{style}m{text}\x1b[0m{padding}"
        shadow.take(output)
        pyte.Stream(ours).feed(shadow.update())
        pyte.Stream(theirs).feed(output)
        assert ours.display == theirs.display
        for y in range(3):
            assert [ours.buffer[y][x].reverse for x in range(20) if ours.buffer[y][x].data] == [
                theirs.buffer[y][x].reverse for x in range(20) if theirs.buffer[y][x].data
            ]


def test_output_for_a_larger_screen_is_cut_off():
    shadow, screen = Shadow(), pyte.Screen(4, 1)
    shadow.start_again(4, 1)
    shadow.take("\x1b[1;1Habcdef\x1b[2;1Hghi")
    pyte.Stream(screen).feed(shadow.update())
    assert screen.display == ["abcd"]


def recovered(source):
    session = Session(open_source(source, ReadOptions()))
    session.close()
    return session.document


def test_bad_input_on_a_real_terminal_changes_nothing():
    with launched() as probe:
        probe.send("\x1b", quiet=0.5)
        probe.send("[1;2B", expect="2 cells")
        os.write(probe._fd, b"\xff\xfe")
        probe.send("<paste>12", expect="A paste has stalled")
        probe.send("?", expect="Help")
        probe.send("<escape>", expect="2 cells, sum")
        assert not {"*", "unsaved"} & set(probe.screen.splitlines()[0].split())
        assert probe.idle(1.2).bytes_written == 0


@pytest.mark.parametrize("ending", ["quit", signal.SIGTERM, signal.SIGHUP])
def test_the_terminal_is_restored(ending):
    with launched() as probe:
        probe.send("q") if ending == "quit" else os.kill(probe.pid, ending)
        assert probe.wait_exit(10) == 0
        probe.idle(0.05)
        for mode in (b"1049", b"1000", b"1006", b"2004"):
            assert probe.output.rfind(b"?%bl" % mode) > probe.output.rfind(b"?%bh" % mode) >= 0
        assert probe.output.rfind(b"?25h") > probe.output.rfind(b"?25l")
        assert termios.tcgetattr(probe._fd)[3] & termios.ECHO


def test_a_hang_up_ends_the_app_and_keeps_the_edit():
    with launched() as probe:
        probe.send("4321<enter>", expect="4,321", quiet=0.05)
        probe.hang_up()
        assert probe.wait_exit(10) is not None
    with launched() as probe:
        assert "Recovered 1 edit" in probe.screen
        assert "4,321" in probe.screen


def test_plain_terminals():
    with launched("--ascii", "--no-mouse", colours="16", env={"NO_COLOR": "1"}) as probe:
        probe.send("9000<enter>", expect="baseline", quiet=0.05)
        assert probe.output.isascii()
        assert b"?1000h" not in probe.output
        cells = [cell for row in probe._screen.buffer.values() for cell in row.values()]
        assert {(cell.fg, cell.bg) for cell in cells} == {("default", "default")}
        assert any(cell.reverse for cell in cells)


@pytest.mark.parametrize("group", range(2))
def test_fifty_runs_killed_at_random_lose_no_edit_that_was_shown(group):
    """Edits set one catch to a rising count, and some are saved."""
    save_stock(open_stock("goa-perch"), "mine")
    count = most_shown = 5000
    with shell_for("mine") as shell:
        for seed in range(25 * group, 25 * group + 25):
            rng = random.Random(seed)
            shell.start("SSB 1979")
            for _ in range(rng.randint(1, 8)):
                count += 1
                shell.probe.type(f"{count}<enter><up>" + "<ctrl+s>" * (rng.random() < 0.5))
                shell.probe.idle(rng.uniform(0, 0.04))
            time.sleep(rng.uniform(0, 0.01))
            screen = shell.kill(rng)
            shown = [n for n in range(5001, count + 1) if f"{n:,}*" in screen]
            most_shown = max([most_shown, *shown])
            document = recovered("mine")
            kept = document.stock.tables["catch"].over([11], [1979]).item()
            assert kept >= most_shown or most_shown == 5000
            assert open_stock("mine") == document.saved
    assert most_shown > 5000


# Each is one sitting: keys and what they bring up, then keys that are still at work at the end.
SITTINGS = [
    ([("iy", "Added year 2024"), ("K", "Carried into 2024")], "NInew<enter>"),
    ([("Inew<enter>", "would change"), ("<enter>", "new changed")], "d]"),
    ([("D<enter>old<enter>", "Main cause"), ("WWcm<enter>.2 .3<enter>", "M 0.3")], "<down>"),
    ([("W", "Highest safe catch"), ("<down><right><enter>", "Applied")], "L"),
    ([("L", "SSB by method"), ("<up><enter>", "*  Murphy")], "d"),
]


def sit(probe, sitting, rng):
    steps, unfinished = SITTINGS[sitting]
    for keys, shown in steps:
        probe.send(keys, expect=shown, quiet=0.03)
    probe.type(unfinished)
    probe.idle(rng.uniform(0, 0.1))


def check_kept(sitting):
    document, new = recovered("old"), open_stock("new")
    stock, done = document.stock, sitting + 1
    assert len(document.done) == done + 1
    assert document.baseline == document.saved == open_stock("old")
    assert stock.years == new.years
    assert (stock.tables["index-winter"] == new.tables["index-winter"]) == (done > 1)
    assert (stock.setting("what_if_columns") == "m .2 .3") == (done > 2)
    assert (stock.settings.get("m") == (0.3,)) == (done > 3)
    assert stock.setting("method") == ("murphy" if done > 4 else "xsa")


def test_kills_in_the_update_and_the_comparisons_lose_no_edit():
    save_two_years()
    rng = random.Random(0)
    with shell_for("old") as shell:
        for sitting in range(len(SITTINGS)):
            shell.start("Recovered" if sitting else "SSB 2023")
            sit(shell.probe, sitting, rng)
            shell.kill(rng)
            check_kept(sitting)


def test_a_hang_up_in_any_of_them_ends_the_app_and_keeps_the_edits():
    save_two_years()
    rng = random.Random(1)
    for sitting in range(len(SITTINGS)):
        with launched("old", shows="Recovered" if sitting else "SSB 2023") as probe:
            sit(probe, sitting, rng)
            probe.hang_up()
            assert probe.wait_exit(10) is not None
        check_kept(sitting)
