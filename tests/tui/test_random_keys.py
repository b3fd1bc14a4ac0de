import random
from contextlib import contextmanager

import pytest
from updates import save_two_years

from yearclass.tui.commands.catalogue import COMMANDS
from yearclass.workbench.files.sources import SAMPLE_NAMES
from yearclass.workbench.pages.listing import PAGES

pytestmark = pytest.mark.usefixtures("short_runs")

LEAVING = {"q", "ctrl+q", "ctrl+o", "ctrl+n", "ctrl+s", "S", "r", "E", "ctrl+p", ":", "<", ">"}
KEYS = sorted({key for command in COMMANDS for key in command.keys} - LEAVING)
MOVES = ["down", "up", "left", "right", "tab", "enter", "]", "escape", "+", "-"]
TEXTS = ["0", "1", "0.5", "3", "12", "1e9", "1e-9", "-4", "*2", "NA", "1975", "2,5", "[b]", "é"]
AXES = ["x0.5 x2", "0.1..0.3", "0 1e9", "3..1", "x0", "x", "xsa pope", "[b]"]
EDIT = [*"*2", "enter"]
SCREENS = {
    "a new year": ([*"iy"], "Added year", [*"NKuUd"]),
    "carried biology": ([*"iyK"], "Carried into", [*"NKuUyd"]),
    "new files": (["I", *"new", "enter"], "would change", ["enter", *"NKuId"]),
    "the bridge": ([*EDIT, "d"], "Main cause", ["enter", *"dDbu["]),
    "another stock": (["D", "enter", *"new", "enter"], "Main cause", ["enter", *"dDi["]),
    "advice change": ([*EDIT, *"d]"], "Selectivity", ["enter", *"dbu["]),
    "numbers change": ([*EDIT, *"d]]"], "new / old", ["enter", *"dbu["]),
    "the grid": (["W"], "safe catch", ["enter", *"Wusx"]),
    "an axis": ([*"WWcm", "enter"], "x0.8 is a multiple", ["enter", *"Wckt"]),
    "the methods": (["L"], "SSB by method", ["enter", *"Ludx"]),
}
"""The keys that lead to each screen, what it then says, and the keys that do most there."""


def burst(rng, commands=KEYS, texts=TEXTS):
    keys = []
    for _ in range(6):
        kind = rng.random()
        if kind < 0.25:
            keys += [*rng.choice(texts), "enter", "escape"]
        elif kind < 0.55:
            keys += [rng.choice(commands)]
        else:
            keys += [rng.choice(MOVES)] * rng.randint(1, 4)
    return keys


@contextmanager
def doing_no_harm(terminal):
    """Gives a way to press keys. None may cause an internal error, and undo takes all back."""
    desk, faults = terminal.desk, set()
    first, respond = desk.stock, desk.respond

    def watched(action, **options):
        respond(action, **options)
        faults.update(text for text, _ in filter(None, [desk.message]) if "Internal" in text)

    def press(*keys):
        terminal.press(*keys)
        faults.update(note.text for note in desk.frame.errors if "Internal" in note.text)
        assert "Internal" not in terminal.screen

    desk.respond, terminal.patient = watched, False
    yield press
    terminal.patient = False
    terminal.press("escape", "escape", *["ctrl+z"] * len(desk.document.done))
    assert desk.stock == first
    assert not faults


def play_on_pages(terminal, seed, bursts):
    rng = random.Random(seed)
    with doing_no_harm(terminal) as press:
        for page in PAGES:
            for _ in range(bursts):
                if terminal.desk.page is not page:
                    terminal.press("escape").command(f"Page: {page.title}")
                press(*burst(rng))


def play_on_screen(terminal, screen, seed, bursts):
    """Every other burst waits for the slow results, which are most of what these screens show."""
    rng, (way_in, says, own) = random.Random(seed), SCREENS[screen]
    with doing_no_harm(terminal) as press:
        terminal.patient = True
        press(*way_in)
        assert says in terminal.text
        for count in range(bursts):
            terminal.patient = count % 2 == 1
            press(*burst(rng, own if count < 3 else KEYS, TEXTS + AXES))


@pytest.mark.parametrize("sample", SAMPLE_NAMES)
def test_random_keys_do_no_harm_and_undo_restores_the_stock(start, sample):
    terminal = start(sample)
    play_on_pages(terminal, sample, bursts=5)
    assert terminal.desk.document.undone


@pytest.mark.parametrize("screen", SCREENS)
def test_nor_do_they_in_the_update_and_the_comparisons(start, screen):
    save_two_years()
    play_on_screen(start("old"), screen, screen, bursts=4)
