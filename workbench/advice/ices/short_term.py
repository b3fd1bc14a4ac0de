"""The short-term forecast that the catch options and the advice rule are calculated with.

The deterministic forecast is here. Where the stochastic one is chosen, each function gives its
medians from `stochastic_options`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.forecast.projection import Projection
from yearclass.engine.forecast.reference_points import HIGHEST_F
from yearclass.engine.forecast.rules import AdviceYear
from yearclass.engine.forecast.targets import SAME_F, Target
from yearclass.engine.roots import first_root
from yearclass.workbench.advice.assumptions.forecast_settings import (
    ADVICE_YEAR,
    F_CAP,
    ends_in_intermediate_year,
)
from yearclass.workbench.advice.assumptions.future_biology import recent_f
from yearclass.workbench.advice.assumptions.intermediate_year import (
    IntermediateYear,
    assessed_intermediate_year,
    last_assessed_ssb,
)
from yearclass.workbench.advice.assumptions.recruitment import is_uncertain
from yearclass.workbench.advice.assumptions.stochastic_settings import reports_medians
from yearclass.workbench.advice.forecast.projection import (
    before_advice,
    central_forecast,
    central_model,
    central_plan,
    forecast,
    landed_share_of_f,
    operating_model,
    target_after,
    years_ahead,
)
from yearclass.workbench.advice.forecast.stochastic import medians
from yearclass.workbench.advice.framework import Forecast
from yearclass.workbench.advice.ices import stochastic_options
from yearclass.workbench.advice.ices.aims import Aim, Outcome
from yearclass.workbench.advice.ices.points import adopted
from yearclass.workbench.core.stages import Analysis, optional, stage

_GRID = np.concatenate([[0.0], np.geomspace(1e-3, HIGHEST_F, 40)])


def steps_before(analysis: Analysis) -> int:
    return years_ahead(analysis).index(analysis[ADVICE_YEAR])


@stage
def reported_forecast(analysis: Analysis) -> Forecast:
    """Return the plan's forecast as one replicate: the deterministic one, or the medians."""
    if not analysis.read(reports_medians):
        return central_forecast(analysis)
    stochastic_options.year_before_advice(analysis)  # Refuses a catch that cannot be taken.
    found = forecast(analysis)
    next_ssb = np.median(found.next_ssb, axis=0, keepdims=True)
    return Forecast(found.years, medians(found.run), next_ssb)


def project_with_target(analysis: Analysis, target: Target) -> Projection:
    """Return the deterministic forecast with this target in the advice year and the next."""
    setup = central_model(analysis)
    before = central_plan(analysis)[: steps_before(analysis)]
    if not analysis.read(F_CAP.is_set):  # An option is shown even if its F is absurd.
        setup = replace(setup, f_cap=HIGHEST_F)
    return setup.project_with([*before, target, target_after(analysis, target)])


def project_at_f(analysis: Analysis, f: Array | float) -> Projection:
    """Return the deterministic forecast at each F, with arrays of (F, 1, year)."""
    return project_with_target(analysis, Target("f", floats(f).reshape(-1, 1)))


@stage
def intermediate_year(analysis: Analysis) -> IntermediateYear | None:
    if analysis.read(reports_medians):
        run = medians(stochastic_options.year_before_advice(analysis))
        if not (steps_before(analysis) or analysis.read(ends_in_intermediate_year)):
            return None
        return IntermediateYear(*(float(each[0, -1]) for each in (run.f, run.catch, run.landings)))
    if steps := steps_before(analysis):
        run = central_forecast(analysis).run
        return IntermediateYear(
            *(float(each[0, steps - 1]) for each in (run.f, run.catch, run.landings))
        )
    return assessed_intermediate_year(analysis)


@dataclass(frozen=True)
class ForecastYear:
    """The `AdviceYear` of the deterministic forecast. Its arrays hold one stock."""

    analysis: Analysis

    @property
    def fishes_before_spawning(self) -> bool:
        biology = central_model(self.analysis).biology_in(steps_before(self.analysis))
        return bool(np.any(biology.f_before_spawning))

    def ssb(self, f: Array | float) -> Array:
        return project_at_f(self.analysis, f).ssb[:, 0, -2]

    def next_ssb(self, stocks: Mask) -> Callable[[Array], Array]:
        return lambda f: project_at_f(self.analysis, f).ssb[:, 0, -1]

    def catch(self, f: Array | float) -> Array:
        return project_at_f(self.analysis, f).catch[:, 0, -2]

    def f_for(self, catch: Array) -> Array:
        return project_with_target(self.analysis, Target("catch", catch)).f[:, -2]


def advice_year(analysis: Analysis) -> AdviceYear:
    """Return the forecast as a harvest rule sees it."""
    if analysis.read(reports_medians):
        return stochastic_options.advice_year(analysis)
    return ForecastYear(analysis)


def status_quo_f(analysis: Analysis) -> float | None:
    known = intermediate_year(analysis)
    return known.f if known else optional(recent_f, analysis)


def ssb_before_advice(analysis: Analysis) -> float:
    """Return the SSB at spawning time in the year before the advice year."""
    if analysis.read(reports_medians):
        return float(np.median(stochastic_options.year_before_advice(analysis).ssb[:, -1]))
    if steps := steps_before(analysis):
        return float(central_forecast(analysis).run.ssb[0, steps - 1])
    return last_assessed_ssb(analysis)


def _f_for_ssb(analysis: Analysis, aim: Aim) -> float | None:
    is_next = aim.year != analysis[ADVICE_YEAR]

    def surplus(f: Array) -> Array:
        now, following = project_at_f(analysis, f).ssb[:, 0, -2:].T
        ssb: Array = following if is_next else now
        if aim.kind == "ssb":
            return ssb - aim.value
        return ssb - aim.value * (now if is_next else ssb_before_advice(analysis))

    return first_root(surplus, _GRID)


def _f_for(analysis: Analysis, aim: Aim) -> tuple[float, str]:
    """Return the F that reaches an aim, or NaN and the reason why none does."""
    if aim.kind == "f":
        return aim.value, ""
    if aim.kind in ("ssb", "ssb_ratio"):
        f = _f_for_ssb(analysis, aim)
        return (np.nan, "No F gives this SSB") if f is None else (f, "")
    target = Target("catch", aim.value)
    if aim.kind == "plan":
        target = central_plan(analysis)[steps_before(analysis)]
    run = project_with_target(analysis, target)
    f, wanted, most = (float(each[0, -2]) for each in (run.f, run.catch_wanted, run.catch))
    if not run.capped[0, -2]:
        return f, ""
    return np.nan, stochastic_options.beyond_maximum_f(f, wanted, most)


def outcomes(analysis: Analysis, aims: Sequence[Aim]) -> list[Outcome]:
    """Return the forecast under each aim."""
    if analysis.read(reports_medians):
        return [stochastic_options.outcome(analysis, aim) for aim in aims]
    found = [_f_for(analysis, aim) for aim in aims]
    run = project_at_f(analysis, np.nan_to_num([f for f, _ in found]))
    landed = landed_share_of_f(analysis)
    return [
        Outcome(unreachable=why)
        if why
        else Outcome(
            f=f,
            f_landings=f * landed,
            catch=float(run.catch[row, 0, -2]),
            landings=float(run.landings[row, 0, -2]),
            ssb=float(run.ssb[row, 0, -2]),
            next_ssb=float(run.ssb[row, 0, -1]),
            next_biomass=float(run.biomass[row, 0, -1]),
        )
        for row, (f, why) in enumerate(found)
    ]


def risks_below_blim(analysis: Analysis, outcomes: Sequence[Outcome], year: int) -> Array:
    """Return each outcome's probability of SSB below Blim in the advice year or the next.

    The stochastic forecast has its own replicates. Beside the deterministic one, every replicate
    takes the outcome's catch, whatever its stock size.
    """
    blim, advised = adopted(analysis).blim, analysis[ADVICE_YEAR]
    catches = floats([each.catch for each in outcomes])
    if blim is None or not is_uncertain(analysis):
        return catches * np.nan
    if analysis.read(reports_medians):
        return stochastic_options.risks(outcomes, "ssb" if year == advised else "next_ssb", blim)
    analysis.assume(
        f"Each option's risk assumes the same catch in {advised} in every replicate. "
        "The Risk table can differ, as it applies the plan's F or rule to each replicate."
    )
    target = Target("catch", np.nan_to_num(catches)[:, None])
    setup = replace(operating_model(analysis), f_cap=HIGHEST_F)
    run = setup.project_with([*before_advice(analysis), target, SAME_F], brief=True)
    ssb = run.ssb[..., -2 if year == advised else -1]
    return np.where(np.isnan(catches), np.nan, (ssb < blim).mean(axis=-1))
