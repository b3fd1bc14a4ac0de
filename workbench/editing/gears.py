"""Adds a gear to a stock's catch, or removes one."""

from dataclasses import replace

import numpy as np

from yearclass.workbench.core.problems import StockError, unknown
from yearclass.workbench.core.stock import Stock, with_tables
from yearclass.workbench.core.table import Table, empty_table, tidied
from yearclass.workbench.core.wording import quoted
from yearclass.workbench.data.biology import nearest_year_filled
from yearclass.workbench.data.gear_totals import balanced
from yearclass.workbench.data.gears import OTHER, gear_name_for, gears_in


def has_unsplit_catch(stock: Stock) -> bool:
    """Return whether some of the total belongs to no named gear."""
    gears = gears_in(stock.tables)
    return not gears or OTHER in gears


def new_gear_name(stock: Stock, title: str) -> str:
    if not any(map(str.isalnum, title)):
        raise StockError("Type a name, such as trawl.")
    gears = gears_in(stock.tables)
    if (name := gear_name_for(title, ())) in gears:
        raise StockError(f"The stock already has the gear {quoted(name)}.")
    if name == OTHER and not gears:
        raise StockError(f'"{OTHER}" will hold the rest of the catch. Choose another name.')
    return name


def with_gear(stock: Stock, gear: str, *, in_total: bool) -> tuple[Stock, str]:
    """Return the stock with a new gear, and a message. The total stays as it is.

    in_total: whether the gear's catch is already counted in the total.
    """
    total, gears = stock.tables["catch"], gears_in(stock.tables)
    tables = {f"catch-{gear}": empty_table(total.rows, total.columns)}
    said = f'Type or paste its catch. The total stays, and the gear "{OTHER}" takes the rest.'
    if not in_total:
        parts = [stock.tables[f"catch-{each}"] for each in gears] or [total]
        known = np.isfinite([each.over(total.rows, total.columns) for each in parts]).any(axis=0)
        tables[f"catch-{gear}"] = Table(total.rows, total.columns, np.where(known, 0, np.nan))
        said = "Its catch starts at 0, and what you type is added to the total."
        if not gears:
            tables[f"catch-{OTHER}"] = total
            said += f' The catch so far is now the gear "{OTHER}".'
    source = f"weights-{OTHER}" if in_total and f"weights-{OTHER}" in stock.tables else "weights"
    if source in stock.tables:
        tables[f"weights-{gear}"] = stock.tables[source]
        said += f" Its weights start as {'the total' if source == 'weights' else OTHER}'s."
    return balanced(stock, with_tables(stock, tables), "total"), f"Added {gear}. {said}"


def without_gear(stock: Stock, gear: str, *, in_total: bool) -> tuple[Stock, str]:
    """Return the stock without a gear, and a message.

    in_total: whether its catch stays in the total. That of the gear for the rest never does.
    """
    if gear not in (gears := gears_in(stock.tables)):
        raise unknown("gear", gear, gears)
    tables: dict[str, Table | None] = dict.fromkeys((f"catch-{gear}", f"weights-{gear}"))
    total = stock.tables["catch"]
    keeps = in_total and gear != OTHER
    said = "Its catch is taken out of the total." if not keeps else "The total is as it was."
    if keeps and np.any(stock.tables[f"catch-{gear}"].over(total.rows, total.columns) > 0):
        tables |= _joined_to_other(stock, gear)
        said = f'Its catch stays in the total, as a part of the gear "{OTHER}".'
    changed = balanced(stock, with_tables(stock, tables), "total" if keeps else "gears")
    if not gears_in(changed.tables):
        said = f"{'The total is as it was.' if keeps else said} Only the total is left."
    assumed = {
        name: why
        for name, why in stock.assumed.items()
        if name in changed.tables or name not in stock.tables
    }
    return replace(changed, assumed=assumed), f"Removed {gear}. {said}"


def _joined_to_other(stock: Stock, gear: str) -> dict[str, Table]:
    """Return the tables of the gear for the rest, with this gear's fish among them."""
    tables, total = stock.tables, stock.tables["catch"]
    if f"catch-{OTHER}" not in tables:
        kinds = (kind for kind in ("catch", "weights") if f"{kind}-{gear}" in tables)
        return {f"{kind}-{OTHER}": tables[f"{kind}-{gear}"] for kind in kinds}
    grid = total.rows, total.columns
    own, rest = (tables[f"catch-{each}"].over(*grid) for each in (gear, OTHER))
    joined = {f"catch-{OTHER}": Table(*grid, tidied(np.nan_to_num(own) + rest))}
    if f"weights-{gear}" in tables and (weights := tables.get(f"weights-{OTHER}")):
        its, theirs = (nearest_year_filled(t, *grid) for t in (tables[f"weights-{gear}"], weights))
        counts = (own > 0) & (its > 0) & (rest >= 0) & (theirs > 0)
        mean = (own * its + rest * theirs) / np.where(counts, own + rest, 1)
        joined[f"weights-{OTHER}"] = Table(*grid, np.where(counts, mean, weights.over(*grid)))
    return joined
