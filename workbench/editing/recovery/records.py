"""A document and its steps as lines of a journal: a checksum, a space, and JSON."""

import json
import zlib
from typing import Any

from yearclass.workbench.core.stock import Stock, difference, patched
from yearclass.workbench.editing.document import Document, Edit, Step
from yearclass.workbench.editing.packing import as_plain, from_plain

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
    """The whole document, so that the journal stands without the stock's files."""
    stock = document.stock
    history = {"done": document.done, "undone": document.undone}
    return _line(
        {
            "format": FORMAT,
            "owner": owner,
            "source": source,
            "origin": origin or {},
            "stock": as_plain(difference(_NOTHING, stock)),
            "saved": as_plain(difference(stock, document.saved)),
            "baseline": as_plain(difference(stock, document.baseline)),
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
    """A journal's source and document, and how many lines past a torn last one were unreadable.

    Raises `ValueError` if there is no document in it.
    """
    first, *steps = data.split(b"\n")
    head = _record(first)
    if head.get("format") != FORMAT:
        raise ValueError("It was written by a newer yearclass.")
    stock = patched(_NOTHING, from_plain(head["stock"]))
    saved, baseline = (patched(stock, from_plain(head[key])) for key in ("saved", "baseline"))
    done, undone = (
        [
            Edit.of(label, from_plain(forward), from_plain(back))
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
                before, forward = document.stock, from_plain(step[1])
                after, joins = patched(before, forward), _JOINS in step[2:]
                edit = Edit.of(step[0], forward, difference(after, before), joins=joins)
                document.apply(edit, after)
        except (ValueError, IndexError):
            return head["source"], document, len(steps) - index - 1
    return head["source"], document, 0
