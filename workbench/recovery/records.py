"""A document and its steps as lines of a journal: a checksum, a space, and JSON."""

import json
import zlib
from typing import Any

from yearclass.workbench.editing.document import Document, Edit, Step
from yearclass.workbench.patch import Patch, difference
from yearclass.workbench.settings.catalogue import find_setting
from yearclass.workbench.stock import Stock
from yearclass.workbench.table import Table

FORMAT = 1
_NOTHING = Stock(name="", tables={})
_PLAIN_STEPS = ("undo", "redo", "retract", "set_baseline", "mark_saved")


def _line(record: object) -> bytes:
    text = json.dumps(record, separators=(",", ":")).encode()
    return b"%08x %s\n" % (zlib.crc32(text), text)


def _record(line: bytes) -> Any:
    checksum, _, text = line.partition(b" ")
    if checksum != b"%08x" % zlib.crc32(text):
        raise ValueError("The checksum is wrong.")
    return json.loads(text)


def _stored(patch: Patch) -> dict[str, Any]:
    fields = dict(patch.fields)
    if "scenarios" in fields:
        fields["scenarios"] = {name: _stored(each) for name, each in fields["scenarios"].items()}
    stored = {
        "settings": dict(patch.settings),
        "cells": {
            name: [[*c, value] for c, value in new.items()] for name, new in patch.cells.items()
        },
        "tables": {
            name: t and [t.rows, t.columns, t.values.tolist(), t.row_name, t.plus]
            for name, t in patch.tables.items()
        },
        "fields": fields,
    }
    return {key: part for key, part in stored.items() if part}


def _patch(stored: dict[str, Any]) -> Patch:
    fields = dict(stored.get("fields", {}))
    if "scenarios" in fields:
        fields["scenarios"] = {name: _patch(each) for name, each in fields["scenarios"].items()}
    return Patch(
        settings={
            key: None if value is None else find_setting(key).read(value)
            for key, value in stored.get("settings", {}).items()
        },
        cells={
            name: {(row, column): value for row, column, value in cells}
            for name, cells in stored.get("cells", {}).items()
        },
        tables={
            name: t and Table(tuple(t[0]), tuple(t[1]), *t[2:])
            for name, t in stored.get("tables", {}).items()
        },
        fields=fields,
    )


def first_line(source: str, document: Document) -> bytes:
    """The whole document, so that the journal stands without the stock's files."""
    stock = document.stock
    history = {"done": document.done, "undone": document.undone}
    return _line(
        {
            "format": FORMAT,
            "source": source,
            "stock": _stored(difference(_NOTHING, stock)),
            "saved": _stored(difference(stock, document.saved)),
            "baseline": _stored(difference(stock, document.baseline)),
        }
        | {
            key: [[e.label, _stored(e.forward), _stored(e.back)] for e in edits]
            for key, edits in history.items()
        }
    )


def step_line(step: Step) -> bytes:
    return _line([step.label, _stored(step.forward)] if isinstance(step, Edit) else step)


def replay(data: bytes) -> tuple[str, Document, int]:
    """A journal's source and document, and how many lines past a torn last one were unreadable.

    Raises `ValueError` if there is no document in it.
    """
    first, *steps = data.split(b"\n")
    head = _record(first)
    if head.get("format") != FORMAT:
        raise ValueError("It was written by a newer yearclass.")
    stock = _patch(head["stock"]).applied_to(_NOTHING)
    saved, baseline = (_patch(head[key]).applied_to(stock) for key in ("saved", "baseline"))
    done, undone = (
        [Edit(label, _patch(forward), _patch(back)) for label, forward, back in head[key]]
        for key in ("done", "undone")
    )
    document, steps = Document(stock, saved, baseline, done, undone), [*filter(None, steps)]
    for index, line in enumerate(steps):
        try:
            step = _record(line)
            if step in _PLAIN_STEPS:
                getattr(document, step)()
            else:
                document.edit(step[0], _patch(step[1]).applied_to(document.stock))
        except (ValueError, IndexError):
            return head["source"], document, len(steps) - index - 1
    return head["source"], document, 0
