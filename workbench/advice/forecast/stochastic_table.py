"""SAM's table of a stochastic forecast: each year's medians and 95% limits."""

from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.advice.assumptions.future_biology import f_heading
from yearclass.workbench.advice.assumptions.stochastic_settings import (
    assessed_years,
    reports_medians,
)
from yearclass.workbench.advice.forecast.projection import forecast
from yearclass.workbench.advice.forecast.stochastic import LIMITS, assessed_run, limit_headings
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.data.discards import has_discards
from yearclass.workbench.data.settings import NUMBER_UNIT


@stage
def _intervals(analysis: Analysis) -> Sheet:
    if not analysis.read(reports_medians):
        raise NoData("This table needs the stochastic forecast. Set forecast_method=stochastic.")
    ahead, assessed = forecast(analysis), assessed_run(analysis)
    headings = {
        "ssb": Heading("SSB", "t", "The median spawning biomass"),
        "catch": Heading("Catch", "t", "The median catch"),
        "f": f_heading(analysis, "The median fishing mortality"),
        "recruits": Heading("Recruits", analysis[NUMBER_UNIT], "The median recruitment"),
        "biomass": Heading("Biomass", "t", "The median biomass at the start of the year"),
    }
    if analysis.read(has_discards):
        headings["landings"] = Heading("Landings", "t", "The median landings")
    columns: dict[str, tuple[Array, Heading]] = {}
    for name, heading in headings.items():
        values = np.hstack([getattr(assessed, name), getattr(ahead.run, name)])
        columns[name] = np.median(values, axis=0), heading
        limits = np.quantile(values, LIMITS, axis=0)
        for (end, limit), each in zip(limit_headings(heading).items(), limits, strict=True):
            columns[f"{name}_{end}"] = each, limit
    years = [*analysis.read(assessed_years), *ahead.years]
    return replace(sheet_of("year", years, columns), unit="medians and 95% limits")


INTERVALS = Result(
    "forecast-intervals",
    "Intervals",
    "The stochastic forecast's medians and 95% limits, from its base year",
    _intervals,
)
