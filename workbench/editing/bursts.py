"""Decides whether a burst of input is a paste or keys typed ahead.

This is needed when the terminal does not mark pastes (bracketed paste mode).
"""

import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from yearclass.workbench.core.numerals import is_missing, is_number, tidy
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.editable import editable
from yearclass.workbench.editing.blocks import Block, typed_into
from yearclass.workbench.editing.pasting import pasted
from yearclass.workbench.files.text.options import ReadOptions

InputKind = Literal["keys", "paste", "ask"]
_COMMAND_AND_VALUE = re.compile(r"[^\d\s]{1,2}[\d.]|[=*/]")
_LABEL = re.compile(r"[^\W\d]{3}|\d\+$")
_OTHER_DELIMITER = re.compile(r"[;,\s]+")
_ROWS_LOOKED_AT = 200


@dataclass(frozen=True)
class Shape:
    kind: Literal["block", "unfinished", "doubtful", "row", "column", "keys"]
    """A block is a rectangle, and an unfinished one lacks the end of its last row."""
    cells: tuple[str, ...] = ()
    """The cells of a row or a column. Each is a number or missing."""


def _numbers(cells: list[str] | tuple[str, ...]) -> int:
    return sum(map(is_number, cells))


def _words(cells: list[str]) -> list[str]:
    return [cell for cell in cells if not (is_number(cell) or is_missing(cell))]


def shape_of(text: str) -> Shape:
    """Return what the text would be as a paste. Its lines end in a line feed."""
    ended, lines = text.endswith("\n"), text.removesuffix("\n").split("\n")
    if len(lines) > _ROWS_LOOKED_AT:
        lines[_ROWS_LOOKED_AT:-1] = []
    rows = [[tidy(cell) for cell in line.split("\t")] for line in lines]
    if "\t" not in text:
        listed = [
            not is_number(cell) and _numbers(_OTHER_DELIMITER.split(cell)) > 1 for (cell,) in rows
        ]
        if any(map(all, pairwise(listed))):
            return Shape("doubtful")
        return _line("column", [cell for (cell,) in rows])
    if len(rows) == 1:
        return _line("row", rows[0][:-1] if text.endswith("\t") else rows[0])
    return _several_rows(rows, ended=ended)


def _line(kind: Literal["row", "column"], cells: list[str]) -> Shape:
    if _words(cells):
        labelled = any(map(_LABEL.search, _words(cells[:-1])))
        enough = _numbers(cells) >= (2 if kind == "row" else 3)
        return Shape("doubtful" if labelled and enough else "keys")
    return Shape(kind, tuple(cells)) if len(cells) > 1 and _numbers(cells) else Shape("keys")


def _several_rows(rows: list[list[str]], *, ended: bool) -> Shape:
    *full, last = rows
    width, cells = len(rows[0]), [cell for row in rows for cell in row]
    even = width > 1 and all(len(row) == width for row in full) and _numbers(cells) > 1
    if even and not any(map(_COMMAND_AND_VALUE.match, _words(cells))):
        if len(last) == width and (ended or last[-1]):
            return Shape("block")
        if not ended and len(last) <= width and (len(full) > 1 or (len(last) > 1 and any(last))):
            return Shape("unfinished")
    filled = [sum(map(bool, row)) > 1 for row in rows]
    return Shape("doubtful" if any(map(all, pairwise(filled))) else "keys")


def classify_away_from_cells(line: Shape) -> InputKind:
    """Classify a row or column that arrives in the form, a result table or the charts."""
    return "ask" if _numbers(line.cells) > 2 else "keys"


def classify_in_cells(line: Shape, stock: Stock, name: str, block: Block) -> InputKind:
    """Classify a row or column that arrives at this block of an input table.

    It is taken as keys if typing and pasting give the same stock, so that the cursor moves on for
    the keys that follow.
    """
    cells = line.cells
    if _numbers(cells) == 1 and len(cells) == 2 and not all(cells):
        return "keys"  # Tab to the form, or Enter to edit, and one value.
    if _numbers(cells) == 1 or not cells[0] or (line.kind == "column" and not cells[-1]):
        return "ask"
    if _numbers(cells) < len(cells):
        return "paste"
    headed = cells[0] in map(str, range(stock.years.start - 1, stock.years.stop + 1))
    if len(block) > 1 or (headed and len(cells) > 2):
        return "ask"
    with suppress(StockError):
        text = ("\t" if line.kind == "row" else "\n").join(cells)
        outcome = pasted(stock, name, block, text, ReadOptions(), headers=False)
        if outcome.stock == _typed(line, stock, name, block):
            return "keys"
    return "ask"


def _typed(line: Shape, stock: Stock, name: str, block: Block) -> Stock | None:
    """Return the stock with the values typed in turn, or None if they pass the table's edge."""
    row, column, table = block.rows.start, block.columns.start, editable(stock, name).stored()
    for cell in line.cells:
        if row >= len(table.rows) or column >= len(table.columns):
            return None
        at = Block(range(row, row + 1), range(column, column + 1))
        stock = typed_into(editable(stock, name), table, at, cell)
        row, column = (row, column + 1) if line.kind == "row" else (row + 1, column)
    return stock
