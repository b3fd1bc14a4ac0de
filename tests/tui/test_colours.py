"""Choosing the palette, and what then reaches a real terminal."""

import os
import re

import pytest
from links import heard, launched

from yearclass.tui.link.input import InputReader
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.drawing import palettes
from yearclass.workbench.drawing.inks import _INKS, BASIC, DARK, LIGHT

QUESTION, WHITE = b"\x1b]11;?\x07", "rgb:ffff/ffff/ffff"
ANSWER = f"\x1b]11;{WHITE}\x07"


@pytest.fixture(autouse=True)
def nothing_inherited(monkeypatch):
    for name in ("NO_COLOR", "COLORTERM", "COLORFGBG", "YEARCLASS_COLOURS", "YEARCLASS_COLORS"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("TERM", "xterm-256color")


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ({}, "either"),
        ({"NO_COLOR": "1", "COLORFGBG": "0;15"}, "none"),
        ({"NO_COLOR": "", "COLORFGBG": "0;default;15"}, "light"),
        ({"TERM": "tmux-256color", "COLORFGBG": "15;0"}, "dark"),
        ({"COLORFGBG": "default;default"}, "either"),
        ({"TERM": "xterm", "COLORTERM": "truecolor"}, "either"),
        ({"TERM": "screen", "COLORTERM": "truecolor"}, "16"),
        *(({"TERM": term}, "16") for term in ("xterm", "linux", "vt100", "")),
        ({"YEARCLASS_COLOURS": "Light", "NO_COLOR": "1"}, "light"),
    ],
)
def test_the_environment_chooses(monkeypatch, given, name):
    for key, value in given.items():
        monkeypatch.setenv(key, value)
    assert (palettes.asked_for(None) or palettes.from_environment()).name == name


def test_an_unknown_name_is_refused_unless_the_flag_overrides_it(monkeypatch):
    monkeypatch.setenv("YEARCLASS_COLOURS", "blue")
    with pytest.raises(StockError, match="dark, light or 16"):
        palettes.asked_for(None)
    assert palettes.asked_for("16") is BASIC


def test_backgrounds():
    answers = "rgb:fdfd/f6f6/e3e3", "rgb:00/2b/36", "rgba:0/0/f/f", "rgb:c/c/c", "rgb:", ""
    assert [*map(palettes.for_background, answers)] == [LIGHT, DARK, DARK, LIGHT, None, None]


def test_mid_tones_have_a_contrast_of_3_on_white_and_on_black():
    """By the formula of WCAG 2."""
    for ink in _INKS:
        style = palettes.EITHER.style(ink)
        assert style.color or not style.bgcolor
        if style.color and not style.bgcolor and DARK.style(ink) != LIGHT.style(ink):
            shares = style.color.get_truecolor().normalized
            r, g, b = (((c + 0.055) / 1.055) ** 2.4 if c > 0.04 else c / 12.92 for c in shares)
            level = 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05
            assert min(1.05 / level, level / 0.05) >= 3


def test_mid_tones_keep_meanings_apart():
    meanings = ["now", "forecast", "edited", "baseline", "guessed", "caution", "warning", "points"]
    for inks in (meanings, ["baseline", *(ink for ink in _INKS if ink.startswith("scenario"))]):
        assert len({palettes.EITHER.style(ink).color for ink in inks}) == len(inks)


def heard_after_asking(*pieces, pause):
    reader = InputReader()
    reader.expect_background(0.0)
    return heard(*(piece.encode() for piece in pieces), pause=pause, reader=reader)


@pytest.mark.parametrize("answer", [ANSWER, ANSWER.replace("\x07", "\x1b\\")])
def test_an_answer_split_anywhere_types_nothing(answer):
    for pieces in [[answer[:at], answer[at:]] for at in range(1, len(answer))]:
        assert heard_after_asking(*pieces, "5", pause=1) == [WHITE, "5"]
        late = heard_after_asking("", *pieces, "5", pause=5)
        assert late in ([WHITE, "5"], ["\x1b", WHITE, "5"], ["\x1b", "]", WHITE, "5"])
    assert heard_after_asking(*answer, pause=5) == ["\x1b", "]", WHITE]


@pytest.mark.parametrize("keys", [["\x1b"], ["\x1b]"], ["\x1b", "]"], ["\x1b", "]", *"11\r"]])
def test_keys_that_begin_like_an_answer_still_work(keys):
    assert heard_after_asking(*keys, pause=5) == list("".join(keys))


def test_an_answer_that_breaks_off_is_dropped():
    assert heard_after_asking("\x1b]11;rgb:12", "\x1b[B", "q", pause=5) == ["\x1b[B", "q"]


def colours(output):
    return {int(number) for number in re.findall(rb"[34]8;5;(\d+)", bytes(output))}


def colours_of(palette):
    styles = map(palette.style, (*_INKS, "guessed-tint guessed"))  # A line over shaded years.
    return {each.number for style in styles for each in (style.color, style.bgcolor) if each}


def test_a_late_answer_changes_the_colours_and_not_the_cell():
    with launched(colours="truecolor") as probe:
        assert QUESTION in probe.output
        assert set() < colours(probe.output) <= colours_of(palettes.EITHER)
        probe.send("43" + ANSWER[:12])
        before = len(probe.output)
        probe.send(ANSWER[12:] + "21<enter>", expect="4,321")
        assert LIGHT.style("edited").color.number in colours(probe.output[before:])
        assert not re.search(rb"[34]8;2;", probe.output)


def test_quitting_at_once_leaves_no_answer_for_the_shell():
    with launched() as probe:
        probe.send("q" + ANSWER[:9], quiet=0.3)
        os.write(probe._fd, ANSWER[9:].encode())
        assert probe.wait_exit(10) == 0
        probe.idle(0.05)
        assert b"ffff" not in probe.output  # The terminal would have echoed it.


def test_the_flag_overrides_the_terminal():
    with launched("--colors", "dark", env={"TERM": "screen", "NO_COLOR": "1"}) as probe:
        assert QUESTION not in probe.output
        assert b"48;5;%d" % DARK.style("cursor").bgcolor.number in probe.output
        assert colours(probe.output) <= colours_of(DARK)


def test_a_terminal_of_few_colours_is_asked_nothing_and_sent_none_of_the_256():
    with launched(env={"TERM": "vt100", "LC_ALL": "C"}) as probe:
        assert QUESTION not in probe.output
        assert probe.output.isascii()
        assert not colours(probe.output)


def test_the_command_changes_the_colours(start):
    terminal = start()
    assert terminal.command("colours light").desk.palette is LIGHT
    assert terminal.command("colours 16").desk.marks
