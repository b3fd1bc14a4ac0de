"""Finds the rows and columns of values under one header, leaving out totals and footnotes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np

from yearclass.workbench.core.numerals import is_missing, is_number, read_number
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import MOST_YEARS
from yearclass.workbench.core.wording import quoted
from yearclass.workbench.files.text import labels
from yearclass.workbench.files.text.labels import read_heading
from yearclass.workbench.files.text.rows import Row, Rows, is_uncalculated, too_large
from yearclass.workbench.files.text.sides import check_one_series, not_a_label
from yearclass.workbench.files.text.wide import Header, find_header, labels_first

_SUM_OF_OLDER = re.compile(r"(?:total|sum)(?: of)? (.+)", re.IGNORECASE)
_OTHER_QUANTITY = re.compile(
    r"(landings|tonnes|yield|effort|biomass|ssb|fbar)\b|f ?\(", re.IGNORECASE
)


@dataclass(frozen=True)
class Panel:
    source: Rows
    header: Header
    across: dict[int, str]
    """The label of each column. Empty for one column of values by age."""
    columns: list[int]
    rows: list[Row]

    @property
    def head(self) -> str:
        return self.source.at(self.source.rows[self.header.index])

    @property
    def down(self) -> list[str]:
        return [row.cells[self.header.label_column] for row in self.rows]


def panels_of(blocks: Sequence[Rows], notes: list[Note]) -> list[Panel]:
    """Return a panel for each block of a table, or no panels if the first block has no header."""
    panels: list[Panel] = []
    for block in map(labels_first, blocks):
        if header := find_header(block := _single_row_transposed(block)):
            panels.append(_panel(block, header, notes))
        elif panels:
            raise StockError(f"{block.at(block.rows[0])}: this part of the table has no header.")
        else:
            break
    return panels


def _single_row_transposed(source: Rows) -> Rows:
    """Transpose a header of ages over one row of values, to give one column for all years."""
    if not (header := find_header(source)) or len(header.headings) < 2:
        return source
    below = [row for row in source.rows[header.index + 1 :] if any(map(is_number, row.cells))]
    ages, at = header.headings.values(), header.label_column
    named = at in labels.columns_of("age", header.cells) or all(age.says_age for age in ages)
    if len(below) != 1 or any(map(str.isdigit, below[0].cell(at))) or not named:
        return source
    if max(age.number for age in ages) >= labels.FIRST_CALENDAR_YEAR:
        return source
    pairs = zip_longest(header.cells[at + 1 :], below[0].cells[at + 1 :], fillvalue="")
    rows = [["age", "value"], *map(list, filter(any, pairs))]
    return replace(source, rows=[Row(below[0].line, cells) for cells in rows])


def _panel(source: Rows, header: Header, notes: list[Note]) -> Panel:
    if max(len(header.headings), len(source.rows) - 200) > MOST_YEARS:
        raise too_large(source.name)
    across: dict[int, str] = {}
    for column, cell in enumerate(header.cells if header.headings else ()):
        label = _plus_group_in(cell, header.cells[column - 1])
        if column > header.label_column and labels.is_label(label):
            across[column] = label
    columns = list(across) or [max(c for c, cell in enumerate(header.cells) if cell)]
    rows = _data_rows(source, header, columns, notes)
    panel = Panel(source, header, across, columns, rows)
    _check_other_columns(panel, notes)
    check_one_series(source, header.cells, rows, notes)
    return panel


def _plus_group_in(text: str, before: str) -> str:
    """Return "10+" for "Total 10+" after age 9, where it is the plus group, or else the text."""
    if (summed := _SUM_OF_OLDER.fullmatch(text)) and (last := read_heading(before)):
        age = read_heading(summed[1])
        if age and age.plus and not last.plus and age.number == last.number + 1:
            return summed[1]
    return text


def _data_rows(source: Rows, header: Header, columns: list[int], notes: list[Note]) -> list[Row]:
    rows: list[Row] = []
    at = header.label_column
    for row in source.rows[header.index + 1 :]:
        before = rows[-1].cells[at] if rows else ""
        label = _plus_group_in(row.cell(at), before)
        if label.isdigit() and at + 1 < columns[0] and row.cell(at + 1) == "+":
            label += "+"
        cells = [row.cells[column] for column in columns if column < len(row.cells)]
        numbers = sum(is_number(cell) or is_uncalculated(cell) for cell in cells)
        words = sum(not is_missing(cell) for cell in cells) - numbers
        follows = labels.is_run([before, label]) if rows else bool(read_heading(label))
        with_digits = 2 * sum(cell[:1].isdigit() for cell in cells) > len(columns)
        if labels.is_label(label) and (
            follows or numbers > words or with_digits or (cells and not words)
        ):
            if len(row.cells) <= columns[-1]:
                raise StockError(
                    f"{source.at(row)}: the row for {label} is short: "
                    f"{len(cells)} values where the header has {len(columns)}."
                )
            rows.append(row.with_cell(at, label))
        elif row.cells == source.rows[header.index].cells:
            continue
        elif numbers <= words:  # A footnote, or a row of units.
            if with_digits and rows and not labels.is_total(label):
                notes.append(Note("warning", f"{source.at(row)}: row {quoted(label)} is left out."))
        elif rows and (_OTHER_QUANTITY.match(label) or label == f"{rows[0].cells[at]}-{before}"):
            notes.append(Note("warning", f"{source.at(row)}: row {quoted(label)} is left out."))
        else:
            parts = [[each.cells[column] for column in columns] for each in rows]
            title = label or next(filter(None, row.cells[:at]), "")
            if not (note := _totals(f"{source.at(row)}: the row", title, cells, parts)):
                raise not_a_label(source.at(row), label)
            notes.append(note)
    if not rows:
        raise StockError(f"{source.name} has a header, but no rows of ages or years under it.")
    return rows


def _totals(what: str, title: str, cells: list[str], parts: list[list[str]]) -> Note | None:
    """Return a note that a row or column of totals is left out, or None if it is not one."""
    ratios = _ratios_to_sums(cells, parts)
    agree = any(np.allclose(ratio, 1, atol=0.01) for ratio in ratios)
    if not (labels.is_total(title) or (agree and not any(map(str.isdigit, title)))):
        return None
    # Far from the sums it is another quantity, such as tonnes. Near them, it may be wrong.
    near = ratios and np.all(abs(ratios[0] - 1) < 0.3) and np.any(abs(ratios[0] - 1) > 0.05)
    if near and not agree and title.lower() in ("total", "totals", "sum"):
        return Note("warning", f"{what} of totals is left out. It is not the sum of the others.")
    return Note("assumption", f"{what} of totals is left out.")


def _ratios_to_sums(totals: list[str], parts: list[list[str]]) -> list[np.ndarray]:
    """Return each total divided by the sum of its parts, once for each decimal mark.

    The list is empty if all the sums are zero.
    """
    ratios = []
    for mark in (".", ",") if len(parts) > 1 and len(totals) == len(parts[0]) else ():
        values = np.array([[read_number(c, mark) or 0.0 for c in row] for row in (totals, *parts)])
        with np.errstate(all="ignore"):
            sums = values[1:].clip(0).sum(axis=0)
            if sums.any() and values[0].any():
                ratios.append(np.where(values[0] == sums, 1.0, values[0] / sums))
    return ratios


def _is_beside(panel: Panel, column: int) -> bool:
    """Return whether a sheet's column lies past an empty one, and so holds side notes.

    In a text file such a value may be a typing error, so this is false there.
    """
    between = range(panel.columns[-1] + 1, column)
    apart = any(not any(row.cell(each) for row in panel.rows) for each in between)
    return apart and panel.source.row_word == "row"


def _check_other_columns(panel: Panel, notes: list[Note]) -> None:
    """Leave out numbers outside the ages and years with a note, or refuse them if unexplained."""
    source, rows, known = panel.source, panel.rows, set(panel.columns)
    for column in range(panel.header.label_column + 1, max(len(row.cells) for row in rows)):
        if column in known:
            continue
        cells, title = [row.cell(column) for row in rows], Row(0, panel.header.cells).cell(column)
        filled = (
            row for row in rows if is_number(cell := row.cell(column)) or is_uncalculated(cell)
        )
        if (first := next(filled, None)) is None or cells == panel.down:
            continue
        parts = [[row.cells[each] for row in rows] for each in panel.columns]
        if note := _totals(f"{source.name}: the column", title, cells, parts):
            notes.append(note)
        elif not title and _is_beside(panel, column):
            text = f"{quoted(first.cells[column])}, beside the table, is left out."
            notes.append(Note("warning", f"{source.at(first)}: {text}"))
        elif not title:
            raise StockError(
                f"{source.at(first)}: the row is long: {quoted(first.cells[column])} has no "
                "age or year above it."
            )
        elif any(map(str.isdigit, title)):
            raise not_a_label(panel.head, title)
        else:
            notes.append(Note("warning", f"{source.name}: column {quoted(title)} is left out."))
