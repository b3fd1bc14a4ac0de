"""Combines catches that are kept by fleet, season or area, and keeps each beside the total."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import Table, whole_range
from yearclass.workbench.core.wording import spans
from yearclass.workbench.files.resolve import plausible
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.resolve.units import fish_stated, tonnes_stated


@dataclass(frozen=True)
class Sourced:
    table: Table
    source: str
    title: str = ""
    """The words that may give its unit."""


@dataclass(frozen=True, eq=False)
class CatchPart:
    """One fleet's catch, or the discards, or the total of all the fleets."""

    catch: Sourced
    weights: Sourced | None = None
    fleet: str = ""
    """The name to keep it under. Landings and discards have none."""
    is_all_fleets: bool = False
    is_discards: bool = False


def weighted_mean(values: Array, fish: Array, otherwise: Array | float = 0.0) -> Array:
    """Return the mean over the first axis, weighted by fish, or by `otherwise` where none are."""
    known = np.isfinite(values)
    counts = np.where(known, np.nan_to_num(fish), 0)
    counts = np.where(counts.sum(axis=0) > 0, counts, otherwise * known)
    return ratio((counts * np.nan_to_num(values)).sum(axis=0), counts.sum(axis=0))


def in_one_unit(tables: Iterable[Sourced], role: str) -> list[Sourced]:
    """Put them all in the unit of the first title that states one."""
    stated, tables = fish_stated if role == "catch" else tonnes_stated, list(tables)
    title = next((each.title for each in tables if stated(each.title)), "")
    unit = min(stated(title), default=1.0)
    return [
        Sourced(replace(each.table, values=each.table.values * factor), each.source, title)
        for each in tables
        for factor in [min(stated(each.title), default=unit) / unit]
    ]


def follow_on(tables: Sequence[Table]) -> bool:
    """Return whether they have the same ages, and no year in common."""
    pairs = combinations(tables, 2)
    return all(a.rows == b.rows and not {*a.columns} & {*b.columns} for a, b in pairs)


def _names(tables: Iterable[Sourced]) -> str:
    return " + ".join(dict.fromkeys(each.source for each in tables))


def combine_fleets(parts: Sequence[CatchPart], draft: StockDraft) -> dict[CatchPart, Array]:
    """Add the total catch, its mean weights, and each fleet's own tables.

    Returns the fish that each part adds to the total, as (age, year).
    """
    parts = _in_common_units(given := parts)
    _check_ages(parts)
    ages = tuple(whole_range(sorted(age for each in parts for age in each.catch.table.rows)))
    years = tuple(whole_range(sorted(y for each in parts for y in each.catch.table.columns)))
    whole = _all_fleets_among(parts)
    shares = _shares(parts, whole, ages, years, draft)
    plus = any(each.catch.table.plus for each in parts)
    total = Table(ages, years, np.sum([*shares.values()], axis=0), plus=plus)
    origin = _names(each.catch for each in shares)
    draft.add("catch", total, origin, parts[0].catch.title)
    is_joined = not whole and follow_on([each.catch.table for each in parts])
    if len(shares) == 2 and any(each.is_discards for each in shares):
        draft.assume("The catch is the landings plus the discards.")
    elif len(shares) > 1:
        how = "joined from" if is_joined else "the sum of the fleets:"
        draft.assume(f"The catch is {how} {origin}.")
    fleets = [each for each in parts if each is not whole and each.fleet]
    if whole and not whole.weights and len(shares) == 1:
        _add_weights(total, {each: each.catch.table.over(ages, years) for each in fleets}, draft)
    else:
        _add_weights(total, shares, draft)
    if len(fleets) == len(parts) - bool(whole) > 1 and not is_joined:
        for each in fleets:
            _keep(each, total, draft)
    return {old: shares[new] for old, new in zip(given, parts, strict=True) if new in shares}


def _in_common_units(parts: Sequence[CatchPart]) -> list[CatchPart]:
    catches = in_one_unit((each.catch for each in parts), "catch")
    weights = iter(in_one_unit((each.weights for each in parts if each.weights), "weights"))
    return [
        replace(each, catch=catch, weights=next(weights) if each.weights else None)
        for each, catch in zip(parts, catches, strict=True)
    ]


def _check_ages(parts: Sequence[CatchPart]) -> None:
    tables = [each.catch.table for each in parts]
    oldest = max(parts, key=lambda each: int(each.catch.table.rows[-1])).catch
    for each, table in zip(parts, tables, strict=True):
        if table.same_every_year or (table.plus and table.rows[-1] != oldest.table.rows[-1]):
            raise StockError(
                f"{oldest.source} and {each.catch.source} cannot be summed: they need the same "
                f"last age, and a column for each year. Their ages are {spans(oldest.table.rows)} "
                f"and {spans(table.rows)}."
            )


def _all_fleets_among(parts: Sequence[CatchPart]) -> CatchPart | None:
    """Return the part that is named as the total of the others, or that is their sum."""
    fleets = [each for each in parts if not each.is_discards]
    sums = (
        each
        for each in fleets
        if plausible.is_sum(each.catch.table, [o.catch.table for o in fleets if o is not each])
    )
    named = (each for each in fleets if each.is_all_fleets)
    return (next(named, None) or next(sums, None)) if len(fleets) > 1 else None


def _shares(
    parts: Sequence[CatchPart],
    whole: CatchPart | None,
    ages: Sequence[int],
    years: Sequence[int],
    draft: StockDraft,
) -> dict[CatchPart, Array]:
    """Return what each part adds. A total stands for the fleets in the years that it has."""
    values = {each: each.catch.table.over(ages, years) for each in parts}
    covered = np.zeros(len(years), bool)
    if whole:
        covered |= np.isfinite(values[whole]).any(axis=0)
        fleets = [each for each in parts if each is not whole and not each.is_discards]
        apart = np.sum([values[each] for each in fleets], axis=0)
        if np.nansum(apart * (values[whole] >= 0)) > 1.1 * np.nansum(values[whole] * (apart >= 0)):
            draft.warn(
                f"{whole.catch.source} is taken as the catch of all fleets, but "
                f"{_names(each.catch for each in fleets)} is more."
            )
    is_joined = not whole and follow_on([each.catch.table for each in parts])
    shares = {}
    for each in parts:
        table, source = each.catch.table, each.catch.source
        due = covered if each is whole else ~covered | each.is_discards
        if is_joined:  # A year that none of them has stays unknown.
            due = ~np.isin(
                years, [y for o in parts if o is not each for y in o.catch.table.columns]
            )
        if not due.any():
            continue
        if lacking := [y for y, d in zip(years, due, strict=True) if d and y not in table.columns]:
            draft.warn(f"{source} has no rows for {spans(lacking)}, so the catch is unknown there.")
        if others := [age for age in ages if age not in table.rows]:
            say = draft.warn if others[-1] == ages[-1] else draft.assume
            say(f"{source} has no age {spans(others)}, and is taken to catch none there.")
        shares[each] = np.where(np.isin(ages, table.rows)[:, None] & due, values[each], 0.0)
    return shares


def _add_weights(total: Table, shares: dict[CatchPart, Array], draft: StockDraft) -> None:
    if not (weighed := {each: each.weights for each in shares if each.weights}):
        return
    if lacking := [each.catch for each in shares if each not in weighed]:
        draft.warn(f"There are no weights for {_names(lacking)}, so those of the rest are used.")
    first, origin = next(iter(weighed.values())), _names(weighed.values())
    if all(each.source == first.source for each in weighed.values()):
        draft.add("weights", first.table, origin, first.title)
        return
    values = np.array([each.table.over(total.rows, total.columns) for each in weighed.values()])
    # Where nothing was caught, the fleets count equally, and the discards do not count.
    evenly = np.array([float(not each.is_discards) for each in weighed])[:, None, None]
    fish = np.array([shares[each] for each in weighed])
    mean = weighted_mean(np.where(values > 0, values, np.nan), fish, evenly)
    mean = np.where((values == 0).any(axis=0) & np.isnan(mean), 0.0, mean)
    draft.add("weights", Table(total.rows, total.columns, mean), origin, first.title)
    pairs = ", ".join(f"{own.source} by {each.catch.source}" for each, own in weighed.items())
    draft.assume(f"The weights are a mean, weighting {pairs}.")


def _keep(part: CatchPart, total: Table, draft: StockDraft) -> None:
    """Keep one fleet's tables, over the total's ages. It catches none at an age that it lacks."""
    table, name = part.catch.table, draft.new_gear(part.fleet)
    values = table.over(total.rows, total.columns)
    absent = ~np.isin(total.rows, table.rows)[:, None] & np.isfinite(values).any(axis=0)
    own = replace(total, values=np.where(absent, 0.0, values))
    draft.add(f"catch-{name}", own, part.catch.source)
    if part.weights and "weights" in draft.tables:
        draft.add(f"weights-{name}", part.weights.table, part.weights.source)
