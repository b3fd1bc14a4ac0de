"""A stock's tables in other units."""

from dataclasses import replace

import numpy as np

from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.settings import FISH_IN, NUMBER_UNIT, TONNES_IN, WEIGHT_UNIT

_SAME = 1e-9
"""What converting may add to a value, as a share of it."""


def in_units_of(stock: Stock, other: Stock) -> Stock:
    """Values that then differ from the other's only by rounding are made equal to them."""
    fish = FISH_IN[NUMBER_UNIT.of(stock)] / FISH_IN[NUMBER_UNIT.of(other)]
    weight = TONNES_IN[WEIGHT_UNIT.of(stock)] / TONNES_IN[WEIGHT_UNIT.of(other)]
    if fish == weight == 1:
        return stock
    factors: dict[object, float] = {NUMBER_UNIT: fish, WEIGHT_UNIT: weight}
    in_columns = {"fish": fish, "weight": weight}
    tables = {}
    for name, table in stock.tables.items():
        if isinstance(declared := stock.declared.input(name), ByAge):
            times = [factors.get(declared.unit, 1.0)]
        else:
            times = [in_columns.get(declared.columns[c].heading.unit, 1.0) for c in table.columns]
        values = table.values * times
        theirs = other.tables.get(name, table).over(table.rows, table.columns)
        same = np.isclose(values, theirs, rtol=_SAME, atol=0)
        tables[name] = replace(table, values=np.where(same, theirs, values))
    units = {each.key: each.of(other) for each in (NUMBER_UNIT, WEIGHT_UNIT)}
    return replace(stock, tables=tables, settings={**stock.settings, **units})
