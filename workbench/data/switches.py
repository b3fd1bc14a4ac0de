"""Switching a fleet, an age or single values of an index off, and on again."""

from collections.abc import Collection
from itertools import product

from yearclass.workbench.core.problems import Cell, StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.fleet_settings import fleet_of, fleet_settings


def with_fleet_switched(fleet: str, stock: Stock) -> Stock:
    use = fleet_settings(fleet).use
    return stock.with_settings(**{use.key: "no" if use.of(stock) == "yes" else None})


def _switched(stock: Stock, name: str, off: Collection[str], items: list[str]) -> Stock:
    kept = [item for item in off if item not in items]
    now_off = kept if set(items) <= set(off) else [*kept, *items]
    return stock.with_settings(**{fleet_settings(fleet_of(name)).off.key: now_off or None})


def with_ages_switched(stock: Stock, name: str, cells: Collection[Cell]) -> Stock:
    """Switch off the ages of these cells, or switch them on if all are already off."""
    if stock.tables[name].row_name != "age":
        raise StockError("This table has no ages. Space switches a year off, and F the fleet.")
    off, ages = fleet_settings(fleet_of(name)).off.of(stock), sorted({age for age, _ in cells})
    items = [f"{age}:*" for age in ages]
    return _switched(stock, name, off, items)


def with_values_switched(stock: Stock, name: str, cells: Collection[Cell]) -> Stock:
    """Switch off these cells, or switch them on if all are already off.

    Totals and compositions are switched by whole years.
    """
    table, off = stock.tables[name], list(fleet_settings(fleet_of(name)).off.of(stock))
    if table.row_name == "year":
        items = [f"*:{year}" for year, _ in cells]
    else:
        items = [f"{age if name.startswith('index') else '*'}:{year}" for age, year in cells]
    for whole in [item for item in off if name.startswith("index") and "*" in item]:
        age, year = whole.split(":")
        ages, years = table.rows if age == "*" else [age], table.columns if year == "*" else [year]
        if set(parts := [f"{a}:{y}" for a, y in product(ages, years)]) & set(items):
            off = [*(item for item in off if item != whole), *parts]
    return _switched(stock, name, off, items)
