"""Tables that are partly one stock's and partly another's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.problems import Cell, Label
from yearclass.workbench.core.table import Table, cells_where, differing, empty_table, whole_range
from yearclass.workbench.data.units import ROUNDING


def _years_in_columns(table: Table) -> Table:
    """Transpose a table that has years in its rows. A second call restores it."""
    if table.row_name != "year":
        return table
    return replace(table, rows=table.columns, columns=table.rows, values=table.values.T)


def spliced(early: Table, late: Table, year: int) -> Table:
    """Return `early` up to and including this year, and then `late`, up to the end of `late`."""
    before, after = _years_in_columns(early), _years_in_columns(late)
    rows = _union(before.rows, after.rows) if early.row_name != "age" else before.rows
    years = range(int(before.columns[0]), max(int(after.columns[-1]), int(before.columns[0])) + 1)
    values = np.where(np.array(years) > year, after.over(rows, years), before.over(rows, years))
    return _years_in_columns(replace(before, rows=rows, columns=tuple(years), values=values))


def with_shared_cells(old: Table, new: Table, year: int) -> Table:
    """Return the old table, with the new values wherever both have the same age and year."""
    ages = shared_ages(old, new)
    shared = np.outer(
        [age in ages for age in old.rows],
        [each in new.columns and (isinstance(each, str) or each <= year) for each in old.columns],
    )
    return replace(old, values=np.where(shared, new.over(old.rows, old.columns), old.values))


def shared_ages(old: Table, new: Table) -> range:
    """Return the ages in both. The lower of two last ages may be a plus group, so is left out."""
    one, other = whole_range(old.rows), whole_range(new.rows)
    return range(max(one.start, other.start), min(one.stop, other.stop) - (one.stop != other.stop))


def _union(one: Sequence[Label], other: Sequence[Label]) -> tuple[Label, ...]:
    labels = dict.fromkeys((*one, *other))
    return tuple(labels if any(isinstance(each, str) for each in labels) else sorted(labels))


def changed_cells(old: Table | None, new: Table | None) -> tuple[tuple[Cell, ...], Array, Array]:
    """Return the cells that differ, and their old and new values. An absent cell is missing."""
    known = [table for table in (old, new) if table] or [empty_table((), ())]
    rows = _union(known[0].rows, known[-1].rows)
    by_year = [table for table in known if not table.same_every_year] or known
    columns = _union(by_year[0].columns, by_year[-1].columns)
    before, after = (
        table.over(rows, columns) if table else np.full((len(rows), len(columns)), np.nan)
        for table in (old, new)
    )
    changed = differing(before, after) & ~np.isclose(before, after, rtol=ROUNDING, atol=0)
    return cells_where(changed, rows, columns), before[changed], after[changed]
