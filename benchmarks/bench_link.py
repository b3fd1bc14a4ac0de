"""Bytes on the wire at 80x24."""

from collections.abc import Iterator
from statistics import median

import programs
from ptyprobe import Probe
from ratios import Ratio


def _moves(probe: Probe) -> float:
    keys = ("<down>", "<left>", "<up>", "<right>") * 3
    return median(probe.send(key, quiet=0.2).bytes_written for key in keys)


def measure() -> Iterator[Ratio]:
    with programs.visidata() as (probe, start):
        first, move = start.bytes_written, _moves(probe)
        edit = median(each.bytes_written for each in programs.edits(probe, lead="e"))
    with programs.yearclass() as (probe, start):
        yield Ratio("first paint", start.bytes_written, "VisiData", first, "bytes", most=3)
        yield Ratio("idle for 3 s", probe.idle(3).bytes_written, "silence", 0, "bytes", most=1)
        yield Ratio("a cursor move", _moves(probe), "VisiData", move, "bytes", most=1)
        ours = median(each.bytes_written for each in programs.edits(probe))
        yield Ratio("an edit with its charts", ours, "VisiData's bare edit", edit, "bytes", most=2)
