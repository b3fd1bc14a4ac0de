"""A sheet's numbers as text, with one number of decimals down each column."""

import math

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.problems import Label
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.wording import EVERY_YEAR, exact, plain, rounded

MISSING = "--"
SIGNIFICANT, YEAR = -1, -2


def decimals_by_column(sheet: Sheet) -> list[int]:
    """Columns of years share their decimals. Named columns each have their own."""
    table = sheet.table
    if sheet.mixed_units:
        return [YEAR if name == "year" else SIGNIFICANT for name in table.columns]
    if all(isinstance(column, int) for column in table.columns):
        return [_decimals(table.values)] * len(table.columns)
    return [
        YEAR if str(name).rpartition("_")[2] == "year" else _decimals(column)
        for name, column in zip(table.columns, table.values.T, strict=True)
    ]


def _decimals(values: Array) -> int:
    known = np.abs(values[np.isfinite(values)])
    largest = known.max(initial=0)
    most = 0 if largest >= 1000 else 1 if largest >= 100 else 2 if largest >= 10 else 3
    most += 0 < largest < 0.1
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


def row_text(sheet: Sheet, index: int) -> str:
    label = sheet.table.rows[index]
    plus = sheet.plus_group and index == len(sheet.table.rows) - 1
    mark = f"{sheet.row_marks[index]} " if sheet.row_marks else ""
    return f"{label}+" if plus else mark + label_text(label)


def label_text(label: Label) -> str:
    if isinstance(label, float):
        return rounded(label)
    return "all years" if label == EVERY_YEAR else plain(exact(label))
