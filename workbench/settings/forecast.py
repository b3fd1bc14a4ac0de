"""Settings of the forecast."""

from yearclass.workbench.settings.kinds import Number, Whole
from yearclass.workbench.settings.setting import Setting

FORECAST_F: Setting[float] = Setting(
    "forecast_f",
    "Forecast F",
    Number(0, 10, step=0.01),
    0.1,
    "Mean F in every year of the forecast.",
    unit="per year",
)
FORECAST_YEARS: Setting[int] = Setting(
    "forecast_years", "Years ahead", Whole(1, 1000), 10, "How many years the forecast runs."
)
AVERAGE_YEARS: Setting[int] = Setting(
    "average_years",
    "Biology: last years",
    Whole(1, 1000),
    3,
    "The forecast's selectivity, weights, maturity and M are means of this many years.",
)
RECRUIT_YEARS: Setting[int] = Setting(
    "recruit_years",
    "Recruits: last years",
    Whole(1, 1000),
    10,
    "The forecast's recruitment is the mean of this many recent years.",
)
