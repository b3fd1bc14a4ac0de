"""Reads one table from text, and writes one as CSV."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import tee
from pathlib import Path

from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.layouts import ByColumn, ByLength, Input
from yearclass.workbench.core.problems import Label, Note, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import exact, plain
from yearclass.workbench.files.text import labels
from yearclass.workbench.files.text.blocks import only_table
from yearclass.workbench.files.text.columns import read_columns
from yearclass.workbench.files.text.decoding import read_text
from yearclass.workbench.files.text.grid import read_grid
from yearclass.workbench.files.text.lengths import read_lengths
from yearclass.workbench.files.text.long import find_long_header, read_long, value_column
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.panels import panels_of
from yearclass.workbench.files.text.rows import Rows, is_uncalculated, uncalculated, ways_to_split
from yearclass.workbench.files.text.sides import not_a_label

_PLUS_GROUP = re.compile(
    r"(?<!no )(?<!not a )(?<!without )(plus|\+)[ _-]?(group|gp)", re.IGNORECASE
)

Layout = Number | ByColumn | ByLength
"""The kind of the cells of a table by age and year, or the declaration of any other."""


def layout_of(declared: Input) -> Layout:
    return declared if isinstance(declared, ByColumn | ByLength) else declared.cell


def options_for(declared: Input | None, options: ReadOptions) -> ReadOptions:
    """Return the options for reading a table. Surveys and samples may skip years."""
    if isinstance(declared, ByColumn):
        return replace(options, skips_years=declared.skips_rows)
    return replace(options, skips_years=declared is not None and declared.own_extent)


def find_table(
    candidates: Iterable[Rows],
    options: ReadOptions,
    kind: Layout,
    names: tuple[str, ...] = (),
) -> tuple[Table, list[Note]] | None:
    """Read the first of `candidates` that has a header. Return None if none has."""
    for source in candidates:
        notes = list(source.notes)
        if table := _read(source, options, kind, names, notes):
            if "catch" in names and not table.plus:
                notes += _unmarked_plus_group(source, table)
            return table, notes
    return None


def _read(
    source: Rows, options: ReadOptions, kind: Layout, names: tuple[str, ...], notes: list[Note]
) -> Table | None:
    blocks = only_table(source)
    source = replace(source, rows=[row for block in blocks for row in block.rows])
    if isinstance(kind, ByColumn):
        return read_columns(source, kind, options, notes)
    if isinstance(kind, ByLength):
        return read_lengths(source, kind, options, notes)
    if long := find_long_header(source):
        return read_long(source, long, value_column(source, long, names), options, kind, notes)
    if panels := panels_of(blocks, notes):
        return read_grid(panels, options, kind, notes)
    for row in source.rows[:100]:
        if formula := next(filter(is_uncalculated, row.cells), None):
            raise uncalculated(source.at(row), formula)
    return None


def _unmarked_plus_group(source: Rows, table: Table) -> list[Note]:
    """Warn if a title or footnote mentions a plus group that the last age does not show."""
    for row in source.rows[:20] + source.rows[-20:]:
        if _PLUS_GROUP.search(" ".join(row.cells)):
            text = f"a plus group is mentioned. If age {table.rows[-1]} is one, write it"
            return [Note("warning", f"{source.at(row)}: {text} {table.rows[-1]}+.")]
    return []


def _check_headings(source: Rows) -> None:
    """Name the cause where a row starts as a header does, but its headings cannot be read."""
    for row in source.rows[:100]:
        corner, *titles = [cell for cell in row.cells if cell] or [""]
        odd = [title for title in titles if not labels.is_label(title)]
        if labels.names_side(corner) and odd[1:] and any(map(str.isdigit, odd[0])):
            raise not_a_label(source.at(row), odd[0])


def read_table(path: Path, declared: Input, options: ReadOptions) -> tuple[Table, list[Note]]:
    return parse_table(read_text(path), path.name, declared, options)


def parse_table(
    text: str, name: str, declared: Input, options: ReadOptions
) -> tuple[Table, list[Note]]:
    if not text.strip():
        raise StockError(f"{name} is empty.")
    return table_in(ways_to_split(text, name), name, declared, options)


def table_in(
    candidates: Iterable[Rows], name: str, declared: Input, options: ReadOptions
) -> tuple[Table, list[Note]]:
    kind = layout_of(declared)
    candidates, again = tee(candidates)
    if found := find_table(candidates, options_for(declared, options), kind, (declared.name,)):
        return found
    for source in again if isinstance(kind, Number) else ():
        _check_headings(source)
    example = '"age,1963,1964" or "year,age,value"'
    if isinstance(declared, ByColumn):
        example = f'"{",".join([declared.row_name, *declared.columns])}"'
    if isinstance(declared, ByLength):
        example = '"length,1963,1964"' if declared.across == "year" else '"length,1,2"'
    raise StockError(f"{name} has no header with rows under it. A table starts like {example}.")


def cells_of(table: Table) -> list[list[Label]]:
    """Return the table with its headings and remarks, row by row."""
    rows: list[list[Label]] = [[table.row_name, *table.columns]]
    if table.remarks:
        rows[0].append("note")
    for index, (row, values) in enumerate(zip(table.rows, table.values.tolist(), strict=True)):
        label = f"{row}+" if table.plus and index == len(table.rows) - 1 else row
        rows.append([label, *values, *table.remarks[index : index + 1]])
    return rows


def table_as_csv(table: Table) -> str:
    """Return the table as CSV at full precision. Missing values are empty."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(_text, row) for row in cells_of(table))
    return out.getvalue()


def _text(cell: Label) -> str:
    """Return a cell's text, after an apostrophe if a spreadsheet would run it as a formula."""
    if not isinstance(cell, str):
        return exact(cell)
    text = plain(cell)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
