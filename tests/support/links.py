"""The line to a terminal, simulated and real."""

import sys
from contextlib import contextmanager
from pathlib import Path

import restarting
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


def launched(*arguments, shows="SSB 1979", **options):
    options["env"] = {"LANG": "C.UTF-8", **options.get("env", {})}
    probe = Probe([str(Path(sys.executable).parent / "yearclass"), *arguments], **options)
    probe.wait_for(shows, quiet=0.05)
    return probe


@contextmanager
def shell_for(*arguments):
    command = [sys.executable, "-P", restarting.__file__, *arguments]
    with Probe(command, env={"LANG": "C.UTF-8"}) as probe:
        yield restarting.Shell(probe)
