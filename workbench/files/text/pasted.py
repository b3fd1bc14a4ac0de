"""A block pasted from a spreadsheet, with or without its headers."""

from yearclass.engine.arrays import Array
from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.layouts import ByColumn
from yearclass.workbench.core.numerals import is_missing, is_number, tidy
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.files.text.labels import FIRST_CALENDAR_YEAR, read_heading
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.rows import MOST_CELLS, Rows, too_large, ways_to_split
from yearclass.workbench.files.text.tables import Layout, find_table
from yearclass.workbench.files.text.values import read_values

_NAME = "The pasted text"


class Pasted:
    def __init__(self, text: str, options: ReadOptions, kind: Layout) -> None:
        if len(text) > 10 * MOST_CELLS:
            raise too_large(_NAME)
        self._text = text.replace("\r\n", "\n").replace("\r", "\n")
        if not text.strip():
            raise StockError("There is nothing to paste.")
        self._options, self._kind = options, kind
        lines = self._text.removesuffix("\n").split("\n")
        self._delimiter = _delimiter(lines)
        self.cells = [[tidy(c).strip('"') for c in line.split(self._delimiter)] for line in lines]

    def table(self) -> tuple[Table, list[Note]] | None:
        """Return the table and its notes, or None unless the text has headers on both sides."""
        if not _may_be_headed(self.cells):
            return None
        return find_table(ways_to_split(self._text, _NAME), self._options, self._kind)

    def rectangle(self) -> list[list[str]]:
        first, *rest = self.cells
        if rest and all(map(read_heading, first)) and {len(r) for r in rest} == {len(first) + 1}:
            first = ["", *first]  # Headers with no corner cell.
        for number, cells in enumerate(rest, start=2):
            if len(cells) != len(first):
                raise StockError(
                    f"{_NAME}, line {number}: {len(cells)} cells, but line 1 has {len(first)}."
                )
        return [first, *rest]

    def values(self, rows: list[list[str]], skipped: tuple[int, int] = (0, 0)) -> Array:
        """Return the cells as numbers. `skipped` counts the header lines and columns removed."""
        width, kind = len(rows[0]), self._kind

        def describe(position: int) -> str:
            line, cell = divmod(position, width)
            return f"{_NAME}, line {line + 1 + skipped[0]}: cell {cell + 1 + skipped[1]}"

        texts = [cell for cells in rows for cell in cells]
        source, coded = Rows(_NAME, [], self._delimiter or " "), True
        if isinstance(kind, ByColumn):
            coded, kind = kind.measured, Number()
        kind = kind if isinstance(kind, Number) else kind.cell
        values = read_values(texts, source, self._options, kind, describe, minus_one_missing=coded)
        return values.reshape(len(rows), width)


def _delimiter(lines: list[str]) -> str | None:
    """Return the delimiter. Commas and spaces count only if they cannot be part of one number."""
    for delimiter in "\t;":
        if any(delimiter in line for line in lines):
            return delimiter
    if all(is_number(tidy(line)) or is_missing(tidy(line)) for line in lines):
        return "\t"
    spaced = all(is_number(cell) or is_missing(cell) for line in lines for cell in line.split())
    return None if spaced or "," not in "".join(lines) else ","


def _may_be_headed(rows: list[list[str]]) -> bool:
    """Return whether the block has words, or consecutive ages and years around an empty corner."""
    words = [c for cells in rows[:5] for c in cells if not (is_number(c) or is_missing(c))]
    if not all(map(read_heading, words)):
        return True
    if len(rows) < 2 or rows[0][:1] != [""] or len(rows[0]) < 2 or not all(rows[1:]):
        return False
    sides = [rows[0][1:], [cells[0] for cells in rows[1:]]]
    numbers = [[found.number if (found := read_heading(c)) else -9 for c in side] for side in sides]
    runs = all(side == list(range(side[0], side[0] + len(side))) for side in numbers)
    firsts = sorted(side[0] for side in numbers)
    return runs and firsts[0] >= 0 and firsts[1] >= FIRST_CALENDAR_YEAR
