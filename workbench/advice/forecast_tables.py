"""Result tables of the forecast."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.forecast.risk import chance_below, quantiles
from yearclass.workbench.advice import options as advice
from yearclass.workbench.advice import risk
from yearclass.workbench.advice.calibration import calibration
from yearclass.workbench.advice.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.future_biology import f_scale, future_biology, selectivity_as_given
from yearclass.workbench.advice.inputs import with_target_from
from yearclass.workbench.advice.projection import (
    before_advice,
    depletion_by_future,
    forecast,
    years_ahead,
)
from yearclass.workbench.advice.recruitment import is_uncertain
from yearclass.workbench.advice.reference import unfished_ssb
from yearclass.workbench.advice.settings import LIMIT_DEPLETION, RISK_OF, TARGET_DEPLETION
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Described, Link, Result, Sheet, sheet_of, sheet_of_rows
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import table_of
from yearclass.workbench.core.wording import percent, spans
from yearclass.workbench.data.biology import tonnes_per_unit, with_m
from yearclass.workbench.data.settings import NUMBER_UNIT
from yearclass.workbench.data.window import fish_per_unit, mean_f_ages, mean_f_rows, window


def _mean(values: Array) -> Array:
    # One future's value is kept exact, and what futures share is not summed again.
    return values[0] if not values.strides[0] else floats(values.mean(axis=0))


@stage
def projection(analysis: Analysis) -> Sheet:
    ahead, fish, scale = forecast(analysis), analysis[NUMBER_UNIT], f_scale(analysis)
    run, selectivity = ahead.run, future_biology(analysis).selectivity
    catch, f = _mean(run.catch), _mean(run.f)
    columns = {
        "biomass": (_mean(run.biomass), "Biomass at the start of the year (t)"),
        "ssb": (_mean(run.ssb), "Spawning biomass (t)"),
        "catch": (catch, "The catch that is taken (t)"),
        "f": (f, f"Fishing mortality ({scale})"),
        "catch_wanted": (_mean(run.catch_wanted), "The catch that was asked for (t)"),
        "catch_without_rule": (_mean(run.catch_without_rule), "The catch if no rule cut it (t)"),
        "next_ssb": (_mean(ahead.next_ssb), "The spawning biomass that follows this catch (t)"),
        "recruits": (_mean(run.recruits), f"Numbers at the first age ({fish})"),
        "numbers": (_mean(run.numbers), f"Numbers at the start of the year ({fish})"),
        "fished_biomass": (_mean(run.fished_biomass), "Biomass of the fished ages (t)"),
        "rate": (
            _mean(ratio(run.catch, run.fished_biomass, otherwise=0)),
            "Catch over fished biomass",
        ),
        "catch_numbers": (_mean(run.catch_numbers), f"Catch in numbers ({fish})"),
        "cumulative_catch": (np.cumsum(catch), "The catch summed from the first year (t)"),
        "mean_f": (
            f * selectivity[mean_f_rows(analysis)].mean(),
            f"Mean F, ages {spans(mean_f_ages(analysis))}",
        ),
    }
    return sheet_of("year", ahead.years, columns)


def _risk(analysis: Analysis) -> Sheet:
    ahead, unfished = forecast(analysis), optional(unfished_ssb, analysis)
    depletion = depletion_by_future(analysis, ahead.run) if unfished else ahead.run.ssb * np.nan
    limit, target = analysis[LIMIT_DEPLETION], analysis[TARGET_DEPLETION]
    name, empty = analysis[RISK_OF], np.full(len(ahead.years), np.nan)
    columns = {
        "risk": (
            risk.risk_by_year(analysis, ahead.run),
            f"The chance of {risk.risk_name(analysis)}",
        ),
        "depletion": (_mean(depletion), "SSB over unfished SSB"),
        "overfished": (
            chance_below(depletion, limit) if unfished else empty,
            f"The chance that depletion is under {percent(limit)}",
        ),
        "rebuilt": (
            risk.rebuilt_by_year(analysis) if unfished else empty,
            f"The chance of having reached a depletion of {percent(target)}",
        ),
    }
    for quantity, values in ((name, risk.at_risk(analysis, ahead.run)), ("catch", ahead.run.catch)):
        for point, row in zip((5, 50, 95), quantiles(values, (0.05, 0.5, 0.95)), strict=True):
            columns[f"{quantity}_{point}"] = row, f"{point}% of the futures are below this (t)"
    return sheet_of("year", ahead.years, columns)


def _risk_by_f(analysis: Analysis) -> Sheet:
    found = risk.against_f(analysis)
    columns = {
        "risk": (found.risk, f"The chance of {risk.risk_name(analysis)}"),
        analysis[RISK_OF]: (found.size, "In the last year (t)"),
        "total_catch": (found.total_catch, "Over the whole forecast (t)"),
    }
    return replace(sheet_of("f", found.f.tolist(), columns), unit=f_scale(analysis))


def _in_plan(year: int, target: str, value: float, stock: Stock) -> Stock:
    """The advice year stays, though by default it is the first that the plan leaves open."""
    stock = stock.with_cells("plan", {(year, target): value})
    return stock if ADVICE_YEAR.of(stock) == year else stock.with_settings(advice_year=year)


@stage
def _catch_options(analysis: Analysis) -> Sheet:
    options, year = advice.catch_options(analysis), analysis[ADVICE_YEAR]

    def means(name: str, column: int) -> Array:
        return floats([getattr(option.run, name)[:, column].mean() for option in options])

    size = analysis[RISK_OF]
    catch, previous = means("catch", -2), advice.previous_catch(analysis) or np.nan
    columns: Described = {
        "f": (means("f", -2), f"F in {year} ({f_scale(analysis)})"),
        "catch": (catch, f"The catch taken in {year} (t)"),
        "next_ssb": (means("ssb", -1), f"Spawning biomass in {year + 1} (t)"),
        "next_biomass": (means("biomass", -1), f"Biomass in {year + 1} (t)"),
        f"{size}_change": (100 * (means(size, -1) / means(size, -2) - 1), f"From {year} (%)"),
        "catch_change": (np.round(100 * (catch / previous - 1), 9), f"From {year - 1} (%)"),
        "risk": (
            [risk.risk_by_year(analysis, option.run)[-1] for option in options],
            f"The chance of {risk.risk_name(analysis)} in {year + 1}",
        ),
    }
    remarks = ["F stops at its cap" if each.run.capped[:, -2].any() else "" for each in options]
    sheet = sheet_of("option", [each.name for each in options], columns, remarks)
    links = {
        row: Link("puts this catch in the plan", partial(_in_plan, year, "catch", taken), "plan")
        for row, taken in enumerate(float(f"{each:.6g}") for each in catch)
    }
    return replace(sheet, unit=str(year), links=links)


def _goal_seek(analysis: Analysis) -> Sheet:
    goals, year, first = risk.goals(analysis), analysis[ADVICE_YEAR], len(before_advice(analysis))
    rows: list[Any] = [
        (
            goal.run.catch[:, first].mean(),
            goal.run.f[:, first].mean(),
            risk.risk(analysis, goal.run),
            risk.at_risk(analysis, goal.run)[:, -1].mean(),
            goal.run.catch.mean(axis=0).sum(),
        )
        if goal.run
        else (np.nan,) * 5
        for goal in goals
    ]
    names = ("catch", "f", "risk", f"last_{analysis[RISK_OF]}", "total_catch")
    helps = (f"In {year} (t)", f"In {year}", "", "In the last year (t)", "Over the forecast (t)")
    columns = dict(zip(names, helps, strict=True))
    links = {
        row: Link(
            f"fishes at it from {year}",
            partial(with_target_from, year=year, target=goal.kind, value=goal.value),
        )
        for row, goal in enumerate(goals)
        if goal.value is not None
    }
    sheet = sheet_of_rows("goal", [g.name for g in goals], columns, rows, [g.remark for g in goals])
    return replace(sheet, unit=f"from {year}", links=links)


def _biology_used(analysis: Analysis) -> Sheet:
    biology, unit = future_biology(analysis), tonnes_per_unit(analysis)
    columns = {
        "selectivity": selectivity_as_given(analysis),
        "weights": biology.catch_weights / unit,
        "stock_weights": biology.stock_weights / unit,
        "maturity": biology.maturity,
        "m": biology.m,
    }
    return Sheet(table_of("age", window(analysis).ages, columns), plus_group=biology.plus_group)


def _calibration(analysis: Analysis) -> Sheet:
    found = calibration(analysis)
    columns = {"misfit": (found.misfit, "The root mean square of log projected over surveyed")}
    for index, year in enumerate(found.years):
        help = f"Fished biomass (t). The survey gave {found.surveyed[index]:,.0f}"
        columns[f"in_{year}"] = found.projected[:, index], help
    values = found.m.tolist()
    sheet = sheet_of("m", values, columns, ["best" if m == found.best else "" for m in values])
    links = {row: Link("sets M to this", partial(with_m, m)) for row, m in enumerate(values)}
    return replace(sheet, links=links)


def figures(analysis: Analysis) -> list[Figure]:
    """The advice year's catch, and where the plan leads."""
    table, year = projection(analysis).table, analysis[ADVICE_YEAR]
    row, last = table.rows.index(year), years_ahead(analysis)[-1]
    label, size = ("SSB", "ssb") if analysis[RISK_OF] == "ssb" else ("Biomass", "biomass")
    listed = [
        Figure("Catch", table.column("catch")[row], "t", year),
        Figure("F", table.column("f")[row], "", year),
        Figure(label, table.column(size)[-1], "t", last),
    ]
    if not math.isfinite(listed[2].value):
        fish = table.column("numbers")[-1] * fish_per_unit(analysis)
        listed[2] = Figure("Numbers", fish, "fish", last)
    with suppress(NoData):
        chance = float(risk.risk(analysis, forecast(analysis).run))
        figure = Figure(risk.risk_label(analysis), 100 * chance, "%")
        listed[2:2] = [figure] if is_uncertain(analysis) else []
        listed.append(Figure("Total catch", table.column("cumulative_catch")[-1], "t"))
        if rebuilt := risk.year_rebuilt(analysis):
            listed.append(Figure("Rebuilt", rebuilt, "year"))
    return [figure for figure in listed if math.isfinite(figure.value)]


PROJECTION = Result(
    "projection", "Projection", "The forecast by year, as means of its futures", projection
)
CATCH_OPTIONS = Result(
    "catch-options", "Options", "Catch options for the advice year", _catch_options
)
GOAL_SEEK = Result(
    "goal-seek",
    "Goal seek",
    "The most fishing that is safe, or that rebuilds",
    _goal_seek,
    on_request=True,
)
RISK = Result("risk", "Risk", "Chances and ranges by year", _risk)
RISK_BY_F = Result("risk-by-f", "Risk by F", "The risk at each constant F", _risk_by_f)
CALIBRATION = Result(
    "calibration", "Calibrate M", "The M that best links one survey to the next", _calibration
)
RESULTS = (
    PROJECTION,
    CATCH_OPTIONS,
    GOAL_SEEK,
    RISK,
    RISK_BY_F,
    Result(
        "future-biology-used",
        "Future biology used",
        "The values by age behind the forecast and targets",
        _biology_used,
    ),
    CALIBRATION,
)
