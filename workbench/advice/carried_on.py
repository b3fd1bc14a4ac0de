"""The history's charts, carried on by the forecast."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.workbench.advice.future_biology import future_biology
from yearclass.workbench.advice.projection import mean_forecast, years_ahead
from yearclass.workbench.core.chart import Chart, Cursor, NamedChart, Series
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.window import fish_per_unit, mean_f_ages, mean_f_rows, window
from yearclass.workbench.history.charts import Draw, or_numbers, yearly_chart
from yearclass.workbench.history.settings import starts_typed


def _ahead(analysis: Analysis, name: str) -> Array:
    run = mean_forecast(analysis).run
    if name != "mean_f":
        return floats(getattr(run, name).mean(axis=0))
    selectivity = future_biology(analysis).selectivity[mean_f_rows(analysis)]
    return floats(run.f.mean(axis=0) * selectivity.mean())


def _yearly(analysis: Analysis, title: str, name: str, ahead: str = "") -> Chart:
    """A measure by year, and then the forecast's column `ahead`."""
    chart = yearly_chart(analysis, title, name)
    (past,), scale = chart.series, fish_per_unit(analysis) if chart.unit == "fish" else 1.0
    with suppress(StockError):
        if ahead:
            x, y = floats(years_ahead(analysis)), _ahead(analysis, ahead) * scale
            if not analysis.read(starts_typed):
                x, y = np.append(past.x[-1], x), np.append(past.y[-1], y)
            series = past, Series(x, y, "forecast", "forecast")
            return replace(chart, series=series, forecast_from=past.x[-1] + 0.5)
    return chart


def _measure(title: str, name: str, ahead: str = "") -> Draw:
    return lambda analysis, cursor: _yearly(analysis, title, name, ahead)


def _mean_f(analysis: Analysis, cursor: Cursor) -> Chart:
    title = f"Mean F, ages {spans(mean_f_ages(analysis))}"
    return replace(_yearly(analysis, title, "mean_f", "mean_f"), unit="/yr")


def _recruitment(analysis: Analysis, cursor: Cursor) -> Chart:
    title = f"Recruits, age {window(analysis).ages.start}"
    return _yearly(analysis, title, "recruits", "recruits")


BIOMASS_CHART = NamedChart(
    "biomass",
    "Biomass",
    or_numbers(
        _measure("Biomass", "biomass", "biomass"), _measure("Numbers", "numbers", "numbers")
    ),
)
MEAN_F_CHART = NamedChart("mean-f", "Mean F", _mean_f)
RECRUITS_CHART = NamedChart("recruitment", "Recruitment", _recruitment)
SSB_CHART = NamedChart("ssb", "Spawning biomass", _measure("Spawning biomass", "ssb", "ssb"))
CATCH_CHART = NamedChart(
    "catch",
    "Catch",
    or_numbers(_measure("Catch", "yield", "catch"), _measure("Catch", "catch_numbers")),
)
CHARTS = (BIOMASS_CHART, MEAN_F_CHART, RECRUITS_CHART, SSB_CHART, CATCH_CHART)
