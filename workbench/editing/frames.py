"""Builds a stock from pandas frames, or replaces one of its tables with a frame."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from yearclass.workbench.catalogue import find_input
from yearclass.workbench.core.layouts import ByAge, ByColumn, joined
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.stock import Stock, with_table
from yearclass.workbench.core.table import Table, whole_range
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.gear_notes import side_effects
from yearclass.workbench.data.gear_sets import over_ages, with_totals
from yearclass.workbench.data.gears import gear_of, is_gear_catch
from yearclass.workbench.data.inputs import main_table_of, years_table_of
from yearclass.workbench.data.settings import OLDEST
from yearclass.workbench.editable import editable
from yearclass.workbench.editing.gears import without_gear
from yearclass.workbench.editing.new_year import extended
from yearclass.workbench.editing.reshape import with_extent
from yearclass.workbench.files.folder import check_tables
from yearclass.workbench.files.formats.tables.pandas_frames import read_frame
from yearclass.workbench.files.resolve.draft import gaps_in
from yearclass.workbench.files.text.options import PLUS_GROUP


def _read(name: str, frame: object) -> tuple[Table, list[Note]]:
    table, notes = read_frame(frame, find_input(str(name)))
    if table.row_name == "age" and getattr(frame, "attrs", {}).get(PLUS_GROUP) == table.rows[-1]:
        table = replace(table, plus=True)
    return table, notes


def _trimmed(name: str, table: Table, others: Mapping[str, Table]) -> Table | None:
    """Return the table without any empty named columns, or None if it has no values."""
    if not isinstance(declared := find_input(name), ByColumn):
        return table if np.isfinite(table.values).any() else None
    trimmed = declared.trimmed(table)
    if trimmed and years_table_of({*others, name}) == name:
        return table.laid_out(table.rows, trimmed.columns)
    return trimmed


def _check(tables: Mapping[str, Table], where: str) -> None:
    if not main_table_of(tables):
        raise StockError(f"{where} needs values in catch, fishery and weights, or start-numbers.")
    check_tables(tables, where)


def from_frames(name: str, frames: Mapping[str, object]) -> tuple[Stock, list[Note]]:
    if not isinstance(name, str) or not isinstance(frames, Mapping):
        raise StockError('Give a name and then the frames by table: "Cod", {"catch": frame}.')
    read = {table: _read(table, frame) for table, frame in frames.items()}
    filled = {each: table for each, (table, _) in read.items() if np.isfinite(table.values).any()}
    tables = {
        each: kept for each, table in filled.items() if (kept := _trimmed(each, table, filled))
    }
    notes = [note for _, table_notes in read.values() for note in table_notes]
    if empty := [each for each in read if each not in tables]:
        notes.append(Note("left out", f"{', '.join(empty)}: no values."))
    for gear in map(gear_of, filter(is_gear_catch, empty)):
        tables.pop(f"weights-{gear}", None)
    tables, of_gears = with_totals(tables)
    _check(tables, "A stock")
    stock = Stock(name=name, tables=tables)
    return stock, notes + of_gears + gaps_in(stock)


def _with_gear_frame(stock: Stock, name: str, frame: object) -> tuple[Stock, list[Note]]:
    """A gear's catch may add years to the stock. A gear that is removed stays in the total."""
    table, notes = (None, []) if frame is None else _read(name, frame)
    if table and np.isnan(table.values).all() and table != stock.tables.get(name):
        table = None
    if is_gear_catch(name) and table is None:
        changed, said = without_gear(stock, gear_of(name), in_total=True)
        return changed, [*notes, Note("warning", said)]
    if table and is_gear_catch(name) and "catch" in stock.tables:
        table = over_ages(name, table, stock.tables["catch"])
        years = whole_range(joined(table.trimmed().columns, stock.years))
        if years != stock.years:
            stock = extended(stock, years=years)
            notes.append(Note("assumption", f"The stock now has the years {spans(years)}."))
    changed = with_table(stock, name, table)
    assumed = {each: reason for each, reason in stock.assumed.items() if each != name}
    return replace(changed, assumed=assumed), notes + side_effects(stock, changed, [name])


def with_frame(stock: Stock, name: str, frame: object) -> tuple[Stock, list[Note]]:
    """Return the stock with one table replaced, and notes on what was assumed.

    The last age remains a plus group if it is the same age. Other tables do not change, except
    that gears and their totals follow each other.
    """
    if gear_of(str(name)):
        return _with_gear_frame(stock, name, frame)
    table, notes = _read(name, frame)
    old, declared = editable(stock, name, spare_columns=False).stored(), find_input(name)
    if old.plus and old.rows[-1] == table.rows[-1]:
        table = replace(table, plus=True)
    if table == old:
        return stock, notes
    changed = with_table(stock, name, kept := _trimmed(name, table, stock.tables))
    _check(changed.tables, "A stock")
    if kept is None and name in stock.tables:
        notes.append(Note("warning", f"The frame has no values, so the table {name} is removed."))
    notes += side_effects(stock, changed, [name])
    settings = dict(stock.settings)
    if (changed.ages, changed.years) != (stock.ages, stock.years):
        # Lists by age or by year are counted from the first, so they must move with it.
        settings = dict(with_extent(stock, ages=changed.ages, years=changed.years).settings)
        if not OLDEST.is_set(stock):
            settings.pop(OLDEST.key, None)
        if moved := [key for key, value in stock.settings.items() if settings.get(key) != value]:
            text = f"{', '.join(moved)}: changed to follow the new ages and years."
            notes.append(Note("assumption", text))
    if kept and isinstance(declared, ByAge) and declared.setting:
        settings.pop(declared.setting.key, None)  # It would override the table.
    if stock.ends_in_plus and not changed.ends_in_plus and not OLDEST.is_set(stock):
        last = changed.ages[-1]
        text = f'The last age is no longer a plus group. If it is one, label it "{last}+".'
        notes.append(Note("warning", text))
    assumed = {each: reason for each, reason in stock.assumed.items() if each != name}
    changed = replace(changed, settings=settings, assumed=assumed)
    return changed, notes + [note for note in gaps_in(changed) if note.table == name]
