"""The history that a forecast starts from: the reconstruction, or numbers that were typed."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.cohort.pooling import pool_numbers
from yearclass.engine.summaries.biomass import alive_at_spawning
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, Stage, optional, stage
from yearclass.workbench.core.wording import name_cells
from yearclass.workbench.data.biology import (
    input_values,
    maturity,
    natural_mortality,
    spawning_weights,
    tonnes_per_unit,
    weights,
)
from yearclass.workbench.data.biology_settings import SPAWNERS, M
from yearclass.workbench.data.window import window
from yearclass.workbench.history.settings import START_YEAR, starts_from_typed_numbers, typed_years
from yearclass.workbench.methods.history import history


@dataclass(frozen=True)
class Past:
    """Arrays are (age, year). Typed numbers have no F, and end with the forecast's first year."""

    years: range
    numbers: Array
    m: Array
    f: Array | None
    start: Array
    """Numbers at age in the forecast's first year. The youngest is NaN if it is not known."""
    columns: list[int]
    """For each year, the nearest of the years that the stock's biology is given for."""


def typed_numbers(analysis: Analysis, years: range) -> Array:
    used, table = window(analysis), analysis.table("start-numbers")
    if table is None:
        raise NoData("The forecast needs numbers at age. Type them into the Start numbers table.")
    return pool_numbers(table.over(used.pooled_ages, years), len(used.ages))


def typed_column(analysis: Analysis, column: str) -> Array:
    """Return a column of the Forecast inputs table by age, with NaN where nothing is typed."""
    ages, table = window(analysis).ages, analysis.table("future-biology")
    return table.over(ages, [column])[:, 0] if table else np.full(len(ages), np.nan)


def _known_or_typed(analysis: Analysis, known: Stage[Array], column: str) -> Array:
    """Return (age, year) values. A stock of start numbers may have them in Forecast inputs only."""
    typed = typed_column(analysis, column)
    if np.isnan(typed).any() or not analysis.read(starts_from_typed_numbers):
        return known(analysis)
    if (values := optional(known, analysis)) is not None:
        return values
    unit = tonnes_per_unit(analysis) if column.endswith("weights") else 1
    return np.outer(typed * unit, np.ones(len(window(analysis).years)))


def _given_m(analysis: Analysis) -> Array:
    typed = not np.isnan(typed_column(analysis, "m")).any()
    if typed and not (analysis.table("m") or analysis.read(M.is_set)):
        raise NoData("The stock has no M of its own.")
    return natural_mortality(analysis)


@stage
def past(analysis: Analysis) -> Past:
    used = window(analysis)
    if not analysis.read(starts_from_typed_numbers):
        run = history(analysis)
        start = np.append(np.nan, run.survivors[1:])
        return Past(used.years, run.numbers, run.m, run.f, start, list(range(len(used.years))))
    years = range(analysis.read(typed_years).start, analysis[START_YEAR] + 1)
    numbers = typed_numbers(analysis, years)
    gaps = zip(used.ages[1:], np.isnan(numbers[1:, -1]), strict=True)
    if missing := [(age, years[-1]) for age, gap in gaps if gap]:
        raise StockError(
            f"Start numbers are missing at {name_cells(missing)}. Type them, or 0 for none.",
            table="start-numbers",
            cells=missing,
        )
    reason = analysis.read(lambda stock: stock.assumed.get("start-numbers", ""))
    analysis.assume(
        f"The forecast starts from the numbers typed for {years[-1]}. {reason}".strip(),
        "start-numbers",
    )
    columns = [min(max(year - used.years.start, 0), len(used.years) - 1) for year in years]
    m = _known_or_typed(analysis, _given_m, "m")[:, columns]
    return Past(years, numbers, m, None, numbers[:, -1], columns)


def _sum(analysis: Analysis, numbers: Array, per_fish: Array) -> Array:
    return floats((numbers * per_fish[:, past(analysis).columns]).sum(axis=0))


@stage
def _at_spawning(analysis: Analysis) -> Array:
    known = past(analysis)
    return known.numbers * alive_at_spawning(
        np.zeros(known.m.shape) if known.f is None else known.f,
        known.m,
        f_before=input_values(analysis, "f-before-spawning")[:, known.columns],
        m_before=input_values(analysis, "m-before-spawning")[:, known.columns],
    )


def past_biomass(analysis: Analysis) -> Array:
    each = _known_or_typed(analysis, lambda known: weights(known).stock, "stock_weights")
    return _sum(analysis, past(analysis).numbers, each)


def past_ssb(analysis: Analysis) -> Array:
    each = _known_or_typed(analysis, spawning_weights, "stock_weights")
    each = each * _known_or_typed(analysis, maturity, "maturity")
    return _sum(analysis, _at_spawning(analysis), each)


def past_spawners(analysis: Analysis) -> Array:
    if analysis[SPAWNERS] == "ssb":
        return past_ssb(analysis)
    return _sum(analysis, _at_spawning(analysis), input_values(analysis, "fecundity"))
