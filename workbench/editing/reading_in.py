"""Reads new files into an open stock, and reports which values are added, revised and kept."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from yearclass.workbench.catalogue import find_input, find_setting
from yearclass.workbench.compare.scenarios import FORECAST_TABLES
from yearclass.workbench.core.layouts import ByAge, ByColumn, joined
from yearclass.workbench.core.problems import Cell, Label, Note, StockError
from yearclass.workbench.core.stock import Stock, with_tables
from yearclass.workbench.core.table import Table, whole_range
from yearclass.workbench.core.wording import counted, name_cells, spans
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.gear_notes import side_effects
from yearclass.workbench.data.gear_totals import balanced
from yearclass.workbench.data.gears import is_gear_catch
from yearclass.workbench.data.inputs import follows_stock
from yearclass.workbench.data.settings import OLDEST
from yearclass.workbench.data.units import ROUNDING
from yearclass.workbench.data.yearly import is_yearly, over_years, years_of, years_with_values
from yearclass.workbench.editing.matching import (
    in_stock_units,
    with_stock_plus_group,
    with_stock_survey_names,
)
from yearclass.workbench.editing.new_year import extended
from yearclass.workbench.editing.reshape import check_extent
from yearclass.workbench.editing.scales import check_scale
from yearclass.workbench.files.new_files import NewFiles


class Revision(NamedTuple):
    cell: Cell
    old: float
    new: float


@dataclass(frozen=True)
class Change:
    table: str
    added: Table
    """The added values, with NaN in every other cell."""
    revised: list[Revision]
    """The revised values, with the largest relative change first."""
    is_new: bool


@dataclass(frozen=True)
class StockUpdate:
    stock: Stock
    changes: list[Change]
    same: list[str]
    kept: list[str]
    """The stock's tables that the files lack."""
    notes: list[Note]


def read_in(stock: Stock, new: NewFiles, same_as: Mapping[str, str] | None = None) -> StockUpdate:
    """Return the stock updated with the files' values. An empty cell erases nothing."""
    if not stock.years:
        raise StockError("This stock has no years to add to. Open the files with Ctrl+O.")
    new = replace(new, tables=_data_of(new.tables))
    new = with_stock_survey_names(stock, new, same_as or {})
    tables, converted = in_stock_units(stock, new)
    marked = "catch" in tables and tables["catch"].plus
    plus = new.settings.get(OLDEST.key, "plus" if marked else "") == "plus"
    tables, pooled = with_stock_plus_group(stock, tables, plus=plus)
    notes = [Note("assumption", text) for text in (*converted, *pooled)]
    after = grown = _extended_to_fit(stock, tables)
    changes, same = [], []
    for name, table in tables.items():
        old = after.tables.get(name)
        merged, change, table_notes = _overlaid(name, old, table, after.years)
        declared = find_input(name)
        notes += table_notes
        if not change.revised and np.isnan(change.added.values).all():
            same.append(name)
            continue
        changes.append(change)
        after = _with_assumption(with_tables(after, {name: merged}), name, table, new.assumed)
        if isinstance(declared, ByAge) and declared.setting and declared.setting.is_set(stock):
            text = (
                f"The {declared.title} setting overrides this table. "
                "To use the table, press Delete on the setting."
            )
            notes.append(Note("warning", text))
    after = balanced(grown, after, "total" if "catch" in tables else "edited")
    notes += [replace(note, level="assumption") for note in side_effects(grown, after, tables)]
    for name in ("catch", "weights"):
        old, total = grown.tables.get(name), after.tables.get(name)
        if name not in tables and total and total != old:
            changes.append(_overlaid(name, old, total, after.years)[1])
    after, timings = _with_fleet_settings(stock, after, new)
    others = (name for name in stock.tables if name not in (*tables, *FORECAST_TABLES))
    kept = [name for name in others if after.tables.get(name) == grown.tables.get(name)]
    return StockUpdate(after, changes, same, kept, notes + timings)


def _data_of(tables: Mapping[str, Table]) -> dict[str, Table]:
    """Return the data tables without empty years at either end, which must not extend the stock."""
    data = {}
    for name, table in tables.items():
        if name in FORECAST_TABLES or np.isnan(table.values).all():
            continue
        if is_yearly(find_input(name), table):
            known = years_with_values(table)
            table = over_years(table, [y for y in years_of(table) if known[0] <= y <= known[-1]])
        data[name] = table
    return data


def _extended_to_fit(stock: Stock, tables: Mapping[str, Table]) -> Stock:
    """Extend the stock to the ages and years of the new catch. Other tables do not extend it."""
    ages, years = stock.ages, stock.years
    if main := tables.get(stock.main_table):
        ages = whole_range(joined(main.rows, ages))
    for name, dated in tables.items():
        if (name == stock.years_table or is_gear_catch(name)) and not dated.same_every_year:
            years = whole_range(joined(years_of(dated), years))
    if (ages, years) == (stock.ages, stock.years):
        return stock
    return extended(stock, ages=ages, years=years)


def _labels(old: tuple[Label, ...], new: tuple[Label, ...], noun: str) -> tuple[Label, ...]:
    if isinstance(new[0], str):
        return tuple(dict.fromkeys((*old, *new)))
    return tuple(sorted({*old, *new})) if noun == "length" else joined(old, whole_range(new))


def _overlaid(
    name: str, old: Table | None, new: Table, years: range
) -> tuple[Table, Change, list[Note]]:
    """Return the merged table, what changed, and notes on the old values that are kept."""
    if old is None:
        return new, Change(name, new, [], True), []
    if new.same_every_year and not old.same_every_year:
        new = new.laid_out(new.rows, old.columns)
    elif old.same_every_year and not new.same_every_year:
        old = old.laid_out(old.rows, years)
    rows = _labels(old.rows, new.rows, old.row_name)
    columns = _labels(old.columns, new.columns, "year")
    if isinstance(declared := find_input(name), ByColumn):
        columns = tuple(declared.in_order(columns))
    elif not old.same_every_year:
        check_extent(range(2), range(len(columns)))
    old, new = old.laid_out(rows, columns), new.laid_out(rows, columns)
    before, given = old.values, new.values
    notes = [*check_scale(name, old, new), *_notes_on_kept_values(name, old, new)]
    added = np.isnan(before) & ~np.isnan(given)
    revised = abs(given - before) > ROUNDING * abs(before)
    merged = replace(old, values=np.where(added | revised, given, before))
    pairs = zip(
        merged.cells_where(revised), before[revised].tolist(), given[revised].tolist(), strict=True
    )
    revisions = sorted(
        map(Revision._make, pairs), key=lambda r: -abs(r.new - r.old) / (abs(r.new) + abs(r.old))
    )
    additions = replace(merged, values=np.where(added, given, np.nan))
    return merged, Change(name, additions, revisions, False), notes


def _notes_on_kept_values(name: str, old: Table, new: Table) -> list[Note]:
    """Return notes on the values that the files lack. A gap within their years gets a warning."""
    declared, notes = find_input(name), []
    kept, given = np.isnan(new.values) & np.isfinite(old.values), np.isfinite(new.values)
    if isinstance(declared, ByColumn):
        labels, kept, given = old.rows, kept.T, given.T
    else:
        labels = old.columns
    first, last = np.flatnonzero(given.any(axis=0))[[0, -1]]
    gaps = np.zeros_like(kept)
    gaps[:, first : last + 1] = kept[:, first : last + 1]
    if count := int(gaps.sum()):
        if isinstance(declared, ByColumn):
            where = "; ".join(
                f"{column} in {spans(np.array(labels)[row].tolist())}"
                for column, row in zip(old.columns, gaps, strict=True)
                if row.any()
            )
        elif old.row_name == "age":
            where = name_cells(old.cells_where(gaps))
        else:
            where = f"in {spans(np.array(labels)[gaps.any(axis=0)].tolist())}"
        verb = "is kept" if count == 1 else "are kept"
        text = f"{counted(count, 'value')} that the files leave empty {verb} ({where})."
        notes.append(Note("warning", f"{declared.title}: {text}"))
    if others := np.array(labels)[(kept & ~gaps).any(axis=0)].tolist():
        text = f"{declared.title}: the files lack {spans(others)}, so the stock's values are kept."
        notes.append(Note("assumption", text))
    return notes


def _with_assumption(stock: Stock, name: str, new: Table, theirs: Mapping[str, str]) -> Stock:
    """Update whether a table is assumed. One that is wholly replaced takes the files' status."""
    table, assumed = stock.tables[name], dict(stock.assumed)
    if name in theirs:
        assumed[name] = theirs[name]
    elif follows_stock(name) and not np.any(
        np.isnan(new.over(table.rows, table.columns)) & ~np.isnan(table.values)
    ):
        assumed.pop(name, None)
    return replace(stock, assumed=assumed)


def _with_fleet_settings(before: Stock, after: Stock, new: NewFiles) -> tuple[Stock, list[Note]]:
    """Take a new survey's settings from the files. An existing survey keeps its own."""
    brought, notes = {}, []
    for key, value in new.settings.items():
        fleet, _, field = key.rpartition(".")
        if fleet not in map(fleet_of, new.tables) or fleet not in after.fleets:
            continue
        setting = find_setting(key)
        if fleet not in before.fleets:
            brought[key] = value
        elif field in ("start", "end", "unit") and setting.read(value) != setting.of(before):
            theirs, ours = map(setting.kind.write, (setting.read(value), setting.of(before)))
            text = f"The setting {key} is {theirs} in the files. The stock keeps {ours}."
            notes.append(Note("warning", text))
    return after.with_settings(**brought), notes
