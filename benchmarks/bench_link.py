"""Bytes on the wire at 80x24, in 256 colours."""

from collections.abc import Iterator
from statistics import median

import programs
from ptyprobe import Probe
from ratios import Ratio

_DARK_BACKGROUND = "\x1b]11;rgb:0000/0000/0000\x07"


def _moves(probe: Probe) -> float:
    keys = ("<down>", "<left>", "<up>", "<right>") * 3
    return median(probe.send(key, quiet=0.2).bytes_written for key in keys)


def _within(budget: int, name: str, ours: float) -> Ratio:
    return Ratio(name, ours, "the budget", budget, "bytes", most=1)


def measure() -> Iterator[Ratio]:
    with programs.yearclass() as (probe, start):
        yield _within(8000, "first paint", start.bytes_written)
        recoloured = probe.send(_DARK_BACKGROUND).bytes_written
        yield _within(8000, "new colours, when the terminal answers late", recoloured)
        yield _within(0, "idle for 3 s", probe.idle(3).bytes_written)
        yield _within(400, "a cursor move", _moves(probe))
        edit = median(each.bytes_written for each in programs.edits(probe))
        yield _within(1500, "an edit with its charts", edit)
