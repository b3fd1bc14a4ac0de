"""The few settings that stand beside each page. The rest are in the list of them all."""

from collections.abc import Callable, Iterable
from typing import Any

from yearclass.workbench.advice import forecast_settings as forecast
from yearclass.workbench.advice import framework
from yearclass.workbench.advice import recruitment_settings as recruits
from yearclass.workbench.advice import settings as advice
from yearclass.workbench.advice.framework import BLIM, BTRIGGER, FMSY
from yearclass.workbench.advice.ices import eqsim_settings as eqsim
from yearclass.workbench.advice.ices.mse_settings import RULE_TEST_FORM
from yearclass.workbench.biology import settings as biology
from yearclass.workbench.checks.settings import INFLUENCE_ON, PEELS
from yearclass.workbench.compare.what_if.settings import WHAT_IF_FORM
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data import settings as data
from yearclass.workbench.data.biology_settings import M
from yearclass.workbench.data.fleet_settings import fleet_settings
from yearclass.workbench.history.settings import FORECAST_FROM, GRID
from yearclass.workbench.methods.forms import form_sections
from yearclass.workbench.methods.method import METHOD, method_of
from yearclass.workbench.methods.settings import DRAWS

MOST_SETTINGS = 8
Form = Callable[[Stock], Section]
_Some = tuple[Setting[Any], ...]


def applicable(stock: Stock, title: str, wanted: Iterable[Setting[Any]]) -> Section:
    """Return a form of the first few `wanted` settings that apply to the stock."""
    in_use = {each.key: each for group in form_sections(stock).values() for each in group}
    found = {each.key: in_use[each.key] for each in wanted if each.key in in_use}
    return Section(title, tuple(found.values())[:MOST_SETTINGS])


def of_settings(title: str, *wanted: Setting[Any]) -> Form:
    return lambda stock: applicable(stock, title, wanted)


def of_sections(*sections: Section) -> Form:
    return of_settings(
        sections[0].title, *(each for section in sections for each in section.settings)
    )


def _analysis(*more: Setting[Any]) -> Form:
    return lambda stock: applicable(
        stock, "Analysis", (METHOD, M, *method_of(stock).main_settings, *more)
    )


def fleet(stock: Stock, name: str) -> Section:
    return applicable(stock, "This survey", (METHOD, *fleet_settings(name).all))


_MEAN_F = data.MEAN_F_FROM, data.MEAN_F_TO
_TARGET: _Some = forecast.TARGET, *forecast.TARGET_VALUES.values()
_RULE: _Some = forecast.RULE, forecast.RULE_TRIGGER, forecast.RULE_LIMIT
_RECRUITS: _Some = (
    recruits.RECRUITMENT,
    recruits.RECRUITS,
    recruits.RECRUIT_YEARS,
    recruits.STEEPNESS,
)
_RISK: _Some = advice.RISK_OF, advice.RISK_BELOW, advice.THRESHOLD, advice.RISK_IN

DATA = _analysis(data.LAST_AGE, data.OLDEST, data.NUMBER_UNIT, data.WEIGHT_UNIT, data.LAST_YEAR)
STOCK = _analysis(*_MEAN_F, data.FIRST_YEAR, data.LAST_YEAR)
SENSITIVITY = _analysis(*GRID.settings)
CHECKS = _analysis(data.LAST_AGE, data.OLDEST, data.FIRST_YEAR, data.LAST_YEAR)
RETROSPECTIVE = _analysis(PEELS)
INFLUENCE = _analysis(INFLUENCE_ON)
POSTERIOR = _analysis(DRAWS)
_FORECAST = of_settings(
    "Forecast",
    *_TARGET,
    *_RULE,
    forecast.FORECAST_YEARS,
    *_RECRUITS,
    recruits.RECRUIT_SD,
    framework.FRAMEWORK,
    forecast.ADVICE_YEAR,
    FORECAST_FROM,
)
RISK = of_settings("Risk", *_RISK, advice.RISK_LEVEL, forecast.FORECAST_YEARS, *_TARGET)
GOALS = of_settings("Goals", *advice.RISK_FORM.settings, forecast.FORECAST_YEARS)
REFERENCE = of_settings(
    "Reference points", *advice.REFERENCE_FORM.settings, *_RECRUITS, forecast.AVERAGE_YEARS
)
ESTIMATE_POINTS = of_settings(
    "Estimate ref. points", eqsim.STOCK_TYPE, BLIM, BTRIGGER, *eqsim.EQSIM_FORM.settings
)
SHORTCUT_MSE = of_settings(
    "Short-cut MSE", FMSY, BTRIGGER, BLIM, *RULE_TEST_FORM.settings, recruits.RECRUIT_SD
)
COMPARE = of_settings("Forecast", *_TARGET, forecast.FORECAST_YEARS, *_RISK, recruits.RECRUITMENT)
WHAT_IF = of_settings(
    "What if", *WHAT_IF_FORM.settings, advice.RISK_LEVEL, *_RISK[1:], forecast.FORECAST_YEARS
)
BIOLOGY = of_settings(
    "Life table",
    biology.MATURE_AGE,
    biology.ESTIMATE_STRESS,
    biology.TURNOVER,
    biology.PREDATION_POWER,
    biology.OTHER_M,
    *biology.AGE_COMPOSITION.settings,
)
_ICES = of_settings(
    "ICES advice",
    framework.INTERIM_CATCH,
    framework.TAC,
    framework.FMSY,
    framework.BTRIGGER,
    framework.BLIM,
    *_TARGET[:-1],
    recruits.RECRUITMENT,
)
ADOPTED = of_settings("Adopted ref. points", *framework.POINTS)


def advice_form(stock: Stock) -> Section:
    return (_ICES if framework.is_ices(stock) else _FORECAST)(stock)
