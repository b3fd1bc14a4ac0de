"""R's arrays by age and year, as tables."""

from collections.abc import Sequence

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import MOST_AGES, MOST_YEARS, Table
from yearclass.workbench.core.wording import name_cells, quoted
from yearclass.workbench.data.settings import LATEST_YEAR, OLDEST_AGE
from yearclass.workbench.files.resolve.draft import cell_kind
from yearclass.workbench.files.text.labels import read_heading


def span_of(labels: Sequence[str], noun: str, where: str) -> range:
    """Return the ages or years that some labels name, which must follow one another."""
    most, highest = (MOST_AGES, OLDEST_AGE) if noun == "age" else (MOST_YEARS, LATEST_YEAR)
    numbers = [each.number if each else -1 for each in map(read_heading, labels[: most + 1])]
    span = range(numbers[0], numbers[0] + len(numbers)) if numbers else range(0)
    if not 0 < len(span) <= most or numbers != list(span) or span[0] < 0 or span[-1] > highest:
        raise StockError(
            f"{where} is labelled {quoted(', '.join(labels[:5]))}, where up to {most:,} {noun}s "
            "in a row are due."
        )
    return span


def checked_table(role: str, ages: range, years: range, values: Array, where: str) -> Table:
    """`values` are (age, year). A negative value is missing, as in the formats that R read."""
    if values.shape != (len(ages), len(years)):
        raise StockError(f"{where} does not have a value for each of its ages and years.")
    table = Table(tuple(ages), tuple(years), np.where(values >= 0, values, np.nan))
    if cells := table.cells_where(table.values > (kind := cell_kind(role)).high):
        raise StockError(f"{where} must be {kind.bounds}, but is not at {name_cells(cells)}.")
    return table
