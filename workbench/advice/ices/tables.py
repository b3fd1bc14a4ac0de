"""The catch options, and the advice in figures and in words, as ICES gives them."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import floats
from yearclass.workbench.advice.assumptions.forecast_settings import (
    ADVICE_YEAR,
)
from yearclass.workbench.advice.assumptions.future_biology import (
    f_heading,
)
from yearclass.workbench.advice.assumptions.inputs import with_advice_target
from yearclass.workbench.advice.forecast.projection import (
    central_forecast,
)
from yearclass.workbench.advice.forecast.tables import planned_sentence
from yearclass.workbench.advice.framework import PREVIOUS_ADVICE, TAC
from yearclass.workbench.advice.ices import options as found
from yearclass.workbench.advice.ices import short_term
from yearclass.workbench.advice.ices.aims import Aim, Outcome
from yearclass.workbench.advice.ices.rounding import change, rounded_as_ices, whole
from yearclass.workbench.advice.risk.settings import RISK_LEVEL
from yearclass.workbench.core.heading import CHANGE, SHARE, Heading
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.sheet import Described, Link, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import capital
from yearclass.workbench.data.discards import has_discards


def _tonnes(words: str, help: str) -> Heading:
    return Heading(words, "t", help, written=whole)


def _change(words: str, help: str) -> Heading:
    return Heading(words, CHANGE, help, written=change)


def _f(analysis: Analysis, words: str, help: str) -> Heading:
    return replace(f_heading(analysis, help), words=words, written=rounded_as_ices)


@stage
def catch_options(analysis: Analysis) -> Sheet:
    central_forecast(analysis)  # Refuses an intermediate catch that cannot be taken.
    options, year = found.options(analysis), analysis[ADVICE_YEAR]
    aims = [option.aim or Aim("f", 0.0) for option in options]
    outcomes = [
        outcome if option.aim else Outcome()
        for option, outcome in zip(options, short_term.outcomes(analysis, aims), strict=True)
    ]
    f, f_landings, catch, landings, ssb, next_ssb, next_biomass = (
        floats([getattr(each, name) for each in outcomes])
        for name in ("f", "f_landings", "catch", "landings", "ssb", "next_ssb", "next_biomass")
    )
    basis = "TAC" if analysis[TAC] else "catch"
    columns: Described = {
        "f": (f, _f(analysis, "F", f"Total fishing mortality in {year}")),
        "catch": (catch, _tonnes("Catch", f"The total catch in {year}")),
        "next_ssb": (next_ssb, _tonnes(f"SSB {year + 1}", "Spawning biomass")),
        "next_biomass": (
            next_biomass,
            _tonnes(f"Biomass {year + 1}", "Biomass at the start of the year"),
        ),
        "ssb_change": (
            100 * (next_ssb / ssb - 1),
            _change("SSB change", f"SSB in {year + 1} relative to SSB in {year}"),
        ),
        "catch_change": (
            100 * (catch / (found.last_catch(analysis) or np.nan) - 1),
            _change(
                f"{capital(basis)} change",
                f"The catch in {year} relative to the {basis} in {year - 1}",
            ),
        ),
        "risk": (
            short_term.risks(analysis, aims, catch, year + 1),
            Heading(
                "Risk",
                SHARE,
                f"The probability that this catch leaves SSB below Blim in {year + 1}",
                "<Blim",
                limit=analysis[RISK_LEVEL],
            ),
        ),
        "landings": (landings, _tonnes("Landings", "The part of the catch that is landed")),
        "discards": (
            catch - landings,
            _tonnes("Discards", "The part of the catch that is discarded"),
        ),
        "f_landings": (f_landings, _f(analysis, "F landings", "Fishing mortality from landings")),
        "f_discards": (
            f - f_landings,
            _f(analysis, "F discards", "Fishing mortality from discards"),
        ),
        "advice_change": (
            100 * (catch / (analysis[PREVIOUS_ADVICE] or np.nan) - 1),
            _change("Advice change", f"The catch in {year} relative to the advice for {year - 1}"),
        ),
    }
    if short_term.advice_year(analysis).fishes_before_spawning:
        columns = {
            **columns,
            "ssb": (ssb, _tonnes(f"SSB {year}", "SSB at spawning time, which this catch reduces")),
        }
    names = [each.name for each in options]
    remarks = [o.unreachable or each.remark for each, o in zip(options, outcomes, strict=True)]
    if analysis[TAC] and (why := outcomes[names.index("last catch")].unreachable):
        analysis.warn(f"TAC rollover: {why}. Check that tac is in tonnes.")
    links = {
        row: Link(
            "sets the plan",
            partial(with_advice_target, year, "catch", round(taken)),
            "plan",
        )
        for row, taken in enumerate(catch.tolist())
        if math.isfinite(taken)
    }

    def sheet(kept: Iterable[str]) -> Sheet:
        plain = sheet_of("option", names, {name: columns[name] for name in kept}, remarks)
        return replace(
            plain, unit=str(year), links=links, row_words=tuple(o.words for o in options)
        )

    shown = ["f", "catch", "next_ssb", "risk", "ssb_change", "catch_change", "advice_change"]
    if "ssb" in columns:
        shown.append("ssb")
    if analysis.read(has_discards):
        shown += ["landings", "discards", "f_landings", "f_discards"]
    return replace(sheet(columns), for_people=sheet(shown))


def figures(analysis: Analysis) -> list[Figure]:
    """Return the headline: the advised catch and its results, or nothing if there is no advice."""
    if (advice := found.advice_by_rule(analysis)) is None:
        return []
    table, year = catch_options(analysis).table, advice.year
    ssb, risk = table.over(["advice"], ["next_ssb", "risk"])[0].tolist()
    listed = [
        Figure("Advice", advice.catch, "t", year),
        Figure("F", advice.f, "", year),
        Figure("SSB", ssb, "t", year + 1),
        Figure("Risk < Blim", 100 * risk, "%", too_high=risk > analysis[RISK_LEVEL]),
    ]
    return [each for each in listed if math.isfinite(each.value)]


def statement(analysis: Analysis) -> str:
    """Return the advice in words, with its figures rounded as in the table of catch options."""
    try:
        options = catch_options(analysis)
    except StockError:
        return _not_advice(analysis, "the catch options could not be calculated")
    if (advice := found.advice_by_rule(analysis)) is None:
        why = "the ICES MSY approach needs adopted values of both Fmsy and MSY Btrigger"
        return _not_advice(analysis, why)
    catch = f"no more than {whole(advice.catch)} t" if advice.catch else "zero"
    ssb = whole(options.table.column("next_ssb")[0])
    return (
        f"Under the ICES MSY approach, the catch in {advice.year} should be {catch}. "
        f"{advice.basis}. That gives F = {rounded_as_ices(advice.f)}, "
        f"and an SSB of {ssb} t in {advice.year + 1}."
    )


def _not_advice(analysis: Analysis, why: str) -> str:
    return f"{planned_sentence(analysis)} This is not advice, as {why}."
