"""What new files would change in the open stock, shown before anything does."""

from collections.abc import Iterator

import numpy as np

from yearclass.tui.dialogs import Action, Reader
from yearclass.tui.lines import Line, wrapped
from yearclass.workbench.core.problems import Cell, Note
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import (
    EVERY_YEAR,
    counted,
    exact,
    rounded,
    signed_percent,
    spans,
)
from yearclass.workbench.data.titles import column_title, table_title
from yearclass.workbench.editing.reading_in import Change, Revision, StockUpdate

_MOST_REVISIONS, _MOST_YEARS, _MOST_ROWS = 200, 5, 40
_HEADINGS = {"assumption": "Assumed", "left out": "Left out", "read": "Read"}


class Preview(Reader):
    keys = "Enter read them in  Up/Down, PgUp/PgDn scroll  Esc cancel"
    widest = 100

    def __init__(self, title: str, reading: StockUpdate, notes: list[Note], accept: Action) -> None:
        """`notes` are those made in reading the files."""
        super().__init__(title, self._lines)
        self._reading, self._notes, self._accept = reading, notes, accept
        self._drawn: dict[int, list[Line]] = {}

    def press(self, key: str, character: str | None) -> Action | None:
        return self._accept if key == "enter" else super().press(key, character)

    def draw(self, width: int, height: int) -> list[Line]:
        lines = super().draw(width, height - 1)
        more = len(self._lines(width)) - self._top - len(lines)
        rule = f"── {counted(more, 'more line')} below " if more > 0 else ""
        return [*lines, [(f"{rule:─<{width}}", "quiet")]]

    def _lines(self, width: int) -> list[Line]:
        if width not in self._drawn:
            self._drawn[width] = [
                [(line, ink)]
                for text, ink in self._paragraphs(width)
                for line in ([text] if len(text) <= width else wrapped(text, width, "  "))
            ]
        return self._drawn[width]

    def _paragraphs(self, width: int) -> Iterator[tuple[str, str]]:
        reading = self._reading
        for note in (*reading.notes, *self._notes):
            if note.level not in _HEADINGS:
                yield f"Warning: {note.text}", "caution"
        rows = [("Table", "Added", "Revised"), *map(_summary, reading.changes)]
        first, second = (max(len(row[at]) for row in rows) + 2 for at in (0, 1))
        for at, (title, added, revised) in enumerate(rows):
            yield f"{title:<{first}}{added:<{second}}{revised}", "" if at else "title"
        for lead, names in (
            ("The same", reading.same),
            ("Not in the files, so kept", reading.kept),
        ):
            if names:
                yield f"{lead}: {', '.join(map(table_title, names))}.", ""
        yield from ((note.text, "") for note in reading.notes if note.level in _HEADINGS)
        yield "Your settings and scenarios are kept.", ""
        for change in (each for each in reading.changes if each.revised):
            yield from (("", ""), (f"{table_title(change.table)}: revised, largest first", "title"))
            yield from ((_revision(change, r), "") for r in change.revised[:_MOST_REVISIONS])
            if (more := len(change.revised) - _MOST_REVISIONS) > 0:
                yield f"  and {counted(more, 'smaller change')}", "quiet"
        for change in (each for each in reading.changes if np.isfinite(each.added.values).any()):
            yield from (("", ""), (f"{table_title(change.table)}: added", "title"))
            yield from ((text, "") for text in _additions(change))
        for level, heading in _HEADINGS.items():
            if texts := [note.text for note in self._notes if note.level == level]:
                yield from (("", ""), (f"{heading} in the files", "title"))
                yield from ((text, "") for text in texts)


def _summary(change: Change) -> tuple[str, str, str]:
    table, revised = change.added, ""
    cells = table.cells_where(np.isfinite(table.values))
    added = f"{_when(table, cells)}{counted(len(cells), 'cell')}" if cells else ""
    if change.revised:
        when = _when(table, tuple(each.cell for each in change.revised))
        revised = f"{when}{counted(len(change.revised), 'cell')}"
        revised += f", up to {share}" if (share := _share(change.revised[0])) else ""
    title = table_title(change.table)
    return f"{title} (new)" if change.is_new else title, added, revised


def _when(table: Table, cells: tuple[Cell, ...]) -> str:
    years = {cell[table.row_name != "year"] for cell in cells}
    if any(isinstance(year, str) for year in years):
        return ""
    return f"{text if len(text := spans(years)) < 12 else f'{min(years)}-{max(years)}'}: "


def _share(revision: Revision) -> str:
    return signed_percent(100 * (revision.new / revision.old - 1)) if revision.old else ""


def _revision(change: Change, revision: Revision) -> str:
    (row, column), noun = revision.cell, change.added.row_name
    across = "every year" if column == EVERY_YEAR else column_title(change.table, str(column))
    old, new = rounded(revision.old, 6), rounded(revision.new, 6)
    if old == new:
        old, new = exact(revision.old), exact(revision.new)
    return f"  {f'{noun} {exact(row)}, {across}':<22}{old:>12} -> {new:<12} {_share(revision)}"


def _additions(change: Change) -> Iterator[str]:
    table = change.added
    by_year = table.row_name == "year"
    values, years = (table.values, table.rows) if by_year else (table.values.T, table.columns)
    labels = table.columns if by_year else table.rows
    filled = np.flatnonzero(np.isfinite(values).any(axis=1))
    if len(filled) > _MOST_YEARS:
        yield f"  {counted(len(filled) - _MOST_YEARS, 'earlier year')}, and then:"
    for at in filled[-_MOST_YEARS:]:
        known = np.flatnonzero(np.isfinite(values[at]))
        if by_year:
            named = (
                f"{column_title(change.table, str(labels[i]))} {rounded(values[at, i], 4)}"
                for i in known
            )
            yield f"  {years[at]}: {', '.join(named)}"
        else:
            figures = [rounded(value, 4) for value in values[at, known[0] : known[-1] + 1]]
            text = "  ".join(figures[:_MOST_ROWS])
            if len(figures) > _MOST_ROWS:
                text += " ..."
            yield f"  {years[at]}, from {table.row_name} {exact(labels[known[0]])}:  {text}"
