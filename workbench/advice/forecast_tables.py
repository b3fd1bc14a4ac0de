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
from yearclass.workbench.advice.framework import is_ices
from yearclass.workbench.advice.future_biology import (
    f_heading,
    f_scale,
    future_biology,
    selectivity_as_given,
)
from yearclass.workbench.advice.ices import tables as ices
from yearclass.workbench.advice.inputs import FUTURE_BIOLOGY, with_advice_target, with_target_from
from yearclass.workbench.advice.projection import (
    before_advice,
    central_forecast,
    depletion_by_future,
    forecast,
    years_ahead,
)
from yearclass.workbench.advice.recruitment import is_uncertain
from yearclass.workbench.advice.reference import unfished_ssb
from yearclass.workbench.advice.settings import (
    LIMIT_DEPLETION,
    RISK_LEVEL,
    RISK_OF,
    TARGET_DEPLETION,
)
from yearclass.workbench.core.heading import CHANGE, SHARE, Heading
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Described, Link, Result, Sheet, sheet_of, sheet_of_rows
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.wording import capital, percent, spans
from yearclass.workbench.data.biology import tonnes_per_unit, with_m
from yearclass.workbench.data.discards import has_discards
from yearclass.workbench.data.settings import NUMBER_UNIT, WEIGHT_UNIT
from yearclass.workbench.data.window import fish_per_unit, mean_f_ages, mean_f_rows, window
from yearclass.workbench.history.measures import DISCARDS, LANDINGS

SIZES = {"ssb": "SSB", "biomass": "Biomass"}
_OPTIONS = {"zero": "No fishing", "status quo F": "Recent F", "last catch": "Same catch"}


def _mean(values: Array) -> Array:
    # One future's value is kept exact, and what futures share is not summed again.
    return values[0] if not values.strides[0] else floats(values.mean(axis=0))


@stage
def projection(analysis: Analysis) -> Sheet:
    ahead = central_forecast(analysis) if analysis.read(is_ices) else forecast(analysis)
    fish = analysis[NUMBER_UNIT]
    run, selectivity = ahead.run, future_biology(analysis).selectivity
    catch, f = _mean(run.catch), _mean(run.f)
    columns = {
        "biomass": (
            _mean(run.biomass),
            Heading("Biomass", "t", "Biomass at the start of the year"),
        ),
        "ssb": (_mean(run.ssb), Heading("SSB", "t", "Spawning biomass")),
        "catch": (catch, Heading("Catch", "t", "The catch that is taken")),
        "f": (f, f_heading(analysis, "Fishing mortality")),
        "catch_wanted": (
            _mean(run.catch_wanted),
            Heading("Catch wanted", "t", "The catch that was asked for"),
        ),
        "catch_without_rule": (
            _mean(run.catch_without_rule),
            Heading("Without rule", "t", "The catch if no rule cut it"),
        ),
        "next_ssb": (
            _mean(ahead.next_ssb),
            Heading("Next SSB", "t", "The spawning biomass that follows this catch"),
        ),
        "recruits": (_mean(run.recruits), Heading("Recruits", fish, "Numbers at the first age")),
        "numbers": (
            _mean(run.numbers),
            Heading("Numbers", fish, "Numbers at the start of the year"),
        ),
        "fished_biomass": (
            _mean(run.fished_biomass),
            Heading("Fished biomass", "t", "Biomass of the fished ages"),
        ),
        "rate": (
            _mean(ratio(run.catch, run.fished_biomass, otherwise=0)),
            Heading("Harvest rate", SHARE, "Catch over fished biomass"),
        ),
        "catch_numbers": (_mean(run.catch_numbers), Heading("Caught", fish, "Catch in numbers")),
        "cumulative_catch": (
            np.cumsum(catch),
            Heading("Catch so far", "t", "The catch summed from the first year"),
        ),
        "mean_f": (
            f * selectivity[mean_f_rows(analysis)].mean(),
            Heading(
                "Mean F", "", "The plain mean of F over these ages", spans(mean_f_ages(analysis))
            ),
        ),
    }
    parts = {}
    if analysis.read(has_discards):
        landings = _mean(run.landings)
        for part, tonnes in ((LANDINGS, landings), (DISCARDS, np.maximum(catch - landings, 0))):
            parts[part.name] = tonnes, part.heading(analysis)
    sheet = sheet_of("year", ahead.years, columns | parts)
    return replace(sheet, answer=("ssb", "f", "catch", *parts, "recruits", "biomass"))


def _risk_heading(analysis: Analysis) -> Heading:
    return Heading(
        "Risk", SHARE, f"The chance of {risk.risk_name(analysis)}", limit=analysis[RISK_LEVEL]
    )


def _last_size(analysis: Analysis) -> Heading:
    words = f"{SIZES[analysis[RISK_OF]]} {years_ahead(analysis)[-1]}"
    return Heading(words, "t", "In the last year of the forecast")


def _risk(analysis: Analysis) -> Sheet:
    ahead, unfished = forecast(analysis), optional(unfished_ssb, analysis)
    depletion = depletion_by_future(analysis, ahead.run) if unfished else ahead.run.ssb * np.nan
    limit, target = analysis[LIMIT_DEPLETION], analysis[TARGET_DEPLETION]
    name, empty = analysis[RISK_OF], np.full(len(ahead.years), np.nan)
    columns = {
        "risk": (
            risk.risk_by_year(analysis, ahead.run),
            _risk_heading(analysis),
        ),
        "depletion": (_mean(depletion), Heading("Depletion", SHARE, "SSB over unfished SSB")),
        "overfished": (
            chance_below(depletion, limit) if unfished else empty,
            Heading("Overfished", SHARE, f"The chance that depletion is under {percent(limit)}"),
        ),
        "rebuilt": (
            risk.rebuilt_by_year(analysis) if unfished else empty,
            Heading(
                "Rebuilt", SHARE, f"The chance of having reached a depletion of {percent(target)}"
            ),
        ),
    }
    for quantity, values in ((name, risk.at_risk(analysis, ahead.run)), ("catch", ahead.run.catch)):
        for point, row in zip((5, 50, 95), quantiles(values, (0.05, 0.5, 0.95)), strict=True):
            columns[f"{quantity}_{point}"] = (
                row,
                Heading(
                    f"{SIZES.get(quantity, 'Catch')} {point}%",
                    "t",
                    f"{point}% of the futures are below this",
                ),
            )
    return sheet_of("year", ahead.years, columns)


def _risk_by_f(analysis: Analysis) -> Sheet:
    found = risk.against_f(analysis)
    columns = {
        "risk": (found.risk, _risk_heading(analysis)),
        analysis[RISK_OF]: (found.size, _last_size(analysis)),
        "total_catch": (found.total_catch, Heading("Total catch", "t", "Over the whole forecast")),
    }
    return replace(sheet_of("f", found.f.tolist(), columns), unit=f_scale(analysis))


@stage
def _catch_options(analysis: Analysis) -> Sheet:
    if analysis.read(is_ices):
        return ices.catch_options(analysis)
    options, year = advice.catch_options(analysis), analysis[ADVICE_YEAR]

    def means(name: str, column: int) -> Array:
        return floats([getattr(option.run, name)[:, column].mean() for option in options])

    size = analysis[RISK_OF]
    catch, previous = means("catch", -2), advice.previous_catch(analysis) or np.nan
    columns: Described = {
        "f": (means("f", -2), f_heading(analysis, f"In {year}")),
        "catch": (catch, Heading("Catch", "t", f"The catch taken in {year}")),
        "next_ssb": (means("ssb", -1), Heading(f"SSB {year + 1}", "t", "Spawning biomass")),
        "next_biomass": (
            means("biomass", -1),
            Heading(f"Biomass {year + 1}", "t", "At the start of the year"),
        ),
        f"{size}_change": (
            100 * (means(size, -1) / means(size, -2) - 1),
            Heading("Change", CHANGE, f"In {SIZES[size]}, from {year}"),
        ),
        "catch_change": (
            np.round(100 * (catch / previous - 1), 9),
            Heading("Catch change", CHANGE, f"From {year - 1}"),
        ),
        "risk": (
            [risk.risk_by_year(analysis, option.run)[-1] for option in options],
            replace(
                _risk_heading(analysis),
                help=f"The chance of {risk.risk_name(analysis)} in {year + 1}",
            ),
        ),
    }
    remarks = ["F stops at its cap" if each.run.capped[:, -2].any() else "" for each in options]
    sheet = sheet_of("option", [each.name for each in options], columns, remarks)
    links = {
        row: Link(
            "puts this catch in the plan", partial(with_advice_target, year, "catch", taken), "plan"
        )
        for row, taken in enumerate(float(f"{each:.6g}") for each in catch)
    }
    words = tuple(_OPTIONS.get(each.name, capital(each.name)) for each in options)
    answer = "f", "catch", f"next_{size}", "risk", f"{size}_change", "catch_change"
    return replace(sheet, unit=str(year), links=links, row_words=words, answer=answer)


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
    columns = {
        "catch": Heading("Catch", "t", f"In {year}"),
        "f": f_heading(analysis, f"In {year}"),
        "risk": _risk_heading(analysis),
        f"last_{analysis[RISK_OF]}": _last_size(analysis),
        "total_catch": Heading("Total catch", "t", "Over the whole forecast"),
    }
    links = {
        row: Link(
            f"fishes at it from {year}",
            partial(with_target_from, year=year, target=goal.kind, value=goal.value),
        )
        for row, goal in enumerate(goals)
        if goal.value is not None
    }
    sheet = sheet_of_rows("goal", [g.name for g in goals], columns, rows, [g.remark for g in goals])
    words = tuple(capital(g.name.replace("-f", " F").replace("-", " ")) for g in goals)
    return replace(sheet, unit=f"from {year}", links=links, row_words=words)


def _biology_used(analysis: Analysis) -> Sheet:
    biology, unit = future_biology(analysis), tonnes_per_unit(analysis)
    columns = {
        "selectivity": selectivity_as_given(analysis),
        "weights": biology.catch_weights / unit,
        "stock_weights": biology.stock_weights / unit,
        "maturity": biology.maturity,
        "m": biology.m,
    }
    weight = analysis.read(WEIGHT_UNIT.of)
    described = {
        name: (columns[name], replace(each.heading, unit=each.heading.unit and weight))
        for name, each in FUTURE_BIOLOGY.columns.items()
    }
    return replace(sheet_of("age", window(analysis).ages, described), plus_group=biology.plus_group)


def _calibration(analysis: Analysis) -> Sheet:
    found = calibration(analysis)
    columns = {
        "misfit": (
            found.misfit,
            Heading("Misfit", "", "The root mean square of log projected over surveyed"),
        )
    }
    for index, year in enumerate(found.years):
        help = f"Fished biomass. The survey gave {found.surveyed[index]:,.0f} t"
        columns[f"in_{year}"] = found.projected[:, index], Heading(f"Biomass {year}", "t", help)
    values = found.m.tolist()
    sheet = sheet_of("m", values, columns, ["best" if m == found.best else "" for m in values])
    links = {row: Link("sets M to this", partial(with_m, m)) for row, m in enumerate(values)}
    return replace(sheet, links=links)


def figures(analysis: Analysis) -> list[Figure]:
    """The advice year's catch, and where the plan leads."""
    if analysis.read(is_ices) and (advised := optional(ices.figures, analysis)):
        return advised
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
        figure = Figure(
            risk.risk_label(analysis), 100 * chance, "%", too_high=chance > analysis[RISK_LEVEL]
        )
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
        "Biology used",
        "The values by age behind the forecast and targets",
        _biology_used,
    ),
    CALIBRATION,
)
