"""The line to a terminal, simulated and real."""

import sys
from pathlib import Path

from ptyprobe import Probe

from yearclass.tui.link.input import InputReader


def heard(*pieces, pause=5.0, reader=None):
    """What the reader makes of bytes that arrive with long pauses between."""
    reader, found, now = reader or InputReader(), [], 0.0
    for piece in pieces:
        found += reader.feed(piece, now)
        for _ in range(20):
            found += reader.wait(now := now + pause / 20)
    return [each.text or each.kind for each in found]


def launched(*arguments, **options):
    options["env"] = {"LANG": "C.UTF-8", **options.get("env", {})}
    probe = Probe([str(Path(sys.executable).parent / "yearclass"), *arguments], **options)
    probe.wait_for("SSB 1979", quiet=0.05)
    return probe
