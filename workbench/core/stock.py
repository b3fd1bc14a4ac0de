"""A stock: the tables and settings that an assessment starts from."""

import math
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import Any, ClassVar

from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.problems import Cell, Note, StockError, unknown
from yearclass.workbench.core.table import Table, differing, whole_range


@dataclass(frozen=True, kw_only=True)
class Declared:
    """What the subjects have declared. Some fields are untyped, as their types import `Stock`."""

    setting: Callable[[str], Any]
    input: Callable[[str], Any]
    main_table: Callable[[Collection[str]], str]
    years_table: Callable[[Collection[str]], str]
    """Given the names of a stock's tables, these two return which sets its ages and its years."""
    fleet_of: Callable[[str], str]
    sections: Sequence[Any]
    methods: Sequence[Any]
    frameworks: Sequence[Any]
    defaults: Callable[["Stock"], Mapping[str, Callable[["Stock"], Any]]]
    """A function that returns the derived defaults that its method and framework replace."""


@dataclass(frozen=True)
class GearRules:
    """How the catch by gear is kept in agreement with its total."""

    gear_of: Callable[[str], str]
    balanced: Callable[["Stock", "Stock"], "Stock"]
    """Given a stock before and after an edit, it brings the gears and totals into agreement."""
    side_effects: Callable[["Stock", "Stock", Collection[str]], list[Note]]
    """Given those two stocks and the tables that were edited, it says what else changed."""


@dataclass(frozen=True, kw_only=True)
class Stock:
    """A stock's input tables and settings. It is immutable: every change returns a new stock."""

    declared: ClassVar[Declared]
    """The catalogue sets this when it is imported."""
    gear_rules: ClassVar[GearRules]
    """The data subject sets this when it is imported."""
    replace_table: ClassVar[Callable[["Stock", str, Any], "Stock"]]
    """The API sets this, because it needs pandas and the file readers."""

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
        """Return the name of the table that sets the stock's ages."""
        return self.declared.main_table(self.tables) or "catch"

    @cached_property
    def years_table(self) -> str:
        """Return the name of the table that sets the stock's years."""
        return self.declared.years_table(self.tables) or "catch"

    @cached_property
    def ages(self) -> range:
        """Return the ages in the tables, whether or not all are analysed."""
        return whole_range(self.tables[self.main_table].rows)

    @cached_property
    def years(self) -> range:
        """Return the years in the tables, whether or not all are analysed."""
        table = self.tables[self.years_table]
        return whole_range(table.rows if table.row_name == "year" else table.columns)

    @cached_property
    def ends_in_plus(self) -> bool:
        """Return whether the last age in the tables was written as a plus group."""
        return self.tables[self.main_table].plus

    @cached_property
    def fleets(self) -> tuple[str, ...]:
        """Return the names of the surveys and fleets that have a table."""
        return tuple(sorted({self.declared.fleet_of(table) for table in self.tables} - {""}))

    def setting(self, key: str) -> Any:
        """Return the value of a setting, or its default if none was given."""
        return self.declared.setting(key).of(self)

    def with_settings(self, **changes: object) -> "Stock":
        """Change settings, given as values or as text. None restores a default.

        A setting by age or by year also takes a dict or a Series, which is read by its labels.
        """
        settings = dict(self.settings)
        changes = {self.declared.setting(key).key: given for key, given in changes.items()}
        for key, given in changes.items():
            setting = self.declared.setting(key)
            if (value := None if given is None else setting.read(given, self)) is None:
                settings.pop(key, None)
            else:
                settings[key] = value
        stock = replace(self, settings=settings)
        for key in changes.keys() & settings.keys():
            self.declared.setting(key).check(stock)
            if (fleet := key.rpartition(".")[0]) and fleet not in self.fleets:
                raise unknown("fleet", fleet, self.fleets)
        return stock

    def with_cells(self, table: str, cells: Mapping[Cell, float]) -> "Stock":
        """Change cells of an input table, given by (row, column). NaN makes a cell missing.

        A change to a gear's catch or weights moves the total. A change to the total is shared
        among the gears, which is reported through the `warnings` module.
        """
        changed = with_cells(self, table, cells)
        for note in self.gear_rules.side_effects(self, changed, [table]):
            if note.level != "read":
                warnings.warn(f"{note.level}: {note.text}", stacklevel=2)
        return changed

    def with_table(self, name: str, frame: Any) -> "Stock":
        """Add or replace a whole input table, given as a pandas frame or Series.

        Gears and totals follow each other as in `with_cells`. None removes a gear's table.
        """
        return Stock.replace_table(self, name, frame)

    def with_scenario(self, name: str) -> "Stock":
        """Return the stock with the changes of one of its scenarios applied."""
        if name not in self.scenarios:
            raise unknown("scenario", name, self.scenarios)
        patch = self.scenarios[name]
        # A gear may have been removed since. The scenario holds the change to the total too.
        gone = [each for each in patch.cells.keys() - self.tables if self.gear_rules.gear_of(each)]
        cells = {each: new for each, new in patch.cells.items() if each not in gone}
        try:
            return self.gear_rules.balanced(self, patched(self, replace(patch, cells=cells)))
        except StockError as error:
            raise StockError(f'The scenario "{name}" no longer fits the stock. {error}') from None


class _SetOnImport:
    """Stands in for an attribute of `Stock`, and on first use imports the module that sets it."""

    def __init__(self, name: str, module: str) -> None:
        self._name, self._module = name, module

    def __get__(self, stock: Stock | None, owner: type) -> object:
        import_module(self._module)
        if vars(Stock)[self._name] is self:
            raise AttributeError(f"Stock.{self._name} is not set until {self._module} is loaded.")
        return vars(Stock)[self._name]


for _name, _module in (("declared", "catalogue"), ("replace_table", "api")):
    setattr(Stock, _name, _SetOnImport(_name, f"yearclass.workbench.{_module}"))


def with_table(stock: Stock, name: str, table: Table | None) -> Stock:
    """Add, replace or (with None) remove a table. Gears and their totals stay in agreement."""
    return stock.gear_rules.balanced(stock, with_tables(stock, {name: table}))


def with_tables(stock: Stock, changes: Mapping[str, Table | None]) -> Stock:
    """Change just these tables, as one part of an edit that is balanced as a whole."""
    tables = {**stock.tables, **changes}
    return replace(stock, tables={key: kept for key, kept in tables.items() if kept is not None})


def with_cells(stock: Stock, name: str, cells: Mapping[Cell, float]) -> Stock:
    layout = stock.declared.input(name)
    checked = {
        cell: value
        if isinstance(value, float) and math.isnan(value)
        else layout.kind(cell[1]).read(value)
        for cell, value in cells.items()
    }
    return with_table(stock, name, layout.written(stock, checked))


_FIELDS = ("name", "source", "assumed", "scenarios")


def difference(before: Stock, after: Stock) -> Patch:
    """Return the patch that turns `before` into `after`."""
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


def patched(stock: Stock, patch: Patch) -> Stock:
    merged = {**stock.settings, **patch.settings}
    settings = {key: value for key, value in merged.items() if value is not None}
    tables = {name: table for name, table in {**stock.tables, **patch.tables}.items() if table}
    for name, cells in patch.cells.items():
        if name not in tables:
            raise StockError(f"There is no {name} table to change.")
        tables[name] = tables[name].with_cells(cells)
    return replace(stock, settings=settings, tables=tables, **patch.fields)
