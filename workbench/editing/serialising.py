"""Converts a patch to and from plain values that JSON can hold."""

from typing import Any

from yearclass.workbench.catalogue import find_setting
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.table import Table


def serialise_patch(patch: Patch) -> dict[str, Any]:
    fields = dict(patch.fields)
    if "scenarios" in fields:
        fields["scenarios"] = {
            name: serialise_patch(each) for name, each in fields["scenarios"].items()
        }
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


def deserialise_patch(stored: dict[str, Any]) -> Patch:
    fields = dict(stored.get("fields", {}))
    if "scenarios" in fields:
        fields["scenarios"] = {
            name: deserialise_patch(each) for name, each in fields["scenarios"].items()
        }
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
