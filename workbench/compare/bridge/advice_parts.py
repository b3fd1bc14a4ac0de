"""A change in the advised catch, split among the inputs of the catch equation."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.catch_equation import catch_from_numbers
from yearclass.engine.summaries.shares import shapley_shares
from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.assumptions.future_biology import weighed_biology
from yearclass.workbench.advice.forecast.projection import advice_year_start, central_forecast
from yearclass.workbench.compare.bridge.run import (
    advice,
    blaming_earlier_stock,
    earlier_analysis,
)
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.window import fish_per_unit, window

PARTS = ("numbers", "weights", "selectivity", "recruitment", "target_f", "m")


@dataclass(frozen=True)
class AdviceInputs:
    """The inputs of the catch equation in one stock's advice year, by age, in fish and tonnes."""

    year: int
    catch: float
    numbers: Array
    weights: Array
    selectivity: Array
    f: Array
    m: Array
    forecast_ages: int
    """How many of the youngest ages are recruits of the forecast."""


@dataclass(frozen=True)
class AdviceChange:
    old: AdviceInputs
    new: AdviceInputs
    parts: dict[str, float]
    recruit_ages: range


def _advice_inputs(analysis: Analysis) -> AdviceInputs:
    weighed_biology(analysis)  # Refuses a stock that has no weights.
    (alive, biology), ahead = advice_year_start(analysis), central_forecast(analysis)
    year = analysis[ADVICE_YEAR]
    at, run = ahead.years.index(year), ahead.run
    advised, fish = advice(analysis), fish_per_unit(analysis)
    return AdviceInputs(
        year,
        advised.catch,
        alive * fish,
        biology.catch_weights / fish,
        biology.selectivity,
        floats(advised.f if advised.by_rule else run.f[0, at]),
        biology.m,
        at + 1,
    )


def _catch(
    numbers: Array, weights: Array, selectivity: Array, recruits: Array, f: Array, m: Array
) -> float:
    return float(catch_from_numbers(numbers + recruits, f * selectivity, m) @ weights)


@stage
def advice_change(analysis: Analysis) -> AdviceChange:
    """Return the Shapley share of each input in the change of the advised catch, in tonnes.

    Any remainder is the part "futures": the mean catch of the replicates differs a little from
    the deterministic catch.
    """
    analysis.progress("The change in advice")
    before, ages = earlier_analysis(analysis), window(analysis).ages
    if window(before).ages != ages:
        raise NoData(
            "The change in advice can be split only if the ages match: the earlier stock has "
            f"{spans(window(before).ages)}, and this one {spans(ages)}. "
            "Set the same first and last age in both stocks."
        )
    with blaming_earlier_stock(analysis):
        old = _advice_inputs(before)
    new = _advice_inputs(analysis)
    young = np.arange(len(ages)) < max(old.forecast_ages, new.forecast_ages)
    inputs = (
        (
            each.numbers * ~young,
            each.weights,
            each.selectivity,
            each.numbers * young,
            each.f,
            each.m,
        )
        for each in (old, new)
    )
    shares, tolerance = shapley_shares(_catch, *inputs), 1e-9 * max(old.catch, new.catch)
    parts = dict(zip(PARTS, np.where(abs(shares) > tolerance, shares, 0).tolist(), strict=True))
    if abs(rest := new.catch - old.catch - shares.sum()) > tolerance:
        parts["futures"] = rest
    return AdviceChange(old, new, parts, ages[: young.sum()])
