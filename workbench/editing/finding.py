"""Finds values and labels in a sheet."""

import re
from typing import NamedTuple

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.workbench.core.cell_text import column_texts, heading_of, row_text
from yearclass.workbench.core.heading import CHANGE, SHARE
from yearclass.workbench.core.numerals import is_missing, is_number, read_number, tidy
from yearclass.workbench.core.problems import Label, StockError
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.wording import exact, quoted, rounded

_COMPARISONS = {
    ">=": np.greater_equal,
    "<=": np.less_equal,
    "<>": np.not_equal,
    "!=": np.not_equal,
    ">": np.greater,
    "<": np.less,
    "=": np.equal,
}
_COMPARISON = re.compile(f"({'|'.join(_COMPARISONS)}) *(.*)")


class Match(NamedTuple):
    """The position of a match. For a row's label `column` is None, and for a column's `row` is."""

    row: int | None
    column: int | None


def matches(sheet: Sheet, text: str) -> list[Match]:
    """Return the matching labels, and then the matching cells row by row."""
    text, values = tidy(text).lower(), sheet.table.values
    if text in ("missing", "empty") or is_missing(text):
        return _cells(~np.isfinite(values))
    if any(each.unit in (SHARE, CHANGE) for each in sheet.headings.values()) and (
        is_number(text.lstrip("<>=! "))
    ):
        text = text.rstrip("% ")  # These are shown as percentages already.
    if compared := _COMPARISON.fullmatch(text):
        if (limit := _number(compared[2])) is None:
            raise StockError(f"{quoted(text)} needs a number to compare with, as in >1000.")
        return _cells(
            _COMPARISONS[compared[1]](_in_shown_units(sheet), limit) & np.isfinite(values)
        )
    number = _number(text)
    return _labels(sheet, text, number) + ([] if number is None else _equal(sheet, number))


def _number(text: str) -> float | None:
    """Read 12,391 as the screen writes it (thousands), and 0,25 as a decimal."""
    point = read_number(text, ".")
    return read_number(text, ",") if point is None else point


def _cells(found: Mask) -> list[Match]:
    return [Match(i, j) for i, j in np.argwhere(found).tolist()]


def _in_shown_units(sheet: Sheet) -> Array:
    headings = (heading_of(sheet, column) for column in sheet.table.columns)
    sizes = np.array([0.01 if each.unit == SHARE else each.divisor for each in headings])
    return floats(sheet.table.values / sizes)


def _equal(sheet: Sheet, number: float) -> list[Match]:
    """Return the cells that equal the number as stored, or as shown in or under the grid."""
    values, columns = sheet.table.values, column_texts(sheet)
    found = values == number
    shown = _in_shown_units(sheet)
    for i, j in np.argwhere(np.isclose(shown, number, rtol=1, atol=0) & ~found).tolist():
        texts = columns[j].cell(float(values[i, j])).rstrip("%"), rounded(float(shown[i, j]), 6)
        found[i, j] = number in map(_number, texts)
    return _cells(found)


def _labels(sheet: Sheet, text: str, number: float | None) -> list[Match]:
    table = sheet.table
    remarks = table.remarks if number is None else ()

    def fits(label: Label, noun: str, shown: str) -> bool:
        if not isinstance(label, str):
            return label == number or text in (shown, f"{noun} {shown}", f"{noun} {exact(label)}")
        return any(text in each.lower() for each in (label, shown))

    rows = [i for i, row in enumerate(table.rows) if fits(row, table.row_name, row_text(sheet, i))]
    rows = sorted({*rows, *(i for i, remark in enumerate(remarks) if text in remark.lower())})
    columns = [
        j
        for j, column in enumerate(table.columns)
        if fits(column, sheet.column_name, heading_of(sheet, column).words)
    ]
    return [*(Match(i, None) for i in rows), *(Match(None, j) for j in columns)]
