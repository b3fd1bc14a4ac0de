"""The values that a chart's title reads off: the latest, or those at the cursor."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.chart import Chart, Heat, Series
from yearclass.workbench.core.wording import rounded, short_amount

_FIRST_READ = ("picked", "forecast", "now", "points", "trail")


@dataclass(frozen=True)
class Reading:
    x: float
    y: float
    value: str
    place: str
    """The year or the value of x, as text."""
    preposition: str = ""
    ink: str = "now"
    change: str = ""
    """The change from the baseline."""
    more: str = ""
    """The interval there, or what was observed."""
    depends_on_terminal_f: bool = False
    is_assumed: bool = False

    @property
    def where(self) -> str:
        return f"{self.preposition} {self.place}".strip()


def _readable(chart: Chart) -> list[Series]:
    dated = [series for series in chart.series if series.years is not None]
    read = [each for role in _FIRST_READ for each in dated or chart.series if each.role == role]
    return read or list(chart.series[:1])


def _places(series: Series) -> Array:
    """Return the year or x of each point, with NaN where the series has no value."""
    places = series.x if series.years is None else series.years
    return np.where(np.isfinite(series.x) & np.isfinite(series.y), places, np.nan)


def cursor_positions(chart: Chart) -> Array:
    """Return the years, or other values of x, that the cursor can rest on, in order."""
    if chart.heat:
        return chart.heat.columns[np.isfinite(chart.heat.values).any(axis=0)]
    places = np.concatenate([np.empty(0), *map(_places, _readable(chart))])
    return np.unique(places[np.isfinite(places)])


def read_off(chart: Chart, scale: tuple[float, str], cursor: float | None) -> Reading | None:
    """Return the values nearest to the cursor or, with no cursor, those of the last year."""
    if cursor is None and (chart.heat or chart.along != "year"):
        return None
    if not (places := cursor_positions(chart)).size:
        return None
    at = places[-1] if cursor is None else places[np.abs(places - min(cursor, places[-1])).argmin()]
    if chart.heat:
        return _largest(chart.heat, at)
    (series, x, y), *others = _all_at(_readable(chart), at)
    guessed, assumed = (series.role == "now" and at in x for x in (chart.guessed, chart.assumed))
    before = _all_at([each for each in chart.series[::-1] if each.role == "baseline"], at)
    preposition, place = ("in", f"{at:.0f}") if chart.along == "year" else ("at", _across(chart, x))
    return Reading(
        x,
        y,
        _with_unit(y / scale[0], scale[1]),
        place,
        preposition,
        "guessed" if guessed or assumed else "now" if series.role == "trail" else series.ink,
        _change(chart, y / scale[0], before[0][2] / scale[0]) if before else "",
        "" if cursor is None else _more(chart, series, x, others, scale[0]),
        depends_on_terminal_f=guessed,
        is_assumed=assumed,
    )


def _all_at(lines: list[Series], at: float) -> list[tuple[Series, float, float]]:
    found = ((series, np.flatnonzero(_places(series) == at)) for series in lines)
    return [(each, float(each.x[i[0]]), float(each.y[i[0]])) for each, i in found if i.size]


def _largest(heat: Heat, year: float) -> Reading:
    values = heat.values[:, np.flatnonzero(heat.columns == year)[0]]
    row = int(np.nanargmax(np.abs(values)))
    sign = "+" if heat.signed and values[row] > 0 else ""
    text = sign + rounded(values[row], 2)
    return Reading(year, np.nan, text, f"{heat.row_name} {heat.rows[row]:g}, {year:.0f}")


def _with_unit(value: float, unit: str) -> str:
    return rounded(value) + (unit if unit[:1] in "%/" else f" {unit}")


def _across(chart: Chart, x: float) -> str:
    return f"{chart.x_name} {short_amount(x, chart.x_unit)}".strip()


def _change(chart: Chart, now: float, before: float) -> str:
    if not abs(now - before) > 5e-5 * abs(before):
        return ""
    if chart.unit.startswith(("%", "log")) or before <= 0 or now < 0:
        return f"was {rounded(before)}{'%' if chart.unit == '%' else ''}"
    change = 100 * (now / before - 1)
    return f"{change:+.{2 if abs(change) < 0.1 else 1 if abs(change) < 10 else 0}f}%"


def _more(
    chart: Chart, read: Series, x: float, others: list[tuple[Series, float, float]], divisor: float
) -> str:
    if read.years is not None:
        return _across(chart, x)
    for series, _, y in others:
        if series.role == "points" or read.role == "picked":
            return f"({series.label or 'data'} {rounded(y / divisor)})"
    for _, _, y in _all_at([chart.discards] if chart.discards else [], x):
        return f"(discards {rounded(y / divisor)})"
    for band in chart.bands[:1]:
        for at in np.flatnonzero((band.x == x) & (band.high > band.low)):
            return f"({rounded(band.low[at] / divisor)} to {rounded(band.high[at] / divisor)})"
    return ""
