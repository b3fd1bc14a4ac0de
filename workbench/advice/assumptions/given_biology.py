"""Weights, maturity, M and the like that are given or typed for single years of the forecast."""

from typing import Any

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.engine.cohort.pooling import pool_weights
from yearclass.engine.summaries.weights import start_of_year_weights
from yearclass.workbench.advice.assumptions.forecast_settings import AVERAGE_YEARS, forecast_years
from yearclass.workbench.advice.assumptions.future_biology import (
    TYPED_AS,
    biology_from_inputs,
    future_biology,
    recent_biology,
)
from yearclass.workbench.advice.assumptions.inputs import FUTURE_BIOLOGY
from yearclass.workbench.advice.assumptions.recent_means import (
    RecentMeans,
    biology_source,
    differs_from,
)
from yearclass.workbench.core.layouts import of_year
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import cells_where
from yearclass.workbench.core.wording import name_cells, spans
from yearclass.workbench.data.biology import MAX_WEIGHT_JUMP, tonnes_per_unit, weights
from yearclass.workbench.data.inputs import by_age
from yearclass.workbench.data.settings import START_WEIGHTS
from yearclass.workbench.data.stated import (
    ObservedBiology,
    is_weight,
    last_catch_year,
)
from yearclass.workbench.data.window import known_catch, window
from yearclass.workbench.data.yearly import years_with_values
from yearclass.workbench.history.past import typed_column
from yearclass.workbench.history.settings import starts_from_typed_numbers
from yearclass.workbench.methods.method import method_of

Changes = dict[int, dict[str, Any]]
"""By year of the forecast, counted from zero: the fields of `Biology` that differ in that year."""


def _estimates_m(stock: Stock) -> bool:
    return "m" in method_of(stock).estimated(stock) and not starts_from_typed_numbers(stock)


def _pooled(analysis: Analysis, name: str, values: Array) -> Array:
    """Return the ages analysed. A plus group's weights and landed share are weighted by catch."""
    count = len(window(analysis).ages)
    if not (is_weight(name) or name == "landed-share"):
        return values[:count]
    catch = known_catch(analysis)
    if isinstance(chosen := analysis[AVERAGE_YEARS], int):
        catch = catch[:, catch.any(axis=0)][:, -chosen:]
    else:
        catch = catch[:, np.isin(window(analysis).years, RecentMeans(analysis).years)]
    recent = catch.sum(axis=1, keepdims=True)
    return pool_weights(values, recent * np.isfinite(values), count)


def _at_start_of_year(analysis: Analysis, mid_year: Array) -> Array:
    """Return Rivard's stock weights, for the cells that have a weight in the catch."""
    filled = np.where(np.isnan(mid_year), recent_biology(analysis)["weights"][:, None], mid_year)
    before = analysis.read(forecast_years).start - 1 - window(analysis).years.start
    earlier = weights(analysis).mid_year[:, : max(before + 1, 0)][:, -1:]
    start = start_of_year_weights(
        np.hstack([earlier, filled]), plus_group=window(analysis).plus_group
    )
    return np.where(np.isnan(mid_year), np.nan, start[:, earlier.shape[1] :])


def _values_ahead(analysis: Analysis, name: str, source: ObservedBiology, years: range) -> Array:
    """Return an input as (age, year) in the forecast's units, with NaN where it is not given."""
    values = _pooled(analysis, name, source.table.over(window(analysis).pooled_ages, years))
    if is_weight(name):
        values = values * tonnes_per_unit(analysis)
    if name == "stock-weights" and source.name == "weights" and analysis[START_WEIGHTS] == "rivard":
        return _at_start_of_year(analysis, values)
    return values


def _say_if_repeated(analysis: Analysis, source: ObservedBiology, years: range) -> None:
    if not (repeated := [year for year in source.repeated if year in years]):
        return
    last = analysis.read(last_catch_year)
    own = _values_ahead(analysis, source.name, source, range(last, last + 1))[:, 0]
    if differs_from(own, recent_biology(analysis)[source.name]).any():
        analysis.assume(
            f"{by_age(source.name).title} for {spans(repeated)}: the table only repeats {last}, "
            f"so the forecast takes the recent mean. To use only {last}, set average_years to 1.",
            source.name,
        )


def _taken(analysis: Analysis, name: str, source: ObservedBiology, years: range) -> Array:
    """Return the given values that the forecast takes, and say what it takes and leaves."""
    values, title = _values_ahead(analysis, name, source, years), by_age(source.name).title
    usual = recent_biology(analysis)[name][:, None]
    if name == "m" and analysis.read(_estimates_m):
        analysis.assume("M is estimated, so the forecast does not use the M table.", name)
        return values * np.nan
    if name in TYPED_AS:
        typed = np.isfinite(typed_column(analysis, TYPED_AS[name]))[:, None]
        if (differs_from(values, usual) & typed).any():
            text = f"{title}: the values in Forecast inputs replace the table's forecast years."
            analysis.assume(text, "future-biology")
        values = np.where(typed, np.nan, values)
    if differs_from(values, usual).any():
        when = spans(np.array(years)[np.isfinite(values).any(axis=0)].tolist())
        analysis.assume(
            f"{title} for {when}: the forecast uses the table's own values, not the recent mean.",
            source.name,
        )
    times = ratio(values, usual)
    leaps = cells_where(
        (times > MAX_WEIGHT_JUMP) | (times < 1 / MAX_WEIGHT_JUMP), window(analysis).ages, years
    )
    if is_weight(name) and leaps:
        text = f"{title} differ more than {MAX_WEIGHT_JUMP}-fold from the recent mean"
        analysis.warn(f"{text}: {name_cells(leaps)}.", source.name, leaps)
    return values


def _typed_by_year(analysis: Analysis, years: range) -> dict[str, Array]:
    """Return the columns of Forecast inputs that are for one year, as (age, year) by input."""
    if (table := analysis.table(FUTURE_BIOLOGY.name)) is None:
        return {}
    dated = {year for _, year in map(FUTURE_BIOLOGY.split, table.columns) if year is not None}
    if unused := sorted(dated - set(years)):
        text = f"The Forecast inputs for {spans(unused)} are not used"
        analysis.warn(f"{text}, as the forecast is for {spans(years[:-1])}.", FUTURE_BIOLOGY.name)
    found = {}
    for name, column in ({"selectivity": "selectivity"} | TYPED_AS).items() if dated else ():
        values = table.over(window(analysis).ages, [of_year(column, year) for year in years])
        if typed := np.array(years)[np.isfinite(values).any(axis=0)].tolist():
            words = FUTURE_BIOLOGY.columns[column].heading.words
            text = f"{words} for {spans(typed)}: the forecast uses the values typed for each year."
            analysis.assume(text, FUTURE_BIOLOGY.name)
            found[name] = values * tonnes_per_unit(analysis) if "weights" in name else values
    return found


@stage
def given_by_year(analysis: Analysis) -> dict[int, dict[str, Array]]:
    """Return the inputs of each year that has its own, up to a year past the forecast's end.

    Years are counted from zero. Each input is (age,), with NaN where it is the usual value.
    """
    forecast = analysis.read(forecast_years)
    years, given = range(forecast.start, forecast.stop + 1), {}
    for name in recent_biology(analysis):
        if (source := biology_source(analysis, name)) is None:
            continue
        if name == source.name:
            _say_if_repeated(analysis, source, years)
        if any(year in years for year in years_with_values(source.table)):
            given[name] = _taken(analysis, name, source, years)
    for name, typed in _typed_by_year(analysis, years).items():
        given[name] = np.where(np.isnan(typed), given.get(name, np.nan), typed)
    found: dict[int, dict[str, Array]] = {}
    for name, values in given.items():
        for at in np.flatnonzero(np.isfinite(values).any(axis=0)).tolist():
            found.setdefault(at, {})[name] = values[:, at]
    return dict(sorted(found.items()))


@stage
def given_biology(analysis: Analysis) -> Changes:
    """Return how each year's biology differs from the recent means, up to a year past the end."""
    usual = vars(future_biology(analysis))
    changes: Changes = {}
    for at, given in given_by_year(analysis).items():
        own = biology_from_inputs(analysis, given)
        if not np.isfinite(own.selectivity).all():
            year = analysis.read(forecast_years).start + at
            raise StockError(
                f"Selectivity in {year} is zero over the age range of mean F, so it cannot be "
                "scaled. To close the fishery, give that year an F of 0 in the Plan table.",
                table=FUTURE_BIOLOGY.name,
            )
        arrays = {field: each for field, each in vars(own).items() if isinstance(each, np.ndarray)}
        if changed := {f: each for f, each in arrays.items() if differs_from(each, usual[f]).any()}:
            changes[at] = changed
    return changes
