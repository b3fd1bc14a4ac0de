"""The checklist of tables that still lack their new year, found from the tables alone.

An empty last column is one that waits for values. A table of biology that ends before the stock
does is not waiting: its last year is carried forward, and marked as assumed.
"""

from dataclasses import dataclass

import numpy as np

from yearclass.workbench.core.layouts import ByAge, Input
from yearclass.workbench.core.problems import Cell, Note
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.fleets import switched_off
from yearclass.workbench.data.gears import gear_of, is_gear_catch
from yearclass.workbench.data.inputs import CATCH
from yearclass.workbench.data.settings import ages_used, has_history
from yearclass.workbench.data.yearly import is_yearly, over_years, years_of, years_with_values

_RECENT_SURVEYS = 4


@dataclass(frozen=True)
class MissingYear:
    table: str
    year: int
    cells: tuple[Cell, ...]
    """The empty cells that had a value in the last year with data."""
    can_carry_forward: bool


def gaps_in(table: Table, year: int) -> tuple[Cell, ...]:
    """Return the year's empty cells that had a value in the last earlier year with data."""
    if table.same_every_year:
        return ()
    earlier = [each for each in years_with_values(table) if each < year]
    if not earlier:
        return ()
    then, now = over_years(table, earlier[-1:]), over_years(table, [year])
    return now.cells_where(np.isnan(now.values) & ~np.isnan(then.values))


def checklist(stock: Stock) -> dict[str, MissingYear]:
    """Return the year that each table still lacks, by the table's name."""
    if not has_history(stock) or not (caught := years_with_values(stock.tables[stock.years_table])):
        return {}
    # With several years added at once, a survey that kept up with the catch lacks them all.
    new = range(min(caught[-1] + 1, stock.years[-1]), stock.years.stop)
    found = {}
    for name, table in stock.tables.items():
        declared = stock.declared.input(name)
        year = _missing_year(stock, declared, table, new) if is_yearly(declared, table) else None
        if year is None or not (cells := gaps_in(table, year)):
            continue
        if fleet_of(name) and switched_off(stock, name, over_years(table, [year])).all():
            continue
        found[name] = MissingYear(
            name, year, cells, isinstance(declared, ByAge) and declared.fills_gaps
        )
    return {name: lack for name, lack in found.items() if _is_due(stock, lack, found)}


def _is_due(stock: Stock, lack: MissingYear, lacking: dict[str, MissingYear]) -> bool:
    """A gear's catch is not needed once there is a total, nor its weights without its catch."""
    if is_gear_catch(lack.table):
        return CATCH.name in lacking
    catch = stock.tables.get(f"catch-{gear_of(lack.table)}")
    return catch is None or bool(np.any(over_years(catch, [lack.year]).values > 0))


def _missing_year(stock: Stock, declared: Input, table: Table, new: range) -> int | None:
    if not (known := years_with_values(table)):
        return None
    following, end = known[-1] + 1, years_of(table)[-1]
    if declared is CATCH:
        if following <= end:
            return following
        return end if _is_half_typed(table, end, ages_used(stock)) else None
    if isinstance(declared, ByAge) and declared.fills_gaps:
        overridden = declared.setting and declared.setting.is_set(stock)
        if overridden or following > end or end < new.start:
            return None
        return max(following, new.start) if following <= new.stop else None
    ahead = following == new.stop <= end
    annual = len(known) == 1 or 1 in np.diff(known[-_RECENT_SURVEYS:])
    return following if ahead or (following in new and annual) else None


def _is_half_typed(catch: Table, year: int, ages: range) -> bool:
    """Return whether the values end at a younger analysed age than in the year before."""
    gaps = [cell for cell in gaps_in(catch, year) if cell[0] in ages]
    return bool(gaps) and bool(np.isnan(catch.column(year)[catch.rows.index(gaps[0][0]) :]).all())


def is_expected(note: Note, lacking: dict[str, MissingYear]) -> bool:
    """Return whether a note only says that the catch's new year is still empty."""
    lack = lacking.get(note.table)
    if not lack or note.table != CATCH.name or not note.cells or note.level == "assumption":
        return False
    return lack.cells[0] in note.cells and all(int(year) >= lack.year for _, year in note.cells)
