"""Splits text into rows of cells, with each delimiter that it might use."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from yearclass.workbench.core.numerals import tidy
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import MOST_AGES, MOST_YEARS

# Room for the largest table in long form, with a few spare columns.
MOST_LINES = 250_000
MOST_CELLS = 2_000_000
_MOST_COLUMNS = MOST_YEARS + 100

UNCALCULATED = "=?"
"""The marker of a formula that has no value. The range of such cells follows it."""

_AGE_THEN_NUMBER = re.compile(r"\b(age) (?=\d{1,3}\+?(?:\s|$))", re.IGNORECASE)
_SHEET_ERROR = r"#(?:N/A|REF!|VALUE!|DIV/0!|NUM!|NULL!|NAME\?|##+(?=[,;\t][-\d]))"
# In aligned text these labels are one cell, though they hold a space.
_SPACED_LABEL = (
    r"(?:(?:>=?|≥) \d{1,3}|(?:\+|plus) (?:gp|group)"
    r"|\d{1,4}\+? (?:\+|plus(?! g)|wr|\w\)|\*+"
    r"|(?:and|or|&) (?:over|older|above|up|more)))(?![^ \t])"
)
_SPACED_CELL = re.compile(rf'"([^"]*)"|({_SPACED_LABEL}|[^ \t]+)', re.IGNORECASE)


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """Return a cell's text, which is empty past the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""

    def with_cell(self, column: int, text: str) -> "Row":
        before = [self.cell(each) for each in range(column)]
        return Row(self.line, [*before, text, *self.cells[column + 1 :]])


@dataclass(frozen=True)
class Rows:
    """The rows of a file or a sheet, without comments and empty rows."""

    name: str
    rows: list[Row]
    delimiter: str
    row_word: str = "line"
    hidden: bool = False
    """Whether it is a sheet that its workbook does not show."""
    notes: tuple[Note, ...] = ()
    """Notes to report with any table that is read from these rows."""
    comments: tuple[str, ...] = ()

    def at(self, row: Row) -> str:
        return f"{self.name}, {self.row_word} {row.line}"


def too_large(name: str) -> StockError:
    return StockError(f"{name} is over the limit of {MOST_AGES} ages by {MOST_YEARS:,} years.")


def is_uncalculated(text: str) -> bool:
    return text.startswith(UNCALCULATED)


def uncalculated(place: str, text: str) -> StockError:
    cells = text.removeprefix(UNCALCULATED)
    fault = (
        f"cells {cells} are formulas that were"
        if ":" in cells
        else f"{cells} is a formula that was"
    )
    return StockError(
        f"{place}: {fault} never calculated. Open the workbook in a spreadsheet, "
        "recalculate it all (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it."
    )


def ways_to_split(text: str, name: str) -> Iterator[Rows]:
    """Yield the text split by each delimiter that it holds, the likeliest first."""
    if text.count("\n") > MOST_LINES or sum(map(text.count, "\t;|,")) > MOST_CELLS:
        raise too_large(name)
    if declared := re.match(r'"?sep=(.)"?\n', text):
        yield split(text[declared.end() - 1 :], name, declared[1])
        return
    for delimiter in "\t;|,":
        if delimiter in text:
            yield split(text, name, delimiter)
    yield split(text, name, " ")


def split(text: str, name: str, delimiter: str) -> Rows:
    found = _spaced(text, name) if delimiter == " " else _delimited(text, name, delimiter)
    comments = tuple(re.findall(r"(?m)^#(.*)", text[:5000]))
    return Rows(name, without_comments(found), delimiter, comments=comments)


def without_comments(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if any(row.cells) and not _is_comment(row.cells[0])]


def _is_comment(cell: str) -> bool:
    return cell.startswith("#") and not re.fullmatch(_SHEET_ERROR, cell)


def _delimited(text: str, name: str, delimiter: str) -> Iterator[Row]:
    # A quote in a comment must not swallow the lines below it.
    text = re.sub(rf"(?m)^(?!{_SHEET_ERROR})#.*", "", text) if "#" in text else text
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if len(cells) - cells.count("") > _MOST_COLUMNS:
                raise too_large(name)
            yield Row(reader.line_num, [tidy(cell) for cell in cells])
    except csv.Error:
        raise StockError(
            f"{name}, line {reader.line_num}: a quote is never closed, or a cell is far too long."
        ) from None


def _spaced(text: str, name: str) -> Iterator[Row]:
    if len(text.split(maxsplit=MOST_CELLS)) > MOST_CELLS:
        raise too_large(name)
    for number, line in enumerate(text.split("\n"), start=1):
        found = _SPACED_CELL.findall(_AGE_THEN_NUMBER.sub(r"\1", line))
        if len(found) > 3 * _MOST_COLUMNS:
            raise too_large(name)
        yield Row(number, [tidy(in_quotes or bare) for in_quotes, bare in found])
