"""A stock: the tables and settings that an assessment starts from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from yearclass.workbench.inputs import find_input
from yearclass.workbench.problems import Cell, StockError
from yearclass.workbench.settings.catalogue import find_setting
from yearclass.workbench.table import Table, whole_range


@dataclass(frozen=True, kw_only=True)
class Stock:
    """Immutable: every change gives a new stock."""

    name: str
    source: str = ""
    tables: Mapping[str, Table] = field(repr=False)
    settings: Mapping[str, Any] = field(default_factory=dict)
    """Only the settings that were given. `setting` also knows the defaults."""
    assumed: Mapping[str, str] = field(default_factory=dict)
    """For each table that is an assumption and not data, the reason."""

    @property
    def ages(self) -> range:
        """The ages in the tables, whether or not all are analysed."""
        return whole_range(self.tables["catch"].rows)

    @property
    def years(self) -> range:
        """The years in the catch table, whether or not all are analysed."""
        return whole_range(self.tables["catch"].columns)

    @property
    def ends_in_plus(self) -> bool:
        """Whether the last age in the tables was written as a plus group."""
        return self.tables["catch"].plus

    def setting(self, key: str) -> Any:
        """The value in force for a setting."""
        return find_setting(key).of(self)

    def with_settings(self, **changes: object) -> "Stock":
        """Change settings, given as values or as text. None restores a default."""
        settings = dict(self.settings)
        for key, given in changes.items():
            setting = find_setting(key)
            if given is None:
                settings.pop(key, None)
            else:
                settings[key] = setting.read(given)
        stock = replace(self, settings=settings)
        for key in changes.keys() & settings.keys():
            find_setting(key).check(stock)
        return stock

    def with_cells(self, table: str, cells: Mapping[Cell, float]) -> "Stock":
        """Change cells of an input table, given by (age, year). NaN makes a cell missing."""
        kind = find_input(table).cell
        if table not in self.tables:
            raise StockError(f"{self.name} has no {table} table.")
        checked = {
            cell: value if isinstance(value, float) and math.isnan(value) else kind.read(value)
            for cell, value in cells.items()
        }
        return with_table(self, table, self.tables[table].with_cells(checked))


def with_table(stock: Stock, name: str, table: Table | None) -> Stock:
    """Add, replace or (with None) remove a table."""
    tables = {**stock.tables, name: table}
    return replace(stock, tables={key: kept for key, kept in tables.items() if kept is not None})
