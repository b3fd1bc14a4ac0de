"""Yearly series of a batch of histories, and their confidence intervals."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.data.biology import weights
from yearclass.workbench.data.window import mean_f
from yearclass.workbench.history.abundance import spawners_of
from yearclass.workbench.methods.history import delta_method_runs, history
from yearclass.workbench.methods.method import SMALL_STEP, HistoryBatch

WITH_INTERVALS = ("biomass", "numbers", "ssb", "mean_f", "recruits")
Z_90, Z_95 = 1.6448536269514722, 1.959963984540054


@dataclass(frozen=True)
class Interval:
    """A yearly series, and the standard error of its log. `low` and `high` bound 90%."""

    best: Array
    log_se: Array

    @property
    def low(self) -> Array:
        return self.best * np.exp(-Z_90 * self.log_se)

    @property
    def high(self) -> Array:
        return self.best * np.exp(Z_90 * self.log_se)


def yearly(analysis: Analysis, variants: HistoryBatch, name: str) -> Array:
    """Return a column of the summary table for each run, as (..., year)."""
    runs = variants.runs
    if name == "ssb":
        return spawners_of(analysis, variants, in_eggs=False)
    if name == "mean_f":
        return mean_f(analysis, runs.f, runs.numbers)
    if name == "recruits":
        return runs.numbers[..., 0, :]
    return floats(
        (runs.numbers * (weights(analysis).stock if name == "biomass" else 1)).sum(axis=-2)
    )


def by_delta_method(best: Array, perturbed: Array) -> Interval:
    """Return the interval of a series (year,) by the delta method, on logs.

    perturbed: (direction, year), the series after a step of `SMALL_STEP` standard errors in each
        independent direction of the parameters.
    """
    gradient = np.nan_to_num(np.log(perturbed / best)) / SMALL_STEP
    return Interval(best, np.sqrt((gradient**2).sum(axis=0)))


def interval(analysis: Analysis, name: str) -> Interval:
    perturbed = yearly(analysis, delta_method_runs(analysis), name)
    return by_delta_method(yearly(analysis, HistoryBatch(history(analysis)), name), perturbed)
