"""What the grid edits: an input table, or a list setting laid out as a table."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Mask
from yearclass.workbench.analysis.biology import nearest_year_filled
from yearclass.workbench.inputs import INPUTS, Input
from yearclass.workbench.problems import Cell, Label, StockError
from yearclass.workbench.results.sheet import Sheet
from yearclass.workbench.settings.catalogue import SETTINGS
from yearclass.workbench.settings.kinds import Number, NumberList, Numbers
from yearclass.workbench.settings.setting import Setting
from yearclass.workbench.settings.window import ages_used, has_plus_group, years_used
from yearclass.workbench.stock import Stock, with_table
from yearclass.workbench.table import Table
from yearclass.workbench.wording import EVERY_YEAR


@dataclass(frozen=True)
class EditableTable:
    stock: Stock
    declared: Input

    @property
    def title(self) -> str:
        return self.declared.title

    @property
    def help(self) -> str:
        return self.declared.help

    @property
    def cell(self) -> Number:
        return self.declared.cell

    def stored(self) -> Table:
        """The table as it is kept, widened to the stock's ages and years."""
        ages, years = self.stock.ages, self.stock.years
        table = self.stock.tables.get(self.declared.name)
        columns: tuple[Label, ...]
        if table is None:
            columns = tuple(years) if self.declared.name != "maturity" else (EVERY_YEAR,)
            return Table(tuple(ages), columns, np.full((len(ages), len(columns)), np.nan))
        rows = _joined(table.rows, ages)
        columns = table.columns if table.same_every_year else _joined(table.columns, years)
        if (rows, columns) == (table.rows, table.columns):
            return table
        return table.laid_out(rows, columns)

    def sheet(self) -> Sheet:
        table, declared = self.stored(), self.declared
        unit = declared.unit if isinstance(declared.unit, str) else declared.unit.of(self.stock)
        unused = _unused(self.stock, table)
        if not declared.fills_gaps:
            total = np.where(unused.all(axis=1, keepdims=True), 0, table.values).sum(axis=0)
            return Sheet(table, unit, unused=unused, foot=("total", total), plus_group=table.plus)
        filled = nearest_year_filled(table, table.rows, table.columns)
        assumed = ~np.isnan(filled) & (
            np.isnan(table.values) | (declared.name in self.stock.assumed)
        )
        shown = replace(table, values=filled)
        return Sheet(shown, unit, assumed=assumed, unused=unused, plus_group=table.plus)

    def write(self, cells: Mapping[Cell, float]) -> Stock:
        name = self.declared.name
        stock = with_table(self.stock, name, self.stored()).with_cells(name, cells)
        emptied = self.declared.fills_gaps and np.isnan(stock.tables[name].values).all()
        return with_table(stock, name, None) if emptied else stock


@dataclass(frozen=True)
class EditableList:
    stock: Stock
    setting: Setting[Numbers]
    kind: NumberList

    @property
    def title(self) -> str:
        return self.setting.label.strip()

    @property
    def help(self) -> str:
        return self.setting.help

    @property
    def cell(self) -> Number:
        return self.kind.item

    def stored(self) -> Table:
        by_age, values = self.kind.by == "age", self.setting.of(self.stock)
        rows = tuple(self.stock.ages if by_age else self.stock.years)
        padded = (values + values[-1:] * len(rows))[: len(rows)]
        column = EVERY_YEAR if by_age else self.setting.key
        return Table(rows, (column,), np.array(padded), str(self.kind.by))

    def sheet(self) -> Sheet:
        table = self.stored()
        assumed = np.full(table.values.shape, not self.setting.is_set(self.stock))
        return Sheet(table, self.setting.unit, assumed=assumed, unused=_unused(self.stock, table))

    def write(self, cells: Mapping[Cell, float]) -> Stock:
        if any(math.isnan(value) for value in cells.values()):
            raise StockError(f"{self.title} cannot be empty: type a number.")
        values = self.stored().with_cells(cells).values[:, 0].tolist()
        return self.stock.with_settings(
            **{self.setting.key: values[:1] if len(set(values)) == 1 else values}
        )


Editable = EditableTable | EditableList


def is_editable(name: str) -> bool:
    kind = SETTINGS[name].kind if name in SETTINGS else None
    return name in INPUTS or (isinstance(kind, NumberList) and kind.by is not None)


def editable(stock: Stock, name: str) -> Editable:
    """The input table or list setting of that name. A setting in force stands in for its table."""
    declared = INPUTS.get(name)
    setting = declared.setting if declared else SETTINGS[name]
    if declared and (setting is None or (name in stock.tables and not setting.is_set(stock))):
        return EditableTable(stock, declared)
    assert setting is not None
    assert isinstance(setting.kind, NumberList)
    return EditableList(stock, setting, setting.kind)


def _joined(labels: Sequence[Label], wanted: range) -> tuple[Label, ...]:
    ends = [int(labels[0]), int(labels[-1]), *wanted[:1], *wanted[-1:]]
    return tuple(range(min(ends), max(ends) + 1))


def _unused(stock: Stock, table: Table) -> Mask:
    ages, years = ages_used(stock), years_used(stock)
    if has_plus_group(stock):
        ages = range(ages.start, stock.ages.stop)
    rows = [row not in (ages if table.row_name == "age" else years) for row in table.rows]
    columns = [isinstance(column, int) and column not in years for column in table.columns]
    return np.logical_or.outer(rows, columns)
