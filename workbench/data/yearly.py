"""Tables to which each year adds, whether their years run across or down."""

import numpy as np

from yearclass.workbench.core.layouts import ByColumn, Input
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.inputs import START_NUMBERS


def is_yearly(declared: Input, table: Table) -> bool:
    """Return whether the table holds data that gain a new year at each update."""
    if isinstance(declared, ByColumn):
        return declared.measured and declared.row_name == "year"
    by_year = getattr(declared, "across", "year") == "year" and not table.same_every_year
    return by_year and declared is not START_NUMBERS


def years_of(table: Table) -> list[int]:
    return list(map(int, table.rows if table.row_name == "year" else table.columns))


def years_with_values(table: Table) -> list[int]:
    known = np.isfinite(table.values).any(axis=1 if table.row_name == "year" else 0)
    return [year for year, has in zip(years_of(table), np.ravel(known), strict=True) if has]


def over_years(table: Table, years: range | list[int]) -> Table:
    if table.row_name == "year":
        return table.laid_out(years, table.columns)
    return table.laid_out(table.rows, years)
