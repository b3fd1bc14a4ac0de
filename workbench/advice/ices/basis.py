"""The assumptions that the catch options rest on."""

import math
from dataclasses import replace

import numpy as np

from yearclass.workbench.advice.assumptions.chosen_years import chosen_years
from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.assumptions.recruitment_settings import RECRUIT_YEARS, RECRUITMENT
from yearclass.workbench.advice.assumptions.stochastic_settings import (
    assessed_years,
    is_noisy,
    reports_medians,
)
from yearclass.workbench.advice.forecast import stochastic
from yearclass.workbench.advice.forecast.projection import planned
from yearclass.workbench.advice.framework import INTERIM_CATCH
from yearclass.workbench.advice.ices import short_term
from yearclass.workbench.advice.ices.points import is_chosen
from yearclass.workbench.advice.ices.status import sheet_of_values
from yearclass.workbench.advice.ices.stochastic_error import error_of_advice
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Result, Sheet
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.discards import has_discards
from yearclass.workbench.data.settings import NUMBER_UNIT
from yearclass.workbench.history.past import past

Rows = dict[str, tuple[str, float, str]]


def _intermediate_basis(analysis: Analysis) -> tuple[str, str]:
    """Return where the intermediate year's F comes from, and where its catch does."""
    target = None
    if steps := short_term.steps_before(analysis):
        target = planned(analysis)[steps - 1]
    elif analysis.read(reports_medians):
        *earlier, target = stochastic.assessed_plan(analysis).values()
        if earlier and target is None:
            target = stochastic.STATUS_QUO
    if analysis[INTERIM_CATCH] is not None or (target and target[0] == "catch"):
        return "From the catch", "As typed"
    if target is None:
        return "From the assessment", "From the estimated F"
    if target == ("f_times", 1):
        return "F status quo", "From F status quo"
    return "From the plan", "From the plan"


def _intermediate_rows(analysis: Analysis) -> Rows:
    if (before := short_term.intermediate_year(analysis)) is None:
        return {}
    year, (f_basis, catch_basis) = analysis[ADVICE_YEAR] - 1, _intermediate_basis(analysis)
    rows = {
        "f": (f"F {year}", before.f, f_basis),
        "catch": (f"Catch {year} (t)", before.catch, catch_basis),
    }
    if analysis.read(has_discards):
        discards = before.catch - before.landings
        rows["landings"] = f"Landings {year} (t)", before.landings, "Recent landed fraction"
        rows["discards"] = f"Discards {year} (t)", discards, "Catch minus landings"
    return rows


def _how_recruits_are_taken(analysis: Analysis, year: int) -> str:
    plan, known = analysis.table("plan"), past(analysis)
    if plan and math.isfinite(plan.over([year], ["recruits"]).item()):
        return "as typed"
    if year == known.years[-1] and math.isfinite(known.start[0]):
        return "as typed"
    choice = analysis[RECRUITMENT]
    if not analysis.read(RECRUIT_YEARS.applies):
        return RECRUITMENT.kind.words(choice)
    years = spans(chosen_years(analysis, RECRUIT_YEARS))
    if choice == "resample" and analysis.read(is_noisy):
        return f"resampled from {years}"
    return f"{'geometric mean' if choice == 'geometric' else 'mean'} of {years}"


def _recruit_rows(analysis: Analysis) -> Rows:
    """Return the recruits that the forecast supplies, in the advice year and the year before."""
    ahead, unit = short_term.reported_forecast(analysis), analysis[NUMBER_UNIT].capitalize()
    recruits = dict(zip(ahead.years, ahead.run.recruits[0].tolist(), strict=True))
    for year in analysis.read(assessed_years)[1:]:
        recruits[year] = float(np.median(stochastic.assessed_run(analysis).recruits[:, -1]))
    return {
        f"recruits {year}": (
            f"Recruits {year}",
            recruits[year],
            f"{unit}: {_how_recruits_are_taken(analysis, year)}",
        )
        for year in (analysis[ADVICE_YEAR] - 1, analysis[ADVICE_YEAR])
        if year in recruits
    }


def _replicate_rows(analysis: Analysis) -> Rows:
    if not analysis.read(is_noisy):
        return {}
    count = len(stochastic.assessed_run(analysis).f)
    rows = {"replicates": ("Replicates", float(count), "Each figure is their median")}
    if math.isfinite(error := error_of_advice(analysis)):
        rows["error"] = "Monte Carlo error (t)", error, "Standard error of the advice"
    return rows


def _assumptions(analysis: Analysis) -> Sheet:
    if not analysis.read(is_chosen):
        raise NoData("This table needs the ICES framework. Set framework=ices.")
    year, rows = analysis[ADVICE_YEAR], _intermediate_rows(analysis)
    ssb = short_term.reported_forecast(analysis).run.ssb[0, short_term.steps_before(analysis)]
    rows["ssb"] = f"SSB {year} (t)", float(ssb), "From the forecast"
    recruit_rows, unit = _recruit_rows(analysis), analysis[NUMBER_UNIT].capitalize()
    rows |= recruit_rows | _replicate_rows(analysis)
    briefs = tuple(unit if name in recruit_rows else "" for name in rows)
    return replace(sheet_of_values(rows), briefs=briefs)


ASSUMPTIONS = Result(
    "advice-assumptions",
    "Assumptions",
    "The intermediate-year and recruitment assumptions of the catch options",
    _assumptions,
)
