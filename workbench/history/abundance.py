"""Biomass, spawning biomass and mean F of the reconstruction. Biomass is in tonnes."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.cohort.pooling import pool_numbers
from yearclass.engine.cohort.reliability import cumulative_f_of_total
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.summaries import biomass as formulas
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.data.biology import (
    input_values,
    maturity,
    spawning_output,
    spawning_weights,
    weights,
)
from yearclass.workbench.data.window import catch, window
from yearclass.workbench.history import settings
from yearclass.workbench.methods.data_fits import fits_catch_by_age
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.method import HistoryBatch, method_of, not_offered_error


def numbers(analysis: Analysis) -> Array:
    return history(analysis).numbers


def biomass(analysis: Analysis) -> Array:
    return history(analysis).numbers * weights(analysis).stock


def mean_biomass(analysis: Analysis) -> Array:
    run = history(analysis)
    return formulas.mean_biomass(run.numbers, run.z, weights(analysis).mid_year)


@stage
def caught(analysis: Analysis) -> Array:
    """Return the reported catch at age or, in years with gaps, the model's predicted catch."""
    if not analysis.read(method_of).allows_gaps:
        return catch(analysis)
    reported = _reported(analysis)
    return np.where(np.isnan(reported).any(axis=0), history(analysis).catch, reported)


def _reported(analysis: Analysis) -> Array:
    used, table = window(analysis), analysis.table("catch")
    if table is None:
        return np.full((len(used.ages), len(used.years)), np.nan)
    return pool_numbers(table.over(used.pooled_ages, used.years), len(used.ages))


@stage
def unreported(analysis: Analysis) -> Mask:
    """Return (age, year): true where the catch is missing, for a method that fits catch by age."""
    gaps: Mask = np.isnan(_reported(analysis)) & analysis.read(fits_catch_by_age)
    return gaps


def catch_is_fitted(analysis: Analysis) -> Mask:
    """Return the years in which `caught` is the model's catch, and not the reported one."""
    gaps = np.isnan(_reported(analysis)).any(axis=0)
    return np.asarray(gaps & analysis.read(method_of).allows_gaps)


def catch_weight(analysis: Analysis) -> Array:
    return caught(analysis) * weights(analysis).mid_year


def numbers_at_spawning(analysis: Analysis, run: Reconstruction) -> Array:
    """Return the numbers at spawning time, mature or not. The run may cover only the last years."""
    years = run.f.shape[-1]
    return run.numbers * formulas.alive_at_spawning(
        run.f,
        run.m,
        f_before=input_values(analysis, "f-before-spawning")[:, -years:],
        m_before=input_values(analysis, "m-before-spawning")[:, -years:],
    )


@stage
def spawners(analysis: Analysis) -> Array:
    return numbers_at_spawning(analysis, history(analysis))


def spawning_biomass(analysis: Analysis) -> Array:
    return spawners(analysis) * spawning_weights(analysis) * maturity(analysis)


def spawners_of(analysis: Analysis, variants: HistoryBatch, *, in_eggs: bool) -> Array:
    """Return the SSB or egg production of each run, as (batch, year)."""
    each = spawning_output(analysis, in_eggs=in_eggs)[:, -variants.runs.f.shape[-1] :]
    return floats((numbers_at_spawning(analysis, variants.runs) * each).sum(axis=-2))


@stage
def production(analysis: Analysis) -> formulas.Production:
    run, weight = history(analysis), weights(analysis)
    return formulas.production(run, weights=weight.mid_year, start_weights=weight.stock)


def _cumulative_f(analysis: Analysis) -> Array:
    run = history(analysis)
    return np.full(run.f.shape, np.inf) if run.cumulative_f is None else run.cumulative_f


def cells_depending_on_terminal_f(analysis: Analysis) -> Mask:
    """Return (age, year): true where the estimate still depends on terminal F."""
    return _cumulative_f(analysis) < analysis[settings.CONVERGED_F]


def years_depending_on_terminal_f(analysis: Analysis, values: Array) -> Mask:
    """Return the years in which the sum of `values` (age, year) still depends on terminal F."""
    total = cumulative_f_of_total(values, _cumulative_f(analysis))
    return total < analysis[settings.CONVERGED_F]


@dataclass(frozen=True)
class Sensitivity:
    """Runs over a grid of multiples of M and of terminal F, as (M, F, age, year)."""

    m_times: Array
    f_times: Array
    runs: Reconstruction


@stage
def sensitivity(analysis: Analysis) -> Sensitivity:
    if (rerun := analysis.read(method_of).rerun) is None:
        raise not_offered_error(analysis, lambda each: each.rerun, "The grid over terminal F is")
    m, f = np.meshgrid(analysis[settings.GRID_M], analysis[settings.GRID_F], indexing="ij")
    runs = rerun(analysis, m_times=m, f_times=f)
    if not runs.converged:
        analysis.warn("In some of the sensitivity runs, the last year's F did not converge.")
    return Sensitivity(m, f, runs)
