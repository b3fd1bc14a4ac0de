"""Pastes one line of values by age, as in SAM and Lowestoft files, into a year's empty column."""

from typing import NamedTuple

import numpy as np

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import counted, exact, spans
from yearclass.workbench.editing.blocks import Block
from yearclass.workbench.files.text.labels import read_heading
from yearclass.workbench.files.text.pasted import Pasted


class EffortFirst(StockError):
    """A survey's line has one value too many. The first value may be the effort."""


class Line(NamedTuple):
    year: Table
    message: str


def line_of_ages(
    name: str, table: Table, block: Block, source: Pasted, *, effort: bool
) -> Line | None:
    """Return the line as a column for the cursor's year.

    Return None unless the paste is one line, without headers, that is too long to lie across the
    years.
    """
    at, ages, (cells, *more) = block.columns.start, table.rows, source.cells
    year = table.columns[at]
    while len(cells) > len(ages) and not cells[-1]:
        cells = cells[:-1]
    if more or table.row_name != "age" or not isinstance(year, int):
        return None
    if len(cells) <= len(table.columns) - at or not np.isnan(table.values[:, at]).any():
        return None
    numbers = [found.number if (found := read_heading(cell)) else -9 for cell in cells]
    dated = numbers[0] in (*table.columns, year + 1) and (
        len(cells) != len(ages) or numbers[0] == year or numbers[1] == numbers[0] + 1
    )
    if dated or numbers == list(ages):
        return None
    values, where = source.values([cells])[0], f"ages {spans(ages)}"
    message = f"Pasted {year}."
    if name.startswith("index-") and len(values) == len(ages) + 1 and values[0] > 0:
        if values[0] != 1 and not effort:
            raise EffortFirst(
                f"The line has {len(values)} values for {where}. "
                f"Is the first, {exact(values[0])}, the effort?"
            )
        message = f"Pasted {year}, divided by the effort of {exact(values[0])}."
        values = values[1:] / values[0]
    if len(values) != len(ages):
        raise StockError(
            f"The line has {counted(len(values), 'value')}, but {year} takes {len(ages)}, for "
            f"{where}. If it belongs in this table, paste it with a row of ages above it, "
            "or as a column."
        )
    return Line(Table(ages, (year,), values), message)
