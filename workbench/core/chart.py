"""Describes a chart as plain data, which can be drawn as text or as SVG."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table

Role = Literal[
    "now",
    "guessed",
    "forecast",
    "baseline",
    "other",
    "points",
    "trail",
    "scenario",
    "picked",
    "discards",
]
SHADES = 5
"""The number of colours that are available for scenarios."""


class _ComparedByValue:
    """Compares dataclasses that hold arrays by value, so that an unchanged chart is not redrawn."""

    def __eq__(self, other: object) -> bool:
        return type(self) is type(other) and all(
            np.array_equal(mine, theirs, equal_nan=True)
            if isinstance(mine, np.ndarray)
            else mine == theirs
            for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)
        )


@dataclass(frozen=True, eq=False)
class Series(_ComparedByValue):
    x: Array
    y: Array
    role: Role = "now"
    label: str = ""
    mark: str = ""
    """A character to put on the last point."""
    tag: str = ""
    """A word to put beside that character."""
    shade: int = 0
    """The index of the scenario, which selects its colour."""
    years: Array | None = None
    """The year of each point, for a chart whose x axis is not the year."""

    @property
    def ink(self) -> str:
        return f"scenario-{self.shade % SHADES}" if self.role == "scenario" else self.role


@dataclass(frozen=True, eq=False)
class Band(_ComparedByValue):
    x: Array
    low: Array
    high: Array
    label: str = ""


@dataclass(frozen=True)
class Guide:
    """A reference line: horizontal at one value of y, or vertical at one value of x."""

    axis: Literal["x", "y"]
    value: float
    label: str = ""
    limit: bool = False
    """Whether it is a limit reference point, such as Blim. Only a limit is drawn in red."""


@dataclass(frozen=True, eq=False)
class Heat(_ComparedByValue):
    """A heat map of values, shaped (row, column), with the first row at the bottom."""

    rows: Array
    columns: Array
    values: Array
    signed: bool = False
    cohort: int | None = None
    """A year class to trace across the heat map."""
    row_name: str = "age"
    span: tuple[float, float] | None = None
    """The values of the palest and darkest shades, where the palest is not zero."""
    signs: tuple[tuple[str, ...], ...] = ()
    """(row, column): a character to write on each cell, or none."""
    sign_words: tuple[tuple[str, str], ...] = ()
    """Each sign and its meaning. Where cells are pooled, the earlier sign is shown."""

    @property
    def levels(self) -> Array:
        """Return each cell's shade, from 0 (or -1 if signed) to 1. An empty cell is NaN."""
        if self.span:
            low, high = self.span
            return np.clip((self.values - low) / (high - low or 1), 0, 1)
        return np.clip(self.values / self.top, -1, 1)

    @property
    def top(self) -> float:
        """Return the value of the darkest shade.

        It is the 98th percentile of the absolute values, so that one outlier does not make all the
        other cells pale.
        """
        sizes = np.abs(self.values[np.isfinite(self.values)])
        return float(f"{np.quantile(sizes, 0.98) or sizes.max():.2g}") if sizes.any() else 1.0


@dataclass(frozen=True)
class Level:
    """The running total of a waterfall chart after one step, or at its start or end."""

    label: str
    value: float
    picked: bool = False


@dataclass(frozen=True)
class Chart:
    title: str
    unit: str
    """Values in "t" or "fish" are rescaled to suit their size."""
    series: tuple[Series, ...]
    bands: tuple[Band, ...] = ()
    x_name: str = "year"
    guessed: tuple[float, ...] = ()
    """The x values at which the estimates still depend on terminal F."""
    assumed: tuple[float, ...] = ()
    """The x values that have no data behind them, such as a catch that is assumed or fitted."""
    guides: tuple[Guide, ...] = ()
    x_unit: str = ""
    heat: Heat | None = None
    waterfall: tuple[Level, ...] = ()
    """A chart with a heat map or a waterfall shows that in place of series."""
    from_zero: bool = True
    """Whether the y axis includes zero."""
    detail: str = ""
    """Text that follows the title if there is room."""
    note: str = ""
    """A finding to put in the title, in place of the latest value."""
    bars: bool = False
    """Whether the estimate of each year is a bar."""
    quadrants: bool = False
    """Whether to colour the four quadrants around x = 1 and y = 1, as a Kobe plot does."""
    most: tuple[float, float] = (np.inf, np.inf)
    """The upper limits of the x and y axes. Points beyond them are drawn on the edge."""
    assumed_word: str = "assumed"
    """The legend's label for the values in `assumed`."""

    @property
    def along(self) -> str:
        """Return what the cursor moves through. Charts that agree in this share a cursor."""
        return "year" if any(each.years is not None for each in self.series) else self.x_name

    @property
    def bar_series(self) -> Series | None:
        drawn = (each for each in self.series if self.bars and each.role == "now")
        return next((each for each in drawn if len(each.x) > 1 and not (each.y < 0).any()), None)

    @property
    def shaded(self) -> tuple[float, ...]:
        """Return the x values to shade. An assumed bar needs no shading, as it is hatched."""
        return self.guessed if self.bar_series else (*self.guessed, *self.assumed)

    @property
    def discards(self) -> Series | None:
        """Return the series that forms the top part of each bar, above the landings."""
        return next((each for each in self.series if each.role == "discards"), None)


@dataclass(frozen=True)
class Cursor:
    """The cell that the analyst is on, which some charts follow."""

    age: int | None = None
    year: int | None = None
    name: str = ""
    """The label of the row, in a table of named rows."""
    column: str = ""
    """The label of the column, in a table whose cells are each a choice."""

    @property
    def cohort(self) -> int | None:
        return None if self.age is None or self.year is None else self.year - self.age


@dataclass(frozen=True)
class NamedChart:
    """The declaration of a chart: its public name, its title and how to compute it."""

    name: str
    title: str
    compute: Callable[[Analysis, Cursor], Chart]
    follows_cursor: bool = False
    shows_baseline: bool = True
    """Whether the baseline's lines are drawn behind the chart's own."""
    on_request: bool = False
    """Whether it is too slow to put in every report."""
    applies: Callable[[Stock], bool] = lambda stock: True
    """Whether pages show it for a stock."""

    def draw(self, analysis: Analysis, cursor: Cursor) -> Chart:
        with np.errstate(all="ignore"):  # An undefined value leaves a gap.
            return self.compute(analysis, cursor)

    def with_guides(self, guides: Callable[[Analysis], tuple[Guide, ...]]) -> "NamedChart":
        """Return the chart with more reference lines. Each replaces any at the same value.

        New lines with equal values share the first one's line.
        """

        def compute(analysis: Analysis, cursor: Cursor) -> Chart:
            chart, more = self.compute(analysis, cursor), dict[float, Guide]()
            for each in guides(analysis):
                more.setdefault(each.value, each)
            own = (each for each in chart.guides if each.value not in more)
            return replace(chart, guides=(*own, *more.values()))

        return replace(self, compute=compute)

    def with_baseline(self, analysis: Analysis, baseline: Analysis | None, cursor: Cursor) -> Chart:
        """Return the chart, with the baseline's lines behind it if they differ."""
        chart = self.draw(analysis, cursor)
        if baseline is None or not self.shows_baseline or chart.heat:
            return chart
        with suppress(StockError):
            earlier = self.draw(baseline, cursor)
            now, before = _main_series(chart), _main_series(earlier)
            if now != before and earlier.title == chart.title:  # Or it is another quantity.
                behind = [_as_baseline(each, chart) for each in before]
                return replace(chart, series=(*behind, *chart.series))
        return chart


def _as_baseline(series: Series, chart: Chart) -> Series:
    """Return a baseline's line. It does not take a chart by year past the chart's last year."""
    if chart.x_name != "year":
        return Series(series.x, series.y, "baseline", "baseline", years=series.years)
    shown = series.x <= max(each.x.max(initial=-np.inf) for each in chart.series)
    return Series(series.x[shown], series.y[shown], "baseline", "baseline")


def _main_series(chart: Chart) -> list[Series]:
    return [series for series in chart.series if series.role in ("now", "forecast")]


def nearest(labels: Iterable[int], wanted: int | None) -> int:
    """Return the age or year that is nearest to `wanted`, or the last if that is None."""
    return min(labels, key=lambda label: -label if wanted is None else abs(label - wanted))


def heatmap(
    title: str, table: Table, *, signed: bool = False, cohort: int | None = None, rows: str = "age"
) -> Chart:
    heat = Heat(floats(table.rows), floats(table.columns), table.values, signed, cohort, rows)
    return Chart(title, "", (), heat=heat)


def series_parts(chart: Chart, series: Series) -> list[tuple[str, Mask]]:
    """Return each ink, with a mask of the points to draw in it.

    The line segments on either side of a year in `chart.shaded` take that year's ink.
    """
    if series.role != "now" or not (shaded := chart.shaded):
        return [(series.ink, np.ones(len(series.x), dtype=bool))]
    guessed = np.array([x in shaded for x in series.x.tolist()], dtype=bool)
    touching = guessed.copy()
    touching[:-1] |= guessed[1:]
    touching[1:] |= guessed[:-1]
    return [("guessed", touching), ("now", ~guessed)]


def legend(chart: Chart) -> list[tuple[str, str]]:
    """Return each label and its ink. If space is short, drop entries from the end."""
    entries = [*{each.label: each.ink for each in chart.series if each.label}.items()]
    entries += [("landings", "bars"), ("discards", "discards")] if chart.discards else []
    entries += [(band.label, "band") for band in chart.bands if band.label]
    entries += [("depends on terminal F", "guessed")] if chart.guessed else []
    if chart.assumed:
        entries.append((chart.assumed_word, "assumed-bars" if chart.bar_series else "guessed"))
    return sorted(entries, key=lambda entry: (entry[1] != "picked", entry[1] == "forecast"))
