"""Colours through the shadow screen, judged by a terminal emulator."""

import pyte
from hypothesis import given
from hypothesis import strategies as st

from yearclass.tui.link.shadow import Shadow

_STYLES = ["", "1", "7", "4;36", "39;49", "38;5;39", "38;5;49;48;5;0", "38;5;7;49", "1;38;5;4"]
_STYLES += ["48;5;236", "38;5;75;48;5;236", "1;38;5;231;48;5;25", "7;38;5;75", "93;104"]
_RUNS = st.lists(st.tuples(st.sampled_from(_STYLES), st.text("  ab", max_size=7)), max_size=5)


def seen(screen):
    cells = [screen.buffer[0][x] for x in range(screen.columns)]
    return [c.bg if c.data == " " and not (c.reverse or c.underscore) else c for c in cells]


def row(runs):
    text = "".join(f"\x1b[{style}m{text}\x1b[0m" for style, text in runs)
    return f"\x1b[1;1H{text}{' ' * (36 - sum(len(text) for _, text in runs))}"


@given(st.lists(_RUNS, max_size=5))
def test_every_colour_and_background_arrives(frames):
    shadow, ours, theirs = Shadow(), pyte.Screen(40, 1), pyte.Screen(40, 1)
    for runs in frames:
        shadow.take(row(runs))
        pyte.Stream(ours).feed(shadow.update())
        pyte.Stream(theirs).feed(row(runs))
        assert seen(ours) == seen(theirs)


def test_only_what_changes_is_said():
    shadow = Shadow()
    shadow.take(row([("38;5;75", "a"), ("38;5;75;48;5;236", "b c"), ("48;5;236", "d"), ("", "e")]))
    assert shadow.update() == "\x1b[1H\x1b[38;5;75ma\x1b[48;5;236mb c\x1b[39md\x1b[me"
