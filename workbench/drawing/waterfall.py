"""A waterfall: a row for each step, with a bar from the level before it to the level after."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from rich.cells import cell_len

from yearclass.workbench.core.chart import Level
from yearclass.workbench.core.wording import plain, short_amount, signed_percent
from yearclass.workbench.drawing.cells import Line, shortened

_LEAST_BAR = 8


@dataclass(frozen=True)
class Row:
    """One row of a waterfall. `start` and `end` are shares of the width."""

    label: str
    start: float
    end: float
    text: str
    is_end: bool = False
    picked: bool = False


def rows_of(
    levels: Sequence[Level], unit: str, most: int, amount: Callable[[float, str], str]
) -> list[Row]:
    """Return at most `most` rows. If need be, the smallest steps are summed into a last one."""
    first, *steps, last = levels
    changes = np.diff([each.value for each in levels[:-1]]).tolist()
    moves = list(zip(steps, changes, strict=True))
    if len(moves) > most - 2:
        ranked = sorted(moves, key=lambda move: (not move[0].picked, -abs(move[1])))
        kept, rest = ranked[: most - 3], ranked[most - 3 :]
        moves = [move for move in moves if move in kept]
        moves.append((Level(f"{len(rest)} others", last.value), sum(size for _, size in rest)))
    values = first.value + np.cumsum([0, *(size for _, size in moves)])
    # A change too small to matter must not fill the width.
    span = max(np.ptp(values), 0.01 * abs(first.value)) or 1
    places = ((values - values.min()) / span).tolist()
    rows = [Row(first.label, places[0], places[0], amount(first.value, unit), is_end=True)]
    for (level, size), start, end in zip(moves, places, places[1:], strict=False):
        text = signed_percent(100 * size / first.value) if first.value else amount(size, unit)
        rows.append(Row(level.label, start, end, text, picked=level.picked))
    return [*rows, Row(last.label, places[-1], places[-1], amount(last.value, unit), is_end=True)]


def waterfall_lines(levels: Sequence[Level], unit: str, width: int, height: int) -> list[Line]:
    rows = rows_of(levels, unit, height, short_amount)
    texts = max(len(row.text) for row in rows) + 1
    longest = max(cell_len(plain(row.label)) for row in rows)
    labels = max(min(longest, width - texts - _LEAST_BAR - 1, width // 2), 1)
    room = max(width - labels - texts - 1, 1)
    lines = []
    for row in rows:
        label = shortened(row.label, labels)
        ink = "key" if row.picked else "" if row.is_end else "quiet"
        lead = label + " " * (labels + 1 - cell_len(label))
        text = row.text.rjust(texts), "title" if row.is_end else ""
        lines.append([(lead, ink), _bar(row, room), text])
    return lines


def _bar(row: Row, room: int) -> tuple[str, str]:
    """Return a step's bar, to the nearest half cell, and its ink. A smaller step is a tick."""
    low, high = sorted(round(each * 2 * room) for each in (row.start, row.end))
    if low == high:
        at = min(low // 2, room - 1)
        return (" " * at + ("┃" if row.is_end else "│")).ljust(
            room
        ), "now" if row.is_end else "axis"
    cells = (
        " ▌▐█"[(low <= at < high) + 2 * (low <= at + 1 < high)] for at in range(0, 2 * room, 2)
    )
    return "".join(cells), "rise" if row.end > row.start else "fall"
