"""Conversion of tables to other units."""

from dataclasses import replace

import numpy as np

from yearclass.workbench.core.layouts import ByColumn
from yearclass.workbench.core.problems import Label
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table, tidied
from yearclass.workbench.data.settings import FISH_IN, NUMBER_UNIT, TONNES_IN, WEIGHT_UNIT

ROUNDING = 1e-12
"""The largest relative error that a conversion may introduce."""
SIZES = {NUMBER_UNIT: FISH_IN, WEIGHT_UNIT: TONNES_IN}
OWN_UNITS = {"fish": NUMBER_UNIT, "weight": WEIGHT_UNIT}
"""A heading's unit that stands for the stock's own, and the setting that gives it."""


def columns_in(unit: Setting[str], name: str, table: Table) -> list[Label]:
    if isinstance(declared := Stock.declared.input(name), ByColumn):
        units = {column: declared.column(column).heading.unit for column in table.columns}
        return [column for column, word in units.items() if OWN_UNITS.get(word) is unit]
    return list(table.columns) if declared.unit is unit else []


def converted(unit: Setting[str], name: str, table: Table, old: str, new: str) -> Table:
    if old == new:
        return table
    wanted, values = columns_in(unit, name, table), table.values.copy()
    chosen = np.array([column in wanted for column in table.columns], dtype=bool)
    values[:, chosen] = tidied(values[:, chosen] * SIZES[unit][old] / SIZES[unit][new])
    return replace(table, values=values)


def in_unit(unit: Setting[str], new: str, stock: Stock) -> Stock:
    old = unit.of(stock)
    tables = {name: converted(unit, name, each, old, new) for name, each in stock.tables.items()}
    return replace(stock, tables=tables, settings={**stock.settings, unit.key: new})
