"""The tables of the forecast, its inputs and its catch options."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.engine.forecast.risk import mean_over_replicates
from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.assumptions.future_biology import (
    biology_from_inputs,
    f_heading,
    future_biology,
    selectivity_as_given,
    weighted_ages,
)
from yearclass.workbench.advice.assumptions.given_biology import given_by_year
from yearclass.workbench.advice.assumptions.inputs import FUTURE_BIOLOGY
from yearclass.workbench.advice.assumptions.recent_means import differs_from
from yearclass.workbench.advice.assumptions.recruitment import is_uncertain
from yearclass.workbench.advice.assumptions.stochastic_settings import is_noisy
from yearclass.workbench.advice.forecast.calibration import calibration
from yearclass.workbench.advice.forecast.projection import (
    central_model,
    forecast,
    planned,
    reported_forecast,
    years_ahead,
)
from yearclass.workbench.advice.framework import Advice, framework_of
from yearclass.workbench.core.heading import SHARE, Heading
from yearclass.workbench.core.layouts import of_year
from yearclass.workbench.core.sheet import Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import amount, rounded, spans
from yearclass.workbench.data.biology import tonnes_per_unit, with_m
from yearclass.workbench.data.discards import has_discards
from yearclass.workbench.data.settings import NUMBER_UNIT, WEIGHT_UNIT
from yearclass.workbench.data.window import mean_f_ages, mean_f_is_weighted, mean_f_rows, window
from yearclass.workbench.history.measures import DISCARDS, LANDINGS, MEASURES


def _mean_f(analysis: Analysis, f: Array) -> tuple[Array, Heading]:
    """Return the forecast's mean F and its heading. Apical F gives only the unweighted mean."""
    if weighted_ages(analysis):
        return f, MEASURES["mean_f"].heading(analysis)
    model, rows = central_model(analysis), mean_f_rows(analysis)
    share = [model.biology_in(year).selectivity[rows].mean() for year in range(len(f))]
    words = "Unweighted F" if mean_f_is_weighted(analysis) else "Mean F"
    help = "The unweighted mean of F over these ages"
    return f * share, Heading(words, "", help, spans(mean_f_ages(analysis)))


@stage
def projection(analysis: Analysis) -> Sheet:
    ahead = reported_forecast(analysis)
    fish = analysis[NUMBER_UNIT]
    run = ahead.run
    catch, f = mean_over_replicates(run.catch), mean_over_replicates(run.f)
    columns = {
        "biomass": (
            mean_over_replicates(run.biomass),
            Heading("Biomass", "t", "Biomass at the start of the year"),
        ),
        "ssb": (mean_over_replicates(run.ssb), Heading("SSB", "t", "Spawning biomass")),
        "catch": (catch, Heading("Catch", "t", "The realised catch")),
        "f": (f, f_heading(analysis, "Fishing mortality")),
        "catch_wanted": (
            mean_over_replicates(run.catch_wanted),
            Heading("Target catch", "t", "The intended catch, which the maximum F may not allow"),
        ),
        "catch_without_rule": (
            mean_over_replicates(run.catch_without_rule),
            Heading("Without HCR", "t", "The catch before the harvest control rule reduces it"),
        ),
        "next_ssb": (
            mean_over_replicates(ahead.next_ssb),
            Heading("Next SSB", "t", "Spawning biomass in the following year"),
        ),
        "recruits": (
            mean_over_replicates(run.recruits),
            Heading("Recruits", fish, "Numbers at the first age"),
        ),
        "numbers": (
            mean_over_replicates(run.numbers),
            Heading("Numbers", fish, "Numbers at the start of the year"),
        ),
        "fished_biomass": (
            mean_over_replicates(run.fished_biomass),
            Heading("Exploitable B", "t", "Exploitable biomass: the biomass of the fished ages"),
        ),
        "rate": (
            mean_over_replicates(ratio(run.catch, run.fished_biomass, otherwise=0)),
            Heading("Harvest rate", SHARE, "Catch divided by exploitable biomass"),
        ),
        "catch_numbers": (
            mean_over_replicates(run.catch_numbers),
            Heading("Catch numbers", fish, "Catch in numbers"),
        ),
        "cumulative_catch": (
            np.cumsum(catch),
            Heading("Cumul. catch", "t", "The cumulative catch from the first forecast year"),
        ),
        "mean_f": _mean_f(analysis, f),
    }
    parts = {}
    if analysis.read(has_discards):
        landings = mean_over_replicates(run.landings)
        for part, tonnes in ((LANDINGS, landings), (DISCARDS, np.maximum(catch - landings, 0))):
            parts[part.name] = tonnes, part.heading(analysis)
    sheet = sheet_of("year", ahead.years, columns | parts)
    answer = "ssb", "f", "catch", *parts, "recruits", "biomass"
    return replace(sheet, answer=answer, heads=_kind_of_forecast(analysis, len(run.ssb)))


def _kind_of_forecast(analysis: Analysis, replicates: int) -> tuple[tuple[str, str], ...]:
    """Return the line above the projection, if its SSB differs from that of the Risk table."""
    if analysis.read(is_noisy):
        count = len(forecast(analysis).run.f)
        return ((f"Medians of {count:,} replicates. Intervals has their limits.", ""),)
    if replicates > 1:
        return ((f"Means of {replicates:,} replicates. Risk has the medians.", ""),)
    if is_uncertain(analysis):
        return (("Deterministic. Risk has the replicates' medians.", ""),)
    return ()


@stage
def planned_advice(analysis: Analysis) -> Advice:
    """Return what the plan takes in the advice year, which stands in where no rule is adopted."""
    year = analysis[ADVICE_YEAR]
    catch, f = projection(analysis).table.over([year], ["catch", "f"])[0].tolist()
    return Advice(year, catch, f, "F follows the plan")


def planned_sentence(analysis: Analysis) -> str:
    advice = planned_advice(analysis)
    year, at = advice.year, f"F = {rounded(advice.f)}"
    if not math.isfinite(advice.catch):
        return f"The forecast has {at} in {year}. Catch in tonnes needs weights at age."
    if planned(analysis)[years_ahead(analysis).index(year)] == ("f_times", 1):
        at += " (F status quo)"
    return f"The forecast gives a catch of {amount(advice.catch, 't')} in {year}, at {at}."


def _as_typed(analysis: Analysis, given: Mapping[str, Array]) -> dict[str, Array]:
    """Return a year's inputs in the units of the Forecast inputs table, by its column."""
    biology, unit = biology_from_inputs(analysis, given), tonnes_per_unit(analysis)
    own = given.get("selectivity", np.nan)
    return {
        "selectivity": np.where(np.isnan(own), selectivity_as_given(analysis), own),
        "weights": biology.catch_weights / unit,
        "stock_weights": biology.stock_weights / unit,
        "maturity": biology.maturity,
        "m": biology.m,
    }


def _biology_used(analysis: Analysis) -> Sheet:
    """Return the usual inputs, and then those that differ from them in single years."""
    plus_group, usual = future_biology(analysis).plus_group, _as_typed(analysis, {})
    columns, first = dict(usual), years_ahead(analysis).start
    for at, given in given_by_year(analysis).items():
        for name, values in _as_typed(analysis, given).items():
            if differs_from(values, usual[name]).any():
                columns[of_year(name, first + at)] = values
    weight, described = analysis.read(WEIGHT_UNIT.of), {}
    for name, values in columns.items():
        heading = FUTURE_BIOLOGY.column(name).heading
        described[name] = values, replace(heading, unit=heading.unit and weight)
    return replace(sheet_of("age", window(analysis).ages, described), plus_group=plus_group)


def _calibration(analysis: Analysis) -> Sheet:
    found = calibration(analysis)
    columns = {
        "misfit": (
            found.rmse,
            Heading("RMSE", "", "The root mean square error of log(projected / surveyed biomass)"),
        )
    }
    for index, year in enumerate(found.years):
        help = f"Projected exploitable biomass. The survey gave {found.surveyed[index]:,.0f} t"
        columns[f"in_{year}"] = found.projected[:, index], Heading(f"Biomass {year}", "t", help)
    values = found.m.tolist()
    sheet = sheet_of("m", values, columns, ["best" if m == found.best else "" for m in values])
    links = {row: Link("sets M to this value", partial(with_m, m)) for row, m in enumerate(values)}
    return replace(sheet, links=links)


PROJECTION = Result(
    "projection",
    "Projection",
    "The forecast by year: deterministic, or means over the replicates",
    projection,
)
CATCH_OPTIONS = Result(
    "catch-options",
    "Options",
    "Catch options for the advice year",
    lambda analysis: analysis.read(framework_of).options(analysis),
)
BIOLOGY_USED = Result(
    "future-biology-used",
    "Forecast inputs used",
    "The selectivity, weights, maturity and M used in the forecast and reference points",
    _biology_used,
)
CALIBRATION = Result(
    "calibration",
    "Calibrate M",
    "The M at which the forecast best fits later surveys",
    _calibration,
)
