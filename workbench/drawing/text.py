"""Draws a chart as lines of text: a title and key, the canvas, and the axes."""

from itertools import groupby

import numpy as np
from rich.cells import cell_len, set_cell_size

from yearclass.engine.arrays import Array
from yearclass.workbench.core.chart import Chart, Heat, Series, legend, series_parts
from yearclass.workbench.core.wording import plain, scale_for
from yearclass.workbench.drawing import canvas
from yearclass.workbench.drawing.axes import (
    Axis,
    extent,
    full_title,
    position_axis,
    value_axis,
    x_scale,
)
from yearclass.workbench.drawing.canvas import Stroke

Span = tuple[str, str]
"""Text, and the name of its ink."""
Line = list[Span]

LEAST_WIDTH, LEAST_HEIGHT = 20, 6
_SHADES = ((" ", ""), ("·", ""), ("░", ""), ("▒", ""), ("█", ""))
_SIGNED_SHADES = (("=", "points"), ("-", "points"), ("·", "quiet"), ("+", "guide"), ("#", "guide"))
_KEYS = {"baseline": "··", "band": "░", "points": "o"}


def chart_lines(chart: Chart, width: int, height: int) -> list[Line]:
    """Exactly `height` lines, none wider than `width`."""
    if width < LEAST_WIDTH or height < LEAST_HEIGHT:
        return ([[(plain(chart.title)[:width], "title")]] + [[] for _ in range(height)])[:height]
    if chart.heat:
        return _heat_lines(chart, chart.heat, width, height)
    x_low, x_high, y_low, y_high = extent(chart)
    divisor, unit = scale_for(max(y_high, -y_low), chart.unit)
    rows = height - 3
    y_axis = value_axis(y_low / divisor, y_high / divisor, rows)
    y_labels = {
        rows - 1 - round(float(y_axis.share(tick)) * (rows - 1)): label
        for tick, label in zip(y_axis.ticks, y_axis.labels(), strict=True)
    }
    gutter = max(4, *map(len, y_labels.values()))
    columns = width - gutter - 1
    x_divisor, x_unit = x_scale(chart, x_high)
    whole = chart.x_name in ("year", "age")
    ticks = position_axis(x_low / x_divisor, x_high / x_divisor, columns / 6, whole=whole)
    x_axis = Axis(x_low, x_high, ())
    y_axis = Axis(y_axis.low * divisor, y_axis.high * divisor, ())

    strokes = [each for s in chart.series for each in _strokes(chart, s, x_axis, y_axis, columns)]
    cells = canvas.draw(strokes, columns, rows)
    _shade(cells, chart, x_axis, y_axis)
    _write_marks(cells, chart, x_axis, y_axis)
    body = [
        [
            (f"{y_labels.get(row, ''):>{gutter}}{'┤' if row in y_labels else '│'}", "axis"),
            *_spans(line),
        ]
        for row, line in enumerate(cells)
    ]
    return [_title(chart, unit, x_unit, width), *body, *_x_axis(chart, ticks, gutter, columns)]


def _heat_lines(chart: Chart, heat: Heat, width: int, height: int) -> list[Line]:
    """Where several cells share a character, it shows the one that is furthest from zero."""
    gutter, rows = 4, height - 3
    columns, levels = width - gutter - 1, heat.levels
    for count in (rows, columns):
        starts = np.arange(count) * len(levels) // count
        highest, lowest = np.fmax.reduceat(levels, starts), np.fmin.reduceat(levels, starts)
        levels = np.where(highest >= -lowest, highest, lowest).T
    shades = _SIGNED_SHADES if heat.signed else _SHADES
    steps = np.digitize(levels, (-0.6, -0.2, 0.2, 0.6) if heat.signed else (0.02, 0.2, 0.45, 0.75))
    body: list[Line] = []
    for row in range(rows - 1, -1, -1):
        at, before = row * len(heat.rows) // rows, (row - 1) * len(heat.rows) // rows
        label = f"{heat.rows[at]:g}"[:gutter] if at != before else ""
        cells = [
            (" ", "") if np.isnan(v) else shades[s]
            for v, s in zip(levels[row], steps[row], strict=True)
        ]
        if heat.cohort is not None and (years := heat.columns == heat.cohort + heat.rows[at]).any():
            cells[int((years.argmax() + 0.5) * columns / len(years))] = ("/", "picked")
        body.append([(f"{label:>{gutter}}│", "axis"), *_spans(cells)])
    half = 0.5 - len(heat.columns) / columns / 2 if len(heat.columns) < columns else 0
    axis = position_axis(
        heat.columns[0] - half, heat.columns[-1] + max(half, 1e-6), columns / 6, whole=True
    )
    title = _title(chart, "", "", width)
    key = f"  = -{heat.top:g}  # {heat.top:g}" if heat.signed else f"  █ {heat.top:g}"
    title += [(key, "quiet")] * (cell_len(title[0][0] + key) <= width)
    return [title, *body, *_x_axis(chart, axis, gutter, columns)]


def _strokes(
    chart: Chart, series: Series, x_axis: Axis, y_axis: Axis, columns: int
) -> list[Stroke]:
    x, y = x_axis.share(series.x), y_axis.share(series.y)
    if series.role == "baseline":
        return [Stroke(*_dots(x, y, columns), "baseline", joined=False)]
    if series.role == "points":
        return [Stroke(x, y, "points", joined=False, marker="o")]
    return [
        Stroke(x, np.where(shown, y, np.nan), ink) for ink, shown in series_parts(chart, series)
    ]


def _dots(x: Array, y: Array, columns: int) -> tuple[Array, Array]:
    """A line as one dot in each column of the canvas."""
    if len(x) < 2 or not np.isfinite(x).all() or (np.diff(x) <= 0).any():
        return x, y
    places = np.linspace(0, 1, columns)
    places = places[(places >= x[0]) & (places <= x[-1])]
    return places, np.interp(places, x, y)


def _shade(cells: list[Line], chart: Chart, x_axis: Axis, y_axis: Axis) -> None:
    """Mark the start of the forecast and the bands, behind the lines."""
    rows, columns = len(cells), len(cells[0])
    behind: dict[tuple[int, int], Span] = {}
    if chart.forecast_from is not None:
        column = round(float(x_axis.share(chart.forecast_from)) * (columns - 1))
        behind |= {(row, column): ("┊", "axis") for row in range(rows) if 0 <= column < columns}
    places = np.linspace(x_axis.low, x_axis.high, columns)
    for band, shade in zip(chart.bands, "░▒", strict=False):
        if not band.x.size:
            continue
        low, high = (
            np.clip(y_axis.share(np.interp(places, band.x, edge, np.nan, np.nan)), 0, 1)
            * (rows - 1)
            for edge in (band.low, band.high)
        )
        for column in np.flatnonzero(high > low).tolist():
            for height in range(round(low[column]), round(high[column]) + 1):
                behind[rows - 1 - height, column] = (shade, "band")
    for guide in chart.guides:
        if guide.axis == "x":
            column = _place(x_axis, guide.value, columns)
            behind |= {(row, column): ("┊", "guide") for row in range(rows)}
        else:
            row = rows - 1 - _place(y_axis, guide.value, rows)
            behind |= {(row, column): ("╌", "guide") for column in range(columns)}
    for (row, column), cell in behind.items():
        if cells[row][column][0] == " ":
            cells[row][column] = cell


def _place(axis: Axis, value: float, cells: int) -> int:
    return round(float(np.clip(np.nan_to_num(axis.share(value)), 0, 1)) * (cells - 1))


def _write_marks(cells: list[Line], chart: Chart, x_axis: Axis, y_axis: Axis) -> None:
    """Letters on the ends of lines, and each guide's label where it covers no line."""
    rows, columns = len(cells), len(cells[0])
    for series in chart.series:
        known = np.flatnonzero(np.isfinite(series.x) & np.isfinite(series.y))
        if series.mark and known.size:
            row = cells[rows - 1 - _place(y_axis, series.y[known[-1]], rows)]
            column = _place(x_axis, series.x[known[-1]], columns)
            while column and row[column][1] == "key":
                column -= 1
            row[column] = (series.mark, "key")
    for guide in chart.guides:
        size = len(guide.label)
        if guide.axis == "x":
            at = _place(x_axis, guide.value, columns)
            places = [(row, start) for row in range(rows) for start in (at + 1, at - size)]
        else:
            at = rows - 1 - _place(y_axis, guide.value, rows)
            places = [(at, start) for start in range(columns - size, -1, -1)]
        for line, start in places:
            under = cells[line][max(start, 0) : start + size]
            if len(under) == size and all(character in " ╌░▒" for character, _ in under):
                cells[line][start : start + size] = [(each, "guide") for each in guide.label]
                break


def _spans(cells: Line) -> Line:
    return [("".join(c for c, _ in run), ink) for ink, run in groupby(cells, lambda cell: cell[1])]


def _title(chart: Chart, unit: str, x_unit: str, width: int) -> Line:
    title = set_cell_size(plain(full_title(chart, unit, x_unit)), width).rstrip()
    line, used = [(title, "title")], cell_len(title)
    for label, ink in legend(chart):
        text = f"  {'~' if ink == 'guessed' else _KEYS.get(ink, '─')} {plain(label)}"
        if used + cell_len(text) <= width:
            line.append((text, ink))
            used += cell_len(text)
    return line


def _x_axis(chart: Chart, axis: Axis, gutter: int, columns: int) -> list[Line]:
    """The rule, wavy under guessed values, and the labels."""
    places = np.rint(np.linspace(axis.low, axis.high, columns))
    wavy = np.isin(places, chart.guessed).tolist()
    rule = [("~", "guessed") if guessed else ("─", "axis") for guessed in wavy]
    width = gutter + 1 + columns
    labels = chart.x_name if len(chart.x_name) < gutter and chart.x_name != "year" else ""
    for tick, label in zip(axis.ticks, axis.labels(), strict=True):
        column = round(float(axis.share(tick)) * (columns - 1))
        start = min(gutter + 1 + column - len(label) // 2, width - len(label))
        if start > len(labels) and 0 <= column < columns:
            labels = labels.ljust(start) + label
            rule[column] = ("┬", "axis")
    return [[(" " * gutter + "└", "axis"), *_spans(rule)], [(labels, "axis")]]
