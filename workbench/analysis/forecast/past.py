"""What a forecast knows of the past: the reconstruction, or numbers that were typed."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.cohort.pooling import pool_numbers
from yearclass.engine.summaries.biomass import alive_at_spawning
from yearclass.workbench.analysis.biology import (
    input_values,
    maturity,
    natural_mortality,
    spawning_weights,
    weights,
)
from yearclass.workbench.analysis.history import history
from yearclass.workbench.analysis.stages import Analysis, stage
from yearclass.workbench.analysis.window import window
from yearclass.workbench.problems import NoData, StockError
from yearclass.workbench.settings import forecast as settings
from yearclass.workbench.settings.recruitment import SPAWNERS
from yearclass.workbench.wording import name_cells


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


@stage
def past(analysis: Analysis) -> Past:
    used = window(analysis)
    if not analysis.read(settings.starts_typed):
        run = history(analysis)
        start = np.append(np.nan, run.survivors[1:])
        return Past(used.years, run.numbers, run.m, run.f, start, list(range(len(used.years))))
    years = range(analysis.read(settings.typed_years).start, analysis[settings.START_YEAR] + 1)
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
    m = natural_mortality(analysis)[:, columns]
    return Past(years, numbers, m, None, numbers[:, -1], columns)


def _sum(analysis: Analysis, numbers: Array, per_fish: Array) -> Array:
    total: Array = (numbers * per_fish[:, past(analysis).columns]).sum(axis=0)
    return total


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
    return _sum(analysis, past(analysis).numbers, weights(analysis).stock)


def past_ssb(analysis: Analysis) -> Array:
    return _sum(analysis, _at_spawning(analysis), spawning_weights(analysis) * maturity(analysis))


def past_spawners(analysis: Analysis) -> Array:
    if analysis[SPAWNERS] == "ssb":
        return past_ssb(analysis)
    return _sum(analysis, _at_spawning(analysis), input_values(analysis, "fecundity"))
