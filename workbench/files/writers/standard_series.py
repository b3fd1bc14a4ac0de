"""The series that are handed in: catch, recruitment, F and stock size, with 95% intervals.

They run through the assessment's years, and on into the first year of the forecast.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array, Mask
from yearclass.workbench.advice.assumed_year import assumed_year, summary_values
from yearclass.workbench.advice.assumptions.forecast_settings import (
    ADVICE_YEAR,
    F_SCALE,
    ends_in_intermediate_year,
)
from yearclass.workbench.advice.assumptions.future_biology import f_heading
from yearclass.workbench.advice.forecast.projection import forecast
from yearclass.workbench.advice.forecast.tables import projection
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.catalogue import result_named
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.data.window import window
from yearclass.workbench.history.intervals import WITH_INTERVALS, Z_95, interval
from yearclass.workbench.history.measures import MEASURES
from yearclass.workbench.history.settings import starts_from_draws, starts_from_typed_numbers
from yearclass.workbench.methods.history import history

SIZES, CATCHES = ("ssb", "biomass", "numbers"), ("yield", "catch_numbers")
"""The measures of the stock and of the catch, the preferred first."""
_NAMES = ("recruits", *SIZES, *CATCHES, "landings", "discards", "mean_f")


@dataclass(frozen=True)
class Yearly:
    """One quantity. Its arrays are (year,), and NaN where there is no value."""

    heading: Heading
    values: Array
    log_se: Array
    guessed: Mask
    """The years that depend on terminal F."""
    assumed: Mask
    """The years that are assumed or fitted, and neither observed nor estimated."""

    @property
    def low(self) -> Array:
        return self.values * np.exp(-Z_95 * self.log_se)

    @property
    def high(self) -> Array:
        return self.values * np.exp(Z_95 * self.log_se)

    @property
    def has_interval(self) -> bool:
        return bool(np.isfinite(self.log_se).any())

    def extended(self, value: float, log_se: float, *, assumed: bool) -> "Yearly":
        """Return the series with one more year."""
        is_known = bool(np.isfinite(value))
        return Yearly(
            self.heading,
            np.append(self.values, value),
            np.append(self.log_se, log_se),
            np.append(self.guessed, self.guessed[-1] and is_known and not assumed),
            np.append(self.assumed, assumed and is_known),
        )


@dataclass(frozen=True)
class StandardSeries:
    years: range
    of: dict[str, Yearly]
    """Each quantity that the stock has, by its column in the summary table."""
    forecast_year: int | None = None
    """The last year, if it comes from the forecast."""

    @property
    def size(self) -> Yearly:
        return next(self.of[name] for name in SIZES if name in self.of)

    @property
    def catch(self) -> Yearly:
        return next(self.of[name] for name in CATCHES if name in self.of)

    @property
    def fitted_catch(self) -> Mask:
        """Return the years whose catch is the model's fit to incomplete data."""
        return self.catch.assumed & ~self.of["mean_f"].assumed


def _assessed(analysis: Analysis) -> dict[str, Yearly]:
    sheet = result_named("summary").sheet(analysis).compact(scaled=False)
    assert sheet.guessed is not None and sheet.assumed is not None
    found = {}
    for name in (name for name in _NAMES if name in sheet.table.columns):
        at, log_se = sheet.table.columns.index(name), np.array(np.nan)
        if name in WITH_INTERVALS:
            with suppress(StockError):
                log_se = interval(analysis, name).log_se
        assumed = sheet.assumed[:, at]
        errors = np.where(assumed | np.isinf(log_se), np.nan, log_se)
        found[name] = Yearly(
            sheet.headings[name], sheet.table.column(name), errors, sheet.guessed[:, at], assumed
        )
    if analysis[F_SCALE] == "peak":  # The reference points are then on that scale.
        apical, year = history(analysis).f.max(axis=0), assumed_year(analysis)
        apical[-1] *= year.f_times if year else 1
        heading = f_heading(analysis, MEASURES["mean_f"].help)
        found["mean_f"] = replace(
            found["mean_f"], heading=heading, values=apical, log_se=apical * np.nan
        )
    return found


def _with_first_forecast_year(analysis: Analysis, assessed: StandardSeries) -> StandardSeries:
    year, table = assessed.years.stop, projection(analysis).table
    estimated = {name: float(table.column(name)[0]) for name in SIZES}
    assumed = {"recruits": float(table.column("recruits")[0])}
    values = analysis.read(framework_of).intermediate_values(analysis)
    if values and year == analysis[ADVICE_YEAR] - 1:
        assumed |= summary_values(values, values["f"])
    errors = {}
    if analysis.read(starts_from_draws) and assessed.size.has_interval:
        errors["ssb"] = float(np.log(forecast(analysis).run.ssb[:, 0]).std())
    longer = {
        name: each.extended(
            (estimated | assumed).get(name, np.nan),
            errors.get(name, np.nan),
            assumed=name in assumed,
        )
        for name, each in assessed.of.items()
    }
    return StandardSeries(range(assessed.years.start, year + 1), longer, year)


@stage
def standard_series(analysis: Analysis) -> StandardSeries:
    """Return the series, which end with the assessment if no forecast follows on from it."""
    history(analysis)
    assessed = StandardSeries(window(analysis).years, _assessed(analysis))
    if analysis.read(ends_in_intermediate_year) or analysis.read(starts_from_typed_numbers):
        return assessed
    try:
        return _with_first_forecast_year(analysis, assessed)
    except StockError:
        return assessed
