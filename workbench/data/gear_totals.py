"""Keeps the gears' tables and their totals in agreement, whichever of them is changed.

Where every gear has a catch, the total is their sum, and its weight is their catch-weighted mean.
Where some gear has none, the rest add up to no more than the total.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from yearclass.engine.arrays import Array, Mask, ratio
from yearclass.workbench.core.layouts import joined
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table, differing, empty_table, tidied, whole_range
from yearclass.workbench.core.wording import EVERY_YEAR
from yearclass.workbench.data.biology import nearest_year_filled
from yearclass.workbench.data.gears import OTHER, gear_of, gears_in, total_of

Tables = Mapping[str, Table]
Ruling = Literal["edited", "total", "gears"]
"""Which side stands in a cell where a gear changed. "edited" is the total only if it changed."""
_ROUNDING = 1e-9
_MOST_STRETCH = 2
"""The largest factor by which some gears' weights are changed, to spare those of the rest."""


def balanced(before: Stock, after: Stock, ruling: Ruling = "edited") -> Stock:
    """Return `after`, with the totals following changed gears, and the gears a changed total."""
    old, new = before.tables, after.tables
    if not any(map(gear_of, (*old, *new))):
        return after
    if all(old.get(name) is new.get(name) for name in (*old, *new) if total_of(name)):
        return after
    return replace(after, tables=balanced_tables(old, new, ruling))


def balanced_tables(before: Tables, after: Tables, ruling: Ruling) -> dict[str, Table]:
    old, new = dict(before), dict(after)
    _complete(old, new)
    if gears := gears_in(new):
        edit = _Edit(old, new, gears, ruling)
        edit.balance_weights(*edit.balance_catch())
    _drop_needless(before, after, new)
    return new


def _complete(old: dict[str, Table], new: dict[str, Table]) -> None:
    """Add the tables that the gears need. Those put in `old` too are free to take up a change."""
    for name in [name for name in new if gear_of(name)]:
        if "catch" in new and f"catch-{gear_of(name)}" in new:
            if name.startswith("catch-") and new[name].same_every_year:
                raise StockError(f"{name} needs a column for each year.")
            if total_of(name) in new or total_of(name) not in old:
                continue
        elif name not in old:
            needed = f"catch-{gear_of(name)}" if "catch" in new else "catch"
            raise StockError(f"{name} needs the table {needed}, which the stock lacks.")
        del new[name]
    if not (gears := gears_in(new)):
        return
    total = new["catch"]
    if gears == [gears[0]] and gears[0] not in (OTHER, *gears_in(old)):
        old[f"catch-{OTHER}"] = new[f"catch-{OTHER}"] = empty_table(total.rows, total.columns)
    if "catch" in old and not total.same_layout(old["catch"]):
        for name in (f"catch-{gear}" for gear in gears):
            new[name] = new[name].laid_out(total.rows, total.columns)
    added = {name for name in new.keys() - old.keys() if gear_of(name)}
    usual = old.get(f"weights-{OTHER}") or old.get("weights") or new.get("weights")
    if added and usual and any(f"weights-{gear}" in new for gear in gears):
        for name in (f"weights-{gear}" for gear in gears_in(new)):
            if name not in (*old, *new):
                old[name] = new[name] = usual


def _drop_needless(before: Tables, after: Tables, new: dict[str, Table]) -> None:
    """A lone gear is the total. The rest is no gear once added gears have taken all of it."""
    gears, name = gears_in(new), f"catch-{OTHER}"
    spare = gears if len(gears) == 1 else []
    is_split = len(gears) > 2 and OTHER in gears and {*gears} - {*gears_in(before)}
    if is_split and new[name] != after.get(name) and not np.any(new[name].values > 0):
        spare = [OTHER]
    for table in [table for table in new if gear_of(table) in spare]:
        del new[table]


def _close(one: Array, other: Array) -> Mask:
    return np.isclose(one, other, rtol=_ROUNDING, atol=0)


def _stretch(parts: Array, whole: Array, fixed: Mask) -> Array:
    """Return the factor for the parts that are not fixed, with which all add up to `whole`."""
    rest = whole - np.where(fixed, parts, 0).sum(axis=0)
    return ratio(rest, np.where(fixed, 0, parts).sum(axis=0))


def _shared_out(catches: Array, total: Array, fixed: Mask) -> Array:
    """Return (gear, age, year) catches that add up to the total, in proportion to these.

    The `fixed` ones stay if the others can make up the difference. Where no gear caught any, the
    proportions are those of the year's catch, or else equal.
    """
    parts = np.nan_to_num(catches)
    stretch = _stretch(parts, total, fixed)
    spared = np.where(fixed, parts, parts * stretch)
    for instead in (parts.sum(axis=1, keepdims=True), 1.0):
        parts = np.where(parts.sum(axis=0) > 0, parts, instead)
    return np.where(stretch >= 0, spared, parts * total / parts.sum(axis=0))


def _mean_weight(catches: Array, stated: Array, filled: Array) -> tuple[Array, Array, Mask]:
    """Return the fish that count, their mean weight, and where no weight in it was filled in.

    A weight of zero is no measurement. The mean is missing where no gear has stated a weight.
    """
    fish = np.where(np.isfinite(catches).all(axis=0) & (filled > 0), catches, 0)
    mean = ratio((fish * np.nan_to_num(filled)).sum(axis=0), fish.sum(axis=0))
    mean = np.where(((fish > 0) & (stated > 0)).any(axis=0), mean, np.nan)
    return fish, mean, np.isfinite(mean) & ~((fish > 0) & np.isnan(stated)).any(axis=0)


class _Edit:
    """One change, as arrays over the total's ages and years. It amends the tables in `new`."""

    def __init__(self, old: Tables, new: dict[str, Table], gears: list[str], ruling: Ruling):
        self.old, self.new, self.gears, self.ruling = old, new, gears, ruling
        self.ages, self.years = new["catch"].rows, new["catch"].columns
        self.removed = [gear for gear in gears_in(old) if gear not in gears]

    def values(self, tables: Tables, name: str, *, filled: bool = False) -> Array:
        table = tables.get(name) or empty_table(self.ages, self.years)
        over = nearest_year_filled if filled else Table.over
        return over(table, self.ages, self.years)

    def stack(
        self, tables: Tables, kind: str, gears: Sequence[str] = (), *, filled: bool = False
    ) -> Array:
        names = (f"{kind}-{gear}" for gear in gears or self.gears)
        return np.array([self.values(tables, name, filled=filled) for name in names])

    def write(self, name: str, values: Array) -> None:
        """Store the values that differ by more than rounding."""
        now = self.values(self.new, name)
        if not (changed := differing(now, values) & ~_close(now, values)).any():
            return
        table = self.new.get(name) or empty_table(self.ages, self.years)
        years = whole_range(self.years)
        columns = self.years if table.same_every_year else joined(table.columns, years)
        whole = table.laid_out(joined(table.rows, whole_range(self.ages)), columns)
        cells = self.new["catch"].cells_where(changed)
        whole = whole.with_cells(dict(zip(cells, tidied(values[changed], 13), strict=True)))
        if table.same_every_year and not differing(whole.values, whole.values[:, :1]).any():
            whole = replace(whole, columns=(EVERY_YEAR,), values=whole.values[:, :1])
        self.new[name] = whole

    def total_rules(self, edited: Mask, touched: Mask, total: Array) -> Mask:
        """Return where the gears must follow, given where the total and any gear were changed."""
        in_contest = {"edited": edited, "total": touched, "gears": ~touched}[self.ruling]
        return np.where(touched, in_contest & np.isfinite(total), edited)

    def balance_catch(self) -> tuple[Mask, Mask]:
        """Return where a gear's catch was changed, and where only the total was."""
        was, total = (self.values(tables, "catch") for tables in (self.old, self.new))
        old, catches = (self.stack(tables, "catch") for tables in (self.old, self.new))
        moved = differing(old, catches)
        touched = np.logical_or(moved.any(axis=0), bool(self.removed))
        rules = self.total_rules(differing(was, total), touched, total)
        change = np.nansum(catches - old, axis=0)
        if self.removed:
            change -= np.nansum(self.stack(self.old, "catch", self.removed), axis=0)
        scale = np.where(was > 0, ratio(total, was), np.where(np.isnan(total), np.nan, 1))
        catches = np.where(rules & ~touched, catches * scale, catches)
        if OTHER in self.gears:
            at = self.gears.index(OTHER)
            named, is_given = (np.delete(each, at, 0) for each in (catches, np.isnan(old)))
            is_given |= rules & np.isnan(catches[at])
            split = (is_given & np.isfinite(named)).any(axis=0) & np.isfinite(total) & ~moved[at]
            taken = np.nansum(named, axis=0)
            rest = np.where(_close(total, taken), 0, np.maximum(total - taken, 0))
            catches[at], change = np.where(split, rest, catches[at]), np.where(split, 0, change)
        known, complete = np.nansum(catches, axis=0), np.isfinite(catches).all(axis=0)
        at_odds = rules & (complete | (known > total)) & ~_close(known, total)
        catches = np.where(
            at_odds & np.isfinite(catches), _shared_out(catches, total, moved), catches
        )
        followed = np.where(complete, known, np.maximum(total + change, known))
        self.write("catch", np.where(touched & ~rules, followed, total))
        for gear, values in zip(self.gears, catches, strict=True):
            self.write(f"catch-{gear}", values)
        return touched, rules & ~touched

    def balance_weights(self, by_gear: Mask, by_total: Mask) -> None:
        was, total = (self.values(tables, "weights") for tables in (self.old, self.new))
        (old, stated), (old_filled, filled) = (
            [self.stack(tables, "weights", filled=each) for tables in (self.old, self.new)]
            for each in (False, True)
        )
        catches, moved = self.stack(self.new, "catch"), differing(old, stated)
        fish, mean, exact = _mean_weight(catches, stated, filled)
        touched = by_gear | (moved | differing(old_filled, filled)).any(axis=0)
        rules = self.total_rules(differing(was, total), touched, total)
        rules |= by_total & ~touched & np.isfinite(total)
        # A measured total is not given up for a mean of weights that are partly carried forward.
        old_mean = _mean_weight(self.stack(self.old, "catch"), old, old_filled)[1]
        is_derived = np.isfinite(mean) & (np.isnan(was) | _close(was, old_mean))
        follows = (touched | by_total) & ~rules & (exact | is_derived)
        self.write("weights", np.where(follows, mean, total))

        stretch = _stretch(fish * np.nan_to_num(stated), total * fish.sum(axis=0), moved)
        is_modest = (stretch > 1 / _MOST_STRETCH) & (stretch < _MOST_STRETCH)
        factor = np.where(is_modest, np.where(moved, 1, stretch), ratio(total, mean))
        shared = np.where(rules & exact & ~_close(total, mean), stated * factor, stated)
        unweighed = rules & ~touched & (total > 0) & ~np.any(stated > 0, axis=0)
        shared = np.where(unweighed & (stated == 0) & (catches > 0), total, shared)
        for gear, values in zip(self.gears, shared, strict=True):
            self.write(f"weights-{gear}", values)
