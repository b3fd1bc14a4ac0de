"""The assumptions that the catch options rest on."""

from dataclasses import replace

from yearclass.workbench.advice.assumptions.forecast_settings import (
    ADVICE_YEAR,
)
from yearclass.workbench.advice.assumptions.recruitment_settings import RECRUITMENT
from yearclass.workbench.advice.forecast.projection import (
    central_forecast,
    central_model,
    planned,
    years_ahead,
)
from yearclass.workbench.advice.framework import INTERIM_CATCH
from yearclass.workbench.advice.ices import short_term
from yearclass.workbench.advice.ices.points import is_chosen
from yearclass.workbench.advice.ices.status import sheet_of_values
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Result, Sheet
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.data.discards import has_discards
from yearclass.workbench.data.settings import NUMBER_UNIT


def _intermediate_basis(analysis: Analysis) -> tuple[str, str]:
    """Return where the intermediate year's F comes from, and where its catch does."""
    steps = years_ahead(analysis).index(analysis[ADVICE_YEAR])
    target = planned(analysis)[steps - 1] if steps else None
    if analysis[INTERIM_CATCH] is not None or (target and target[0] == "catch"):
        return "From the catch", "As typed"
    if target is None:
        return "From the assessment", "From the estimated F"
    if target == ("f_times", 1):
        return "F status quo", "From F status quo"
    return "From the plan", "From the plan"


def _assumptions(analysis: Analysis) -> Sheet:
    if not analysis.read(is_chosen):
        raise NoData("This table needs the ICES framework. Set framework=ices.")
    year, before, rows = analysis[ADVICE_YEAR], short_term.intermediate_year(analysis), {}
    if before:
        f_basis, catch_basis = _intermediate_basis(analysis)
        rows["f"] = f"F {year - 1}", before.f, f_basis
        rows["catch"] = f"Catch {year - 1} (t)", before.catch, catch_basis
        if analysis.read(has_discards):
            rows["landings"] = (
                f"Landings {year - 1} (t)",
                before.landings,
                "Recent landed fraction",
            )
            rows["discards"] = (
                f"Discards {year - 1} (t)",
                before.catch - before.landings,
                "Catch minus landings",
            )
    ahead = central_forecast(analysis)
    at = ahead.years.index(year)
    rows["ssb"] = f"SSB {year} (t)", float(ahead.run.ssb[0, at]), "From the forecast"
    how, unit = RECRUITMENT.kind.words(analysis[RECRUITMENT]), analysis[NUMBER_UNIT]
    recruit_rows = {}
    for index in range(max(at - 1, 0), at + 1):
        is_known = index in central_model(analysis).known_recruits
        recruit_rows[f"recruits {ahead.years[index]}"] = (
            f"Recruits {ahead.years[index]}",
            float(ahead.run.recruits[0, index]),
            f"{unit.capitalize()}: {'as typed' if is_known else how}",
        )
    rows |= recruit_rows
    briefs = tuple(unit.capitalize() if name in recruit_rows else "" for name in rows)
    return replace(sheet_of_values(rows), briefs=briefs)


ASSUMPTIONS = Result(
    "advice-assumptions",
    "Assumptions",
    "The intermediate-year and recruitment assumptions of the catch options",
    _assumptions,
)
