"""Reads a table with a row for each year or age, and named columns."""

import re
from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.layouts import ByColumn
from yearclass.workbench.core.numerals import is_number
from yearclass.workbench.core.problems import Note, StockError, unknown
from yearclass.workbench.core.table import MOST_YEARS, Table, whole_range
from yearclass.workbench.core.wording import quoted
from yearclass.workbench.files.text import labels, sides
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.rows import Row, Rows, too_large
from yearclass.workbench.files.text.values import mark_of, read_values


def read_columns(
    source: Rows, declared: ByColumn, options: ReadOptions, notes: list[Note]
) -> Table | None:
    """Return the table, or None if no row is a header for it."""
    for index, header in enumerate(source.rows[:100]):
        at = labels.columns_of(declared.row_name, header.cells)
        below = (row.cells[at[0] :] for row in source.rows[index + 1 : index + 4]) if at else ()
        if (
            len(at) == 1
            and len(header.cells) > 1
            and any(c and labels.read_heading(c[0]) for c in below)
        ):
            return _read(replace(source, rows=source.rows[index:]), at[0], declared, options, notes)
    return None


def _named_columns(source: Rows, label_column: int, declared: ByColumn) -> dict[str, int]:
    header = source.rows[0]
    years = {int(year) for cell in header.cells for year in re.findall(r"[0-9]{1,5}", cell[:100])}
    names = (*declared.columns, *declared.columns_of(years))
    known = {labels.word_in(name): name for name in names}
    found: dict[str, int] = {}
    for column, cell in enumerate(header.cells):
        if cell and column != label_column:
            if (word := labels.word_in(cell)) not in known:
                if not any(is_number(row.cell(column)) for row in source.rows[1:]):
                    continue  # A column of remarks.
                raise StockError(
                    f"{source.at(header)}: {unknown('column', cell, declared.columns)}"
                )
            if known[word] in found:
                raise StockError(f"{source.at(header)}: {quoted(cell)} appears twice.")
            found[known[word]] = column
    return found


def _read(
    source: Rows, label_column: int, declared: ByColumn, options: ReadOptions, notes: list[Note]
) -> Table:
    if len(source.rows) > MOST_YEARS + 100:
        raise too_large(source.name)
    columns, header = _named_columns(source, label_column, declared), source.rows[0]
    rows: list[Row] = []
    for row in source.rows[1:]:
        label = row.cell(label_column)
        if labels.is_label(label):
            if len(row.cells) <= max(columns.values(), default=0):
                raise StockError(f"{source.at(row)}: the row for {label} is short.")
            untitled = (i for i in range(label_column + 1, len(row.cells)) if not header.cell(i))
            if stray := [row.cells[i] for i in untitled if is_number(row.cells[i])]:
                raise StockError(f"{source.at(row)}: {quoted(stray[0])} has no heading above it.")
            rows.append(row)
        elif (
            any(map(is_number, row.cells))
            and not labels.is_total(label)
            and row.cells != header.cells
        ):
            raise sides.not_a_label(source.at(row), label)
    side, places = [row.cells[label_column] for row in rows], [source.at(row) for row in rows]
    if declared.row_name == "age":
        numbers = [age.number for age in sides.read_ages(side, places, notes)]
    else:
        numbers = sides.read_years(side, places, notes)
    labels.check_complete(numbers, places, declared.row_name, skipping=options.skips_years)
    texts = [row.cells[column] for row in rows for column in columns.values()]
    mark = options.mark or mark_of(texts, source, [declared.kind(name) for name in columns])
    options = replace(options, decimal="point" if mark == "." else "comma")

    def column(name: str) -> Array:
        def describe(position: int) -> str:
            return f"{source.at(rows[position])}: {name} at {declared.row_name} {numbers[position]}"

        cells = [row.cells[columns[name]] for row in rows]
        kind = declared.kind(name)
        return read_values(
            cells, source, options, kind, describe, minus_one_missing=declared.measured, notes=notes
        )

    values = np.array([column(name) for name in columns]).T
    table = Table(tuple(numbers), tuple(columns), values, declared.row_name)
    return table.laid_out(whole_range(sorted(numbers)), declared.in_order(columns))
