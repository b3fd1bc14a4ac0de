"""A chart as plain data."""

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
"""How many colours tell scenarios apart."""


class _ComparedByValue:
    """Equality for dataclasses that hold arrays, so that an unchanged chart is not redrawn."""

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
    """A word to put beside that."""
    shade: int = 0
    """Which of several scenarios it is."""
    years: Array | None = None
    """The year of each point, where x is something else."""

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
    """A line across the chart at one value of y, or up it at one value of x."""

    axis: Literal["x", "y"]
    value: float
    label: str = ""
    limit: bool = False
    """Whether it must not be crossed. Only a limit is red."""


@dataclass(frozen=True, eq=False)
class Heat(_ComparedByValue):
    """Values (row, column) to shade, with the first row at the bottom."""

    rows: Array
    columns: Array
    values: Array
    signed: bool = False
    cohort: int | None = None
    """A year class to trace across it."""
    row_name: str = "age"
    span: tuple[float, float] | None = None
    """The values of the palest and darkest shades, where the palest is not zero."""
    signs: tuple[tuple[str, ...], ...] = ()
    """(row, column): a character to write on each cell, or none."""
    sign_words: tuple[tuple[str, str], ...] = ()
    """Each sign and its meaning. Where cells are pooled, the earlier sign is shown."""

    @property
    def levels(self) -> Array:
        """From 0, or -1 if signed, to 1 at `top`. NaN is empty."""
        if self.span:
            low, high = self.span
            return np.clip((self.values - low) / (high - low or 1), 0, 1)
        return np.clip(self.values / self.top, -1, 1)

    @property
    def top(self) -> float:
        """A size that few values pass, so that one outlier does not pale the rest."""
        sizes = np.abs(self.values[np.isfinite(self.values)])
        return float(f"{np.quantile(sizes, 0.98) or sizes.max():.2g}") if sizes.any() else 1.0


@dataclass(frozen=True)
class Level:
    """Where a waterfall stands after a step. The first and the last are its two ends."""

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
    """The x values that still depend on the terminal guess."""
    guides: tuple[Guide, ...] = ()
    x_unit: str = ""
    heat: Heat | None = None
    waterfall: tuple[Level, ...] = ()
    """Either is in place of series."""
    from_zero: bool = True
    """Whether the axis of values takes in zero."""
    detail: str = ""
    """What follows the title where there is room."""
    note: str = ""
    """A finding to put in the title, in place of the latest value."""
    bars: bool = False
    """Whether the estimate of each year is a bar."""
    quadrants: bool = False
    """Whether to colour the four sides of x = 1 and y = 1, as a Kobe plot does."""
    most: tuple[float, float] = (np.inf, np.inf)
    """The x and y at which the axes stop. What lies beyond is drawn on the edge."""
    guess_word: str = "guess"
    """What the legend calls the guessed values."""

    @property
    def along(self) -> str:
        """What its cursor moves through. Charts that agree in this share a cursor."""
        return "year" if any(each.years is not None for each in self.series) else self.x_name

    @property
    def bar_series(self) -> Series | None:
        drawn = (each for each in self.series if self.bars and each.role == "now")
        return next((each for each in drawn if len(each.x) > 1 and not (each.y < 0).any()), None)

    @property
    def discards(self) -> Series | None:
        """The top part of each bar, above the landings."""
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
    name: str
    title: str
    compute: Callable[[Analysis, Cursor], Chart]
    follows_cursor: bool = False
    has_ghost: bool = True
    on_request: bool = False
    """Whether it is too slow to put in every report."""
    applies: Callable[[Stock], bool] = lambda stock: True
    """Whether pages show it for a stock."""

    def draw(self, analysis: Analysis, cursor: Cursor) -> Chart:
        with np.errstate(all="ignore"):  # What cannot be worked out leaves a gap.
            return self.compute(analysis, cursor)

    def with_guides(self, guides: Callable[[Analysis], tuple[Guide, ...]]) -> "NamedChart":
        """These take the place of any of its own at the same level."""

        def compute(analysis: Analysis, cursor: Cursor) -> Chart:
            chart, more = self.compute(analysis, cursor), guides(analysis)
            own = (each for each in chart.guides if all(each.value != new.value for new in more))
            return replace(chart, guides=(*own, *more))

        return replace(self, compute=compute)

    def with_ghost(self, analysis: Analysis, baseline: Analysis | None, cursor: Cursor) -> Chart:
        """The chart, with the baseline's lines behind it where they differ."""
        chart = self.draw(analysis, cursor)
        if baseline is None or not self.has_ghost or chart.heat:
            return chart
        with suppress(StockError):
            now, before = _main(chart), _main(self.draw(baseline, cursor))
            if now != before:
                ghosts = [Series(s.x, s.y, "baseline", "baseline", years=s.years) for s in before]
                return replace(chart, series=(*ghosts, *chart.series))
        return chart


def _main(chart: Chart) -> list[Series]:
    return [series for series in chart.series if series.role in ("now", "forecast")]


def nearest(labels: Iterable[int], wanted: int | None) -> int:
    """The age or year that is nearest to the cursor's, or else the last."""
    return min(labels, key=lambda label: -label if wanted is None else abs(label - wanted))


def heatmap(
    title: str, table: Table, *, signed: bool = False, cohort: int | None = None, rows: str = "age"
) -> Chart:
    heat = Heat(floats(table.rows), floats(table.columns), table.values, signed, cohort, rows)
    return Chart(title, "", (), heat=heat)


def series_parts(chart: Chart, series: Series) -> list[tuple[str, Mask]]:
    """The points to draw in each ink. The step into a guessed year is guessed too."""
    if series.role != "now" or not chart.guessed:
        return [(series.ink, np.ones(len(series.x), dtype=bool))]
    guessed = np.array([x in chart.guessed for x in series.x.tolist()], dtype=bool)
    touching = guessed.copy()
    touching[:-1] |= guessed[1:]
    touching[1:] |= guessed[:-1]
    return [("guessed", touching), ("now", ~guessed)]


def legend(chart: Chart) -> list[tuple[str, str]]:
    """Each label and its ink, with the first to go last, for when space is short."""
    entries = [*{each.label: each.ink for each in chart.series if each.label}.items()]
    entries += [("landings", "bars"), ("discards", "discards")] if chart.discards else []
    entries += [(band.label, "band") for band in chart.bands if band.label]
    entries += [(chart.guess_word, "guessed")] if chart.guessed else []
    return sorted(entries, key=lambda entry: (entry[1] != "picked", entry[1] == "forecast"))
