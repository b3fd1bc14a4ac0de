"""Brings gears and totals that were read together into agreement. The total rules."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table, empty_table, whole_range
from yearclass.workbench.core.wording import name_cells, spans
from yearclass.workbench.data.gear_notes import changed_cells
from yearclass.workbench.data.gear_totals import balanced_tables
from yearclass.workbench.data.gears import OTHER, gear_of, gears_in, total_of

_NEARLY_ALL = 0.99


def share_of_total(tables: Mapping[str, Table]) -> float:
    """Return the median ratio of the gears' sum to the total catch, or 1 if none can be had."""
    total = tables["catch"]
    parts = [tables[f"catch-{gear}"].over(total.rows, total.columns) for gear in gears_in(tables)]
    both = (total.values > 0) & np.isfinite(parts).any(axis=0)
    return (
        float(np.median(np.nansum(parts, axis=0)[both] / total.values[both])) if both.any() else 1
    )


def over_ages(name: str, catch: Table, total: Table) -> Table:
    """Return a gear's catch over the total's ages. It catches none at an age that it lacks."""
    if catch.same_every_year:
        raise StockError(f"{name} needs a column for each year.")
    if not {*catch.rows} <= {*total.rows} or (catch.plus and catch.rows[-1] != total.rows[-1]):
        raise StockError(
            f"{name} has the ages {spans(catch.rows)}{'+' if catch.plus else ''}, but the catch "
            f"has {spans(total.rows)}. Give them the same ages."
        )
    whole = catch.laid_out(total.rows, catch.columns)
    absent = ~np.isin(total.rows, catch.rows)[:, None] & np.isfinite(catch.values).any(axis=0)
    return replace(whole, values=np.where(absent, 0.0, whole.values))


def with_totals(tables: Mapping[str, Table]) -> tuple[dict[str, Table], list[Note]]:
    """Return a new stock's tables, with any total that they lack and the gear for what is left."""
    tables, notes = dict(tables), []
    if not any(map(gear_of, tables)):
        return tables, []
    catches = {name: tables[name] for name in (f"catch-{gear}" for gear in gears_in(tables))}
    dated = [each for each in catches.values() if not each.same_every_year]
    if dated and "catch" not in tables:
        ages = whole_range(sorted(age for each in dated for age in each.rows))
        years = whole_range(sorted(year for each in dated for year in each.columns))
        tables["catch"] = replace(empty_table(ages, years), plus=any(each.plus for each in dated))
        notes.append(Note("assumption", f"The catch is the sum of {', '.join(catches)}."))
    given, rest = dict[str, Table](), f"catch-{OTHER}"
    if total := tables.get("catch"):
        tables |= {name: over_ages(name, each, total) for name, each in catches.items()}
        is_lone = len(catches) == 1
        if catches and rest not in tables and (is_lone or share_of_total(tables) < _NEARLY_ALL):
            if np.isnan(total.values).all():
                tables["catch"] = replace(total, values=tables[next(iter(catches))].values)
            given[rest] = tables[rest] = empty_table(total.rows, total.columns)
            text = f'The rest of the total catch is kept as the gear "{OTHER}".'
            notes.append(Note("assumption", text))
    agreed = balanced_tables(given, tables, "total")
    if "weights" in agreed and "weights" not in tables:
        notes.append(Note("assumption", "The weights are the gears' catch-weighted mean."))
    if rest in catches and rest not in agreed:
        notes.append(Note("left out", f"{rest}: it is the only gear, so it is the total."))
    return agreed, notes + _at_odds({k: t for k, t in tables.items() if k not in given}, agreed)


def under_totals(tables: Mapping[str, Table]) -> tuple[dict[str, Table], list[Note]]:
    """Return a stored stock's tables, with the gears made to fit. No total is changed."""
    if not gears_in(tables):
        return dict(tables), []
    totals = {name: table for name, table in tables.items() if not gear_of(name)}
    if "weights" not in tables:
        tables = {name: table for name, table in tables.items() if total_of(name) != "weights"}
    summed = balanced_tables({}, tables, "total")
    agreed = balanced_tables(summed, summed | totals, "edited")
    agreed = {name: totals.get(name) or agreed[name] for name in tables if name in agreed}
    return agreed, _at_odds(tables, agreed)


def _at_odds(given: Mapping[str, Table], agreed: Mapping[str, Table]) -> list[Note]:
    notes = []
    for total, fault in (
        ("catch", "The gears' catches do not add up to the total"),
        ("weights", "The gears' catch-weighted mean weight is not that of the total"),
    ):
        names = [name for name in given if gear_of(name) and total_of(name) == total]
        if cells := changed_cells(given, agreed, names):
            text = f"{fault} at {name_cells(cells)}. The total is used, and the gears are scaled."
            notes.append(Note("warning", text, cells=cells))
    return notes
