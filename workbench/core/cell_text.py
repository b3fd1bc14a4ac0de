"""Formats a sheet for display, with the same number of decimals down each column."""

import math
from typing import NamedTuple

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.heading import CHANGE, SHARE, Heading
from yearclass.workbench.core.problems import Label
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.wording import EVERY_YEAR, capital, exact, plain, rounded

MISSING = "--"
SIGNIFICANT, YEAR = -1, -2


_ROW_NAMES = {"name": "", "quantity": "", "cohort": "Year class"}


class ColumnText(NamedTuple):
    """The heading and the number format of one column."""

    heading: Heading
    decimals: int
    """The number of decimals, or SIGNIFICANT for four significant figures, or YEAR."""

    def cell(self, value: float) -> str:
        unit = self.heading.unit
        if self.heading.written and math.isfinite(value):
            return self.heading.written(value)
        if unit not in (SHARE, CHANGE) or not math.isfinite(value):
            return cell_text(value / self.heading.divisor, self.decimals)
        value *= 100 if unit == SHARE else 1
        text = cell_text(value if abs(value) > 1e-6 else 0.0, self.decimals)
        return f"{'+' if unit == CHANGE and value > 1e-6 else ''}{text}%"

    def in_full(self, value: float) -> str:
        """Return the value with its unit, to six significant figures (four for a percentage)."""
        unit = self.heading.unit
        if unit in (SHARE, CHANGE):
            return f"{rounded(100 * value if unit == SHARE else value, 4)}%"
        text = f"{value:.0f}" if self.decimals == YEAR else rounded(value / self.heading.divisor, 6)
        return f"{text} {unit}".strip()


def heading_of(sheet: Sheet, column: Label) -> Heading:
    """Return a column's heading. That of a year shows a unit only if the values are rescaled."""
    unit = sheet.unit if sheet.divisor > 1 else ""
    return sheet.headings.get(column) or Heading(label_text(column), unit, divisor=sheet.divisor)


def column_texts(sheet: Sheet) -> list[ColumnText]:
    """Return each column's format. Columns of years share one number of decimals."""
    table = sheet.table
    headings = [heading_of(sheet, column) for column in table.columns]
    if all(isinstance(column, int) for column in table.columns):
        shared = max(_decimals(table.values / sheet.divisor), sheet.divisor > 1)
        return [ColumnText(heading, int(shared)) for heading in headings]

    def decimals(name: Label, heading: Heading, values: Array) -> int:
        if str(name).rpartition("_")[2] == "year":
            return YEAR
        if heading.unit in (SHARE, CHANGE):
            return max(_decimals(values * (100 if heading.unit == SHARE else 1)) - 2, 0)
        return SIGNIFICANT if sheet.mixed_units else _decimals(values / heading.divisor)

    return [
        ColumnText(heading, decimals(name, heading, values))
        for name, heading, values in zip(table.columns, headings, table.values.T, strict=True)
    ]


def _decimals(values: Array) -> int:
    known = np.abs(values[np.isfinite(values)])
    largest = known.max(initial=0)
    most = 0 if largest >= 1000 else 1 if largest >= 100 else 2 if largest >= 10 else 3
    if 0 < largest < 0.1:
        most += 1
    return next((d for d in range(most) if (np.round(known, d) == known).all()), most)


def cell_text(value: float, decimals: int) -> str:
    if not math.isfinite(value):
        return MISSING
    if decimals < 0:
        return f"{value:.0f}" if decimals == YEAR else rounded(value, 4)
    if abs(value) >= 1e12:
        return f"{value:.2e}"
    if value and abs(value) < 0.5 * 10.0**-decimals:
        return f"{value:.1g}"  # Never show a small number as zero.
    return f"{value:,.{decimals}f}"


def corner_text(sheet: Sheet) -> str:
    """Return the heading of the column of row labels."""
    name = sheet.table.row_name
    return _ROW_NAMES.get(name, capital(name.replace("_", " ")))


def row_words(sheet: Sheet, index: int) -> str:
    return plain(sheet.row_words[index]) if sheet.row_words else label_text(sheet.table.rows[index])


def row_text(sheet: Sheet, index: int) -> str:
    plus = sheet.plus_group and index == len(sheet.table.rows) - 1
    mark = f"{sheet.row_marks[index]} " if sheet.row_marks else ""
    return f"{mark}{row_words(sheet, index)}{'+' if plus else ''}"


def label_text(label: Label) -> str:
    if isinstance(label, float):
        return rounded(label)
    return "all years" if label == EVERY_YEAR else plain(exact(label))
