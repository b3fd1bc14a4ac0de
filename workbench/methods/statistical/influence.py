"""The statistical model's history with changed catches, by linear approximation."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.cohort.pooling import pool_numbers
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.statistical.influence import Influence
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.data.window import NO_CATCH, window
from yearclass.workbench.methods.method import OtherCatches
from yearclass.workbench.methods.statistical import data, fitting
from yearclass.workbench.methods.statistical.weighting import POOLED_AGE


@stage
def with_other_catches(analysis: Analysis) -> OtherCatches:
    """Return a function from a batch of catch tables to their approximate histories.

    The Catch table gives the total of each year that has no gaps. It also gives the age
    composition, unless there is a Fishery ages table.
    """
    fit, used, table = fitting.converged_fit(analysis), window(analysis), analysis.table("catch")
    if table is None:
        raise NoData(NO_CATCH)
    analysis.progress("Influence")
    model, influence = fit.objective.model, Influence(fit)
    is_whole = np.isfinite(table.over(used.pooled_ages, used.years).sum(axis=0))
    bins, totals = data.age_bins(analysis, table, analysis[POOLED_AGE]), model.catch_numbers
    ages = None if analysis.table("fishery-ages") else model.data.get("fishery-ages")

    def histories(catches: Array) -> Reconstruction:
        x = np.tile(fit.minimum.x, (len(catches), 1))
        if totals:
            summed = catches[..., totals.years].sum(axis=1, keepdims=True)
            x += influence.parameter_changes(
                totals, np.where(is_whole[totals.years], summed, totals.values)
            )
        if ages:
            counts = pool_numbers(catches[:, bins.start - used.ages.start :, ages.years], len(bins))
            x += influence.parameter_changes(ages, counts / counts.sum(axis=1, keepdims=True))
        return fit.history_at(x)[0]

    return histories
