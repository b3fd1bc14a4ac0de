"""All the settings, in the sections and order of the forms."""

from collections.abc import Iterable
from typing import Any

from yearclass.workbench.core.problems import unknown
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data import settings as window
from yearclass.workbench.data.biology_settings import (
    F_BEFORE_SPAWNING,
    M_BEFORE_SPAWNING,
    SPAWNERS,
    M,
)
from yearclass.workbench.data.fleet_settings import FLEET_NAME, fleet_settings
from yearclass.workbench.data.settings import FILLED_YEARS, FULL_AGE, MEAN_F_FROM, MEAN_F_TO
from yearclass.workbench.settings import (
    advice,
    biology,
    building,
    cohort,
    diagnostics,
    forecast,
    likelihood,
    recruitment,
    statistical,
    summaries,
    tuning,
)

SECTIONS: dict[str, tuple[Setting[Any], ...]] = {
    "Analysis": (
        cohort.METHOD,
        statistical.PRESET,
        statistical.CATCHABILITY,
        cohort.MURPHY_START,
        cohort.MURPHY_AGE,
        cohort.MURPHY_YEAR,
        M,
        statistical.ESTIMATE_M,
        statistical.M_PRIOR_SD,
        cohort.TERMINAL_F,
        cohort.SELECTIVITY,
        window.FIRST_AGE,
        window.LAST_AGE,
        window.TUNED_LAST_AGE,
        window.OLDEST,
        cohort.PLUS_GROUP,
        cohort.PLUS_RATIO,
        window.FIRST_YEAR,
        window.LAST_YEAR,
    ),
    "Tuning": (tuning.ESTIMATES, tuning.SURVIVOR_AGES, *tuning.XSA_SETTINGS, tuning.VPA),
    "Starting the cohorts": (
        cohort.LAST_YEAR_RULE,
        cohort.LAST_YEAR_F,
        cohort.RECENT_YEARS,
        cohort.OLDEST_RULE,
        cohort.OLDEST_F,
        cohort.OLDEST_F_BY_YEAR,
        cohort.OLDEST_RATIO,
        cohort.OLDEST_RATIO_AGES,
        cohort.TERMINAL_EQUATION,
        cohort.ZERO_CATCH,
    ),
    "Statistical model": (
        statistical.SELECTIVITY_FORM,
        statistical.FLAT_FROM,
        statistical.BLOCK_YEARS,
        statistical.CURVATURE_PENALTY,
        statistical.DOME_PENALTY,
        statistical.CHANGE_PENALTY,
        statistical.SURVEY_FORM,
        statistical.SURVEY_FLAT_FROM,
        statistical.MODEL_RECRUITMENT,
        statistical.MODEL_RECRUIT_SD,
        statistical.MODEL_RECRUIT_RHO,
        statistical.LIFT_UNSEEN,
        statistical.MODEL_STEEPNESS,
        statistical.ESTIMATE_STEEPNESS,
        statistical.STEEPNESS_PRIOR_SD,
        statistical.FIRST_NUMBERS,
        statistical.FIXED,
    ),
    "Weight of the data": (
        likelihood.FIT_CATCH,
        likelihood.CATCH_SD,
        likelihood.EFFORT_SD,
        likelihood.AGE_SAMPLES,
        likelihood.POOLED_AGE,
        likelihood.LENGTH_SAMPLES,
        likelihood.SURVEY_AGE_SAMPLES,
        likelihood.SURVEY_LENGTH_SAMPLES,
        likelihood.AGEING_CV,
    ),
    "Diagnostics": (
        diagnostics.INFLUENCE_ON,
        diagnostics.PEELS,
        diagnostics.PROFILE_OF,
        diagnostics.PROFILE_VALUES,
        diagnostics.DRAWS,
    ),
    "Age composition": (
        biology.COMPOSITION_FROM,
        biology.COMPOSITION_SURVEY,
        biology.COMPOSITION,
        FULL_AGE,
    ),
    "Life table": (
        biology.MATURE_AGE,
        biology.ESTIMATE_STRESS,
        biology.STRESS_STEP,
        biology.TURNOVER,
        biology.SECOND_TURNOVER,
        biology.PREDATION_POWER,
        biology.OTHER_M,
    ),
    "Catch curves": (biology.Z_BY, biology.Z_FROM, biology.Z_TO, biology.LONGEVITY),
    "Building the catch": (FILLED_YEARS,),
    "Growth curves": (building.AGE_OFFSET, building.GROWTH_YEAR),
    "Maturity ogive": (building.MATURITY_A50, building.MATURITY_A95),
    "Ages from lengths": (
        building.LENGTHS_OF,
        building.AGEING,
        building.MIXTURE_GROUPS,
        building.MIXTURE_AGE,
        building.MIXTURE_SPREAD,
    ),
    "Forecast": (
        forecast.TARGET,
        *forecast.TARGET_VALUES.values(),
        forecast.RULE,
        forecast.RULE_TRIGGER,
        forecast.RULE_LIMIT,
        forecast.RULE_UNIT,
        forecast.FORECAST_YEARS,
        forecast.FORECAST_FROM,
        forecast.START_YEAR,
        forecast.ADVICE_YEAR,
        forecast.F_CAP,
    ),
    "Recruitment": (
        recruitment.RECRUITMENT,
        recruitment.RECRUITS,
        recruitment.RECRUIT_YEARS,
        recruitment.CURVE_FROM,
        recruitment.CURVE_A,
        recruitment.CURVE_B,
        recruitment.STEEPNESS,
        recruitment.R0,
        SPAWNERS,
        recruitment.RECRUIT_LAG,
        recruitment.EARLIER_SPAWNERS,
        recruitment.RECRUIT_SD,
        recruitment.RECRUIT_RHO,
        recruitment.BIAS_CORRECTION,
        recruitment.FUTURES,
        recruitment.SEED,
    ),
    "Risk and goal seek": (
        advice.RISK_OF,
        advice.RISK_BELOW,
        advice.THRESHOLD,
        advice.RISK_IN,
        advice.RISK_LEVEL,
        advice.REBUILD_YEAR,
        advice.REBUILD_CHANCE,
    ),
    "Reference points": (
        advice.REFERENCE,
        advice.REFERENCE_F,
        advice.TARGET_DEPLETION,
        advice.LIMIT_DEPLETION,
        advice.SPR,
    ),
    "Future biology": (
        forecast.AVERAGE_YEARS,
        forecast.F_SCALE,
        forecast.RECENT_F,
        forecast.FORECAST_PLUS_GROUP,
        forecast.FISHED_FROM,
    ),
    "Summaries": (
        FULL_AGE,
        MEAN_F_FROM,
        MEAN_F_TO,
        F_BEFORE_SPAWNING,
        M_BEFORE_SPAWNING,
        summaries.CONVERGED_F,
        summaries.PERIOD_YEARS,
    ),
    "Sensitivity": (summaries.GRID_M, summaries.GRID_F, summaries.GRID_YEAR),
    "Units": (window.NUMBER_UNIT, window.WEIGHT_UNIT, window.START_WEIGHTS),
}
SETTINGS: dict[str, Setting[Any]] = {
    setting.key: setting for section in SECTIONS.values() for setting in section
}


FLEETS = "Fleets"
"""Stands, in a page's list of sections, for one section for each of the stock's fleets."""


def find_setting(key: str) -> Setting[Any]:
    """FLXSA's spellings, such as shk.yrs, are known too."""
    if (setting := SETTINGS.get(key.replace(".", "_"))) in tuning.XSA_SETTINGS:
        return setting
    fleet, point, _ = key.rpartition(".")
    known = SETTINGS
    if point and FLEET_NAME.fullmatch(fleet):
        known = {setting.key: setting for setting in fleet_settings(fleet).all}
    if key not in known:
        raise unknown("setting", key, known)
    return known[key]


def form_sections(stock: Stock, titles: Iterable[str]) -> dict[str, list[Setting[Any]]]:
    """The settings that apply to this stock, under the headings of these sections."""
    sections: dict[str, tuple[Setting[Any], ...]] = {}
    for title in titles:
        fleets = {name: fleet_settings(name).all for name in stock.fleets}
        sections |= fleets if title == FLEETS else {title: SECTIONS[title]}
    kept = {title: [s for s in each if s.applies(stock)] for title, each in sections.items()}
    return {title: settings for title, settings in kept.items() if settings}
