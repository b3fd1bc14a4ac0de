"""One catch for an intermediate year that is both in the assessment and in the forecast.

A fit that runs a year past the catch predicts that year's F and catch. The advice may assume
others, such as the TAC. People are then shown the assumed values. Programs still get the fit's.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.advice.assumptions.forecast_settings import (
    ADVICE_YEAR,
    ends_in_intermediate_year,
)
from yearclass.workbench.advice.assumptions.future_biology import overall_f
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.core.chart import Chart, Cursor, NamedChart
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.sheet import Result, Sheet
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import amount
from yearclass.workbench.data.window import window
from yearclass.workbench.history import tables_by_year
from yearclass.workbench.history.measures import MEASURES
from yearclass.workbench.methods.history import history

_FOLLOW_F = ("mean_biomass", "weighted_f", "catch_numbers", "catch_mean_weight", "catch_mean_age")
"""The summary's other columns that rest on the fit's F, and are left empty."""


@dataclass(frozen=True)
class AssumedYear:
    values: Mapping[str, float]
    """The assumed values, by their columns in the summary table."""
    f_times: float
    """The assumed F, divided by the fit's."""


def summary_values(values: Mapping[str, float], mean_f: float) -> dict[str, float]:
    """Return a framework's `intermediate_values` by their columns in the summary table."""
    catch, landings = values["catch"], values["landings"]
    found = {"yield": catch, "landings": landings, "discards": max(catch - landings, 0.0)}
    return found | {"mean_f": mean_f} | {key: values[key] for key in ("ssb",) if key in values}


@stage
def assumed_year(analysis: Analysis) -> AssumedYear | None:
    """Return what the advice assumes for the assessment's last year, if that is not the fit's."""
    if not analysis.read(ends_in_intermediate_year):
        return None
    year = window(analysis).years[-1]
    try:
        values = analysis.read(framework_of).intermediate_values(analysis)
        predicted = float(MEASURES["yield"].values(analysis)[-1])
    except StockError:  # The Advice page says why.
        return None
    if analysis[ADVICE_YEAR] != year + 1 or math.isclose(values["catch"], predicted):
        return None
    analysis.assume(
        f"The catch in {year} is shown as the {amount(values['catch'], 't')} that the advice "
        "assumes, with its F. Exported tables of the assessment keep the fit's prediction."
    )
    run = history(analysis)
    f_times = values["f"] / overall_f(analysis, run.f, run.numbers)[-1]
    mean_f = f_times * MEASURES["mean_f"].values(analysis)[-1]
    return AssumedYear(summary_values(values, float(mean_f)), float(f_times))


def _ending_in(values: Array, last: Array | float) -> Array:
    """Return a copy of (..., year) values, with others for the last year."""
    changed = values.copy()
    changed[..., -1] = last
    return changed


def _by_year(sheet: Sheet, values: Mapping[str, float]) -> Sheet:
    table = sheet.table
    given = np.array([name in values for name in table.columns])
    last = np.where(given, [values.get(str(name), 0) for name in table.columns], table.values[-1])
    marks = np.zeros(table.values.shape, bool) if sheet.assumed is None else sheet.assumed.copy()
    marks[-1] = (marks[-1] | given) & np.isfinite(last)
    return replace(
        sheet, table=replace(table, values=_ending_in(table.values.T, last).T), assumed=marks
    )


def _by_age(sheet: Sheet, times: float, foot: float) -> Sheet:
    table = sheet.table
    values = _ending_in(table.values, times * table.values[:, -1])
    totals = sheet.foot and (sheet.foot[0], _ending_in(sheet.foot[1], foot))
    return replace(sheet, table=replace(table, values=values), foot=totals, sparse=True)


_TABLES: dict[str, Callable[[Sheet, AssumedYear], Sheet]] = {
    "summary": lambda sheet, year: _by_year(
        sheet, {**dict.fromkeys(_FOLLOW_F, np.nan), **year.values}
    ),
    "production": lambda sheet, year: _by_year(
        sheet,
        {
            **dict.fromkeys(map(str, sheet.table.columns), np.nan),
            "catch_weight": year.values["yield"],
        },
    ),
    "f": lambda sheet, year: _by_age(sheet, year.f_times, year.values["mean_f"]),
    "yield": lambda sheet, year: _by_age(sheet, np.nan, year.values["yield"]),
}
_CHARTS = {"catch": "yield", "mean-f": "mean_f", "ssb": "ssb"}


def table_with_assumed_year(result: Result) -> Result:
    def compute(analysis: Analysis) -> Sheet:
        sheet, year = result.compute(analysis), assumed_year(analysis)
        return replace(sheet, for_people=_TABLES[result.name](sheet, year)) if year else sheet

    return replace(result, compute=compute) if result.name in _TABLES else result


def chart_with_assumed_year(named: NamedChart) -> NamedChart:
    def compute(analysis: Analysis, cursor: Cursor) -> Chart:
        chart, year, name = (
            named.compute(analysis, cursor),
            assumed_year(analysis),
            _CHARTS[named.name],
        )
        if year is None or name not in year.values:
            return chart
        series = tuple(
            replace(
                each,
                y=_ending_in(each.y, year.values["discards" if each is chart.discards else name]),
            )
            for each in chart.series
        )
        bands = tuple(
            replace(each, x=each.x[:-1], low=each.low[:-1], high=each.high[:-1])
            for each in chart.bands
        )
        assumed = tuple(sorted({*chart.assumed, float(series[0].x[-1])}))
        return replace(chart, series=series, bands=bands, assumed=assumed)

    return replace(named, compute=compute) if named.name in _CHARTS else named


def past_figures(analysis: Analysis) -> list[Figure]:
    """Return the headline figures of the assessment's last year."""
    figures, year = tables_by_year.figures(analysis), assumed_year(analysis)
    return [
        replace(each, value=year.values[each.measure], assumed=True)
        if year and each.measure in year.values
        else each
        for each in figures
    ]
