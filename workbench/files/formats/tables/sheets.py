"""One sheet as rows of text, with what its formulas, merges and hidden parts mean for them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import groupby
from typing import Any

from xlsxwriter import utility

from yearclass.workbench.core.numerals import is_number, tidy
from yearclass.workbench.core.problems import Note
from yearclass.workbench.core.wording import spans
from yearclass.workbench.files.text.long import find_long_header
from yearclass.workbench.files.text.rows import (
    UNCALCULATED,
    Row,
    Rows,
    is_uncalculated,
    uncalculated,
)
from yearclass.workbench.files.text.wide import find_header

_Place = tuple[int, int]
_CELL_NAME = re.compile(r"[A-Z]{1,3}[1-9][0-9]{0,6}")
_NEAR = 1100


def sheet_rows(name: str, sheet: Mapping[str, Any], notes: list[Note]) -> Rows:
    """`sheet` is as `sheet_reader` prints it. What concerns the whole workbook goes to `notes`."""
    top, left = sheet["start"]
    rows = [
        Row(n, [cell_text(cell) for cell in row]) for n, row in enumerate(sheet["cells"], top + 1)
    ]
    source = Rows(name, rows, "\t", "row", sheet["hidden"])
    for cell, look in sheet.get("shown", []):
        if _CELL_NAME.fullmatch(cell):
            row, column = utility.xl_cell_to_rowcol(cell)
            rows[row - top].cells[column - left] = cell_text(look)
    _fill_merged(source, sheet["merged"], (top, left))
    _mark_uncalculated(rows, sheet.get("uncalculated", []), (top, left))
    if errors := sheet.get("errors"):
        text = f"has formula errors, read as missing, in cells such as {', '.join(errors[:5])}."
        notes.append(Note("warning", f"{name} {text}"))
    formula = next((cell for row in rows for cell in row.cells if is_uncalculated(cell)), None)
    if formula and not (find_long_header(source) or find_header(source)):
        notes.append(Note("warning", str(uncalculated(name, formula))))
    return replace(source, notes=tuple(_doubts(source, sheet)))


def _fill_merged(source: Rows, merged: list[tuple[_Place, _Place]], start: _Place) -> None:
    """In a long table, a label that is merged down several rows belongs to each."""
    if not merged or not (header := find_long_header(source)):
        return
    for (first, column), (last, _) in merged:
        rows, column = (
            source.rows[max(first - start[0], 0) : last - start[0] + 1],
            column - start[1],
        )
        if rows and first - start[0] > header.index and 0 <= column < len(rows[0].cells):
            text = rows[0].cells[column]
            if column in (header.age, header.year) or not is_number(text):
                for row in rows:
                    row.cells[column] = text


def _mark_uncalculated(rows: list[Row], names: list[str], start: _Place) -> None:
    """Put its range in each such cell, so that only a table which needs the cell is refused."""
    places = sorted(utility.xl_cell_to_rowcol(name) for name in names if _CELL_NAME.fullmatch(name))
    height, width = len(rows), max((len(row.cells) for row in rows), default=0)
    for (first, last), (left, right) in _rectangles(places):
        text = UNCALCULATED + utility.xl_range(first, left, last, right)
        for i in range(max(first - start[0], 0), min(last - start[0] + 1, height + _NEAR)):
            rows += [Row(start[0] + n + 1, [""] * width) for n in range(len(rows), i + 1)]
            for j in range(max(left - start[1], 0), min(right - start[1] + 1, _NEAR)):
                rows[i].cells.extend([""] * (j + 1 - len(rows[i].cells)))
                rows[i].cells[j] = text
    width = max((len(row.cells) for row in rows), default=0)
    for row in rows:
        row.cells.extend([""] * (width - len(row.cells)))


def _rectangles(places: list[_Place]) -> list[tuple[_Place, _Place]]:
    """The first and last row, and the first and last column, of each block of these cells."""
    rows_of: dict[_Place, list[int]] = {}
    for row, cells in groupby(places, key=lambda place: place[0]):
        for columns in _runs([column for _, column in cells]):
            rows_of.setdefault(columns, []).append(row)
    return [(run, columns) for columns, rows in rows_of.items() for run in _runs(rows)]


def _runs(numbers: list[int]) -> list[_Place]:
    grouped = groupby(enumerate(numbers), key=lambda item: item[1] - item[0])
    runs = ([number for _, number in run] for _, run in grouped)
    return [(run[0], run[-1]) for run in runs]


def _doubts(source: Rows, sheet: Mapping[str, Any]) -> list[Note]:
    """Hidden numbers are read like any others, and a formula's 0 may be a stand-in."""
    hidden, left = set(sheet.get("hidden_rows", [])), sheet["start"][1]
    lines = [row.line for row in source.rows if row.line in hidden and any(row.cells)]
    parts = [f"rows ({spans(lines)})"] if lines else []
    if ranges := sheet.get("hidden_columns"):
        used = {left + c for row in source.rows for c, cell in enumerate(row.cells) if cell}
        columns = [c for c in sorted(used) if any(low <= c + 1 <= high for low, high in ranges)]
        parts += (
            [f"columns ({', '.join(map(utility.xl_col_to_name, columns[:10]))})"] if columns else []
        )
    notes = [Note("warning", f"{source.name}: hidden {part} are read too.") for part in parts]
    if scaled := [cell for cell, look in sheet.get("shown", []) if isinstance(look, float)]:
        text = f"cells such as {scaled[0]} are read as their format shows them, scaled down."
        notes.append(Note("warning", f"{source.name}: {text}"))
    if zeros := sheet.get("zeros"):
        text = f"formulas in cells such as {', '.join(zeros[:5])} hold 0"
        notes.append(Note("warning", f"{source.name}: {text}, and may never have been calculated."))
    return notes


def cell_text(cell: object) -> str:
    """A number cell is written with no decimal mark, so that it cannot be taken two ways."""
    if isinstance(cell, float) and cell == cell and abs(cell) < 1e300:
        if cell.is_integer():
            return str(int(cell))
        sign, digits, exponent = Decimal(repr(cell)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    return tidy(str(cell))
