"""The catch options of the advice year, the first of which is the advice."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.forecast.projection import Projection
from yearclass.engine.forecast.reference_points import HIGHEST_F
from yearclass.engine.forecast.rules import IcesMsy
from yearclass.engine.forecast.targets import SAME_F, Target
from yearclass.engine.roots import first_root
from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR, F_CAP
from yearclass.workbench.advice.assumptions.future_biology import mature_biology, recent_f
from yearclass.workbench.advice.assumptions.intermediate_year import (
    IntermediateYear,
    assessed_intermediate_year,
)
from yearclass.workbench.advice.assumptions.recruitment import is_uncertain
from yearclass.workbench.advice.forecast.projection import (
    before_advice,
    central_forecast,
    central_model,
    central_plan,
    operating_model,
    planned,
    years_ahead,
)
from yearclass.workbench.advice.framework import INTERIM_CATCH, TAC, Advice
from yearclass.workbench.advice.ices.points import NONE_ADOPTED, adopted, trigger_of
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.wording import amount, exact

_GRID = np.concatenate([[0.0], np.geomspace(1e-3, HIGHEST_F, 40)])


@dataclass(frozen=True)
class Option:
    name: str
    words: str
    f: float | None
    """None if it cannot be reached."""
    remark: str = ""


def _steps_before(analysis: Analysis) -> int:
    return years_ahead(analysis).index(analysis[ADVICE_YEAR])


def project_with_target(analysis: Analysis, target: Target) -> Projection:
    """Return the deterministic forecast with this target in the advice year and the next."""
    setup = central_model(analysis)
    before = central_plan(analysis)[: _steps_before(analysis)]
    if not analysis.read(F_CAP.is_set):  # An option is shown even if its F is absurd.
        setup = replace(setup, f_cap=HIGHEST_F)
    return setup.project_with([*before, target, target])


def project_at_f(analysis: Analysis, f: Array | float) -> Projection:
    """Return the deterministic forecast at each F, with arrays of (F, 1, year)."""
    return project_with_target(analysis, Target("f", floats(f).reshape(-1, 1)))


@stage
def intermediate_year(analysis: Analysis) -> IntermediateYear | None:
    if steps := _steps_before(analysis):
        run = central_forecast(analysis).run
        return IntermediateYear(
            *(float(each[0, steps - 1]) for each in (run.f, run.catch, run.landings))
        )
    return assessed_intermediate_year(analysis)


def last_catch(analysis: Analysis) -> float | None:
    """Return the TAC or catch with which each option's catch is compared."""
    known = intermediate_year(analysis)
    return analysis[TAC] or analysis[INTERIM_CATCH] or (known.catch if known else None)


def _f_for_next_ssb(analysis: Analysis, ssb: float) -> float | None:
    return first_root(lambda f: project_at_f(analysis, f).ssb[:, 0, -1] - ssb, _GRID)


def _option_for_target(
    analysis: Analysis, target: Target, name: str, words: str, remark: str = ""
) -> Option:
    run = project_with_target(analysis, target)
    f, wanted, most = (float(each[0, -2]) for each in (run.f, run.catch_wanted, run.catch))
    if not run.capped[0, -2]:
        return Option(name, words, f, remark)
    why = f"The target needs more than the maximum F of {exact(f)}"
    if wanted > most:
        why = (
            f"{amount(wanted, 't')} cannot be caught: F = {exact(f)} takes only {amount(most, 't')}"
        )
    return Option(name, words, None, why)


def msy_rule(analysis: Analysis, f: float) -> IcesMsy:
    """Return the ICES advice rule with the adopted MSY Btrigger and Blim, and this target F."""
    if (btrigger := trigger_of(analysis)) is None:
        raise NoData(f"The ICES advice rule needs an MSY Btrigger. {NONE_ADOPTED}.")
    return IcesMsy(target=f, trigger=btrigger, limit=adopted(analysis).blim or 0.0)


@dataclass(frozen=True)
class _ForecastYear:
    """The `AdviceYear` of the deterministic forecast. Its arrays hold one stock."""

    analysis: Analysis

    @property
    def fishes_before_spawning(self) -> bool:
        biology = central_model(self.analysis).biology_in(_steps_before(self.analysis))
        return bool(np.any(biology.f_before_spawning))

    def ssb(self, f: Array | float) -> Array:
        return project_at_f(self.analysis, f).ssb[:, 0, -2]

    def next_ssb(self, stocks: Mask) -> Callable[[Array], Array]:
        return lambda f: project_at_f(self.analysis, f).ssb[:, 0, -1]

    def catch(self, f: Array | float) -> Array:
        return project_at_f(self.analysis, f).catch[:, 0, -2]

    def f_for(self, catch: Array) -> Array:
        return project_with_target(self.analysis, Target("catch", catch)).f[:, -2]


def _basis(rule: IcesMsy, ahead: _ForecastYear, f: float, year: int) -> str:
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
    rule, ahead = msy_rule(analysis, points.fmsy), _ForecastYear(analysis)
    f = rule.f(ahead).item()
    return Advice(year, ahead.catch(f).item(), f, _basis(rule, ahead, f, year), by_rule=True)


@stage
def options(analysis: Analysis) -> list[Option]:
    mature_biology(analysis)
    points, known, steps = adopted(analysis), intermediate_year(analysis), _steps_before(analysis)
    found = [Option("advice", "No advice", None, NONE_ADOPTED)]
    if advice := advice_by_rule(analysis):
        found = [Option("advice", "MSY approach", advice.f, advice.basis)]
    name, value = planned(analysis)[steps]
    if (name, value) not in (("rule", 1), ("f_times", 1)):
        target, remark = central_plan(analysis)[steps], f"The plan's target, of {exact(value)}"
        found.append(_option_for_target(analysis, target, "plan", "Plan target", remark))
    found.append(Option("zero", "F = 0", 0.0))
    rates = {
        "Fmsy": points.fmsy,
        "Fmsy lower": points.fmsy_lower,
        "Fmsy upper": points.fmsy_upper,
        "Fpa": points.fpa,
        "Flim": points.flim,
    }
    found += [Option(name, name, f) for name, f in rates.items() if f]
    if (usual := known.f if known else optional(recent_f, analysis)) is not None:
        found.append(Option("status quo F", "F status quo", usual))
    if catch := last_catch(analysis):
        words = "TAC rollover" if analysis[TAC] else "Catch rollover"
        found.append(
            same := _option_for_target(analysis, Target("catch", catch), "last catch", words)
        )
        if same.f is None and analysis[TAC]:
            analysis.warn(f"TAC rollover: {same.remark}. Check that tac is in tonnes.")
    for name, ssb in (("Blim", points.blim), ("Bpa", points.bpa), ("Btrigger", points.btrigger)):
        if ssb:
            found.append(Option(f"SSB = {name}", f"SSB = {name}", _f_for_next_ssb(analysis, ssb)))
    unreachable = "No F gives this SSB"
    return [o if o.f is not None or o.remark else replace(o, remark=unreachable) for o in found]


def risks_below_blim(analysis: Analysis, catches: Array) -> Array:
    """Return each catch's probability of SSB below Blim in the year after the advice year.

    Every replicate takes the same catch, whatever its stock size.
    """
    blim = adopted(analysis).blim
    if blim is None or not is_uncertain(analysis):
        return catches * np.nan
    target = Target("catch", np.nan_to_num(catches)[:, None])
    setup = replace(operating_model(analysis), f_cap=HIGHEST_F)
    run = setup.project_with([*before_advice(analysis), target, SAME_F], brief=True)
    return np.where(np.isnan(catches), np.nan, (run.ssb[..., -1] < blim).mean(axis=-1))
