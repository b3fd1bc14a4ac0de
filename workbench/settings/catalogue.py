"""All the settings, in the sections and order of the forms."""

from typing import Any

from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.biology_settings import (
    SPAWNERS,
)
from yearclass.workbench.history.settings import FORECAST_FROM, START_YEAR
from yearclass.workbench.methods.settings import DRAWS, RECRUIT_LAG, SEED
from yearclass.workbench.methods.statistical.settings import PROFILE_OF, PROFILE_VALUES
from yearclass.workbench.settings import advice, diagnostics, forecast, recruitment

_BY_TITLE: dict[str, tuple[Setting[Any], ...]] = {
    "Diagnostics": (
        diagnostics.INFLUENCE_ON,
        diagnostics.PEELS,
        PROFILE_OF,
        PROFILE_VALUES,
        DRAWS,
    ),
    "Forecast": (
        forecast.TARGET,
        *forecast.TARGET_VALUES.values(),
        forecast.RULE,
        forecast.RULE_TRIGGER,
        forecast.RULE_LIMIT,
        forecast.RULE_UNIT,
        forecast.FORECAST_YEARS,
        FORECAST_FROM,
        START_YEAR,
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
        RECRUIT_LAG,
        recruitment.EARLIER_SPAWNERS,
        recruitment.RECRUIT_SD,
        recruitment.RECRUIT_RHO,
        recruitment.BIAS_CORRECTION,
        recruitment.FUTURES,
        SEED,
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
}
BY_TITLE = {title: Section(title, settings) for title, settings in _BY_TITLE.items()}
