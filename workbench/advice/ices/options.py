"""The catch options of the advice year, the first of which is the advice."""

from dataclasses import dataclass

from yearclass.engine.forecast.rules import AdviceYear, IcesMsy
from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.assumptions.future_biology import mature_biology
from yearclass.workbench.advice.forecast.projection import (
    planned,
)
from yearclass.workbench.advice.framework import INTERIM_CATCH, TAC, Advice
from yearclass.workbench.advice.ices import short_term
from yearclass.workbench.advice.ices.aims import Aim
from yearclass.workbench.advice.ices.points import NONE_ADOPTED, adopted, trigger_of
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import exact


@dataclass(frozen=True)
class Option:
    name: str
    words: str
    aim: Aim | None
    """None for a row with no figures."""
    remark: str = ""


def last_catch(analysis: Analysis) -> float | None:
    """Return the TAC or catch with which each option's catch is compared."""
    known = short_term.intermediate_year(analysis)
    return analysis[TAC] or analysis[INTERIM_CATCH] or (known.catch if known else None)


def msy_rule(analysis: Analysis, f: float) -> IcesMsy:
    """Return the ICES advice rule with the adopted MSY Btrigger and Blim, and this target F."""
    if (btrigger := trigger_of(analysis)) is None:
        raise NoData(f"The ICES advice rule needs an MSY Btrigger. {NONE_ADOPTED}.")
    return IcesMsy(target=f, trigger=btrigger, limit=adopted(analysis).blim or 0.0)


def _basis(rule: IcesMsy, ahead: AdviceYear, f: float, year: int) -> str:
    """Return which clause of the rule gave this F."""
    (share,), (ssb,) = rule.sliding_share(ahead)
    if ssb >= rule.trigger:
        return f"F is Fmsy, as SSB in {year} is at or above MSY Btrigger"
    if ssb < rule.limit and not f:
        return f"Zero catch, as SSB is below Blim in {year + 1} even with no fishing"
    if f < rule.target * share:
        return f"SSB is below Blim, so F is reduced to bring SSB to Blim in {year + 1}"
    level = "Blim" if ssb < rule.limit else "MSY Btrigger"
    return f"F is Fmsy x SSB / MSY Btrigger, as SSB in {year} is below {level}"


@stage
def advice_by_rule(analysis: Analysis) -> Advice | None:
    """Return what the ICES advice rule gives, or None if its reference points are not adopted."""
    points, trigger, year = adopted(analysis), trigger_of(analysis), analysis[ADVICE_YEAR]
    if not (points.fmsy and trigger):
        return None
    mature_biology(analysis)
    if points.fpa and points.fmsy > points.fpa:
        analysis.warn("Fmsy is above Fpa, so this advice is not precautionary. Lower fmsy to fpa.")
    if points.blim is None:
        analysis.assume("No Blim is adopted, so the advice does not check whether SSB is below it.")
    rule, ahead = msy_rule(analysis, points.fmsy), short_term.advice_year(analysis)
    f = rule.f(ahead).item()
    (outcome,) = short_term.outcomes(analysis, [Aim("f", f)])
    return Advice(year, outcome.catch, f, _basis(rule, ahead, f, year), by_rule=True)


@stage
def options(analysis: Analysis) -> list[Option]:
    mature_biology(analysis)
    points, year = adopted(analysis), analysis[ADVICE_YEAR]
    found = [Option("advice", "No advice", None, NONE_ADOPTED)]
    if advice := advice_by_rule(analysis):
        found = [Option("advice", "MSY approach", Aim("f", advice.f), advice.basis)]
    name, value = planned(analysis)[short_term.steps_before(analysis)]
    if (name, value) not in (("rule", 1), ("f_times", 1)):
        remark = f"The plan's target, of {exact(value)}"
        found.append(Option("plan", "Plan target", Aim("plan"), remark))
    found.append(Option("zero", "F = 0", Aim("f", 0.0)))
    rates = {
        "Fmsy": points.fmsy,
        "Fmsy lower": points.fmsy_lower,
        "Fmsy upper": points.fmsy_upper,
        "Fpa": points.fpa,
        "Flim": points.flim,
    }
    found += [Option(name, name, Aim("f", f)) for name, f in rates.items() if f]
    if (usual := short_term.status_quo_f(analysis)) is not None:
        found.append(Option("status quo F", "F status quo", Aim("f", usual)))
    if catch := last_catch(analysis):
        words = "TAC rollover" if analysis[TAC] else "Catch rollover"
        found.append(Option("last catch", words, Aim("catch", catch)))
    for name, ssb in (("Blim", points.blim), ("Bpa", points.bpa), ("Btrigger", points.btrigger)):
        if ssb:
            found.append(Option(f"SSB = {name}", f"SSB = {name}", Aim("ssb", ssb, year + 1)))
    return found
