"""A sheet drawn as a grid with frozen headers, and the cursor on it."""

from collections.abc import Container
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from rich.cells import cell_len, set_cell_size

from yearclass.tui.entry import Entry
from yearclass.tui.lines import Line, clipped, fitted, scrolled, wrapped
from yearclass.tui.panes.remarks import remark_lines
from yearclass.workbench.core.cell_text import (
    MISSING,
    ColumnText,
    column_texts,
    corner_text,
    row_text,
)
from yearclass.workbench.core.chart import SHADES
from yearclass.workbench.core.problems import Cell, Label
from yearclass.workbench.core.sheet import Sheet, Token
from yearclass.workbench.core.table import Array, Mask, Table
from yearclass.workbench.core.wording import capital
from yearclass.workbench.editing.blocks import Block

_MARK_INKS = {"✓": "good", "!": "caution", "·": "quiet"}


@dataclass
class GridCursor:
    row: int = 0
    column: int = 0
    anchor: tuple[int, int] | None = None
    """The other corner of the selected range."""
    top: int = 0
    left: int = 0

    def go_to(self, table: Table, row: Label | None, column: Label | None) -> None:
        """Move to whichever of these labels the table has."""
        self.row = table.rows.index(row) if row in table.rows else self.row
        self.column = table.columns.index(column) if column in table.columns else self.column
        self.anchor = None

    def keep_within(self, table: Table) -> None:
        last_row, last_column = len(table.rows) - 1, len(table.columns) - 1

        def inside(row: int, column: int) -> tuple[int, int]:
            return max(min(row, last_row), 0), max(min(column, last_column), 0)

        self.row, self.column = inside(self.row, self.column)
        self.anchor = inside(*self.anchor) if self.anchor else None

    @property
    def block(self) -> Block:
        row, column = self.anchor or (self.row, self.column)
        return Block(
            range(min(row, self.row), max(row, self.row) + 1),
            range(min(column, self.column), max(column, self.column) + 1),
        )


@dataclass
class Grid:
    sheet: Sheet
    cursor: GridCursor
    active: bool
    edited: Mask | None = None
    flagged: Container[Cell] = ()
    entry: Entry | None = None
    marks: bool = False
    """Whether brackets must show the cursor, and braces its year class."""
    wrong: Container[Cell] = ()
    """The flagged cells that an error names."""
    line_rows: list[int] = field(default_factory=list)
    """After drawing: the table row on each line under the header."""
    places: list[tuple[int, int]] = field(default_factory=list)
    """After drawing: the screen column at which each shown table column starts."""

    def mark(self, i: int, j: int) -> tuple[str, str, str]:
        """Return a cell's mark, its ink, and what it means."""
        sheet = self.sheet
        if (cell := (sheet.table.rows[i], sheet.table.columns[j])) in self.flagged:
            return "!", "warning" if cell in self.wrong else "caution", "flagged"
        if own := sheet.cell_marks.get(cell):
            return own.sign, own.ink, own.meaning
        for mask, found in (
            (sheet.off, ("x", "quiet", "switched off: Space, A or F switches it on")),
            (self.edited, ("*", "edited", "edited")),
            (sheet.assumed, ("?", "guessed", "assumed or fitted" if sheet.headings else "assumed")),
            (sheet.guessed, ("~", "guessed", "depends on terminal F")),
            (sheet.unused, (" ", "quiet", "not analysed")),
        ):
            if mask is not None and mask[i, j]:
                return found
        return " ", "", ""

    @cached_property
    def _columns(self) -> list[ColumnText]:
        return column_texts(self.sheet)

    @property
    def header_rows(self) -> int:
        """Return the number of lines above the first row."""
        return len(self.sheet.heads) + self._heading_rows

    @property
    def _heading_rows(self) -> int:
        return 0 if self.sheet.prose else 1 + any(each.heading.under for each in self._columns)

    @cached_property
    def _named(self) -> bool:
        return any(isinstance(row, str) for row in self.sheet.table.rows[:1])

    @property
    def _by_row(self) -> bool:
        """Return whether the rows are choices or findings, so the cursor takes a whole row."""
        if self.sheet.tokens or self.sheet.by_cell:
            return False
        return self._named and (self.cursor.anchor is None or self.sheet.prose)

    def lines(self, width: int, height: int) -> list[Line]:
        sheet, table, cursor = self.sheet, self.sheet.table, self.cursor
        foot = sheet.foot if height > 4 else None
        heads: list[Line] = [
            [(line, ink)] for text, ink in sheet.heads for line in wrapped(text, width)
        ][: max(height - 3, 0)]
        visible = max(height - len(heads) - self._heading_rows - (foot is not None), 1)
        cursor.top = scrolled(cursor.top, cursor.row, visible, len(table.rows))
        rows = range(cursor.top, min(cursor.top + visible, len(table.rows)))
        labels = [row_text(sheet, i) for i in range(len(table.rows))]
        corner, total = corner_text(sheet), capital(foot[0]) if foot else ""
        widths = [] if sheet.prose else self._widths()
        room = max(width * 3 // 5, width - sum(widths) - 2 * len(widths) - 2)
        gutter = min(max(map(cell_len, [corner, *labels, total])), room)
        columns = self._visible_columns(widths, width - gutter - 2) if widths else range(0)
        self.places, x = [] if widths else [(0, 0)], gutter
        for j in columns:
            self.places.append((x if self.places or not self._by_row else 0, j))
            x += widths[j] + 2

        def label(text: str) -> str:
            text = clipped(text, gutter)
            return set_cell_size(text if self._named else text.rjust(gutter), gutter)

        lines = heads + self._header(label(corner), columns, widths)
        indent = x + 1 + sheet.prose
        remarks = [[""]] * len(rows)
        if table.remarks and columns.stop == len(widths):
            remarks = remark_lines(sheet, rows, width - indent - 1, visible - len(rows))
        self.line_rows = [rows.start] * (len(heads) - len(sheet.heads))  # Those that wrapped.
        self.line_rows += [i for i, remark in zip(rows, remarks, strict=True) for _ in remark]
        for i, remark in zip(rows, remarks, strict=True):
            lead = [*self._label(i, label(labels[i])), *self._cells(i, columns, widths)]
            more = "^" if i == rows.start > 0 else "v" if i + 1 == rows.stop < len(labels) else ""
            for text in remark:
                line = fitted([*fitted(lead, indent), (text, "quiet")], width - 1)
                if self._by_row and i == cursor.row:
                    ink = "cursor" if self.active else "cohort"
                    line = [("".join(part for part, _ in line), ink)]
                lines.append([*line, (more, "quiet")])
                lead = []
        if foot:
            totals = "".join(f" {self._columns[j].cell(foot[1][j]):>{widths[j]}} " for j in columns)
            lines.append([(label(total) + totals, "quiet")])
        return lines

    def _header(self, corner: str, columns: range, widths: list[int]) -> list[Line]:
        words: Line = [(corner, "quiet")]
        unit, gutter = self.sheet.unit, cell_len(corner)
        fits = self._named and len(unit) <= gutter
        units: Line = [((unit if fits else "").ljust(gutter), "quiet")]
        for j in columns:
            heading, lead = self._columns[j].heading, "<" if j == columns.start > 0 else " "
            pad = " " * (widths[j] - cell_len(heading.words))
            ink = "key" if j == self.cursor.column else "quiet"
            words += [(lead + pad, "quiet"), (heading.words, ink), (" ", "quiet")]
            units.append((f" {heading.under:>{widths[j]}} ", "quiet"))
        words.append((">" if columns.stop < len(widths) else " ", "quiet"))
        return [words, units][: self._heading_rows]

    def _label(self, i: int, text: str) -> Line:
        if not isinstance(self.sheet.table.rows[i], str):
            return [(text, "key" if i == self.cursor.row else "quiet")]
        ink = _MARK_INKS.get(self.sheet.row_marks[i], "") if self.sheet.row_marks else ""
        return [(text[:1], ink), (text[1:], "")]

    def _widths(self) -> list[int]:
        table, foot = self.sheet.table, self.sheet.foot
        if tokens := self.sheet.tokens.values():
            longest = max(len(token.text) for token in tokens)
            return [max(longest, len(each.heading.words)) for each in self._columns]
        values = np.vstack([table.values, foot[1]]) if foot else table.values
        sizes = np.where(np.isfinite(values), values, 0)

        def widest(column: ColumnText, values: Array) -> int:
            """Return the width needed. Only each sign's largest and smallest value is tried."""
            ordinary = values[np.abs(values) < 1e12]
            signs = (values[values > 0], values[values < 0], ordinary)
            ends = [end for part in signs if part.size for end in (part.min(), part.max())]
            shown = values if self.sheet.mixed_units or self.sheet.by_cell else ends
            return max((len(column.cell(float(value))) for value in shown), default=0)

        if all(isinstance(column, int) for column in table.columns):
            first = self._columns[0]
            return [max(widest(first, sizes), len(first.heading.under), 5)] * len(table.columns)
        least = 2 if self._named else 5
        return [
            max(
                least,
                cell_len(column.heading.words),
                len(column.heading.under),
                widest(column, each),
            )
            for column, each in zip(self._columns, sizes.T, strict=True)
        ]

    def _visible_columns(self, widths: list[int], room: int) -> range:
        def reach(start: int, step: int, room: int) -> int:
            """Return the furthest column from `start` that fits on screen with it."""
            room -= widths[start] + 2
            while (
                0 <= start + step < len(widths) and (room := room - widths[start + step] - 2) >= 0
            ):
                start += step
            return start

        cursor = self.cursor
        left = min(cursor.left, len(widths) - 1)
        if not left <= cursor.column <= reach(left, 1, room):
            left = reach(cursor.column, -1, room // 2)
        cursor.left = min(left, reach(len(widths) - 1, -1, room))
        return range(cursor.left, reach(cursor.left, 1, room) + 1)

    def _token(self, i: int, j: int, width: int) -> Line:
        """Draw a cell of the Model table. Its tint fills it, so that tied cells make one band."""
        table, block = self.sheet.table, self.cursor.block
        token = self.sheet.tokens.get((table.rows[i], table.columns[j]), Token("", ""))
        ink, ends = "quiet" if token.text == "." else "", "  "
        if (i, j) == (self.cursor.row, self.cursor.column):
            ink, ends = "cursor" if self.active else "selected", "[]" if self.marks else ends
        elif i in block.rows and j in block.columns:
            ink = "selected"
        elif token.shade is not None:
            ink = f"group-{token.shade % SHADES}"
        return [(ends[0] + token.text.ljust(width) + ends[1], ink)]

    def _cells(self, i: int, columns: range, widths: list[int]) -> Line:
        table, cursor, block = self.sheet.table, self.cursor, self.cursor.block
        if self.sheet.prose:
            return [("<" if self.marks and i == cursor.row else " ", "")]
        if self.sheet.tokens:
            return [*(span for j in columns for span in self._token(i, j, widths[j])), (" ", "")]
        by_cohort = table.row_name == "age" and isinstance(table.columns[0], int)
        line: Line = []
        closing = " ", ""
        for j in columns:
            mark, ink, _ = self.mark(i, j)
            ink = "warning" if table.values[i, j] > self._columns[j].heading.limit else ink
            text = self._columns[j].cell(float(table.values[i, j]))
            text = "." if self.sheet.sparse and text == MISSING else text
            text = text if len(text) <= widths[j] else f"{table.values[i, j]:.0e}"
            pad, around = " " * (widths[j] - len(text)), ""
            cell = [(pad, ""), (text + mark, ink)]
            if (i, j) == (cursor.row, cursor.column):
                around = "[]"
                cell = [(pad + text, "cursor" if self.active else "selected"), (mark, ink)]
                if self.entry:
                    cell = fitted(self.entry.line(widths[j] + 1), widths[j] + 1)
            elif i in block.rows and j in block.columns:
                cell = [(pad + text + mark, "selected")]
            elif by_cohort and j - i == cursor.column - cursor.row:
                around = "{}"
                cell = [(pad + text, "" if self.marks else "cohort"), (mark, ink)]
            if around and self.marks:
                ink = "key" if around == "[]" else ""
                line += [(around[0], ink), *cell]
                closing = around[1], ink
            else:
                line += [closing, *cell]
                closing = " ", ""
        return [*line, closing]
