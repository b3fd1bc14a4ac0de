"""A sheet drawn as a grid with frozen headers, and the cursor on it."""

from collections.abc import Container
from dataclasses import dataclass, field

import numpy as np
from rich.cells import set_cell_size

from yearclass.tui.entry import Entry
from yearclass.tui.lines import Line, clipped, fitted, scrolled, width_of
from yearclass.workbench.core.cell_text import (
    MISSING,
    cell_text,
    decimals_by_column,
    label_text,
    row_text,
)
from yearclass.workbench.core.problems import Cell, Label
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.table import Mask, Table
from yearclass.workbench.editing.blocks import Block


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
    places: list[tuple[int, int]] = field(default_factory=list)
    """After drawing: the screen column at which each shown table column starts."""

    def mark(self, i: int, j: int) -> tuple[str, str, str]:
        """A cell's mark, its ink, and what it means."""
        sheet = self.sheet
        if (sheet.table.rows[i], sheet.table.columns[j]) in self.flagged:
            return "!", "warning", "flagged"
        for mask, found in (
            (sheet.off, ("x", "quiet", "switched off: Space or A or F puts it back")),
            (self.edited, ("*", "edited", "edited")),
            (sheet.assumed, ("?", "guessed", "assumed")),
            (sheet.guessed, ("~", "guessed", "depends on the terminal guess")),
            (sheet.unused, (" ", "quiet", "not analysed")),
        ):
            if mask is not None and mask[i, j]:
                return found
        return " ", "", ""

    def lines(self, width: int, height: int) -> list[Line]:
        sheet, table, cursor = self.sheet, self.sheet.table, self.cursor
        decimals = decimals_by_column(sheet)
        foot = sheet.foot if height > 4 else None
        visible = max(height - 1 - (foot is not None), 1)
        cursor.top = scrolled(cursor.top, cursor.row, visible, len(table.rows))
        rows = range(cursor.top, min(cursor.top + visible, len(table.rows)))
        labels = [row_text(sheet, i) for i in range(len(table.rows))]
        widths = self._widths(decimals)
        room = max(width // 2, width - sum(widths) - 2 * len(widths) - 2)
        gutter = min(max(map(len, [table.row_name, *labels, foot[0] if foot else ""])), room)
        columns = self._visible_columns(widths, width - gutter - 2)
        self.places, x = [], gutter
        for j in columns:
            self.places.append((x, j))
            x += widths[j] + 2

        def label(text: str, ink: str) -> tuple[str, str]:
            text = clipped(text, gutter)
            named = bool(table.rows) and isinstance(table.rows[0], str)
            return set_cell_size(text if named else text.rjust(gutter), gutter), ink

        header = [label(table.row_name, "title")]
        for j in columns:
            lead = "<" if j == columns.start > 0 else " "
            header += [(lead, ""), (f"{label_text(table.columns[j]):>{widths[j]}} ", "title")]
        header += [(">" if columns.stop < len(table.columns) else " ", "")]
        lines = [header]
        for i in rows:
            line = [label(labels[i], "title"), *self._cells(i, columns, widths, decimals)]
            more = "^" if i == rows.start > 0 else "v" if i + 1 == rows.stop < len(labels) else ""
            if table.remarks and columns.stop == len(table.columns):
                line.append((clipped(table.remarks[i], width - width_of(line) - 1), ""))
            lines.append([*fitted(line, width - 1), (more, "")])
        if foot:
            totals = "".join(
                f" {cell_text(foot[1][j], decimals[j]):>{widths[j]}} " for j in columns
            )
            lines.append([label(foot[0], "title"), (totals, "title")])
        return lines

    def _widths(self, decimals: list[int]) -> list[int]:
        table, foot = self.sheet.table, self.sheet.foot
        values = np.vstack([table.values, foot[1]]) if foot else table.values
        sizes = np.where(np.isfinite(values), values, 0)
        sizes = np.where(np.abs(sizes) < 1e12, sizes, -1e10)
        ends = zip(
            sizes.min(axis=0, initial=0).tolist(),
            sizes.max(axis=0, initial=0).tolist(),
            strict=True,
        )
        if all(isinstance(column, int) for column in table.columns):
            widest = max(
                len(cell_text(float(end), decimals[0])) for end in (sizes.min(), sizes.max())
            )
            return [max(widest, 5)] * len(table.columns)
        if self.sheet.mixed_units:
            texts = [
                [cell_text(value, places) for value in each]
                for each, places in zip(values.T.tolist(), decimals, strict=True)
            ]
            return [
                max(map(len, [label_text(c), *each]))
                for c, each in zip(table.columns, texts, strict=True)
            ]
        return [
            max(5, len(label_text(column)), *(len(cell_text(end, places)) for end in pair))
            for column, places, pair in zip(table.columns, decimals, ends, strict=True)
        ]

    def _visible_columns(self, widths: list[int], room: int) -> range:
        def reach(start: int, step: int, room: int) -> int:
            """The furthest column from `start` that fits with it."""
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

    def _cells(self, i: int, columns: range, widths: list[int], decimals: list[int]) -> Line:
        table, cursor, block = self.sheet.table, self.cursor, self.cursor.block
        by_cohort = table.row_name == "age" and isinstance(table.columns[0], int)
        line: Line = []
        lead = " "
        for j in columns:
            mark, ink, _ = self.mark(i, j)
            text = cell_text(float(table.values[i, j]), decimals[j])
            text = "." if self.sheet.sparse and text == MISSING else text
            text = text if len(text) <= widths[j] else f"{table.values[i, j]:.0e}"
            pad = " " * (widths[j] - len(text))
            if (i, j) == (cursor.row, cursor.column):
                cell = [(pad + text + mark, "cursor" if self.active else ink)]
                line += [
                    ("[", "key"),
                    *(
                        fitted(self.entry.line(widths[j] + 1), widths[j] + 1)
                        if self.entry
                        else cell
                    ),
                ]
                lead = "]"
                continue
            if i in block.rows and j in block.columns:
                line += [(lead, "key"), (pad + text + mark, "selected")]
            elif by_cohort and j - i == cursor.column - cursor.row:
                line += [((lead + pad)[:-1] + "\\", ""), (text, "cohort"), (mark, ink)]
            else:
                line += [(lead, "key" if lead == "]" else ""), (pad, ""), (text + mark, ink)]
            lead = " "
        return [*line, (lead, "key")]
