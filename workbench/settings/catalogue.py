"""All the settings, in the sections and order of the forms."""

from typing import Any

from yearclass.workbench.problems import unknown
from yearclass.workbench.settings import cohort, forecast, summaries, window
from yearclass.workbench.settings.setting import Setting

SECTIONS: dict[str, tuple[Setting[Any], ...]] = {
    "Analysis": (
        cohort.METHOD,
        cohort.MURPHY_START,
        cohort.MURPHY_AGE,
        cohort.MURPHY_YEAR,
        cohort.M,
        cohort.TERMINAL_F,
        cohort.SELECTIVITY,
        window.FIRST_AGE,
        window.LAST_AGE,
        window.OLDEST,
        cohort.PLUS_GROUP,
        cohort.PLUS_RATIO,
        window.FIRST_YEAR,
        window.LAST_YEAR,
    ),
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
    "Forecast": (
        forecast.FORECAST_F,
        forecast.FORECAST_YEARS,
        forecast.AVERAGE_YEARS,
        forecast.RECRUIT_YEARS,
    ),
    "Summaries": (
        summaries.FULL_AGE,
        summaries.MEAN_F_FROM,
        summaries.MEAN_F_TO,
        summaries.F_BEFORE_SPAWNING,
        summaries.M_BEFORE_SPAWNING,
        summaries.CONVERGED_F,
        summaries.PERIOD_YEARS,
    ),
    "Sensitivity": (summaries.GRID_M, summaries.GRID_F, summaries.GRID_YEAR),
    "Units": (window.NUMBER_UNIT, window.WEIGHT_UNIT),
}
SETTINGS: dict[str, Setting[Any]] = {
    setting.key: setting for section in SECTIONS.values() for setting in section
}


def find_setting(key: str) -> Setting[Any]:
    if key not in SETTINGS:
        raise unknown("setting", key, SETTINGS)
    return SETTINGS[key]
