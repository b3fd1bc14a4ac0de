"""The one place that calls plotext.

A NaN, or a point far outside the axes, aborts the whole process inside plotext's kernel. So
lines arrive here as shares of the canvas, and are clipped and split at their gaps first.
Its one figure is not thread-safe: draw from one thread only.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from yearclass.engine.arrays import Array

_COLOUR_OR_TEXT = re.compile(r"\x1b\[38;5;(\d+)m|\x1b\[[\d;]*m|([^\x1b]+)")


@dataclass(frozen=True)
class Stroke:
    """Points from 0 to 1 each way, and the name of the ink to draw them in."""

    x: Array
    y: Array
    ink: str
    joined: bool = True
    marker: str = "braille"


@cache
def _plotext() -> Any:
    import plotext

    plotext.terminal.limit(False, False)
    return plotext


@cache
def _figure() -> Any:
    figure = _plotext().figure
    figure.clear()
    figure.axes(False)
    for axis in "xy":
        figure.ruler(axis).lim(0, 1).ticks([])
    return figure


@cache
def _marker(symbol: str, colour: int) -> Any:
    return _plotext().marker(symbol, _plotext().pixel(foreground=colour))


def draw(strokes: Sequence[Stroke], width: int, height: int) -> list[list[tuple[str, str]]]:
    """Return rows of (character, ink). Later strokes cover earlier ones. Blanks have no ink."""
    if not strokes:
        return [[(" ", "")] * width for _ in range(height)]
    figure, inks = _figure(), list(dict.fromkeys(stroke.ink for stroke in strokes))
    figure.clear.data()
    figure.plot_size(width, height)
    for stroke in strokes:
        finite = np.isfinite(stroke.x) & np.isfinite(stroke.y)
        known = np.flatnonzero(finite)
        if not known.size:
            continue
        if stroke.joined and len(known) > 2 * width:
            known = known[_outline(stroke.x[known], stroke.y[known], width)]
        gaps = np.flatnonzero(np.diff(np.cumsum(~finite)[known])) + 1
        x, y = (np.clip(values[known], 0, 1).tolist() for values in (stroke.x, stroke.y))
        signal = figure.signal(x, y, marker=_marker(stroke.marker, 16 + inks.index(stroke.ink)))
        if stroke.joined:
            signal.lines()
            for after_gap in gaps:
                signal.line(int(after_gap), False)
        figure.draw(signal)
    rows = [_cells(line, inks) for line in figure.build().string().split("\n")[:height]]
    rows += [[] for _ in range(height - len(rows))]
    return [(row + [(" ", "")] * width)[:width] for row in rows]


def _outline(x: Array, y: Array, width: int) -> np.ndarray:
    """Mark the points worth drawing: the ends, and each column's highest and lowest."""
    column = np.cumsum(np.diff(np.rint(np.clip(x, 0, 1) * (width - 1)), prepend=-1) != 0)
    order = np.lexsort((y, column))
    firsts = np.flatnonzero(np.diff(column[order], prepend=-1))
    kept = np.zeros(len(x), dtype=bool)
    kept[[0, -1, *order[firsts], *order[firsts - 1]]] = True
    return kept


def _cells(line: str, inks: list[str]) -> list[tuple[str, str]]:
    cells, ink = [], ""
    for colour, text in _COLOUR_OR_TEXT.findall(line):
        if colour and 0 <= int(colour) - 16 < len(inks):
            ink = inks[int(colour) - 16]
        cells += [(" ", "") if each in " \u2800" else (each, ink) for each in text]
    return cells
