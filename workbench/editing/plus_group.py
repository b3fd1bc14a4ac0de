"""Moving the last age of a stock, which may be a plus group that holds all older fish."""

from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.cohort.pooling import pool_numbers, pool_weights
from yearclass.workbench.catalogue import INPUTS, find_input
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.stock import Stock, with_table
from yearclass.workbench.core.table import Table, tidied
from yearclass.workbench.data.biology import nearest_year_filled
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
    """The tables that follow the stock's ages."""
    return {name: table for name, table in stock.tables.items() if follows_stock(name)}


def _listed(names: list[str]) -> str:
    return ", ".join(find_input(name).title for name in names)


def _with_last_row(table: Table, values: Array) -> Table:
    return replace(table, values=np.vstack([table.values[:-1], values]))


def without_ages_above(stock: Stock, last: int) -> tuple[Stock, str]:
    """A plus group takes in the ages that go. Also says what became of each table."""
    cut = with_extent(stock, ages=range(stock.ages.start, last + 1))
    if not has_plus_group(stock):
        return cut, "Its values are gone from every table, as it was not a plus group."
    pooled, tables = range(last, stock.ages.stop), _by_age(stock)
    counts = next((tables[name] for name in _COUNTS if name in tables), None)
    summed, weighted, kept = [], [], []
    for name, table in tables.items():
        if name not in cut.tables or table.rows[-1] == last or cut.tables[name].rows[-1] != last:
            continue
        new = replace(cut.tables[name], plus=table.plus)
        if name in _COUNTS:
            values = table.over(pooled, table.columns)
            if np.isnan(values[1:]).all():  # Ages just added, whose fish are still in the last.
                values = values[:1]
            new = _with_last_row(new, tidied(pool_numbers(values, 1)[0]))
            summed.append(name)
        elif name in _MEANS and counts:
            fish = _fish_behind(name, counts, tables.get(LANDED_SHARE.name))
            new = _with_last_row(new, tidied(_mean_weights(table, fish, pooled)))
            weighted.append(name)
        else:
            kept.append(name)
        cut = with_table(cut, name, new)
    by = "catch" if "catch" in tables else "numbers"
    parts = (
        f"{_listed(summed)} summed" * bool(summed),
        f"{_listed(weighted)} averaged by {by}" * bool(weighted),
        f"{_listed(kept)} as at age {last}" * bool(kept),
        "surveys unchanged" * bool(stock.fleets),
    )
    return cut, f"The plus group is now {last}+: {'; '.join(filter(None, parts))}."


def _fish_behind(name: str, counts: Table, share: Table | None) -> Table:
    """The weights of the landings are of the landed fish alone, and likewise for discards."""
    if name not in _OF_PARTS or share is None:
        return counts
    landed = nearest_year_filled(share, counts.rows, counts.columns)
    part = landed if name == LANDINGS_WEIGHTS.name else 1 - landed
    return replace(counts, values=counts.values * part)


def _mean_weights(weights: Table, counts: Table, ages: range) -> Array:
    """Where no fish give a mean, the youngest age's weight stands."""
    if weights.same_every_year:
        numbers = np.nansum(counts.over(ages, counts.columns), axis=1, keepdims=True)
    else:
        numbers = np.nan_to_num(counts.over(ages, weights.columns))
    mean = pool_weights(nearest_year_filled(weights, ages, weights.columns), numbers, 1)[0]
    older_fish = np.any(numbers[1:], axis=0) & ~np.isnan(mean)
    youngest: Array = weights.over(ages[:1], weights.columns)[0]
    return np.where(older_fish, mean, youngest)


def with_older_age(stock: Stock) -> tuple[Stock, str]:
    """Only the analyst can split a plus group's catch. Its biology starts the same at both ages."""
    last = stock.ages[-1]
    grown = with_extent(stock, ages=range(stock.ages.start, last + 2))
    if not has_plus_group(stock):
        return grown, "Type or paste its catch."
    copied = []
    for name, table in _by_age(stock).items():
        new = replace(grown.tables[name], plus=table.plus)
        if name not in _COUNTS and table.rows[-1] == last:
            new = _with_last_row(new, table.values[-1])
            copied.append(name)
        grown = with_table(grown, name, new)
    return grown, (
        f"Age {last} still holds all the fish of {last}+: retype it, and put the older ones "
        f"in {last + 1}+.{f' {_listed(copied)} copied from age {last}.' * bool(copied)}"
    )
