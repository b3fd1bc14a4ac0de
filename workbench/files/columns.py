"""A table with a row for each year or age, and named columns."""

from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.files import labels
from yearclass.workbench.files.options import ReadOptions
from yearclass.workbench.files.rows import Row, Rows, too_large
from yearclass.workbench.files.values import read_values
from yearclass.workbench.inputs.layouts import ByColumn
from yearclass.workbench.numerals import decimal_mark, is_number
from yearclass.workbench.problems import StockError, unknown
from yearclass.workbench.table import MOST_YEARS, Table, whole_range
from yearclass.workbench.wording import quoted


def read_columns(source: Rows, declared: ByColumn, options: ReadOptions) -> Table | None:
    """None if no row heads such a table."""
    first_words = labels.AGE_WORDS if declared.row_name == "age" else labels.YEAR_WORDS
    for index, header in enumerate(source.rows[:100]):
        words = [labels.word_in(cell) for cell in header.cells[:100]]
        at = [column for column, word in enumerate(words) if word in first_words]
        below = (row.cells[at[0] :] for row in source.rows[index + 1 : index + 4]) if at else ()
        if len(at) == 1 and len(words) > 1 and any(c and labels.read_heading(c[0]) for c in below):
            return _read(replace(source, rows=source.rows[index:]), at[0], declared, options)
    return None


def _named_columns(source: Rows, label_column: int, declared: ByColumn) -> dict[str, int]:
    header, known = source.rows[0], {labels.word_in(name): name for name in declared.columns}
    found: dict[str, int] = {}
    for column, cell in enumerate(header.cells):
        if cell and column != label_column:
            if (word := labels.word_in(cell)) not in known:
                under = (text for row in source.rows[1:] for text in row.cells[column : column + 1])
                if not any(map(is_number, under)):
                    continue  # A column of remarks.
                raise StockError(
                    f"{source.at(header)}: {unknown('column', cell, declared.columns)}"
                )
            if known[word] in found:
                raise StockError(f"{source.at(header)}: {quoted(cell)} appears twice.")
            found[known[word]] = column
    return found


def _read(source: Rows, label_column: int, declared: ByColumn, options: ReadOptions) -> Table:
    if len(source.rows) > MOST_YEARS + 100:
        raise too_large(source.name)
    columns, header = _named_columns(source, label_column, declared), source.rows[0]
    rows: list[Row] = []
    numbers: list[int] = []
    for row in source.rows[1:]:
        label = "".join(row.cells[label_column : label_column + 1])
        if heading := labels.read_heading(label):
            if len(row.cells) <= max(columns.values(), default=0):
                raise StockError(f"{source.at(row)}: the row for {label} is short.")
            cells = zip(row.cells, [*header.cells, *[""] * len(row.cells)], strict=False)
            if stray := [
                c
                for i, (c, title) in enumerate(cells)
                if i > label_column and not title and is_number(c)
            ]:
                raise StockError(f"{source.at(row)}: {quoted(stray[0])} has no heading above it.")
            rows.append(row)
            numbers.append(heading.number)
        elif (
            any(map(is_number, row.cells))
            and not labels.is_total(label)
            and row.cells != header.cells
        ):
            raise StockError(f"{source.at(row)}: {quoted(label)} is not an age or a year.")
    labels.check_complete(
        numbers, [source.at(row) for row in rows], declared.row_name, skipping=options.skips_years
    )
    texts = (row.cells[column] for row in rows for column in columns.values())
    mark = options.mark or decimal_mark(texts, source.delimiter, source.name)
    options = replace(options, decimal="point" if mark == "." else "comma")

    def column(name: str) -> Array:
        def describe(position: int) -> str:
            return f"{source.at(rows[position])}: {name} at {declared.row_name} {numbers[position]}"

        cells = [row.cells[columns[name]] for row in rows]
        kind = declared.kind(name)
        return read_values(
            cells, source, options, kind, describe, minus_one_missing=declared.measured
        )

    values = np.array([column(name) for name in columns]).T
    table = Table(tuple(numbers), tuple(columns), values, declared.row_name)
    return table.laid_out(
        whole_range(sorted(numbers)), [name for name in declared.columns if name in columns]
    )
