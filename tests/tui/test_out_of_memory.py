"""Wherever memory runs out, the app says so, goes on, and loses nothing."""

import threading
from pathlib import Path

import pytest
from links import heard

from yearclass.tui import calculator, desk
from yearclass.tui.app import YearclassApp
from yearclass.tui.commands import opening
from yearclass.tui.link.input import InputReader
from yearclass.tui.panes.table import TablePane
from yearclass.workbench import open_stock
from yearclass.workbench.editing import document
from yearclass.workbench.editing.recovery import records
from yearclass.workbench.editing.recovery.session import Session
from yearclass.workbench.files import saving
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.writers import export

OPEN = ["ctrl+o", *"goose", "enter", "d"]
PLACES = {
    "a result": (calculator, "_highlighted", ["+"]),
    "the worker": (calculator, "Analysis", ["+"]),
    "typing": (document, "difference", ["5", "enter"]),
    "undo": (document, "patched", ["u"]),
    "drawing": (TablePane, "draw", ["down"]),
    "laying out": (YearclassApp, "_arrange_panes", ["down"]),
    "the journal": (records, "_line", ["+"]),
    "reading": (opening, "open_source", OPEN[:-1]),
    "opening": (desk, "Session", OPEN),
    "saving": (saving, "_as_bytes", ["ctrl+s", "enter"]),
    "exporting": (export, "report", ["r", "enter"]),
}


def exhausted(*arguments, **options):
    raise MemoryError


def reopened():
    return Session(open_source("goa-perch", ReadOptions())).document


@pytest.mark.parametrize("place", PLACES)
def test_the_app_says_so_and_keeps_the_edits(place, start, monkeypatch):
    owner, name, keys = PLACES[place]
    terminal = start().type("4321", "enter", "up")
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, exhausted)
        assert "not enough memory" in terminal.press(*keys).text
    assert list(Path().iterdir()) == []
    assert "memory" not in terminal.press("escape", "escape", "down").type("7", "enter").text
    assert "STALE" not in terminal.headline
    terminal.close(discard=False)
    kept = reopened()
    assert (kept.stock, kept.done) == (terminal.desk.stock, terminal.desk.document.done)
    while len(kept.done) > 1:
        kept.undo()
    assert kept.stock == open_stock("goa-perch").with_cells("catch", {(11, 1979): 4321})


def test_an_export_with_no_room_for_its_thread_is_refused(start, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    terminal = start()
    with monkeypatch.context() as patch:
        patch.setattr(threading.Thread, "start", refuse)
        assert "not enough memory" in terminal.press("r", "enter").text


def test_a_journal_too_large_to_read_is_left_as_it_is(start, monkeypatch):
    terminal = start().type("4321", "enter")
    with monkeypatch.context() as patch:
        patch.setattr(records, "replay", exhausted)
        with pytest.raises(MemoryError):
            reopened()
    terminal.type("7", "enter").close(discard=False)
    assert len(reopened().done) == 2


def test_the_app_ends_quietly_if_it_cannot_draw(start, monkeypatch):
    terminal = start().type("4321", "enter")
    monkeypatch.setattr(TablePane, "render_line", exhausted)
    terminal.press("down").close(discard=False)
    assert terminal.app.out_of_memory
    assert len(reopened().done) == 1


def test_the_rest_of_a_paste_that_does_not_fit_is_not_typed():
    reader = InputReader()
    reader.feed(b"\x1b[200~12\t34\r", -1.0)
    assert [each.kind for each in reader.give_up(-1.0)] == ["no memory"]
    assert heard(b"quota\t78\r\x1b[201~", b"5", reader=reader) == ["5"]
