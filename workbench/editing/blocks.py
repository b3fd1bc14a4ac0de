"""Spreadsheet operations on a block of cells: type, scale, nudge, fill, and copy."""

import math
from dataclasses import dataclass

from yearclass.workbench.catalogue import input_named
from yearclass.workbench.core.layouts import ByColumn
from yearclass.workbench.core.numerals import is_missing
from yearclass.workbench.core.problems import Cell, StockError
from yearclass.workbench.core.stock import Stock, with_table
from yearclass.workbench.core.table import Table, whole_range
from yearclass.workbench.core.wording import counted, exact
from yearclass.workbench.data.gears import total_of
from yearclass.workbench.data.inputs import OVERRIDDEN_TABLE
from yearclass.workbench.editable import Editable, editable
from yearclass.workbench.editing.arithmetic import (
    evaluate_formula,
    factor_of,
    is_scaling,
    multiplied,
)
from yearclass.workbench.editing.new_year import extended
from yearclass.workbench.editing.percentages import check_cells
from yearclass.workbench.editing.reshape import varied_by_year


@dataclass(frozen=True)
class Block:
    """A rectangle of cells, by position."""

    rows: range
    columns: range

    @classmethod
    def whole(cls, table: Table) -> "Block":
        return cls(range(len(table.rows)), range(len(table.columns)))

    def __len__(self) -> int:
        return len(self.rows) * len(self.columns)

    def values(self, table: Table) -> dict[Cell, float]:
        return {
            (table.rows[i], table.columns[j]): float(table.values[i, j])
            for i in self.rows
            for j in self.columns
        }


def typed_into(target: Editable, shown: Table, block: Block, text: str) -> Stock:
    """Put a number or a formula's value in every cell, or scale them all by text like *1.1."""
    text, values = evaluate_formula(text), block.values(shown)
    check_cells(target, {column for _, column in values}, text)
    if is_scaling(text):
        factor = factor_of(text)
        known = {cell: value for cell, value in values.items() if not math.isnan(value)}
        return target.write({cell: multiplied(old, factor) for cell, old in known.items()})
    if is_missing(text) and text not in ("-", "."):
        return target.write(dict.fromkeys(values, math.nan))
    return target.write({cell: target.kind(cell[1]).read(text) for cell in values})


def nudged(target: Editable, shown: Table, block: Block, direction: int) -> Stock:
    values = block.values(shown).items()
    known = {cell: value for cell, value in values if not math.isnan(value)}
    if not known:
        raise StockError("There is no value here to nudge. Type one.")
    return target.write(
        {cell: target.kind(cell[1]).nudge(old, direction) for cell, old in known.items()}
    )


def filled(target: Editable, table: Table, block: Block, *, down: bool) -> Stock:
    """Copy the block's first row down, or its first column right.

    A block of one row takes the values above it, and one of one column those to its left.
    """
    along = block.rows if down else block.columns
    source = along.start - 1 if len(along) == 1 else along.start
    if source < 0:
        raise StockError("There is nothing to fill from. Select a range with Shift and the arrows.")
    return target.write(
        {
            (table.rows[i], table.columns[j]): table.values[(source, j) if down else (i, source)]
            for i in block.rows
            for j in block.columns
        }
    )


def copied(table: Table, block: Block) -> str:
    """Return the block as tab-separated text for a spreadsheet, at full precision."""
    return "\n".join(
        "\t".join(exact(table.values[i, j]) or "NA" for j in block.columns) for i in block.rows
    )


def placed_by_headers(stock: Stock, name: str, content: Table) -> tuple[Stock, str]:
    """Place a table's values by its headers, adding ages and years as needed.

    Return the new stock, and a phrase that says what was placed.
    """
    declared = input_named(name)
    if declared and (isinstance(declared, ByColumn) or declared.own_extent):
        if name not in stock.tables and not isinstance(declared, ByColumn):
            stock = with_table(stock, name, content)
        cells = Block.whole(content).values(content)
        return stock.with_cells(name, cells), f"{counted(len(cells), 'cell')} by their headers"

    def widened(old: range, new: range) -> range:
        return range(min(old.start, new.start), max(old.stop, new.stop))

    ages = widened(stock.ages, whole_range(content.rows))
    years = stock.years
    # A biology table may already have years after the last year of catch.
    room = editable(stock, name).stored().columns
    if not content.same_every_year and not set(content.columns) <= set(room):
        years = widened(years, whole_range(content.columns))
    added = [
        counted(len(now) - len(was), noun)
        for was, now, noun in ((stock.ages, ages, "age"), (stock.years, years, "year"))
        if was != now
    ]
    stock = extended(stock, ages=ages, years=years) if added else stock
    table = editable(stock, name).stored()
    if table.row_name != "age" or (total_of(name) == "catch" and content.same_every_year):
        raise StockError("The pasted headers do not fit this table. Paste the numbers alone.")
    is_new = declared and name not in (*stock.tables, *OVERRIDDEN_TABLE.values())
    if content.same_every_year and is_new:
        stock = with_table(stock, name, content)
    elif content.same_every_year:
        content = content.laid_out(content.rows, table.columns)
    elif table.same_every_year:
        stock = varied_by_year(stock, name)
    cells = Block.whole(content).values(content)
    stock = editable(stock, name).write(cells)
    if content.plus and name == "catch" and content.rows[-1] == stock.ages[-1]:
        stock = stock.with_settings(oldest="plus")
    extra = f", adding {' and '.join(added)}" if added else ""
    return stock, f"{counted(len(cells), 'cell')} by their headers{extra}"
