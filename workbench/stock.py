"""A stock: the tables and settings that an assessment starts from."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from yearclass.workbench.inputs.catalogue import find_input
from yearclass.workbench.patch import Patch
from yearclass.workbench.problems import Cell, StockError, unknown
from yearclass.workbench.settings.catalogue import find_setting
from yearclass.workbench.settings.fleets import fleet_of
from yearclass.workbench.table import Table, whole_range


def main_table_of(names: Collection[str]) -> str:
    """With yearly totals and no catch at age, the ages are those of the weights."""
    order = ("catch", "weights", "fishery-ages") if "fishery" in names else ("catch",)
    return next((name for name in (*order, "start-numbers") if name in names), "")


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
    scenarios: Mapping[str, Patch] = field(default_factory=dict, repr=False)
    """Named changes to the settings and cells."""

    @cached_property
    def main_table(self) -> str:
        """The table that sets the stock's ages."""
        return main_table_of(self.tables) or "catch"

    @cached_property
    def years_table(self) -> str:
        """The table that sets its years."""
        return (
            "fishery"
            if "fishery" in self.tables and "catch" not in self.tables
            else self.main_table
        )

    @cached_property
    def ages(self) -> range:
        """The ages in the tables, whether or not all are analysed."""
        return whole_range(self.tables[self.main_table].rows)

    @cached_property
    def years(self) -> range:
        """The years in the tables, whether or not all are analysed."""
        table = self.tables[self.years_table]
        return whole_range(table.rows if table.row_name == "year" else table.columns)

    @cached_property
    def ends_in_plus(self) -> bool:
        """Whether the last age in the tables was written as a plus group."""
        return self.tables[self.main_table].plus

    @cached_property
    def fleets(self) -> tuple[str, ...]:
        """The names of the surveys and fleets that have a table."""
        return tuple(sorted({fleet_of(table) for table in self.tables} - {""}))

    def setting(self, key: str) -> Any:
        """The value in force for a setting."""
        return find_setting(key).of(self)

    def with_settings(self, **changes: object) -> "Stock":
        """Change settings, given as values or as text. None restores a default."""
        settings = dict(self.settings)
        changes = {find_setting(key).key: given for key, given in changes.items()}
        for key, given in changes.items():
            setting = find_setting(key)
            if (value := None if given is None else setting.read(given)) is None:
                settings.pop(key, None)
            else:
                settings[key] = value
        stock = replace(self, settings=settings)
        for key in changes.keys() & settings.keys():
            find_setting(key).check(stock)
            if (fleet := key.rpartition(".")[0]) and fleet not in self.fleets:
                raise unknown("fleet", fleet, self.fleets)
        return stock

    def with_cells(self, table: str, cells: Mapping[Cell, float]) -> "Stock":
        """Change cells of an input table, given by (row, column). NaN makes a cell missing."""
        declared = find_input(table)
        checked = {
            cell: value
            if isinstance(value, float) and math.isnan(value)
            else declared.kind(cell[1]).read(value)
            for cell, value in cells.items()
        }
        return with_table(self, table, declared.written(self, checked))

    def with_scenario(self, name: str) -> "Stock":
        """Make one of the stock's scenarios' changes."""
        if name not in self.scenarios:
            raise unknown("scenario", name, self.scenarios)
        try:
            return self.scenarios[name].applied_to(self)
        except StockError as error:
            raise StockError(f'The scenario "{name}" no longer fits the stock. {error}') from None


def with_table(stock: Stock, name: str, table: Table | None) -> Stock:
    """Add, replace or (with None) remove a table."""
    tables = {**stock.tables, name: table}
    return replace(stock, tables={key: kept for key, kept in tables.items() if kept is not None})
