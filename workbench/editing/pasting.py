"""Pastes a block where its headers say. Without headers, the cursor gives the position."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.catalogue import input_named
from yearclass.workbench.core.problems import Cell, Label, StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import EVERY_YEAR, counted, exact, rounded, spans
from yearclass.workbench.data.gears import total_of
from yearclass.workbench.data.settings import FISH_IN, NUMBER_UNIT, TONNES_IN, WEIGHT_UNIT
from yearclass.workbench.editable import Editable, editable
from yearclass.workbench.editing.blocks import Block, placed_by_headers
from yearclass.workbench.editing.line_of_ages import line_of_ages
from yearclass.workbench.editing.margins import (
    Axes,
    HeadedBlock,
    HeadersOrValues,
    Margin,
    find_margins,
)
from yearclass.workbench.editing.percentages import check_cells, holds_shares, is_percentage
from yearclass.workbench.files.resolve.units import fish_stated, tonnes_stated
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.pasted import Pasted
from yearclass.workbench.files.text.tables import Layout, layout_of, options_for


class PasteResult(NamedTuple):
    stock: Stock
    message: str
    placed: Table | None = None
    """The block, if it was placed by its headers and not by the cursor."""

    def cell_to_show(self, before: Table, cursor: Cell) -> Cell:
        """Return a cell in the last row or column that the paste added, or else one it filled."""

        def along(pasted: Sequence[Label], had: Sequence[Label], at: Label) -> Label:
            added = [label for label in pasted if label not in had]
            return added[-1] if added else at if at in pasted else pasted[0]

        if self.placed is None:
            return cursor
        return (
            along(self.placed.rows, before.rows, cursor[0]),
            along(self.placed.columns, before.columns, cursor[1]),
        )


def pasted(
    stock: Stock,
    name: str,
    block: Block,
    text: str,
    options: ReadOptions,
    headers: bool | None = None,
    *,
    effort: bool = False,
) -> PasteResult:
    """Paste text into an input table, and return the new stock with a message.

    `headers` answers `HeadersOrValues`, and `effort` answers `EffortFirst`.
    """
    target, declared = editable(stock, name), input_named(name)
    table = target.stored()
    kind: Layout = layout_of(declared) if declared else target.kind(table.columns[0])
    source = Pasted(text, options_for(declared, options), kind)
    if headers is not False and (found := source.table()):
        content, notes = found
        _check_percentages(target, source.cells, content.columns, by_header=True)
        if content.same_every_year and _holds_numbers(name):
            content = replace(content, columns=(table.columns[block.columns.start],))
        stock, message = _by_headers(stock, name, content)
        more = [*_other_unit(stock, name, source), *(note.text for note in notes)]
        return PasteResult(stock, " ".join([message, *more]), content)
    cells, across = source.rectangle(), getattr(declared, "across", "year")
    if declared and (line := line_of_ages(name, table, block, source, effort=effort)):
        _check_percentages(target, cells, line.year.columns, by_header=True)
        return PasteResult(target.write(Block.whole(line.year).values(line.year)), line.message)
    axes = Axes.of(table, across, stock.years, block.rows.start, block.columns.start)
    if headers is not False and (headed := find_margins(cells, axes)):
        if not (headers or headed.sure):
            raise HeadersOrValues(f"The pasted block's {headed.description}, or values.")
        content = _placed(headed, source, table, block, axes)
        _check_percentages(target, headed.cells, content.columns, by_header=headed.top is not None)
        return PasteResult(*_by_headers(stock, name, content), content)
    values = source.values(cells)
    if values.size == 1:
        changes = dict.fromkeys(block.values(table), values.item())
        check_cells(target, {column for _, column in changes}, cells[0][0])
    else:
        rows, columns = table.rows[block.rows.start :], table.columns[block.columns.start :]
        height, width = values.shape
        if height > len(rows) or width > len(columns):
            raise StockError(
                f"{counted(height, 'row')} by {counted(width, 'column')} do not fit from here, "
                f"where there is room for {len(rows)} by {len(columns)}. "
                "Move up or left, press i to add a year or an age, or paste with the headers."
            )
        _check_percentages(target, cells, columns[:width], by_header=False)
        content = Table(rows[:height], columns[:width], values)
        changes = Block(range(height), range(width)).values(content)
    return PasteResult(target.write(changes), f"Pasted {counted(len(changes), 'cell')}.")


def _holds_numbers(name: str) -> bool:
    return total_of(name) == "catch" or name == "start-numbers"


def _other_unit(stock: Stock, name: str, source: Pasted) -> list[str]:
    """Return a warning if the words around the pasted values give another unit than the table's."""
    words = " | ".join(cell for row in source.cells[:10] + source.cells[-5:] for cell in row[:3])
    if _holds_numbers(name):
        size, stated = FISH_IN[unit := NUMBER_UNIT.of(stock)], fish_stated(words)
    elif name.endswith("weights") or total_of(name):
        size, stated = TONNES_IN[unit := WEIGHT_UNIT.of(stock)], tonnes_stated(words)
    else:
        return []
    return [
        f"The pasted text states another unit than this table's ({unit}). The values are not "
        f"converted: multiply them by {rounded(other / size, 4)}."
        for other in sorted(stated - {size})[:1]
    ]


def _check_percentages(
    target: Editable, cells: list[list[str]], columns: Sequence[Label], *, by_header: bool
) -> None:
    """Refuse misplaced percentages. With headers, one column of proportions is enough."""
    found = {at: cell for row in cells for at, cell in enumerate(row) if is_percentage(cell)}
    for at, cell in found.items():
        under = columns if by_header else [columns[min(at, len(columns) - 1)]]
        if cell[0] in "+-" or not any(holds_shares(target, each, block=True) for each in under):
            raise StockError(
                f'The pasted "{cell}" is a percentage, which {target.title} cannot take here. '
                "Paste the values themselves."
            )


def _placed(headed: HeadedBlock, source: Pasted, table: Table, block: Block, axes: Axes) -> Table:
    """Return the block as a table oriented like the stock's, with any missing headers filled in."""
    down, along = headed.side, headed.top
    if not headed.cells or not headed.cells[0]:
        noun = next(margin.noun for margin in (along, down) if margin)
        raise StockError(f"The paste holds only {noun}s. Copy the values together with them.")
    values: Array = source.values(headed.cells, skipped=(bool(along), bool(down)))
    if (along and along.noun == table.row_name) or (down and down.noun != table.row_name):
        down, along, values = along, down, values.T
    by_year = table.same_every_year and table.row_name == "age"
    if along and along.noun not in axes.cursor and not by_year:
        raise StockError(f"This table has no column for each {along.noun}. Paste the values alone.")
    for margin in (down, along):
        if margin and len(set(margin.labels)) < len(margin.labels):
            raise StockError(
                f"The pasted {margin.noun}s repeat. For a list of cells, put a row such as "
                '"year, age, value" on top.'
            )
    height, width = values.shape
    rows = _labels(down, height, table.rows, block.rows.start, table.row_name)
    if by_year and not along and width > 1:
        columns = _labels(None, width, axes.labels["year"], len(axes.labels["year"]), "year")
    else:
        columns = _labels(along, width, table.columns, block.columns.start, "column")
    content = Table(rows, columns, values, table.row_name, plus=bool(down and down.plus))
    return content.laid_out(sorted(rows), sorted(columns) if along else columns)


def _labels(
    margin: Margin | None, count: int, known: Sequence[Label], cursor: int, noun: str
) -> tuple[Label, ...]:
    if margin:
        return margin.labels
    labels = known if count == len(known) else known[cursor : cursor + count]
    if len(labels) < count:
        raise StockError(
            f"The paste has {counted(count, noun)} with no headers, and there is room for "
            f"{len(labels)} from here. Copy it with both its ages and its years."
        )
    return tuple(labels)


def _by_headers(stock: Stock, name: str, content: Table) -> tuple[Stock, str]:
    target = editable(stock, name)
    table = target.stored()
    if content.plus and name == "catch":
        older = table.over(
            [age for age in stock.ages if age > int(content.rows[-1])], content.columns
        )
        if np.any(older > 0):
            raise StockError(
                f"The paste ends in the plus group {content.rows[-1]}+, but the catch has older "
                "ages. Press i to remove those ages first."
            )
    if input_named(name):
        stock, outcome = placed_by_headers(stock, name, content)
    elif set(content.rows) <= set(table.rows) and len(content.columns) == 1:
        cells = {
            (row, table.columns[0]): content.values[i, 0] for i, row in enumerate(content.rows)
        }
        stock, outcome = target.write(cells), f"{counted(len(cells), 'cell')} by their headers"
    else:
        raise StockError(
            f"{target.title} takes one value for each {table.row_name} in {spans(table.rows)}."
        )
    return stock, f"Pasted {outcome}: {_extent(content)}."


def _extent(content: Table) -> str:
    rows, columns = (
        f"{exact(labels[0])} to {exact(labels[-1])}" if len(labels) > 1 else exact(labels[0])
        for labels in (content.rows, content.columns)
    )
    named = f"{content.row_name}{'s' if len(content.rows) > 1 else ''} {rows}"
    return f"{named}, {'every year' if columns == EVERY_YEAR else columns}"
