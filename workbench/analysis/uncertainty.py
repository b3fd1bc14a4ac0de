"""Intervals from standard errors, and the forecast from draws."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.workbench.analysis.forecast import uncertain
from yearclass.workbench.analysis.forecast.reference import unfished_ssb
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.biology import weights
from yearclass.workbench.data.window import mean_f_rows
from yearclass.workbench.methods.history import draws, history, nearby
from yearclass.workbench.methods.method import SMALL_STEP, Variants
from yearclass.workbench.settings.forecast import FORECAST_FROM, starts_from_draws, starts_typed

Z_90 = 1.6448536269514722


@dataclass(frozen=True)
class Interval:
    """A yearly series, and the standard error of its log."""

    best: Array
    log_se: Array

    @property
    def low(self) -> Array:
        return self.best * np.exp(-Z_90 * self.log_se)

    @property
    def high(self) -> Array:
        return self.best * np.exp(Z_90 * self.log_se)


def yearly(analysis: Analysis, variants: Variants, name: str) -> Array:
    """A column of the summary table, as (..., year)."""
    runs = variants.runs
    if name == "ssb":
        return uncertain.spawners_of(analysis, variants, in_eggs=False)
    if name == "mean_f":
        return floats(runs.f[..., mean_f_rows(analysis), :].mean(axis=-2))
    if name == "recruits":
        return runs.numbers[..., 0, :]
    return floats(
        (runs.numbers * (weights(analysis).stock if name == "biomass" else 1)).sum(axis=-2)
    )


def _by_delta_method(best: Array, near: Array) -> Interval:
    slopes = np.nan_to_num(np.log(near / best)) / SMALL_STEP
    return Interval(best, np.sqrt((slopes**2).sum(axis=0)))


def interval(analysis: Analysis, name: str) -> Interval:
    near = yearly(analysis, nearby(analysis), name)
    return _by_delta_method(yearly(analysis, Variants(history(analysis)), name), near)


@stage
def depletion_interval(analysis: Analysis) -> Interval:
    near = nearby(analysis)
    if analysis.read(starts_typed):
        raise NoData("The forecast, which sets the unfished level, starts from other numbers.")
    best = yearly(analysis, Variants(history(analysis)), "ssb") / unfished_ssb(analysis)
    unfished = uncertain.starts(analysis, near).unfished_ssb
    return _by_delta_method(best, yearly(analysis, near, "ssb") / unfished[:, None])


def with_forecast_from_draws(stock: Stock) -> Stock:
    return stock.with_settings(**{FORECAST_FROM.key: "draws"})


def from_draws(analysis: Analysis) -> Analysis:
    """The same analysis, with its forecast started from the draws."""
    draws(analysis)
    if analysis.read(starts_from_draws):
        return analysis
    return analysis.variant("\0draws", with_forecast_from_draws(analysis.stock))
