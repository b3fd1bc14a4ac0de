"""The few settings that stand beside each page. The rest are in the list of them all."""

from collections.abc import Callable, Iterable
from typing import Any

from yearclass.workbench.advice.assumptions import forecast_settings as forecast
from yearclass.workbench.advice.assumptions import recruitment_settings as recruits
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.advice.reference.settings import REFERENCE_FORM
from yearclass.workbench.advice.risk import settings as advice
from yearclass.workbench.biology import settings as biology
from yearclass.workbench.checks.settings import INFLUENCE_ON
from yearclass.workbench.compare.what_if.settings import WHAT_IF_FORM
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data import settings as data
from yearclass.workbench.data.biology_settings import M
from yearclass.workbench.data.fleet_settings import fleet_settings
from yearclass.workbench.history.settings import GRID, PEELS
from yearclass.workbench.methods.forms import form_sections
from yearclass.workbench.methods.method import METHOD, method_of
from yearclass.workbench.methods.settings import DRAWS

MOST_SETTINGS = 8
Form = Callable[[Stock], Section]
_Some = tuple[Setting[Any], ...]


def applicable(
    stock: Stock, title: str, wanted: Iterable[Setting[Any]], most: int | None = MOST_SETTINGS
) -> Section:
    """Return a form of the first few `wanted` settings that apply to the stock."""
    in_use = {each.key: each for group in form_sections(stock).values() for each in group}
    found = {each.key: in_use[each.key] for each in wanted if each.key in in_use}
    return Section(title, tuple(found.values())[:most])


def in_full(stock: Stock, section: Section) -> Section:
    """Return all of a section's settings that apply to the stock, as a form that may scroll."""
    return applicable(stock, section.title, section.settings, None)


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
_RISK: _Some = advice.RISK_OF, advice.RISK_BELOW, advice.THRESHOLD, advice.RISK_IN

DATA = _analysis(data.LAST_AGE, data.OLDEST, data.NUMBER_UNIT, data.WEIGHT_UNIT, data.LAST_YEAR)
STOCK = _analysis(*_MEAN_F, data.FIRST_YEAR, data.LAST_YEAR)
SENSITIVITY = _analysis(*GRID.settings)
CHECKS = _analysis(data.LAST_AGE, data.OLDEST, data.FIRST_YEAR, data.LAST_YEAR)
RETROSPECTIVE = _analysis(PEELS)
INFLUENCE = _analysis(INFLUENCE_ON)
POSTERIOR = _analysis(DRAWS)
RISK = of_settings(
    "Risk", *_RISK, advice.RISK_LEVEL, forecast.FORECAST_YEARS, *forecast.TARGET_SETTINGS
)
GOALS = of_settings("Goals", *advice.RISK_FORM.settings, forecast.FORECAST_YEARS)
REFERENCE = of_settings(
    "Reference points", *REFERENCE_FORM.settings, *recruits.MAIN_SETTINGS, forecast.AVERAGE_YEARS
)
COMPARE = of_settings(
    "Forecast", *forecast.TARGET_SETTINGS, forecast.FORECAST_YEARS, *_RISK, recruits.RECRUITMENT
)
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


def advice_form(stock: Stock) -> Section:
    framework = framework_of(stock)
    if framework.options_start_with_advice:
        return in_full(stock, framework.form)
    return of_sections(framework.form)(stock)


def form_with(stock: Stock, key: str) -> Section | None:
    """Return the form on which to show a setting that was picked by name."""
    points = framework_of(stock).points_form
    sections = (Section(title, tuple(each)) for title, each in form_sections(stock).items())
    for section in (*([in_full(stock, points)] if points else []), *sections):
        if any(each.key == key for each in section.settings):
            return section
    return None
