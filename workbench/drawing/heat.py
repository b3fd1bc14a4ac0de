"""A table of values as shaded cells."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.chart import Heat
from yearclass.workbench.core.wording import rounded
from yearclass.workbench.drawing.axes import Axis
from yearclass.workbench.drawing.cells import Cells, Line, Plot, Span, even_width, slots_axis

_STEPS, _SIGNED_STEPS = (0.02, 0.2, 0.45, 0.75), (-0.6, -0.2, 0.2, 0.6)
_SHADES = tuple((" ", f"heat-{step}") for step in range(5))
_SHADE_MARKS = ((" ", ""), ("·", ""), ("░", ""), ("▒", ""), ("█", ""))
_SIGNED = (("-", "lowest"), (" ", "low"), (" ", "heat-0"), (" ", "high"), ("+", "highest"))
_SIGNED_MARKS = (("-", "lowest"), ("-", "low"), ("·", "quiet"), ("+", "high"), ("+", "highest"))
_TALLEST = 7


def heat_plot(heat: Heat, width: int, rows: int, marks: bool) -> Plot:
    """Plot a heat map. If its rows are too many, they are pooled and labelled as ranges."""
    pooled = -(-len(heat.rows) // rows)
    groups = [heat.rows[at : at + pooled] for at in range(0, len(heat.rows), pooled)]
    names = [f"{g[0]:g}-{g[-1]:g}" if len(g) > 1 else f"{g[0]:g}" for g in groups]
    count = len(heat.columns)
    gutter = min(max(4, *map(len, names)), width // 2)
    columns = even_width(count, width - gutter - 1)
    tall = min(rows // len(groups), _TALLEST)
    first = np.arange(columns) * count // columns
    levels = _furthest(_furthest(heat.levels, np.arange(len(groups)) * pooled).T, first).T
    shades = _shades(heat, marks)
    steps = np.digitize(levels, _SIGNED_STEPS if heat.signed else _STEPS)
    starts = np.flatnonzero(np.diff(first, prepend=-1))
    middles = set(((starts + np.append(starts[1:], columns) - 1) // 2).tolist())

    body: list[Line] = []
    y_labels, tints = {}, {}
    for at in range(len(groups) - 1, -1, -1):
        middle = len(body) + (tall - 1) // 2
        y_labels[middle] = names[at] if len(names[at]) <= gutter else ""
        shown = [
            (" ", "") if empty else shades[step]
            for empty, step in zip(np.isnan(levels[at]).tolist(), steps[at].tolist(), strict=True)
        ]
        for row in range(len(body), len(body) + tall):
            body.append(
                [
                    (
                        text if _is_written(text, ink, marks, row == middle, c in middles) else " ",
                        ink,
                    )
                    for c, (text, ink) in enumerate(shown)
                ]
            )
        for place, sign in enumerate(_signs(heat, slice(at * pooled, (at + 1) * pooled))):
            if sign:
                column = int((place + 0.5) * columns / count)
                tints[middle, column] = "" if marks else shown[column][1]
                body[middle][column] = (sign, "title")
        if heat.cohort is not None:
            for year in np.flatnonzero(np.isin(heat.columns, heat.cohort + groups[at])).tolist():
                column = int((year + 0.5) * columns / count)
                tints[middle, column] = "" if marks else shown[column][1]
                body[middle][column] = ("/", "picked" if marks else "title")
    x_axis = slots_axis(heat.columns[0], heat.columns[-1], count, columns)
    cells = Cells(body, x_axis, Axis(0, 1, ()), tints)
    cells.taken = {(row, column) for row in range(len(body)) for column in range(columns)}
    words = " ".join(f"{sign} {word}" for sign, word in heat.sign_words)
    keys: list[Line] = [[(words, "quiet")]] if words else []
    return Plot(cells, y_labels, gutter, [*keys, _key(heat, shades)])


def _signs(heat: Heat, rows: slice) -> list[str]:
    """Return, for each column, the sign that stands for these rows."""
    return [
        next((sign for sign, _ in heat.sign_words if sign in column), "")
        for column in zip(*heat.signs[rows], strict=True)
    ]


def _shades(heat: Heat, marks: bool) -> tuple[Span, ...]:
    if heat.signed:
        return _SIGNED_MARKS if marks else _SIGNED
    return _SHADE_MARKS if marks else _SHADES


def _is_written(text: str, ink: str, marks: bool, middle_row: bool, middle_column: bool) -> bool:
    """Return whether to write the character here.

    A sign is written once in a cell, or right across it where no tint shows that it is large.
    """
    if text not in "+-" and ink != "quiet":
        return True
    return middle_row and (middle_column or (marks and ink in ("lowest", "highest")))


def _furthest(levels: Array, starts: np.ndarray) -> Array:
    """Return the value that is furthest from zero in each run of rows."""
    highest, lowest = np.fmax.reduceat(levels, starts), np.fmin.reduceat(levels, starts)
    return np.where(highest >= -lowest, highest, lowest)


def _key(heat: Heat, shades: tuple[Span, ...]) -> Line:
    if heat.span:
        low, high = map(rounded, heat.span)
        return [(f"{low} ", "quiet"), *shades, (f" {high}", "quiet")]
    sign = "+" if heat.signed else ""
    return [*shades, (f" {sign}{heat.top:g}", "quiet")]
