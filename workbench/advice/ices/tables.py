"""The catch options, and the advice in figures and in words, as ICES gives them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import floats
from yearclass.workbench.advice.assumptions.forecast_settings import (
    ADVICE_YEAR,
    NEXT_YEAR_F,
)
from yearclass.workbench.advice.assumptions.future_biology import (
    f_heading,
)
from yearclass.workbench.advice.assumptions.inputs import with_advice_target
from yearclass.workbench.advice.forecast.tables import planned_sentence
from yearclass.workbench.advice.framework import PREVIOUS_ADVICE, TAC
from yearclass.workbench.advice.ices import short_term
from yearclass.workbench.advice.ices.advice_rule import last_catch, ssb_before_advice
from yearclass.workbench.advice.ices.advised import advice_by_rule, judged_year, way_above_blim
from yearclass.workbench.advice.ices.aims import Aim, Outcome
from yearclass.workbench.advice.ices.options import options
from yearclass.workbench.advice.ices.points import follows_plan
from yearclass.workbench.advice.ices.rounding import change, rounded_as_ices, whole
from yearclass.workbench.advice.ices.stochastic_error import error_sentence
from yearclass.workbench.advice.ices.stochastic_options import limit_columns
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


def _columns(analysis: Analysis, outcomes: list[Outcome]) -> Described:
    year, judged = analysis[ADVICE_YEAR], judged_year(analysis)
    f, f_landings, catch, landings, ssb, next_ssb, next_biomass = (
        floats([getattr(each, name) for each in outcomes])
        for name in ("f", "f_landings", "catch", "landings", "ssb", "next_ssb", "next_biomass")
    )
    basis = "TAC" if analysis[TAC] else "catch"
    ssb_ratio = ssb / ssb_before_advice(analysis) if judged == year else next_ssb / ssb
    next_help = "Spawning biomass"
    if spawns_late := short_term.advice_year(analysis).fishes_before_spawning:
        later = analysis[NEXT_YEAR_F]
        then = f"the same as in {year}" if later is None else rounded_as_ices(later)
        next_help = f"SSB at spawning time, if F in {year + 1} is {then}"
    columns: Described = {
        "f": (f, _f(analysis, "F", f"Total fishing mortality in {year}")),
        "catch": (catch, _tonnes("Catch", f"The total catch in {year}")),
        "next_ssb": (next_ssb, _tonnes(f"SSB {year + 1}", next_help)),
        "next_biomass": (
            next_biomass,
            _tonnes(f"Biomass {year + 1}", "Biomass at the start of the year"),
        ),
        "ssb_change": (
            100 * (ssb_ratio - 1),
            _change("SSB change", f"SSB in {judged} relative to SSB in {judged - 1}"),
        ),
        "catch_change": (
            100 * (catch / (last_catch(analysis) or np.nan) - 1),
            _change(
                f"{capital(basis)} change",
                f"The catch in {year} relative to the {basis} in {year - 1}",
            ),
        ),
        "risk": (
            short_term.risks_below_blim(analysis, outcomes, judged),
            Heading(
                "Risk",
                SHARE,
                f"The probability that this catch leaves SSB below Blim in {judged}",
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
    if spawns_late or judged == year:
        heading = _tonnes(f"SSB {year}", "SSB at spawning time, which this catch reduces")
        columns = {**columns, "ssb": (ssb, heading)}
    with_limits = "catch", "ssb" if judged == year else "next_ssb"
    return {**columns, **limit_columns(outcomes, {name: columns[name][1] for name in with_limits})}


def _shown(analysis: Analysis, columns: Described) -> list[str]:
    """Return the columns that people see, with the SSB that is judged first."""
    judged, other = "next_ssb", "ssb"
    if judged_year(analysis) == analysis[ADVICE_YEAR]:
        judged, other = other, judged
    shown = ["f", "catch", judged, "risk", "ssb_change", "catch_change", "advice_change", other]
    if analysis.read(has_discards):
        shown += ["landings", "discards", "f_landings", "f_discards"]
    shown += ["catch_low", "catch_high", f"{judged}_low", f"{judged}_high"]
    return [name for name in shown if name in columns]


@stage
def catch_options(analysis: Analysis) -> Sheet:
    short_term.intermediate_year(analysis)  # Refuses an intermediate catch that cannot be taken.
    listed, year = options(analysis), analysis[ADVICE_YEAR]
    aims = [option.aim or Aim("f", 0.0) for option in listed]
    outcomes = [
        outcome if option.aim else Outcome()
        for option, outcome in zip(listed, short_term.outcomes(analysis, aims), strict=True)
    ]
    columns = _columns(analysis, outcomes)
    for option, outcome in zip(listed, outcomes, strict=True):
        if option.name == "last catch" and analysis[TAC] and outcome.unreachable:
            analysis.warn(f"TAC rollover: {outcome.unreachable}. Check that tac is in tonnes.")

    def sheet(rows: Sequence[int], kept: Iterable[str]) -> Sheet:
        plain = sheet_of(
            "option",
            [listed[row].name for row in rows],
            {name: (floats(columns[name][0])[list(rows)], columns[name][1]) for name in kept},
            [outcomes[row].unreachable or listed[row].remark for row in rows],
        )
        links = {
            at: Link(
                "sets the plan", partial(with_advice_target, year, "catch", round(catch)), "plan"
            )
            for at, catch in enumerate(outcomes[row].catch for row in rows)
            if math.isfinite(catch)
        }
        words = tuple(listed[row].words for row in rows)
        return replace(plain, unit=str(year), links=links, row_words=words)

    distinct = [row for row, option in enumerate(listed) if not option.is_repeat]
    whole_table = sheet(range(len(listed)), columns)
    return replace(whole_table, for_people=sheet(distinct, _shown(analysis, columns)))


def _advised(analysis: Analysis) -> tuple[float, float]:
    """Return the SSB that the advice leaves in the year that is judged, and its risk."""
    ssb = "ssb" if judged_year(analysis) == analysis[ADVICE_YEAR] else "next_ssb"
    left, risk = catch_options(analysis).table.over(["advice"], [ssb, "risk"])[0].tolist()
    return left, risk


def figures(analysis: Analysis) -> list[Figure]:
    """Return the headline: the advised catch and its results, or nothing if there is no advice."""
    if (advice := advice_by_rule(analysis)) is None:
        return []
    ssb, risk = _advised(analysis)
    listed = [
        Figure("Advice", advice.catch, "t", advice.year),
        Figure("F", advice.f, "", advice.year),
        Figure("SSB", ssb, "t", judged_year(analysis)),
        Figure("Risk < Blim", 100 * risk, "%", too_high=risk > analysis[RISK_LEVEL]),
    ]
    return [each for each in listed if math.isfinite(each.value)]


def statement(analysis: Analysis) -> str:
    """Return the advice in words, with its figures rounded as in the table of catch options."""
    try:
        catch_options(analysis)
    except StockError:
        return _not_advice(analysis, "the catch options could not be calculated")
    if (advice := advice_by_rule(analysis)) is None:
        why = "the ICES MSY approach needs adopted values of both Fmsy and MSY Btrigger"
        return _not_advice(analysis, why)
    under = "the management plan" if analysis.read(follows_plan) else "the ICES MSY approach"
    catch = f"no more than {whole(advice.catch)} t" if advice.catch else "zero"
    warning = f" {way[1]}" if (way := way_above_blim(analysis)) else ""
    return (
        f"Under {under}, the catch in {advice.year} should be {catch}. "
        f"{advice.basis}. That gives F = {rounded_as_ices(advice.f)}, "
        f"and an SSB of {whole(_advised(analysis)[0])} t in {judged_year(analysis)}."
        f"{error_sentence(analysis)}{warning}"
    )


def _not_advice(analysis: Analysis, why: str) -> str:
    return f"{planned_sentence(analysis)} This is not advice, as {why}."
