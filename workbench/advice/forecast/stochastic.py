"""The stochastic forecast's run through the assessment's last years, and its medians."""

from dataclasses import replace
from typing import cast

import numpy as np

from yearclass.engine.forecast.projection import Projection
from yearclass.engine.forecast.stochastic import StochasticYear
from yearclass.engine.forecast.targets import Kind, Target
from yearclass.workbench.advice.assumptions import forecast_settings as settings
from yearclass.workbench.advice.assumptions.future_biology import check_needs_of
from yearclass.workbench.advice.assumptions.intermediate_year import catch_too_large
from yearclass.workbench.advice.assumptions.stochastic_model import stochastic_model
from yearclass.workbench.advice.assumptions.stochastic_settings import assessed_years
from yearclass.workbench.advice.framework import INTERIM_CATCH
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import exact, percent

STATUS_QUO = ("f_times", 1.0)
LIMITS = (0.025, 0.975)


def limit_headings(median: Heading) -> dict[str, Heading]:
    """Return the headings of a quantity's 95% limits, by the ending of their columns' names."""
    return {
        end: replace(
            median,
            words=f"{median.words} {end}",
            help=f"The {100 * share:g}th percentile of the replicates",
        )
        for end, share in zip(("low", "high"), LIMITS, strict=True)
    }


def medians(run: Projection) -> Projection:
    """Return the medians over the replicates, as a projection with one replicate."""
    found = {name: np.median(each, axis=0, keepdims=True) for name, each in vars(run).items()}
    return replace(run, **found)


def status_quo(analysis: Analysis, times: float) -> Target:
    """Return a multiple of F status quo, which is each replicate's own unless it is typed."""
    typed = analysis[settings.RECENT_F]
    return Target("f_times", times) if typed is None else Target("f", times * typed)


def _intermediate_year(analysis: Analysis) -> int | None:
    """Return the intermediate year, if it is the last of the assessment."""
    year = analysis.read(assessed_years)[-1]
    is_late = analysis.read(settings.ends_in_intermediate_year)
    return year if is_late and analysis[settings.ADVICE_YEAR] == year + 1 else None


def _typed_target(analysis: Analysis, year: int) -> tuple[str, float] | None:
    if (table := analysis.table("plan")) is None:
        return None
    row = zip(settings.TARGETS, table.over([year], settings.TARGETS)[0].tolist(), strict=True)
    typed = [(name, value) for name, value in row if np.isfinite(value)]
    cells = [(year, name) for name, _ in typed]
    if len(typed) > 1:
        text = f"The plan has more than one target in {year}. Give each year one."
        raise StockError(text, table="plan", cells=cells)
    if typed and typed[0][0] == "rule":
        text = f"The plan cannot apply a rule in {year}, which is a year of the assessment."
        raise StockError(f"{text} Give it an F or a catch.", table="plan", cells=cells)
    return typed[0] if typed else None


@stage
def assessed_plan(analysis: Analysis) -> dict[int, tuple[str, float] | None]:
    """Return the kind and value of each assessed year's target. With None, its F is not scaled."""
    found = {year: _typed_target(analysis, year) for year in analysis.read(assessed_years)}
    if (year := _intermediate_year(analysis)) is None:
        return found
    if (catch := analysis[INTERIM_CATCH]) is not None:
        if found[year] not in (None, ("catch", catch)):
            analysis.assume(f"interim_catch replaces the plan's target for {year}.", "plan")
        found[year] = "catch", catch
    elif found[year] is None and analysis[settings.RECENT_F] is not None:
        found[year] = STATUS_QUO
    return found


def assessed_targets(analysis: Analysis) -> list[Target]:
    def target(name: str, value: float) -> Target:
        check_needs_of(analysis, name)
        return status_quo(analysis, value) if name == "f_times" else Target(cast(Kind, name), value)

    planned = assessed_plan(analysis).values()
    return [target(*each) if each else Target("last_f", 1.0) for each in planned]


@stage
def base_year(analysis: Analysis) -> StochasticYear:
    """Return the replicates in the base year. Its estimated F stands, even above the maximum F."""
    model = stochastic_model(analysis)
    return model.base_year(max(analysis[settings.F_CAP], float(model.f[0].max())))


def check_reached(analysis: Analysis, years: range, run: Projection) -> None:
    """Refuse an intermediate-year catch that most replicates cannot take."""
    before, catch = analysis[settings.ADVICE_YEAR] - 1, analysis[INTERIM_CATCH]
    if catch is not None and before in years and run.capped[:, years.index(before)].mean() > 0.5:
        raise catch_too_large(catch)


@stage
def assessed_run(analysis: Analysis) -> Projection:
    """Return the replicates from the base year to the last year of the assessment."""
    years, start = analysis.read(assessed_years), base_year(analysis)
    run = start.project_with(assessed_targets(analysis))
    check_reached(analysis, years, run)
    for year, share in zip(years, run.capped.mean(axis=0).tolist(), strict=True):
        if share:
            analysis.warn(
                f"The target for {year} needs more than the maximum F of "
                f"{exact(analysis[settings.F_CAP])} (f_cap) in {percent(share)} of the replicates.",
                "plan",
            )
    return run


@stage
def first_year(analysis: Analysis) -> StochasticYear:
    """Return the replicates at the start of the year after the assessment."""
    assessed_run(analysis)
    year = base_year(analysis).after(assessed_targets(analysis))
    return replace(year, f_cap=analysis[settings.F_CAP])
