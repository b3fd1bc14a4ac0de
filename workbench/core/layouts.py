"""The shapes that an input table can have."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.kinds import Number, Numbers
from yearclass.workbench.core.problems import Cell, Label, StockError, unknown
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import MOST_YEARS, Table, empty_table
from yearclass.workbench.core.wording import EVERY_YEAR


@dataclass(frozen=True)
class ByAge:
    """Ages in rows and years in columns. Its file in a stock folder is its name plus ".csv"."""

    name: str
    title: str
    help: str
    cell: Number
    unit: Setting[str] | str = ""
    setting: Setting[Numbers] | None = None
    """The setting that overrides the table, and that is used when there is no table."""
    fills_gaps: bool = True
    """Whether a missing value is taken from the nearest year that has one."""
    starts_by_year: bool = True
    """Whether a new table has a column for each year, and not one for all."""
    own_extent: bool = False
    """Whether it has ages and years of its own, as a survey does."""
    kept_empty: bool = False
    """Whether the table stays when all its cells are cleared."""

    def kind(self, column: Label) -> Number:
        return self.cell

    def whole(self, stock: Stock) -> Table:
        """Return the stored table, extended to the stock's ages and years."""
        table = stock.tables.get(self.name)
        if table is None:
            by_year = self.starts_by_year and ("catch" in stock.tables or not self.fills_gaps)
            return empty_table(stock.ages, stock.years if by_year else (EVERY_YEAR,))
        if self.own_extent and not table.same_every_year:
            return table.laid_out(table.rows, joined(table.columns, stock.years[-1:]))
        columns = table.columns if table.same_every_year else joined(table.columns, stock.years)
        return table.laid_out(joined(table.rows, stock.ages), columns)

    def written(self, stock: Stock, cells: Mapping[Cell, float]) -> Table | None:
        """Return the table with these cells changed, or None if it is then empty and optional."""
        table = self.whole(stock)
        if self.own_extent:
            table = _grown_to_hold(table, cells)
        table = table.with_cells(cells)
        needed = self.kept_empty or stock.main_table == self.name
        return table if needed or np.isfinite(table.values).any() else None


@dataclass(frozen=True)
class ByLength(ByAge):
    """Lengths in rows, at any spacing, and years or ages in columns."""

    fills_gaps: bool = False
    own_extent: bool = True
    across: Literal["year", "age"] = "year"

    def whole(self, stock: Stock) -> Table:
        columns = stock.years if self.across == "year" else stock.ages
        return stock.tables.get(self.name) or empty_table(range(10, 101, 5), columns, "length")

    def written(self, stock: Stock, cells: Mapping[Cell, float]) -> Table | None:
        table = _grown_to_hold(self.whole(stock), cells)
        rows = sorted({*table.rows, *(row for row, _ in cells)})
        table = table.laid_out(rows, table.columns).with_cells(cells)
        return table if np.isfinite(table.values).any() else None


class Column(NamedTuple):
    kind: Number
    heading: Heading


@dataclass(frozen=True)
class ByColumn:
    """Ages or years in rows, and a named column for each quantity."""

    name: str
    title: str
    help: str
    row_name: str
    rows: Callable[[Stock], range]
    columns: Mapping[str, Column]
    stand_in: str = ""
    """The name of the result table that shows the value used for an empty cell."""
    measured: bool = False
    """Whether it holds observations, in which -1 is the usual code for a missing value."""
    sparse: bool = False
    """Whether an empty cell is normal, and not a missing value."""
    skips_rows: bool = False
    """Whether a file may leave years or ages out."""
    offered_years: Callable[[Stock], range] | None = None
    """If given, a quantity can also have a column for one year, such as maturity_2025. The grid
    offers such columns for these years."""

    def split(self, column: Label) -> tuple[str, int | None]:
        """Return a column's quantity, and its year if it is for one year."""
        found = re.fullmatch(r"(.+)_(0|[1-9][0-9]{0,4})", str(column))
        return (found[1], int(found[2])) if found and self.offered_years else (str(column), None)

    def column(self, column: Label) -> Column:
        name, year = self.split(column)
        if name not in self.columns:
            raise unknown(f"{self.name} column", str(column), self.columns)
        kind, heading = self.columns[name]
        if year is not None:
            heading = replace(
                heading, words=f"{heading.words} {year}", help=f"{heading.help}, in {year} only"
            )
        return Column(kind, heading)

    def kind(self, column: Label) -> Number:
        return self.column(column).kind

    def columns_of(self, years: Iterable[int]) -> list[str]:
        """Return the names of the columns for these years alone, if the table can have any."""
        names = self.columns if self.offered_years else ()
        return [of_year(name, year) for year in years for name in names]

    def in_order(self, columns: Iterable[Label]) -> list[str]:
        """Return those of these columns that the table can have, in its own order."""
        wanted = set(columns)
        years = sorted({year for _, year in map(self.split, wanted) if year is not None})
        return [name for name in (*self.columns, *self.columns_of(years)) if name in wanted]

    def widened(self, table: Table, columns: Iterable[Label]) -> Table:
        return table.laid_out(table.rows, self.in_order([*table.columns, *columns]))

    def whole(self, stock: Stock) -> Table:
        table = stock.tables.get(self.name)
        if table is None:
            return empty_table(self.rows(stock), tuple(self.columns), self.row_name)
        columns = self.in_order([*self.columns, *table.columns])
        return table.laid_out(joined(table.rows, self.rows(stock)), columns)

    def written(self, stock: Stock, cells: Mapping[Cell, float]) -> Table | None:
        table = self.widened(self.whole(stock), (column for _, column in cells))
        table = (_grown_to_hold(table, cells) if self.measured else table).with_cells(cells)
        trimmed = self.trimmed(table)
        if stock.years_table != self.name:
            return trimmed
        return table.laid_out(table.rows, (trimmed or table).columns)

    def trimmed(self, table: Table) -> Table | None:
        """Return the table without empty columns or empty rows at its ends, or None if all are."""
        known = np.isfinite(table.values)
        rows = np.flatnonzero(known.any(axis=1))
        used = {table.columns[index] for index in np.flatnonzero(known.any(axis=0))}
        columns = self.in_order(used)
        return table.laid_out(table.rows[rows[0] : rows[-1] + 1], columns) if used else None


Input = ByAge | ByColumn


def of_year(column: str, year: int) -> str:
    return f"{column}_{year}"


def joined(labels: Sequence[Label], wanted: range) -> tuple[Label, ...]:
    """Return the consecutive ages or years that cover both `labels` and `wanted`."""
    ends = [int(labels[0]), int(labels[-1]), *wanted[:1], *wanted[-1:]]
    return tuple(range(min(ends), max(ends) + 1))


def _grown_to_hold(table: Table, cells: Mapping[Cell, float]) -> Table:
    def grown(labels: tuple[Label, ...], wanted: list[Label]) -> tuple[Label, ...]:
        whole = [label for label in wanted if isinstance(label, int)]
        if not whole or not isinstance(labels[0], int):
            return labels
        if max(*whole, int(labels[-1])) - min(*whole, labels[0]) >= MOST_YEARS:
            raise StockError(f"A table can span at most {MOST_YEARS:,} years.")
        return joined(labels, range(min(whole), max(whole) + 1))

    rows = table.rows if table.row_name == "length" else grown(table.rows, [r for r, _ in cells])
    return table.laid_out(rows, grown(table.columns, [column for _, column in cells]))
