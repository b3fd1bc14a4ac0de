"""yearclass and the programs that it is measured against, each in a real pty at 80x24."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ptyprobe import Measurement, Probe

from yearclass.workbench.files.folder import SAMPLES

BIN = Path(sys.executable).parent
Started = Iterator[tuple[Probe, Measurement]]

_EMPTY_APP = """
from textual.app import App
from textual.widgets import Static
class Empty(App):
    def compose(self):
        yield Static("ready")
Empty().run()
"""


@contextmanager
def _started(command: list[str], ready: str) -> Started:
    with tempfile.TemporaryDirectory() as home:
        own = {"HOME": home, "XDG_STATE_HOME": home, "LANG": "C.UTF-8"}
        with Probe(command, env=own) as probe:
            yield probe, probe.wait_for(ready, timeout=60)


@contextmanager
def yearclass(*arguments: str) -> Started:
    with _started([str(BIN / "yearclass"), *arguments], "┤") as started:
        yield started


@contextmanager
def visidata() -> Started:
    """VisiData on the Gulf catch table, with the cursor on a catch. It fetches no news."""
    command = [str(BIN / "vd"), "--motd-url=", str(SAMPLES / "goa-perch" / "catch.csv")]
    with _started(command, "1963") as started:
        started[0].send("<right><down>")
        yield started


@contextmanager
def empty_textual_app() -> Started:
    with _started([sys.executable, "-c", _EMPTY_APP], "ready") as started:
        yield started


def edits(probe: Probe, lead: str = "", count: int = 9, first: int = 1500) -> list[Measurement]:
    """Type values into one cell, and measure the Enter that commits each."""
    measured = []
    for index in range(count):
        probe.send(f"{lead}{first + index * first // 10}", quiet=0.15)
        measured.append(probe.send("<enter>"))
        if not lead:
            probe.send("<up>", quiet=0.15)
    return measured
