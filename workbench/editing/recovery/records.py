"""Writes and reads the lines of a journal. Each is a checksum, a space, and JSON."""

import json
import zlib
from typing import Any

from yearclass.workbench.core.stock import Stock, difference, patched
from yearclass.workbench.editing.document import Document, Edit, Step
from yearclass.workbench.editing.serialising import deserialise_patch, serialise_patch

FORMAT = 1
OWNER_WITHIN = 64
"""The owner's token lies within this many bytes of the journal's start."""
Origin = dict[str, Any]
"""A digest of each imported file and the answers that it was read with. Empty if unknown."""
_NOTHING = Stock(name="", tables={})
_JOINS = "joins"
_PLAIN_STEPS = ("undo", "redo", "retract", "set_baseline", "mark_saved")


def _line(record: object) -> bytes:
    text = json.dumps(record, separators=(",", ":")).encode()
    return b"%08x %s\n" % (zlib.crc32(text), text)


def _record(line: bytes) -> Any:
    checksum, _, text = line.partition(b" ")
    if checksum != b"%08x" % zlib.crc32(text):
        raise ValueError("The checksum is wrong.")
    return json.loads(text)


def first_line(source: str, document: Document, owner: str, origin: Origin | None) -> bytes:
    """Return a line with the whole document, so that recovery needs none of the stock's files."""
    stock = document.stock
    history = {"done": document.done, "undone": document.undone}
    return _line(
        {
            "format": FORMAT,
            "owner": owner,
            "source": source,
            "origin": origin or {},
            "stock": serialise_patch(difference(_NOTHING, stock)),
            "saved": serialise_patch(difference(stock, document.saved)),
            "baseline": serialise_patch(difference(stock, document.baseline)),
        }
        | {
            key: [[e.label, e.plain_forward, e.plain_back] for e in edits]
            for key, edits in history.items()
        }
    )


def step_line(step: Step) -> bytes:
    if not isinstance(step, Edit):
        return _line(step)
    return _line([step.label, step.plain_forward, *([_JOINS] if step.joins else [])])


def origin_in(data: bytes) -> Origin | None:
    """Return what a journal records of its files, or None if its release recorded nothing."""
    origin: Origin | None = _record(data.partition(b"\n")[0]).get("origin")
    return origin


def replay(data: bytes) -> tuple[str, Document, int]:
    """Return a journal's source, its document, and the number of lines after an unreadable one.

    An incomplete last line therefore counts as no loss. Raise `ValueError` if there is no document.
    """
    first, *steps = data.split(b"\n")
    head = _record(first)
    if head.get("format") != FORMAT:
        raise ValueError("It was written by a newer yearclass.")
    stock = patched(_NOTHING, deserialise_patch(head["stock"]))
    saved, baseline = (
        patched(stock, deserialise_patch(head[key])) for key in ("saved", "baseline")
    )
    done, undone = (
        [
            Edit.of(label, deserialise_patch(forward), deserialise_patch(back))
            for label, forward, back in head[key]
        ]
        for key in ("done", "undone")
    )
    document, steps = Document(stock, saved, baseline, done, undone), [*filter(None, steps)]
    for index, line in enumerate(steps):
        try:
            step = _record(line)
            if step in _PLAIN_STEPS:
                getattr(document, step)()
            else:
                before, forward = document.stock, deserialise_patch(step[1])
                after, joins = patched(before, forward), _JOINS in step[2:]
                edit = Edit.of(step[0], forward, difference(after, before), joins=joins)
                document.apply(edit, after)
        except (ValueError, IndexError):
            return head["source"], document, len(steps) - index - 1
    return head["source"], document, 0
