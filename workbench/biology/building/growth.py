"""Weights and maturity from curves, and the curves from data."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.biology import growth
from yearclass.workbench.biology.building import settings
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, refusals, stage
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import EVERY_YEAR, spans
from yearclass.workbench.data.settings import TONNES_IN, WEIGHT_UNIT
from yearclass.workbench.data.window import table_ages, table_years

PARAMETERS = ("l_inf", "k", "t0", "alpha", "beta")


def curves_by_year(analysis: Analysis) -> Array:
    """Return the growth parameters, as (year, parameter).

    A value holds until a later year has one. The first value also holds for all earlier years.
    """
    years, table = analysis.read(table_years), analysis.table("growth-curves")
    if table is None:
        raise NoData(
            "This needs parameters in the Growth curves table. Type them there (press t), or fit "
            "them under Fit growth."
        )
    columns = []
    for name, typed in zip(PARAMETERS, table.over(table.rows, PARAMETERS).T, strict=True):
        if not (known := np.isfinite(typed)).any():
            raise NoData(f"The Growth curves table has no {name}. Type it.")
        since = np.searchsorted(floats(table.rows)[known], years, "right") - 1
        columns.append(typed[known][np.maximum(since, 0)])
    return np.column_stack(columns)


@stage
def built_weights(analysis: Analysis) -> Table:
    ages, years = analysis.read(table_ages), analysis.read(table_years)
    at, grams = floats(ages) + analysis[settings.AGE_OFFSET], []
    for l_inf, k, t0, alpha, beta in curves_by_year(analysis).tolist():
        if young := [age for age in ages if age + at[0] - ages[0] <= t0]:
            raise StockError(
                f"The curve gives no length at age {spans(young)}, which is not above t0. "
                "Raise age_offset, or lower t0.",
                table="growth-curves",
            )
        lengths = growth.GrowthCurve(l_inf=l_inf, k=k, t0=t0).length(at)
        grams.append(growth.LengthWeight(alpha=alpha, beta=beta).weight(lengths))
    values = floats(grams).T * TONNES_IN["g"] / TONNES_IN[analysis[WEIGHT_UNIT]]
    return Table(tuple(ages), tuple(years), values)


@dataclass(frozen=True)
class GrowthFit:
    ages: Array
    lengths: Array
    weights: Array
    curve: growth.GrowthCurve
    length_weight: growth.LengthWeight | None


def _sizes(analysis: Analysis) -> tuple[Array, Array, Array]:
    if sizes := analysis.table("size-at-age"):
        lengths, weights = sizes.over(sizes.rows, ["length", "weight"]).T
        return floats(sizes.rows), lengths, weights
    if (key := analysis.table("age-length")) is None or len(key.rows) < 2:
        raise NoData("This needs lengths and weights in the Size at age table. Press t to find it.")
    analysis.assume(
        "There is no Size at age table, so mean lengths come from the Age-length table."
    )
    middles = floats(key.rows) + np.gradient(floats(key.rows)) / 2
    counts = np.nan_to_num(key.values)
    lengths = ratio(middles @ counts, counts.sum(axis=0))
    return floats(key.columns), lengths, lengths * np.nan


@stage
def growth_fit(analysis: Analysis) -> GrowthFit:
    ages, lengths, weights = _sizes(analysis)
    with refusals():
        curve = growth.fit_growth(ages, lengths)
        power = growth.fit_length_weight(lengths, weights) if np.isfinite(weights).any() else None
    return GrowthFit(ages, lengths, weights, curve, power)


@stage
def built_maturity(analysis: Analysis) -> Table:
    ages = analysis.read(table_ages)
    with refusals():
        shares = growth.logistic_maturity(
            ages, a50=analysis[settings.MATURITY_A50], a95=analysis[settings.MATURITY_A95]
        )
    return Table(tuple(ages), (EVERY_YEAR,), shares.round(6))
