"""The catch options of the stochastic forecast: medians, limits and risks of the same draws."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.forecast.projection import Projection
from yearclass.engine.forecast.reference_points import HIGHEST_F
from yearclass.engine.forecast.stochastic import StochasticYear
from yearclass.engine.forecast.targets import Target
from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR, F_CAP
from yearclass.workbench.advice.assumptions.future_biology import overall_f
from yearclass.workbench.advice.forecast import stochastic
from yearclass.workbench.advice.forecast.projection import (
    before_advice,
    stochastic_plan,
    target_after,
    years_ahead,
)
from yearclass.workbench.advice.ices.aims import Aim, Outcome
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.sheet import Described
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import amount, exact

_REACHED = 1e-6
"""How near, relatively, an SSB must be to its aim."""


def beyond_maximum_f(f: float, wanted: float, most: float) -> str:
    """Return why a target is not reached. `wanted` is NaN if the target is not a catch."""
    if wanted > most:
        taken = f"F = {exact(f)} takes only {amount(most, 't')}"
        return f"{amount(wanted, 't')} cannot be caught: {taken}"
    return f"The target needs more than the maximum F of {exact(f)}"


def _with_options_cap(analysis: Analysis, year: StochasticYear) -> StochasticYear:
    """An option is shown even if its F is absurd, unless a maximum F is set."""
    return year if analysis.read(F_CAP.is_set) else replace(year, f_cap=HIGHEST_F)


@stage
def year_before_advice(analysis: Analysis) -> Projection:
    """Return the replicates up to the year before the advice year, which is their last."""
    if not (targets := before_advice(analysis)):
        return stochastic.assessed_run(analysis)
    run = stochastic.first_year(analysis).project_with(targets)
    stochastic.check_reached(analysis, years_ahead(analysis)[: len(targets)], run)
    return run


@stage
def advice_year(analysis: Analysis) -> StochasticYear:
    year_before_advice(analysis)
    year = stochastic.first_year(analysis).after(before_advice(analysis))
    return _with_options_cap(analysis, year)


def _f_for_ssb(analysis: Analysis, aim: Aim) -> Array | None:
    year, is_next = advice_year(analysis), aim.year != analysis[ADVICE_YEAR]

    def surplus(f: Array) -> Array:
        if is_next:
            ssb = year.ssb_after(f, target_after(analysis, Target("f", f)).value)
        else:
            ssb = year.ssb(f)
        if aim.kind == "ssb_ratio":
            ssb = ssb / (year.ssb(f) if is_next else year.last.ssb)
        return ssb / aim.value - 1

    f = year.f_where(surplus)
    return f if abs(surplus(f).item()) < _REACHED else None


def _run(analysis: Analysis, aim: Aim) -> Projection | str:
    """Return the replicates in the advice year and the next, or why the aim cannot be reached."""
    year = advice_year(analysis)
    if aim.kind == "plan":
        target = stochastic_plan(analysis)[len(before_advice(analysis))]
    elif aim.kind in ("ssb", "ssb_ratio"):
        if (found := _f_for_ssb(analysis, aim)) is None:
            return "No F gives this SSB"
        target = Target("f", found)
    else:
        target = Target("f" if aim.kind == "f" else "catch", aim.value)
    run = year.with_year_after(target, lambda f: target_after(analysis, Target("f", f)))
    if aim.kind != "f" and run.capped[:, 0].mean() > 0.5:
        first = stochastic.medians(run)
        return beyond_maximum_f(year.f_cap, first.catch_wanted[0, 0], first.catch[0, 0])
    return run


@stage
def _landed_share_of_f(analysis: Analysis) -> Array:
    year = advice_year(analysis)
    selectivity = year.biology.selectivity
    landed, whole = (
        overall_f(analysis, each.T, year.numbers)
        for each in (selectivity * year.biology.landed_share, selectivity)
    )
    return ratio(landed, whole, otherwise=0.0)


def outcome(analysis: Analysis, aim: Aim) -> Outcome:
    if isinstance(run := _run(analysis, aim), str):
        return Outcome(unreachable=run)
    f, catch = run.f[:, 0], run.catch[:, 0]
    replicates = {
        "f": f,
        "f_landings": f * _landed_share_of_f(analysis),
        "catch": catch,
        "landings": run.landings[:, 0],
        "ssb": run.ssb[:, 0],
        "next_ssb": run.ssb[:, 1],
        "next_biomass": run.biomass[:, 1],
    }
    medians = np.median(list(replicates.values()), axis=1).tolist()
    found = Outcome(**dict(zip(replicates, medians, strict=True)), replicates=replicates)
    if aim.kind == "f" and math.isclose(found.f, aim.value):
        return replace(found, f=aim.value)
    if aim.kind == "catch" and math.isclose(found.catch, aim.value):
        return replace(found, catch=aim.value)
    return found


def risks(outcomes: Sequence[Outcome], name: str, blim: float) -> Array:
    """Return the fraction of each outcome's replicates whose "ssb" or "next_ssb" is below Blim."""
    return floats(
        [(each.replicates[name] < blim).mean() if each.replicates else np.nan for each in outcomes]
    )


def limit_columns(outcomes: Sequence[Outcome], headings: Mapping[str, Heading]) -> Described:
    """Return the 95% limits of these quantities, or nothing if the forecast has no replicates."""
    columns: dict[str, tuple[Array, Heading]] = {}
    if not any(each.replicates for each in outcomes):
        return columns
    for name, heading in headings.items():
        drawn = (each.replicates.get(name, [np.nan]) for each in outcomes)
        limits = floats([np.quantile(each, stochastic.LIMITS) for each in drawn]).T
        ends = stochastic.limit_headings(heading)
        for (end, limit), values in zip(ends.items(), limits, strict=True):
            columns[f"{name}_{end}"] = values, limit
    return columns
