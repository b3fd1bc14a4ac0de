"""What the grid edits: an input table, or a list setting laid out as a table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Mask
from yearclass.workbench.advice.assumptions.inputs import PLAN, cells_from_form
from yearclass.workbench.catalogue import SETTINGS, input_named
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.kinds import Number, NumberList, Numbers
from yearclass.workbench.core.layouts import ByAge, ByColumn, ByLength, Input, joined
from yearclass.workbench.core.problems import Cell, Label, StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.stock import Stock, with_cells, with_table
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import EVERY_YEAR
from yearclass.workbench.data.biology import nearest_year_filled
from yearclass.workbench.data.fleet_inputs import with_cpue
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.fleets import switched_off
from yearclass.workbench.data.settings import (
    FILLED_YEARS,
    ages_used,
    has_plus_group,
    years_used,
)
from yearclass.workbench.data.titles import tab_title
from yearclass.workbench.data.units import OWN_UNITS


@dataclass(frozen=True)
class EditableTable:
    stock: Stock
    declared: Input
    spare_columns: bool = True
    """Whether it has the empty columns for single years that the grid offers."""

    @property
    def title(self) -> str:
        return tab_title(self.stock, self.declared.name)

    @property
    def stand_in(self) -> str:
        """The result table that shows what is used for empty cells, if there is one."""
        return self.declared.stand_in if isinstance(self.declared, ByColumn) else ""

    def kind(self, column: Label) -> Number:
        return self.declared.kind(column)

    def stored(self) -> Table:
        """Return the table. Biology covers all the years analysed, which may run past the catch."""
        declared, table = self.declared, self.declared.whole(self.stock)
        if isinstance(declared, ByColumn) and declared.offered_years and self.spare_columns:
            return declared.widened(table, declared.columns_of(declared.offered_years(self.stock)))
        if self._fills_gaps(table) and (years := years_used(self.stock)[-1:]):
            return table.laid_out(table.rows, joined(table.columns, years))
        return table

    def _fills_gaps(self, table: Table) -> bool:
        declared = self.declared
        by_year = declared.name in self.stock.tables and not table.same_every_year
        return by_year and isinstance(declared, ByAge) and declared.fills_gaps

    def sheet(self, used: Table | None = None) -> Sheet:
        """Return the table as it is shown. `used` holds the values that fill its empty cells."""
        sheet, name = self._sheet(used), self.declared.name
        if not fleet_of(name):
            return sheet
        off = switched_off(self.stock, name, sheet.table) & np.isfinite(sheet.table.values)
        return replace(sheet, off=off)

    def _sheet(self, used: Table | None) -> Sheet:
        table, declared = self.stored(), self.declared
        if isinstance(declared, ByColumn):
            return self._by_column(declared, table, used)
        unit = declared.unit if isinstance(declared.unit, str) else declared.unit.of(self.stock)
        if isinstance(declared, ByLength):
            return Sheet(table, column_name=declared.across)
        unused = _unused(self.stock, table)
        if declared.own_extent:
            return Sheet(table, unused=unused, plus_group=table.plus)
        if not declared.fills_gaps:
            total = np.where(unused.all(axis=1, keepdims=True), 0, table.values).sum(axis=0)
            years = FILLED_YEARS.of(self.stock) if declared.name == "catch" else ()
            return Sheet(
                table,
                unit,
                assumed=np.broadcast_to([year in years for year in table.columns], unused.shape),
                unused=unused,
                foot=("total", total),
                plus_group=table.plus,
            )
        filled = nearest_year_filled(table, table.rows, table.columns)
        assumed = ~np.isnan(filled) & (
            np.isnan(table.values) | (declared.name in self.stock.assumed)
        )
        shown = replace(table, values=filled)
        return Sheet(shown, unit, assumed=assumed, unused=unused, plus_group=table.plus)

    def _by_column(self, declared: ByColumn, table: Table, used: Table | None) -> Sheet:
        shown = table.with_cells(cells_from_form(self.stock)) if declared is PLAN else table
        if fleet_of(declared.name):
            shown = with_cpue(table)
        if used:
            names = [
                name if name in used.columns else declared.split(name)[0] for name in table.columns
            ]
            values = np.where(np.isnan(table.values), used.over(table.rows, names), table.values)
            shown = replace(table, values=values)
        outside = [[row not in declared.rows(self.stock)] for row in table.rows]
        return Sheet(
            shown,
            assumed=np.isnan(table.values) & ~np.isnan(shown.values),
            unused=np.broadcast_to(outside, table.values.shape),
            headings={
                name: self._in_own_unit(declared.column(name).heading) for name in table.columns
            },
            sparse=declared.sparse,
        )

    def _in_own_unit(self, heading: Heading) -> Heading:
        setting = OWN_UNITS.get(heading.unit)
        return replace(heading, unit=setting.of(self.stock)) if setting else heading

    def write(self, cells: Mapping[Cell, float]) -> Stock:
        """Return the edited stock. A year that is carried forward stays so, unless it is edited."""
        name, shown = self.declared.name, self.stored()
        if not self._fills_gaps(shown):
            return with_cells(self.stock, name, cells)
        stock = with_cells(with_table(self.stock, name, shown), name, cells)
        if (table := stock.tables.get(name)) is None:
            return stock
        last = max(int(self.stock.tables[name].columns[-1]), int(table.trimmed().columns[-1]))
        kept = [year for year in table.columns if int(year) <= last]
        return with_table(stock, name, table.laid_out(table.rows, kept))


@dataclass(frozen=True)
class EditableList:
    stock: Stock
    setting: Setting[Numbers]
    values: NumberList
    stand_in = ""

    @property
    def title(self) -> str:
        return self.setting.label.strip()

    def kind(self, column: Label) -> Number:
        return self.values.item

    def stored(self) -> Table:
        by_age, values = self.values.by == "age", self.setting.of(self.stock)
        rows = tuple(self.stock.ages if by_age else self.stock.years)
        padded = (values + values[-1:] * len(rows))[: len(rows)]
        column = EVERY_YEAR if by_age else self.setting.key
        return Table(rows, (column,), np.array(padded), str(self.values.by))

    def sheet(self, used: Table | None = None) -> Sheet:
        table = self.stored()
        assumed = np.full(table.values.shape, not self.setting.is_set(self.stock))
        sheet = Sheet(table, self.setting.unit, assumed=assumed, unused=_unused(self.stock, table))
        named = replace(sheet, headings={self.setting.key: Heading(self.title)})
        return sheet if table.same_every_year else named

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
    return bool(input_named(name)) or (isinstance(kind, NumberList) and kind.by is not None)


def editable(stock: Stock, name: str, *, spare_columns: bool = True) -> Editable:
    """Return the input table of this name, or the list setting that overrides or replaces it."""
    declared = input_named(name)
    setting = declared.setting if isinstance(declared, ByAge) else SETTINGS.get(name)
    if declared and (setting is None or (name in stock.tables and not setting.is_set(stock))):
        return EditableTable(stock, declared, spare_columns)
    assert setting is not None
    assert isinstance(setting.kind, NumberList)
    return EditableList(stock, setting, setting.kind)


def _unused(stock: Stock, table: Table) -> Mask:
    ages, years = ages_used(stock), years_used(stock)
    if has_plus_group(stock):
        ages = range(ages.start, stock.ages.stop)
    rows = [row not in (ages if table.row_name == "age" else years) for row in table.rows]
    columns = [isinstance(column, int) and column not in years for column in table.columns]
    return np.logical_or.outer(rows, columns)
