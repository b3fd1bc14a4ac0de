"""Text to rows of cells, for each delimiter that it might use."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from yearclass.workbench.numerals import tidy
from yearclass.workbench.problems import StockError
from yearclass.workbench.table import MOST_AGES, MOST_YEARS

# Room for the largest table in long form, with a few spare columns.
MOST_LINES = 250_000
MOST_CELLS = 2_000_000
_MOST_COLUMNS = MOST_YEARS + 100

_AGE_THEN_NUMBER = re.compile(r"\b(age) (?=\d{1,3}\+?(?:\s|$))", re.IGNORECASE)
_SHEET_ERROR = r"#(?:N/A|REF!|VALUE!|DIV/0!|NUM!|NULL!|NAME\?|##+(?=[,;\t][-\d]))"
_SPACED_CELL = re.compile(r'"([^"]*)"|([^ \t]+)')


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Rows:
    """The rows of a file or a sheet, without comments and empty rows."""

    name: str
    rows: list[Row]
    delimiter: str
    row_word: str = "line"
    hidden: bool = False
    """Whether it is a sheet that its workbook does not show."""

    def at(self, row: Row) -> str:
        return f"{self.name}, {self.row_word} {row.line}"


def too_large(name: str) -> StockError:
    return StockError(f"{name} is over the limit of {MOST_AGES} ages by {MOST_YEARS:,} years.")


def ways_to_split(text: str, name: str) -> Iterator[Rows]:
    """The text split by each delimiter that it holds, the likeliest first."""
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
    return Rows(name, without_comments(found), delimiter)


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
