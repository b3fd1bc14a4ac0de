"""The few figures that are always on screen, and their change from the baseline."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from yearclass.workbench.analysis.history import history
from yearclass.workbench.analysis.stages import Analysis
from yearclass.workbench.analysis.window import fish_per_unit, window
from yearclass.workbench.problems import NoData, StockError
from yearclass.workbench.results.measures import MEASURES
from yearclass.workbench.wording import amount


@dataclass(frozen=True)
class Figure:
    label: str
    value: float
    unit: str
    year: int | None = None
    guessed: bool = False
    change: float = 0.0
    """The share by which it differs from the baseline."""

    @property
    def value_text(self) -> str:
        text = amount(self.value, self.unit).replace(" million", " M").replace(" thousand", " k")
        return f"{'~' if self.guessed else ''}{text}"

    @property
    def change_text(self) -> str:
        percent = 100 * self.change
        if not abs(percent) >= 0.005:
            return ""
        if percent >= 1000:
            return f"(x{self.change + 1:.3g})"
        return f"({percent:+.{2 if abs(percent) < 1 else 1 if abs(percent) < 100 else 0}f}%)"


def history_figures(analysis: Analysis) -> list[Figure]:
    """The last year's figures, the most important first."""
    history(analysis)
    year, figures = window(analysis).years[-1], {}
    labels = {"biomass": "Biomass", "numbers": "Numbers", "mean_f": "F"}
    for name, label in (labels | {"recruits": "Recruits", "ssb": "SSB", "yield": "Catch"}).items():
        measure = MEASURES[name]
        with suppress(NoData):
            value = float(measure.values(analysis)[-1])
            value *= fish_per_unit(analysis) if measure.unit == "fish" else 1
            unit = "" if measure.unit == "per year" else measure.unit
            figures[name] = Figure(label, value, unit, year, bool(measure.guessed(analysis)[-1]))
    if "biomass" in figures:
        del figures["numbers"]
    return list(figures.values())


def with_changes(figures: list[Figure], baseline: list[Figure]) -> list[Figure]:
    before = {figure.label: figure.value for figure in baseline}
    return [
        replace(figure, change=figure.value / old - 1)
        if (old := before.get(figure.label, 0.0)) and math.isfinite(old)
        else figure
        for figure in figures
    ]


def headline(analysis: Analysis, baseline: Analysis | None = None) -> list[Figure]:
    figures = history_figures(analysis)
    with suppress(StockError):
        return with_changes(figures, history_figures(baseline) if baseline else [])
    return figures
