"""The advice: what its rule gives, why, and whether that keeps the stock above Blim."""

from dataclasses import replace

import numpy as np

from yearclass.engine.forecast.rules import AdviceYear, ManagementPlan, SlidingRule
from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.assumptions.future_biology import mature_biology
from yearclass.workbench.advice.forecast.projection import central_model
from yearclass.workbench.advice.framework import TAC, Advice
from yearclass.workbench.advice.ices import short_term
from yearclass.workbench.advice.ices.advice_rule import advice_rule
from yearclass.workbench.advice.ices.aims import Aim, Outcome
from yearclass.workbench.advice.ices.option_settings import JUDGED_SSB_YEAR
from yearclass.workbench.advice.ices.points import adopted
from yearclass.workbench.advice.ices.rounding import rounded_as_ices
from yearclass.workbench.advice.ices.rule_settings import TAC_CHANGE
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import amount, percent

_LATE = 0.5
"""A stock is an autumn spawner if this fraction of F, or more, comes before spawning."""


@stage
def judged_year(analysis: Analysis) -> int:
    """Return the year whose SSB the catch options are judged by."""
    year, choice = analysis[ADVICE_YEAR], analysis[JUDGED_SSB_YEAR]
    if choice == "next":
        return year + 1
    mature_biology(analysis)
    biology = central_model(analysis).biology_in(short_term.steps_before(analysis))
    before = float(np.sum(biology.f_before_spawning * biology.maturity))
    before /= float(biology.maturity.sum()) or 1.0
    if choice == "advice":
        if not before:
            analysis.warn(
                f"No F comes before spawning, so no catch option changes SSB in {year}. "
                "Set judged_ssb_year=next."
            )
        return year
    judged = year if round(before, 9) >= _LATE else year + 1
    if before:
        analysis.assume(
            f"{percent(before)} of F comes before spawning, so the catch options are judged by SSB "
            f"in {judged}, as for {'an autumn' if judged == year else 'a spring'} spawner. "
            "To change that, set judged_ssb_year."
        )
    return judged


def judged_ssb(analysis: Analysis, outcome: Outcome) -> float:
    return outcome.ssb if judged_year(analysis) == analysis[ADVICE_YEAR] else outcome.next_ssb


def _msy_basis(rule: SlidingRule, ahead: AdviceYear, f: float, year: int) -> str:
    (share,), (ssb,) = rule.sliding_share(ahead)
    seen = f"SSB in {year - 1 if rule.lagged else year}"
    if ssb >= rule.trigger:
        return f"{seen} is at or above MSY Btrigger, so F = Fmsy"
    if ssb < rule.limit and not f:
        return f"SSB is below Blim in {year + 1} even with no fishing, so the catch is zero"
    if f < rule.target * share:
        return f"{seen} is below Blim, so F is reduced to bring SSB to Blim in {year + 1}"
    level = "Blim" if ssb < rule.limit else "MSY Btrigger"
    return f"{seen} is below {level}, so F = Fmsy x SSB / MSY Btrigger"


def _plan_basis(rule: SlidingRule, ahead: AdviceYear, f: float, year: int) -> str:
    (share,), (ssb,) = rule.sliding_share(ahead)
    seen = f"SSB in {year - 1 if rule.lagged else year}"
    if rule.tac_range and f != rule.target * share:
        low, high = rule.tac_range
        if f < rule.target * share:
            return f"The plan limits the increase in TAC to {percent(high - 1)}"
        return f"The plan limits the decrease in TAC to {percent(1 - low)}"
    if ssb >= rule.trigger:
        return f"{seen} is at or above the plan's trigger, so F is its target F"
    exempt = ", and the TAC constraint does not apply" if rule.tac_range else ""
    if ssb <= rule.limit:
        return f"{seen} is at or below the plan's limit, so F is its lowest F{exempt}"
    return f"{seen} is below the plan's trigger, so F is reduced{exempt}"


def f_and_basis(analysis: Analysis, rule: SlidingRule) -> tuple[float, str]:
    """Return the F that a rule gives in the advice year, and which of its clauses gave it."""
    ahead = short_term.advice_year(analysis)
    f = rule.f(ahead).item()
    basis = _plan_basis if isinstance(rule, ManagementPlan) else _msy_basis
    return f, basis(rule, ahead, f, analysis[ADVICE_YEAR])


def f_without_tac_limit(analysis: Analysis, rule: SlidingRule) -> float:
    return float(replace(rule, tac_range=None).f(short_term.advice_year(analysis)).item())


def _check_rule(analysis: Analysis, rule: SlidingRule, f: float) -> None:
    points = adopted(analysis)
    if points.blim is None:
        analysis.assume("No Blim is adopted, so the advice does not check whether SSB is below it.")
    if not isinstance(rule, ManagementPlan):
        if points.fpa and rule.target > points.fpa:
            analysis.warn(
                "Fmsy is above Fpa, so this advice is not precautionary. Lower fmsy to fpa."
            )
        if analysis[TAC_CHANGE] is not None:
            analysis.assume(
                "The MSY approach has no TAC constraint. For advice with one, set "
                "rule=management-plan."
            )
        return
    if points.fpa and f > points.fpa:
        analysis.warn(f"The management plan's F of {rounded_as_ices(f)} is above Fpa.")
    if rule.tac_range and np.isnan(rule.last.tac):
        analysis.warn("The TAC constraint is not applied, as the last TAC is not known. Set tac.")
    elif rule.tac_range and not analysis[TAC]:
        analysis.assume("The TAC constraint starts from the intermediate-year catch. Set tac.")


@stage
def _by_rule(analysis: Analysis) -> tuple[Advice, Outcome] | None:
    if (rule := advice_rule(analysis)) is None:
        return None
    mature_biology(analysis)
    f, basis = f_and_basis(analysis, rule)
    _check_rule(analysis, rule, f)
    (outcome,) = short_term.outcomes(analysis, [Aim("f", f)])
    return Advice(analysis[ADVICE_YEAR], outcome.catch, f, basis, by_rule=True), outcome


@stage
def way_above_blim(analysis: Analysis) -> tuple[Aim, str] | None:
    """Return an aim that does better, and a warning, if the advice leaves SSB below Blim."""
    found, blim = _by_rule(analysis), adopted(analysis).blim
    if not (found and blim and found[0].f):
        return None
    if not judged_ssb(analysis, found[1]) < blim * (1 - 1e-6):
        return None
    aim = Aim("ssb", blim, judged_year(analysis))
    (outcome,) = short_term.outcomes(analysis, [aim])
    warning = f"This advice leaves SSB below Blim in {aim.year}."
    if outcome.unreachable:
        return Aim("f", 0.0), f"{warning} So would a catch of zero."
    return aim, f"{warning} A catch of {amount(outcome.catch, 't')} would leave it at Blim."


@stage
def advice_by_rule(analysis: Analysis) -> Advice | None:
    """Return what the advice rule gives, or None if its reference points are not adopted."""
    if (found := _by_rule(analysis)) is None:
        return None
    if way := way_above_blim(analysis):
        analysis.warn(way[1])
    return found[0]
