"""Reads a table with a row for each length class, and a column for each year or age."""

from yearclass.workbench.core.layouts import ByLength
from yearclass.workbench.core.numerals import is_number, read_number
from yearclass.workbench.core.problems import Label, Note, StockError
from yearclass.workbench.core.table import MOST_YEARS, Table, whole_range
from yearclass.workbench.core.wording import quoted
from yearclass.workbench.files.text import labels, sides
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.rows import Rows, too_large
from yearclass.workbench.files.text.values import read_values

_LENGTH_WORDS = ("length", "len", "size", "cm", "mm", "lengde")


def read_lengths(
    source: Rows, declared: ByLength, options: ReadOptions, notes: list[Note]
) -> Table | None:
    """Return the table, or None if it has no header. Skipped years or ages become missing."""
    for index, header in enumerate(source.rows[:100]):
        titles = [cell for cell in header.cells[1:] if cell and not labels.is_total(cell)]
        headed = labels.numbers_in(titles) and all(map(labels.is_label, titles))
        named = labels.word_in(header.cells[0]).startswith(_LENGTH_WORDS) or not header.cells[0]
        if named and headed and titles == header.cells[1 : len(titles) + 1]:
            places = [source.at(header)] * len(titles)
            if declared.across == "age":
                across = [age.number for age in sides.read_ages(titles, places, notes)]
            else:
                across = sides.read_years(titles, places, notes)
            if max(across) - min(across) >= MOST_YEARS or len(source.rows) > MOST_YEARS:
                raise too_large(source.name)
            if len(set(across)) < len(across):
                raise StockError(f"{source.at(header)}: a {declared.across} appears twice.")
            return _read(source, index, across, declared, options, notes)
    return None


def _read(
    source: Rows,
    index: int,
    across: list[int],
    declared: ByLength,
    options: ReadOptions,
    notes: list[Note],
) -> Table | None:
    rows = {}
    for row in source.rows[index + 1 :]:
        text = row.cells[0].rstrip("+")
        length = read_number(text.replace(",", "."), ".")
        if length is None or not 0 <= length < 1e6:
            if any(map(is_number, row.cells)) and not labels.is_total(text):
                raise StockError(f"{source.at(row)}: {quoted(text)} is not a length.")
            continue
        label: Label = int(length) if length.is_integer() else length
        extra = [cell for cell in row.cells[len(source.rows[index].cells) :] if is_number(cell)]
        if label in rows or len(row.cells) <= len(across) or extra:
            fault = "appears twice" if label in rows else f"needs {len(across)} values"
            raise StockError(f"{source.at(row)}: length {text} {fault}.")
        rows[label] = row
    lines = list(rows.values())

    def describe(position: int) -> str:
        row, column = divmod(position, len(across))
        return f"{source.at(lines[row])}: the value for {declared.across} {across[column]}"

    texts = [cell for row in lines for cell in row.cells[1 : len(across) + 1]]
    table = Table(
        tuple(rows),
        tuple(across),
        read_values(texts, source, options, declared.cell, describe, notes=notes),
        "length",
    )
    return table.laid_out(sorted(rows), whole_range(sorted(across))) if rows else None
