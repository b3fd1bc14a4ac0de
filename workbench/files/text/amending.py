"""Puts a changed table into the file that it came from, among its titles, remarks and totals.

Each guess at the file's layout is checked twice: it must find the old values, and the amended
text must read back as the new table.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations, product

import numpy as np

from yearclass.workbench.core.numerals import Decimal, is_missing, is_number, read_number
from yearclass.workbench.core.problems import Cell, Label, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import EVERY_YEAR, exact
from yearclass.workbench.files.text.grid_text import DELIMITERS, Line, split_lines
from yearclass.workbench.files.text.labels import read_heading, word_in

_TOTAL = "total"
_HEADER_WITHIN, _LABELS_WITHIN = 100, 12
_MARKS: tuple[Decimal, Decimal] = (".", ",")
Values = dict[Cell, float]


def label_in(text: str) -> Label:
    """Return the age, year or length in a heading, or else the heading as `word_in` gives it."""
    if heading := read_heading(text):
        return heading.number
    number = read_number(text, ".") or read_number(text, ",")
    return number or word_in(text)


def _key(label: Label) -> Label:
    return label_in(label) if isinstance(label, str) else label


def _values(table: Table) -> Values:
    """Return the value of every cell, and the total of each row and column."""
    values = np.vstack([table.values, np.nansum(table.values, axis=0)])
    values = np.column_stack([values, np.nansum(values, axis=1)])
    cells = product((*table.rows, _TOTAL), (*table.columns, _TOTAL))
    return dict(zip(cells, values.ravel().tolist(), strict=True))


def _holds(text: str, value: float, mark: Decimal, tolerance: float = 1e-12) -> bool:
    if math.isnan(value):
        return is_missing(text) or not is_number(text) or text.startswith("-")
    return math.isclose(read_number(text, mark) or 0.0, value, rel_tol=tolerance)


def _written(value: float, mark: Decimal, like: str = "") -> str:
    if like.endswith("%") and math.isfinite(value):
        return f"{_written(float(f'{100 * value:.14g}'), mark)}%"
    return exact(value).replace(".", mark)


def _heading(label: Label, like: str, plus: bool = False) -> str:
    """Return a heading in the style of its neighbour, such as "Age 3" after "Age 2"."""
    lead = re.match(r"[^\W\d]+[ _]?(?=\d)", like)
    prefix = lead[0] if lead and not isinstance(label, str) else ""
    return f"{prefix}{exact(label)}{'+' if plus else ''}"


def _beside(label: Label, places: dict[Label, int]) -> tuple[int, int]:
    """Return the positions of a new label and of its neighbour. Labels may run backwards."""
    known = {each: place for each, place in places.items() if each != _TOTAL}
    numbers = [float(each) for each in known if not isinstance(each, str)]
    if isinstance(label, str) or not numbers:
        return max(known.values()) + 1, max(known.values())
    nearest = min(numbers, key=lambda each: abs(each - label))
    backwards = known[min(numbers)] > known[max(numbers)]
    return known[nearest] + ((label > nearest) != backwards), known[nearest]


def _line_after(lines: list[Line], at: int, like: Line, kept: Sequence[int] = ()) -> Line:
    """Insert an empty line shaped like another."""
    line = replace(like, cells=list(like.cells), end=like.end or lines[0].end)
    for column in set(range(len(line.cells))) - set(kept):
        line.put(column, "")
    if at == len(lines) and not lines[-1].end:
        lines[-1].end, line.end = lines[0].end, ""
    lines.insert(at, line)
    return line


@dataclass
class _Wide:
    """A table with a header, whose rows and columns are as in the file."""

    lines: list[Line]
    header: Line
    shift: int
    """This is 1 if the header leaves out its corner cell, and otherwise 0."""
    side: int
    rows: dict[Label, Line]
    columns: dict[Label, int]
    mark: Decimal

    def find_totals(self, old: Values) -> None:
        def adds_up(cells: list[tuple[str, Cell]]) -> bool:
            return all(
                is_number(text) and _holds(text, old[c], self.mark, 0.01) for text, c in cells
            )

        last, body = max(map(self.lines.index, self.rows.values())), dict(self.rows)
        for line in self.lines[last + 1 : last + 4]:
            if adds_up([(line.text(at), (_TOTAL, each)) for each, at in self.columns.items()]):
                self.rows.setdefault(_TOTAL, line)
        for at in set(range(len(self.lines[last].cells))) - {self.side, *self.columns.values()}:
            if adds_up([(line.text(at), (each, _TOTAL)) for each, line in body.items()]):
                self.columns.setdefault(_TOTAL, at)

    def reshape(self, rows: Sequence[Label], columns: Sequence[Label]) -> None:
        first, *_, last = sorted(map(self.lines.index, [self.header, *self.rows.values()]))
        width = max(self.columns.values())
        body = [each for each in self.lines[first + 1 : last + 1] if len(each.cells) > width]
        for label in [each for each in columns if each not in self.columns]:
            at, like = _beside(label, self.columns)
            text = _heading(label, self.header.text(like - self.shift))
            for line in body:
                line.insert(at, like)
            self.header.insert(at - self.shift, like - self.shift)
            self.header.put(at - self.shift, text)
            self._move_columns(at, 1)
            self.columns[label] = at
        for label in [each for each in self.columns if each not in (*columns, _TOTAL)]:
            at = self.columns.pop(label)
            for line in body:
                del line.cells[at]
            del self.header.cells[at - self.shift]
            self._move_columns(at, -1)
        for label in [each for each in rows if each not in self.rows]:
            place = {id(line): index for index, line in enumerate(self.lines)}
            at, like = _beside(label, {each: place[id(line)] for each, line in self.rows.items()})
            text = _heading(label, self.lines[like].text(self.side))
            self.rows[label] = _line_after(self.lines, at, self.lines[like])
            self.rows[label].put(self.side, text)
        for label in [each for each in self.rows if each not in (*rows, _TOTAL)]:
            self.lines.remove(gone := self.rows.pop(label))
            self.lines[-1].end = self.lines[-1].end if gone.end else ""

    def _move_columns(self, start: int, by: int) -> None:
        self.columns = {each: at + by if at >= start else at for each, at in self.columns.items()}
        if self.side >= start:
            self.side += by

    def relabel(self, age: Label, plus: bool, *, across: bool) -> None:
        if age in (self.columns if across else self.rows):
            line = self.header if across else self.rows[age]
            at = self.columns[age] - self.shift if across else self.side
            line.put(at, _heading(age, line.text(at), plus))

    def fill(self, old: Values, new: Values, there: set[Cell]) -> None:
        for (row, line), (column, at) in product(self.rows.items(), self.columns.items()):
            value = new[row, column]
            if row == column == _TOTAL and not is_number(line.text(at)):
                continue
            if (row, column) not in there or exact(value) != exact(old[row, column]):
                value = float(f"{value:.12g}") if _TOTAL in (row, column) else value
                line.put(at, _written(value, self.mark, line.text(at)))


def _places(texts: Sequence[str], labels: Sequence[Label]) -> dict[Label, int]:
    """Return the position at which each label first appears."""
    found = {label_in(text): at for at, text in reversed([*enumerate(texts)]) if text}
    return {label: found[_key(label)] for label in labels if _key(label) in found}


def _wide_layouts(lines: list[Line], table: Table, mark: Decimal) -> Iterator[_Wide]:
    known, old = ~np.isnan(table.values), _values(table)
    needed_rows = {table.rows[i] for i in np.flatnonzero(known.any(axis=1))}
    needed_columns = {table.columns[j] for j in np.flatnonzero(known.any(axis=0))}
    for index, header in enumerate(lines[:_HEADER_WITHIN]):
        heads = _places(header.texts, table.columns)
        if table.same_every_year and any(header.texts[1:]):
            heads = {EVERY_YEAR: max(at for at, text in enumerate(header.texts) if text)}
        if not heads or needed_columns - heads.keys():
            continue
        below = lines[index + 1 :]
        for shift, side in product((0, 1), (*range(_LABELS_WITHIN), len(header.cells) - 1)):
            found = _places([line.text(side) for line in below], table.rows)
            rows = {label: below[at] for label, at in found.items()}
            columns = {label: at + shift for label, at in heads.items()}
            if rows and needed_rows <= rows.keys() and side not in columns.values():
                cells = product(rows.items(), columns.items())
                if all(_holds(line.text(at), old[r, c], mark) for (r, line), (c, at) in cells):
                    yield _Wide(lines, header, shift, side, rows, columns, mark)


def _amend_wide(lines: list[Line], old: Table, new: Table, mark: Decimal, *, across: bool) -> bool:
    """Amend a wide table in place, and return whether the lines had that layout.

    With `across`, the table's rows are the file's columns.
    """
    plus_was, plus_is = (each.rows[-1] if each.plus else None for each in (old, new))
    if across:
        old, new = (Table(each.columns, each.rows, each.values.T) for each in (old, new))
    if (wide := next(_wide_layouts(lines, old, mark), None)) is None:
        return False
    before, there = _values(old), set(product((*wide.rows, _TOTAL), (*wide.columns, _TOTAL)))
    wide.find_totals(before)
    # A year that the file skips is added only if it now has a value.
    known = ~np.isnan(new.values)
    rows, columns = (
        [
            label
            for label, used in zip(labels, np.atleast_1d(known.any(axis=axis)), strict=True)
            if used or label in present or label not in had or label in (labels[0], labels[-1])
        ]
        for labels, had, present, axis in (
            (new.rows, old.rows, wide.rows, 1),
            (new.columns, old.columns, wide.columns, 0),
        )
    )
    wide.reshape(rows, columns)
    wide.fill(before, _values(new), there)
    for age in {plus_was, plus_is} if plus_was != plus_is else ():
        if age is not None:
            wide.relabel(age, age == plus_is, across=across)
    return True


def _amend_long(lines: list[Line], old: Table, new: Table, mark: Decimal) -> bool:
    """Amend a table with a line for each cell, and return whether the lines had that layout."""
    before, after = _values(old), _values(new)
    needed = set(old.cells_where(~np.isnan(old.values)))
    if len(lines) <= len(needed):
        return False
    width = min(max(len(line.cells) for line in lines), _LABELS_WITHIN)
    labels = [[label_in(line.text(at)) for line in lines] for at in range(width)]
    for down, along, at in permutations(range(width), 3):
        cells = zip(zip(labels[down], labels[along], strict=True), lines, strict=True)
        found = {cell: line for cell, line in cells if cell in before and _TOTAL not in cell}
        if (
            found
            and needed <= found.keys()
            and all(_holds(line.text(at), before[cell], mark) for cell, line in found.items())
        ):
            break
    else:
        return False
    last = [*found.values()][-1]
    end = lines.index(last) + 1
    same = [c for c in range(len(last.cells)) if len({e.text(c) for e in found.values()}) == 1]
    plus_moved = (old.plus, old.rows[-1]) != (new.plus, new.rows[-1])
    for row, column in ((row, column) for column in new.columns for row in new.rows):
        cell = row, column
        changed = cell not in before or exact(after[cell]) != exact(before[cell])
        if added := changed and cell not in found:
            found[cell], end = _line_after(lines, end, last, same), end + 1
            found[cell].put(along, exact(column))
        if added or (plus_moved and cell in found and row in (old.rows[-1], new.rows[-1])):
            found[cell].put(down, _heading(row, last.text(down), new.plus and row == new.rows[-1]))
        if changed:
            found[cell].put(at, _written(after[cell], mark, found[cell].text(at)))
    gone = {line for cell, line in found.items() if cell not in after}
    lines[:] = [line for line in lines if line not in gone]
    return True


def amended(text: str, old: Table, new: Table, read: Callable[[str], Table]) -> str | None:
    """Return the old text, changed as little as possible to read as `new`, or else None."""
    for delimiter in (each for each in DELIMITERS if each in text):
        marks = _MARKS[::-1] if delimiter == ";" and not re.search(r"\d\.\d", text) else _MARKS
        for mark, layout in product(marks, ("down", "across", "long")):
            lines = split_lines(text, delimiter)
            if (
                _amend_long(lines, old, new, mark)
                if layout == "long"
                else _amend_wide(lines, old, new, mark, across=layout == "across")
            ):
                with suppress(StockError):
                    if read(changed := "".join(map(str, lines))) == new:
                        return changed
    return None
