import random

import pytest

from yearclass.tui.commands.catalogue import COMMANDS
from yearclass.workbench.files.sources import SAMPLE_NAMES
from yearclass.workbench.pages.listing import PAGES

LEAVING = {"q", "ctrl+q", "ctrl+o", "ctrl+n", "ctrl+s", "S", "r", "E", "ctrl+p", ":", "<", ">"}
KEYS = sorted({key for command in COMMANDS for key in command.keys} - LEAVING)
MOVES = ["down", "up", "left", "right", "tab", "enter", "]", "escape", "+", "-"]
TEXTS = ["0", "1", "0.5", "3", "12", "1e9", "1e-9", "-4", "*2", "NA", "1975", "2,5", "[b]", "é"]


def burst(rng):
    keys = []
    for _ in range(6):
        kind = rng.random()
        if kind < 0.25:
            keys += [*rng.choice(TEXTS), "enter", "escape"]
        else:
            keys += [rng.choice(KEYS)] if kind < 0.55 else [rng.choice(MOVES)] * rng.randint(1, 4)
    return keys


def play(terminal, seed, bursts):
    """Returns the faults seen. The stock must end as it began."""
    rng, desk, faults = random.Random(seed), terminal.desk, set()
    first, terminal.patient = desk.stock, False
    respond = desk.respond

    def watched(action, **options):
        respond(action, **options)
        faults.update(text for text, _ in filter(None, [desk.message]) if "Internal" in text)

    desk.respond = watched
    for page in PAGES:
        for _ in range(bursts):
            if desk.page is not page:
                terminal.press("escape").command(f"Page: {page.title}")
            terminal.press(*burst(rng))
            faults.update(note.text for note in desk.frame.errors if "Internal" in note.text)
            assert "Internal" not in terminal.screen
    terminal.press("escape", "escape", *["ctrl+z"] * len(desk.document.done))
    assert desk.stock == first
    return faults


@pytest.mark.parametrize("sample", SAMPLE_NAMES)
def test_random_keys_do_no_harm_and_undo_restores_the_stock(start, sample):
    terminal = start(sample)
    assert not play(terminal, sample, bursts=5)
    assert terminal.desk.document.undone
