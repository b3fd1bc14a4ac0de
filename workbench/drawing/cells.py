"""The character cells of a plot: what is written in each, and the tint behind it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain, groupby
from operator import itemgetter

from rich.cells import cell_len, set_cell_size

from yearclass.workbench.core.wording import plain
from yearclass.workbench.drawing.axes import Axis

Span = tuple[str, str]
"""Text, and the name of its ink."""
Line = list[Span]
Place = tuple[int, int]
"""A row from the top, and a column."""

_SCENERY = " ╌┊░"
_TEXT, _INK = itemgetter(0), itemgetter(1)


def length(line: Line) -> int:
    return sum(cell_len(text) for text, _ in line)


def spans(cells: Iterable[Span]) -> Line:
    return [("".join(map(_TEXT, run)), ink) for ink, run in groupby(cells, _INK)]


@dataclass
class Cells:
    rows: list[Line]
    x_axis: Axis
    """From the middle of the first column to the middle of the last."""
    y_axis: Axis
    tints: dict[Place, str] = field(default_factory=dict)
    taken: set[Place] = field(default_factory=set)
    """The cells that a label must not cover, though they may look blank."""

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def height(self) -> int:
        return len(self.rows)

    def column(self, x: float) -> int:
        return _nearest_cell(self.x_axis, x, self.width)

    def row(self, y: float) -> int:
        return self.height - 1 - _nearest_cell(self.y_axis, y, self.height)

    def behind(self, row: int, column: int, cell: Span) -> None:
        """Write only where no line passes."""
        if self.rows[row][column][0] in _SCENERY:
            self.rows[row][column] = cell

    def put(self, row: int, start: int, line: Line) -> None:
        """Write text. A wide letter takes a second, empty cell; an accent shares its letter's."""
        cells: Line = []
        for text, ink in line:
            for letter in text:
                if size := cell_len(letter):
                    cells += [(letter, ink), ("", ink)][:size]
                elif cells:
                    cells[-1] = (cells[-1][0] + letter, ink)
        self.rows[row][start : start + len(cells)] = cells
        self.taken |= {(row, column) for column in range(start, start + len(cells))}

    def label(
        self, line: Line, places: Iterable[Place], *, insist: bool = False, margin: int = 1
    ) -> bool:
        """Write at the first place that covers nothing or, if insisting, at the first that fits.

        Return whether there was such a place.
        """
        size = length(line)
        inside = [(r, c) for r, c in places if 0 <= r < self.height and 0 <= c <= self.width - size]
        free = (
            (row, start)
            for apart in (margin, 0)
            for row, start in inside
            if self._is_free(row, max(start - apart, 0), start + size + apart)
        )
        unlabelled = (
            (row, start)
            for row, start in inside
            if insist and self.taken.isdisjoint((row, start + step) for step in range(size))
        )
        if place := next(chain(free, unlabelled), None):
            self.put(*place, line)
        return place is not None

    def _is_free(self, row: int, start: int, end: int) -> bool:
        return all(
            text in _SCENERY and (row, column) not in self.taken
            for column, (text, _) in enumerate(self.rows[row][start:end], start)
        )

    def line(self, row: int, cursor: int | None = None) -> Line:
        cells = list(self.rows[row])
        for column, (text, ink) in enumerate(cells if self.tints else ()):
            if tint := self.tints.get((row, column)):
                cells[column] = (text, f"{tint} {ink}" if ink else tint)
        if cursor is not None:
            cells[cursor] = (cells[cursor][0], "cursor")
        return spans(cells)


def _nearest_cell(axis: Axis, value: float, cells: int) -> int:
    share = (value - axis.low) / (axis.high - axis.low)
    return 0 if math.isnan(share) else round(min(max(share, 0), 1) * (cells - 1))


@dataclass(frozen=True)
class Plot:
    """All of a chart that stays the same while the cursor moves."""

    cells: Cells
    y_labels: dict[int, str]
    gutter: int
    keys: list[Line]
    scale: tuple[float, str] = (1.0, "")
    """The divisor and unit of the values."""


def even_width(count: int, columns: int) -> int:
    """Return the width at which `count` bars are equally wide, unless it wastes too much room."""
    even = columns // count * count
    return even if even >= 0.7 * columns else columns


def slots_axis(first: float, last: float, count: int, columns: int) -> Axis:
    """Return the axis on which each of `count` even steps has the same share of the columns."""
    step = (last - first) / (count - 1) if count > 1 else 1.0
    edge = step / 2 - step * count / columns / 2
    return Axis(first - edge, last + edge, ())


def shortened(title: str, width: int) -> str:
    title = plain(title)
    return title if cell_len(title) <= width else set_cell_size(title, width - 1) + "…"
