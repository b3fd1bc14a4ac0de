"""The difference between two stocks. Edits and scenarios are kept as these."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from yearclass.workbench.problems import Cell, StockError
from yearclass.workbench.table import Table, differing

if TYPE_CHECKING:
    from yearclass.workbench.stock import Stock

_FIELDS = ("name", "source", "assumed", "scenarios")


@dataclass(frozen=True)
class Patch:
    """What to change. None removes a setting or a table."""

    settings: Mapping[str, Any] = field(default_factory=dict)
    cells: Mapping[str, Mapping[Cell, float]] = field(default_factory=dict)
    tables: Mapping[str, Table | None] = field(default_factory=dict)
    fields: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # One NaN for all missing cells, so that equal patches compare equal.
        cells = {
            name: {cell: math.nan if math.isnan(value) else value for cell, value in new.items()}
            for name, new in self.cells.items()
        }
        object.__setattr__(self, "cells", cells)

    def __bool__(self) -> bool:
        return any((self.settings, self.cells, self.tables, self.fields))

    def applied_to(self, stock: Stock) -> Stock:
        merged = {**stock.settings, **self.settings}
        settings = {key: value for key, value in merged.items() if value is not None}
        tables = {name: table for name, table in {**stock.tables, **self.tables}.items() if table}
        for name, cells in self.cells.items():
            if name not in tables:
                raise StockError(f"There is no {name} table to change.")
            tables[name] = tables[name].with_cells(cells)
        return replace(stock, settings=settings, tables=tables, **self.fields)


def difference(before: Stock, after: Stock) -> Patch:
    """The patch that turns one stock into the other."""
    cells: dict[str, dict[Cell, float]] = {}
    tables: dict[str, Table | None] = {}
    for name in {**before.tables, **after.tables}:
        old, new = before.tables.get(name), after.tables.get(name)
        if old == new:
            continue
        if old and new and old.same_layout(new):
            changed = differing(old.values, new.values)
            cells[name] = dict(
                zip(new.cells_where(changed), new.values[changed].tolist(), strict=True)
            )
        else:
            tables[name] = new
    return Patch(
        settings={
            key: after.settings.get(key)
            for key in {**before.settings, **after.settings}
            if before.settings.get(key) != after.settings.get(key)
        },
        cells=cells,
        tables=tables,
        fields={
            name: getattr(after, name)
            for name in _FIELDS
            if getattr(before, name) != getattr(after, name)
        },
    )
