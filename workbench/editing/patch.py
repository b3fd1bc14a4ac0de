"""The difference between two stocks, small enough to keep for every edit."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from yearclass.workbench.problems import Cell
from yearclass.workbench.stock import Stock, with_table
from yearclass.workbench.table import Table, differing

_FIELDS = ("name", "source", "assumed")


@dataclass(frozen=True)
class Patch:
    """What to change. None removes a setting or a table."""

    settings: Mapping[str, Any] = field(default_factory=dict)
    cells: Mapping[str, Mapping[Cell, float]] = field(default_factory=dict)
    tables: Mapping[str, Table | None] = field(default_factory=dict)
    fields: Mapping[str, Any] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return any((self.settings, self.cells, self.tables, self.fields))

    def applied_to(self, stock: Stock) -> Stock:
        merged = {**stock.settings, **self.settings}
        settings = {key: value for key, value in merged.items() if value is not None}
        stock = replace(stock, settings=settings, **self.fields)
        for name, table in self.tables.items():
            stock = with_table(stock, name, table)
        for name, cells in self.cells.items():
            stock = with_table(stock, name, stock.tables[name].with_cells(cells))
        return stock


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
