"""The interval of depletion, and the forecast from draws."""

from yearclass.workbench.advice import uncertain
from yearclass.workbench.advice.reference import unfished_ssb
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.history.intervals import Interval, by_delta_method, yearly
from yearclass.workbench.history.settings import FORECAST_FROM, starts_from_draws, starts_typed
from yearclass.workbench.methods.history import draws, history, nearby
from yearclass.workbench.methods.method import Variants


@stage
def depletion_interval(analysis: Analysis) -> Interval:
    near = nearby(analysis)
    if analysis.read(starts_typed):
        raise NoData("The forecast, which sets the unfished level, starts from other numbers.")
    best = yearly(analysis, Variants(history(analysis)), "ssb") / unfished_ssb(analysis)
    unfished = uncertain.starts(analysis, near).unfished_ssb
    return by_delta_method(best, yearly(analysis, near, "ssb") / unfished[:, None])


def with_forecast_from_draws(stock: Stock) -> Stock:
    return stock.with_settings(**{FORECAST_FROM.key: "draws"})


def from_draws(analysis: Analysis) -> Analysis:
    """The same analysis, with its forecast started from the draws."""
    draws(analysis)
    if analysis.read(starts_from_draws):
        return analysis
    return analysis.variant("\0draws", with_forecast_from_draws(analysis.stock))
