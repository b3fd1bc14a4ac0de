"""Changes the last age of a stock, which may be a plus group that holds all older fish."""

from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.cohort.pooling import pool_numbers, pool_weights
from yearclass.workbench.catalogue import INPUTS, find_input
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.stock import Stock, with_tables
from yearclass.workbench.core.table import Table, tidied
from yearclass.workbench.data.biology import nearest_year_filled
from yearclass.workbench.data.gear_sets import under_totals
from yearclass.workbench.data.gears import gear_of, gears_in, is_gear_catch
from yearclass.workbench.data.inputs import (
    DISCARD_WEIGHTS,
    LANDED_SHARE,
    LANDINGS_WEIGHTS,
    follows_stock,
)
from yearclass.workbench.data.settings import NUMBER_UNIT, has_plus_group
from yearclass.workbench.editing.reshape import with_extent

_COUNTS = [
    name for name, each in INPUTS.items() if isinstance(each, ByAge) and each.unit is NUMBER_UNIT
]
_OF_PARTS = (LANDINGS_WEIGHTS.name, DISCARD_WEIGHTS.name)
_MEANS = ("weights", "stock-weights", "spawning-weights", LANDED_SHARE.name, *_OF_PARTS)


def _by_age(stock: Stock) -> dict[str, Table]:
    """Return the tables whose rows are the stock's ages."""
    return {name: table for name, table in stock.tables.items() if follows_stock(name)}


def _is_count(name: str) -> bool:
    return name in _COUNTS or is_gear_catch(name)


def _listed(names: list[str]) -> str:
    return ", ".join(find_input(name).title for name in names if not gear_of(name))


def _with_last_row(table: Table, values: Array) -> Table:
    return replace(table, values=np.vstack([table.values[:-1], values]))


def without_ages_above(stock: Stock, last: int) -> tuple[Stock, str]:
    """Remove the ages above `last`. Return the stock, and a message on each table.

    If the stock has a plus group, the removed ages are pooled into it.
    """
    cut = with_extent(stock, ages=range(stock.ages.start, last + 1))
    if not has_plus_group(stock):
        return cut, "It was not a plus group, so its values are deleted from every table."
    pooled, tables = range(last, stock.ages.stop), _by_age(stock)
    counts = next((tables[name] for name in _COUNTS if name in tables), None)
    summed, weighted, kept = [], [], []
    for name, table in tables.items():
        if name not in cut.tables or table.rows[-1] == last or cut.tables[name].rows[-1] != last:
            continue
        new = replace(cut.tables[name], plus=table.plus)
        if _is_count(name):
            values = table.over(pooled, table.columns)
            if np.isnan(values[1:]).all():  # Ages just added, whose fish are still in the last.
                values = values[:1]
            new = _with_last_row(new, tidied(pool_numbers(values, 1)[0]))
            summed.append(name)
        elif name in _MEANS and counts:
            fish = _weighting_numbers(name, counts, tables.get(LANDED_SHARE.name))
            new = _with_last_row(new, tidied(_mean_weights(table, fish, pooled)))
            weighted.append(name)
        elif gear_of(name) and (own := tables.get(f"catch-{gear_of(name)}")):
            new = _with_last_row(new, tidied(_mean_weights(table, own, pooled)))
        else:
            kept.append(name)
        cut = with_tables(cut, {name: new})
    cut = replace(cut, tables=under_totals(cut.tables)[0])
    by = "catch" if "catch" in tables else "numbers"
    parts = (
        f"{_listed(summed)} summed" if summed else "",
        f"{_listed(weighted)} averaged (weighted by {by})" if weighted else "",
        f"{_listed(kept)} as at age {last}" if kept else "",
        "each gear likewise" if gears_in(tables) else "",
        "surveys unchanged" if stock.fleets else "",
    )
    return cut, f"The plus group is now {last}+: {'; '.join(filter(None, parts))}."


def _weighting_numbers(name: str, counts: Table, share: Table | None) -> Table:
    """Return the numbers that weight a table's mean: the landed, the discarded, or all fish."""
    if name not in _OF_PARTS or share is None:
        return counts
    landed = nearest_year_filled(share, counts.rows, counts.columns)
    part = landed if name == LANDINGS_WEIGHTS.name else 1 - landed
    return replace(counts, values=counts.values * part)


def _mean_weights(weights: Table, counts: Table, ages: range) -> Array:
    """Return each year's number-weighted mean over `ages`.

    Where the older ages have no fish, the youngest age's value is used.
    """
    if weights.same_every_year:
        numbers = np.nansum(counts.over(ages, counts.columns), axis=1, keepdims=True)
    else:
        numbers = np.nan_to_num(counts.over(ages, weights.columns))
    mean = pool_weights(nearest_year_filled(weights, ages, weights.columns), numbers, 1)[0]
    older_fish = np.any(numbers[1:], axis=0) & ~np.isnan(mean)
    youngest: Array = weights.over(ages[:1], weights.columns)[0]
    return np.where(older_fish, mean, youngest)


def with_older_age(stock: Stock) -> tuple[Stock, str]:
    """Add an age after the last, and return the stock with a message.

    A plus group's biology is copied to the new age. Only the analyst can split its catch.
    """
    last = stock.ages[-1]
    grown = with_extent(stock, ages=range(stock.ages.start, last + 2))
    if not has_plus_group(stock):
        return grown, "Type or paste its catch."
    copied = []
    for name, table in _by_age(stock).items():
        new = replace(grown.tables[name], plus=table.plus)
        if not _is_count(name) and table.rows[-1] == last:
            new = _with_last_row(new, table.values[-1])
            copied.append(name)
        grown = with_tables(grown, {name: new})
    message = (
        f"Age {last} still holds all the fish of {last}+. Retype its numbers, and put the older "
        f"fish in {last + 1}+."
    )
    if copied:
        message += f" Copied from age {last}: {_listed(copied)}."
    return grown, message
