"""Lines, bars, bands and reference levels, as character cells."""

from itertools import product

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.chart import Chart, Guide, Series, series_parts
from yearclass.workbench.core.wording import plain, scale_for
from yearclass.workbench.drawing import canvas
from yearclass.workbench.drawing.axes import Axis, extent, value_axis
from yearclass.workbench.drawing.canvas import Stroke
from yearclass.workbench.drawing.cells import Cells, Line, Plot, even_width, slots_axis
from yearclass.workbench.drawing.legend import legend_entries

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_POINT = "•"
_PALE = "░"
_KEYS = {"baseline": "··", "points": _POINT, "bars": "█"}
_KEYS |= dict.fromkeys(("guessed", "band", "assumed-bars"), _PALE)
_HATCH = "▒"
_BAND_TINTS = ("band-tint", "inner-tint")
_QUADRANTS = {(True, True): "bad-tint", (False, False): "good-tint"}
"""By whether the stock is too small, and whether it is fished too hard."""
_MARKS_APART = 12


def line_plot(chart: Chart, width: int, rows: int, marks: bool) -> Plot:
    x_low, x_high, y_low, y_high = extent(chart)
    divisor, unit = scale_for(max(y_high, -y_low), chart.unit)
    ticks = value_axis(y_low / divisor, y_high / divisor, rows)
    y_labels = {
        rows - 1 - round(float(ticks.share(tick)) * (rows - 1)): label
        for tick, label in zip(ticks.ticks, ticks.labels(), strict=True)
    }
    gutter = max(4, *map(len, y_labels.values()))
    columns, bars = width - gutter - 1, chart.bar_series
    x_axis, y_axis = Axis(x_low, x_high, ()), Axis(ticks.low * divisor, ticks.high * divisor, ())
    if bars:
        count = round(x_high - x_low) + 1
        columns = even_width(count, columns)
        x_axis = slots_axis(x_low, x_high, count, columns)
    strokes = [
        stroke
        for series in chart.series
        if series is not bars and series is not chart.discards
        for stroke in _strokes(chart, series, x_axis, y_axis, columns)
    ]
    cells = Cells(canvas.draw(strokes, columns, rows), x_axis, y_axis)
    _shade_bands(cells, chart, marks)
    if bars:
        _draw_bars(cells, chart, bars, marks)
    for guide in sorted(chart.guides, key=lambda guide: guide.limit):
        _draw_guide(cells, guide)
    _shade_guessed(cells, chart, marks)
    if chart.quadrants and not marks:
        _shade_quadrants(cells)
    for series in reversed(chart.series):
        _mark(cells, series, along=marks or series.role == "picked")
    for series in chart.series:
        _tag(cells, series)
    for guide in chart.guides:
        _label_guide(cells, guide)
    return Plot(cells, y_labels, gutter, _keys(chart, marks, rows), (divisor, unit))


def _strokes(
    chart: Chart, series: Series, x_axis: Axis, y_axis: Axis, columns: int
) -> list[Stroke]:
    x, y = x_axis.share(series.x), y_axis.share(series.y)
    if series.role == "baseline":
        return [Stroke(*_dots(x, y, columns, steps=chart.bars), "baseline", joined=False)]
    if series.role == "points":
        return [Stroke(x, y, "points", joined=False, marker=_POINT)]
    if series.role == "trail":
        return [Stroke(x, y, "points", joined=False)]
    return [
        Stroke(x, np.where(shown, y, np.nan), ink) for ink, shown in series_parts(chart, series)
    ]


def _dots(x: Array, y: Array, columns: int, *, steps: bool) -> tuple[Array, Array]:
    """Return a line, or the tops of bars, as one dot in each column of the canvas."""
    if len(x) < 2 or not np.isfinite(x).all() or (np.diff(x) <= 0).any():
        return x, y
    places = np.linspace(0, 1, columns)
    if steps:
        return places, y[np.searchsorted((x[1:] + x[:-1]) / 2, places)]
    places = places[(places >= x[0]) & (places <= x[-1])]
    return places, np.interp(places, x, y)


def _shade_bands(cells: Cells, chart: Chart, marks: bool) -> None:
    """Tint the bands. With marks, draw only the outer band's edges, so the line stays clear."""
    places = np.linspace(cells.x_axis.low, cells.x_axis.high, cells.width)
    for band, tint in zip(chart.bands, _BAND_TINTS[: 1 if marks else 2], strict=False):
        if not band.x.size:
            continue
        x = np.clip(np.rint(places), band.x[0], band.x[-1]) if chart.bars else places
        low, high = (np.interp(x, band.x, edge, np.nan, np.nan) for edge in (band.low, band.high))
        for column in np.flatnonzero(high > low).tolist():
            top, bottom = cells.row(high.item(column)), cells.row(low.item(column))
            if marks:
                for row in (top, bottom):
                    cells.behind(row, column, ("░", "band"))
            else:
                cells.tints |= {(row, column): tint for row in range(top, bottom + 1)}


def _shade_guessed(cells: Cells, chart: Chart, marks: bool) -> None:
    """Shade the years or ages that depend on terminal F, or are assumed.

    Where a tint cannot be used, or would hide a band, characters shade them. A thin line is hard
    to see among those, so on a line chart they fill only the top and bottom rows.
    """
    places = np.rint(np.linspace(cells.x_axis.low, cells.x_axis.high, cells.width))
    columns = {*np.flatnonzero(np.isin(places, chart.shaded)).tolist()}
    columns |= {cells.column(x) for x in chart.shaded}  # Years may outnumber columns.
    tinted = not marks and not chart.bands
    rows = range(cells.height) if tinted or chart.bar_series else (0, cells.height - 1)
    for row, column in product(rows, columns):
        if tinted:
            cells.tints.setdefault((row, column), "guessed-tint")
        elif cells.rows[row][column][0] == " " and (row, column) not in cells.tints:
            cells.rows[row][column] = ("░", "guessed")


def _eighths(cells: Cells, values: Array, first: np.ndarray) -> list[int]:
    """Return the height of each column's bar, in eighths of a cell."""
    tops = np.nan_to_num(cells.y_axis.share(np.fmax.reduceat(values, first))) * (cells.height - 1)
    # Zero is at the middle of the lowest row, but a bar rises from that row's foot.
    return [*map(int, np.ceil(8 * np.minimum(tops + 0.5, 2 * tops) - 0.25))]


def _draw_discards(
    cells: Cells, at: tuple[int, int], heights: tuple[int, int], ink: str, marks: bool
) -> None:
    """Draw one cell of a bar. `heights` are the eighths that landings and total catch reach."""
    (row, column), (landed, filled) = at, heights
    if filled == 8 and not marks:
        cells.tints[at] = "discards-tint"
        cells.rows[row][column] = (_EIGHTHS[landed], ink)
    elif 2 * landed > filled:
        cells.rows[row][column] = (_EIGHTHS[filled], ink)
    elif not marks or filled > 2:
        cells.rows[row][column] = (_HATCH if marks else _EIGHTHS[filled], "discards")


def _draw_bars(cells: Cells, chart: Chart, bars: Series, marks: bool) -> None:
    """Draw the bars. Where years share a column, it shows the tallest, and is pale if one is."""
    count, rows = len(bars.x), cells.height
    first = np.arange(cells.width) * count // cells.width
    eighths = _eighths(cells, bars.y, first)
    landed = _eighths(cells, bars.y - chart.discards.y, first) if chart.discards else eighths
    guessed = np.isin(bars.x[first], chart.guessed).tolist()
    assumed = np.logical_or.reduceat(np.isin(bars.x, chart.assumed), first).tolist()
    wide = cells.width // count
    spaced = wide > 2 or (wide == 2 and not cells.width % count)
    for column, height in enumerate(eighths):
        if spaced and (column + 1) * count // cells.width != first[column]:
            continue
        ink = "guessed-bars" if guessed[column] else "bars"
        for step in range(min(-(-height // 8), rows)):
            row, filled = rows - 1 - step, min(height - 8 * step, 8)
            cells.taken.add((row, column))
            text = cells.rows[row][column][0]
            if assumed[column]:
                if filled > 3 or not step:
                    cells.rows[row][column] = (_PALE, "assumed-bars")
            elif (below := max(landed[column] - 8 * step, 0)) < filled:
                _draw_discards(cells, (row, column), (below, filled), ink, marks)
            elif filled == 8 and not marks:
                cells.tints[row, column] = f"{ink}-tint"
                cells.rows[row][column] = (text, "")
            elif filled < 8 or spaced or text in " ░":  # Or else the baseline's dot shows.
                cells.rows[row][column] = (_EIGHTHS[filled], ink)


def _guide_ink(guide: Guide) -> str:
    return "guide" if guide.limit else "quiet"


def _draw_guide(cells: Cells, guide: Guide) -> None:
    if guide.axis == "x":
        for row in range(cells.height):
            cells.behind(row, cells.column(guide.value), ("┊", _guide_ink(guide)))
    else:
        row = cells.row(guide.value)
        for column in range(cells.width):
            cells.behind(row, column, ("╌", _guide_ink(guide)))


def _label_guide(cells: Cells, guide: Guide) -> None:
    if not (size := len(guide.label)):
        return
    if guide.axis == "x":
        at = cells.column(guide.value)
        places = list(product(range(cells.height), (at + 1, at - size)))
    else:
        at = cells.row(guide.value)
        places = list(product((at, at - 1, at + 1), range(cells.width - size, -1, -1)))
    cells.label([(plain(guide.label), _guide_ink(guide))], places, insist=True)


def _shade_quadrants(cells: Cells) -> None:
    """Tint the quadrants of a Kobe plot, but not the cells that a boundary runs through."""
    middle, centre = cells.row(1), cells.column(1)
    for row, column in product(range(cells.height), range(cells.width)):
        if row != middle and column != centre:
            cells.tints[row, column] = _QUADRANTS.get((column < centre, row < middle), "doubt-tint")


def _mark(cells: Cells, series: Series, *, along: bool) -> None:
    """Put a line's mark at its end and, if asked, at intervals along it."""
    if not series.mark or not (known := np.flatnonzero(np.isfinite(series.x + series.y))).size:
        return
    x, y, ink = series.x[known], series.y[known], "cursor" if series.tag else f"{series.ink} title"
    row, column = cells.row(y[-1]), cells.column(x[-1])
    while series.mark.isalpha() and column and (row, column) in cells.taken:
        column -= 1
    if (row, column) in cells.taken:
        return
    cells.put(row, column, [(series.mark, ink)])
    if along and series.mark.isalpha():
        places = np.linspace(cells.x_axis.low, cells.x_axis.high, cells.width)
        start = cells.column(x[0]) + 4 + 3 * series.shade % _MARKS_APART
        for at in range(start, column - 3, _MARKS_APART):
            if (place := (cells.row(np.interp(places[at], x, y)), at)) not in cells.taken:
                cells.put(*place, [(series.mark, ink)])


def _tag(cells: Cells, series: Series) -> None:
    if size := len(series.tag):
        row, column = cells.row(series.y[-1]), cells.column(series.x[-1])
        starts = column + 1, column - size, column - size // 2
        beside = product((row, row - 1, row + 1), starts)
        cells.label([(series.tag, "cursor")], beside, insist=True, margin=0)


def _keys(chart: Chart, marks: bool, rows: int) -> list[Line]:
    letters = {series.label: series.mark for series in chart.series}
    keys = []
    crowded = sum(mark.isalpha() for mark in letters.values()) > rows // 3
    for label, ink in legend_entries(chart):
        if crowded and letters.get(label) and ink != "picked":
            continue  # Their marks name them.
        key = (_HATCH if marks else "█") if ink == "discards" else _KEYS.get(ink, "─")
        text = f"{letters.get(label) or key} {plain(label)}"
        keys.append([(f" {label} ", "band-tint") if ink == "band" and not marks else (text, ink)])
    return keys
