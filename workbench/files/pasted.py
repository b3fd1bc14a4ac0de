"""A block pasted from a spreadsheet, with or without its headers."""

from yearclass.engine.arrays import Array
from yearclass.workbench.files.labels import FIRST_CALENDAR_YEAR, read_heading
from yearclass.workbench.files.options import ReadOptions
from yearclass.workbench.files.rows import MOST_CELLS, Rows, too_large, ways_to_split
from yearclass.workbench.files.tables import Layout, find_table
from yearclass.workbench.files.values import read_values
from yearclass.workbench.inputs.layouts import ByColumn
from yearclass.workbench.numerals import is_missing, is_number, tidy
from yearclass.workbench.problems import StockError
from yearclass.workbench.settings.kinds import Number
from yearclass.workbench.table import Table

_NAME = "The pasted text"


def read_pasted(text: str, options: ReadOptions, kind: Layout) -> Table | Array:
    """A table if the text has ages and years, and else its bare rows and columns."""
    if len(text) > 10 * MOST_CELLS:
        raise too_large(_NAME)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise StockError("There is nothing to paste.")
    lines = text.removesuffix("\n").split("\n")
    delimiter = _delimiter(lines)
    rows = [[tidy(cell).strip('"') for cell in line.split(delimiter)] for line in lines]
    if _may_be_headed(rows) and (found := find_table(ways_to_split(text, _NAME), options, kind)):
        return found[0]
    width = len(rows[0])
    for number, cells in enumerate(rows, start=1):
        if len(cells) != width:
            raise StockError(f"{_NAME}, line {number}: {len(cells)} cells, but line 1 has {width}.")

    def describe(position: int) -> str:
        return f"{_NAME}, line {position // width + 1}: cell {position % width + 1}"

    texts = [cell for cells in rows for cell in cells]
    source = Rows(_NAME, [], delimiter or " ")
    if isinstance(kind, ByColumn):
        values = read_values(
            texts, source, options, Number(), describe, minus_one_missing=kind.measured
        )
    else:
        values = read_values(
            texts, source, options, kind if isinstance(kind, Number) else kind.cell, describe
        )
    return values.reshape(len(rows), width)


def _delimiter(lines: list[str]) -> str | None:
    """Commas and spaces split cells only where they cannot be part of one number."""
    for delimiter in "\t;":
        if any(delimiter in line for line in lines):
            return delimiter
    if all(is_number(tidy(line)) or is_missing(tidy(line)) for line in lines):
        return "\t"
    spaced = all(is_number(cell) or is_missing(cell) for line in lines for cell in line.split())
    return None if spaced or "," not in "".join(lines) else ","


def _may_be_headed(rows: list[list[str]]) -> bool:
    """Bare numbers have no words, and no run of years or ages after an empty corner."""
    if any(not (is_number(cell) or is_missing(cell)) for cells in rows[:5] for cell in cells):
        return True
    if len(rows) < 2 or rows[0][:1] != [""] or len(rows[0]) < 2 or not all(rows[1:]):
        return False
    sides = [rows[0][1:], [cells[0] for cells in rows[1:]]]
    numbers = [[found.number if (found := read_heading(c)) else -9 for c in side] for side in sides]
    runs = all(side == list(range(side[0], side[0] + len(side))) for side in numbers)
    firsts = sorted(side[0] for side in numbers)
    return runs and firsts[0] >= 0 and firsts[1] >= FIRST_CALENDAR_YEAR
