"""What the hint line says of the cell or the range under a table's cursor."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from yearclass.tui.panes.grid import Grid, GridCursor
from yearclass.workbench.catalogue import input_named
from yearclass.workbench.core.cell_text import column_texts, corner_text, heading_of, row_words
from yearclass.workbench.core.problems import Cell
from yearclass.workbench.core.sheet import Link, Sheet
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import EVERY_YEAR, counted, plain, rounded
from yearclass.workbench.data.checklist import MissingYear
from yearclass.workbench.editable import is_editable


def where(sheet: Sheet, cursor: GridCursor) -> str:
    if len(block := cursor.block) > 1:
        return counted(len(block), "cell")
    named, column = row_name(sheet, cursor), sheet.table.columns[cursor.column]
    return named if column == EVERY_YEAR else f"{named}, {heading_of(sheet, column).words}"


def row_name(sheet: Sheet, cursor: GridCursor) -> str:
    named, axis = row_words(sheet, cursor.row), corner_text(sheet)
    if isinstance(sheet.table.rows[cursor.row], str):
        return named
    return f"{axis if len(axis) == 1 else axis.lower()} {named}"


@dataclass(frozen=True)
class Hint:
    stock: Stock
    name: str
    grid: Grid
    flagged: Mapping[Cell, str]
    link: Link | None
    baseline: Callable[[], Table | None]
    lacking: Mapping[str, MissingYear]

    def text(self, room: int, *, selecting: bool) -> str:
        sheet, cursor = self.grid.sheet, self.grid.cursor
        if sheet.tokens:
            token = sheet.tokens.get(self._cell)
            return (
                plain(token.hint) if token else f"{row_words(sheet, cursor.row)}: not at this age"
            )
        if (len(cursor.block) > 1 or selecting) and not sheet.prose:
            return self._about_range()
        if (lack := self.lacking.get(self.name)) and self._cell in lack.cells:
            return self._about_lack(lack)
        # One line if possible, as a second moves the charts. What is also in the grid gives way.
        action = f" · Enter {self.link.does}" if self.link else ""
        remark = "".join(sheet.table.remarks[cursor.row : cursor.row + 1])
        if remark and (sheet.prose or not cursor.column):
            texts = f"{row_name(sheet, cursor)}: {remark}{action}", remark + action
            return texts[1] if len(texts[0]) > room else texts[0]
        value, *rest = self._about_cell()
        text = " · ".join([f"{where(sheet, cursor)}: {value}", *rest])
        if len(text + action) > room and rest and sheet.headings:
            text = " · ".join([value, *rest])
        return text + action

    @property
    def _cell(self) -> Cell:
        table, cursor = self.grid.sheet.table, self.grid.cursor
        return table.rows[cursor.row], table.columns[cursor.column]

    def _about_range(self) -> str:
        sheet, cursor = self.grid.sheet, self.grid.cursor
        total = math.fsum(v for v in cursor.block.values(sheet.table).values() if v == v)
        columns = column_texts(sheet)
        alike = len({columns[j].heading.unit for j in cursor.block.columns}) == 1
        summed = columns[cursor.column].in_full(total) if alike else rounded(total, 6)
        advice = " Type a number to fill, or *1.1 to scale." if is_editable(self.name) else ""
        return f"{counted(len(cursor.block), 'cell')}, sum {summed}.{advice}"

    def _about_lack(self, lack: MissingYear) -> str:
        sheet = self.grid.sheet
        parts = [f"{where(sheet, self.grid.cursor)}: type or paste", sheet.unit]
        mark, _, meaning = self.grid.mark(self.grid.cursor.row, self.grid.cursor.column)
        if mark == "?":
            parts.append(f"{mark} {meaning}")
        parts.append(f"{counted(len(self.lacking), 'table')} left")
        return " · ".join(filter(None, parts))

    def _about_cell(self) -> list[str]:
        """Return the cell's value in full, and then each other thing to say of it."""
        sheet, cursor, (row, column) = self.grid.sheet, self.grid.cursor, self._cell
        written = column_texts(sheet)[cursor.column]
        value = float(sheet.table.values[cursor.row, cursor.column])
        parts = [written.in_full(value) if value == value else "empty"]
        mark, _, meaning = self.grid.mark(cursor.row, cursor.column)
        if mark == "!":
            meaning = self.flagged[row, column]
        if mark == "*" and (was := self.baseline()):
            meaning = f"was {rounded(was.over([row], [column]).item(), 6)}"
        if not (sheet.headings or written.heading.unit):
            parts.append(sheet.unit)
        by_year = sheet.table.row_name == "age" and mark != "!"
        if by_year and isinstance(row, int) and isinstance(column, int):
            parts.append(f"{column - row} year class")
        parts.append(written.heading.help)
        if meaning and not (mark == "~" and sheet.headings):
            parts.append(f"{mark} {meaning}".strip())
        if column == EVERY_YEAR and input_named(self.name) and self.stock.years:
            parts.append("y varies it by year")
        return [part for part in parts if part]
