"""The six pages, in the order of the work."""

import math
from contextlib import suppress
from typing import TypeVar

from yearclass.workbench.advice import forecast_charts, reference_charts
from yearclass.workbench.advice.assumed_year import past_figures
from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.assumptions.inputs import FUTURE_BIOLOGY, PLAN
from yearclass.workbench.advice.assumptions.stochastic_settings import reports_medians
from yearclass.workbench.advice.forecast import tables as forecast_tables
from yearclass.workbench.advice.forecast.projection import mean_forecast
from yearclass.workbench.advice.forecast.stochastic_table import INTERVALS
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.advice.headline import forecast_figures
from yearclass.workbench.advice.reference import tables as reference_tables
from yearclass.workbench.advice.risk.goals_table import GOAL_SEEK
from yearclass.workbench.advice.risk.tables import RISK
from yearclass.workbench.advice.subject import ADVICE as SHARED_ADVICE
from yearclass.workbench.biology import charts as biology_charts
from yearclass.workbench.biology import tables as biology
from yearclass.workbench.biology.building import charts as built_charts
from yearclass.workbench.biology.building import tables as built
from yearclass.workbench.biology.building.catch import has_any_effort
from yearclass.workbench.catalogue import FRAMEWORKS, INPUTS, find_input
from yearclass.workbench.checks import cell_charts, cell_tables, run_charts, run_tables
from yearclass.workbench.checks.posterior import DECISION, POSTERIOR
from yearclass.workbench.checks.source_check import SOURCE_CHECK, has_source
from yearclass.workbench.checks.verdict_table import VERDICT
from yearclass.workbench.compare import charts as compare_charts
from yearclass.workbench.compare import tables as compare_tables
from yearclass.workbench.compare.methods import METHODS
from yearclass.workbench.compare.subject import COMPARE as SCENARIOS
from yearclass.workbench.compare.what_if.table import WHAT_IF
from yearclass.workbench.core.chart import NamedChart
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.sheet import Result
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data import inputs
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.settings import (
    has_catch,
    has_history,
    has_maturity,
    has_weights,
)
from yearclass.workbench.history import charts as history_charts
from yearclass.workbench.history import tables_by_age as by_age
from yearclass.workbench.history import tables_by_year as by_year
from yearclass.workbench.history.settings import starts_from_typed_numbers
from yearclass.workbench.history.subject import HISTORY
from yearclass.workbench.methods.data_fits import FIT, RESIDUALS, fits_catch_by_age, fitted_data
from yearclass.workbench.methods.method import depends_on_catch, is_untuned, method_of
from yearclass.workbench.pages import forms
from yearclass.workbench.pages.page import Page, Tab

T = TypeVar("T")


def _when(wanted: object, *things: T) -> tuple[T, ...]:
    return things if wanted else ()


def _has_ssb(stock: Stock) -> bool:
    return has_weights(stock) and has_maturity(stock)


def _data_tabs(stock: Stock) -> tuple[Tab, ...]:
    """Return the inputs that hold data. The catch has a tab even when empty."""
    first = (inputs.WEIGHTS.name, *sorted(filter(fleet_of, stock.tables), key=fleet_of))
    held = (
        find_input(name)
        for name in (*first, *INPUTS, *sorted(stock.tables))
        if name in stock.tables
    )
    return (
        inputs.CATCH
        if has_catch(stock) or not stock.years_table
        else find_input(stock.years_table),
        *(each for each in held if each not in (PLAN, FUTURE_BIOLOGY)),
    )


def _stock_tabs(stock: Stock) -> tuple[Tab, ...]:
    past = (
        *(by_age.NUMBERS, by_age.F_AT_AGE, *method_of(stock).configuration),
        *_when(has_weights(stock), by_age.BIOMASS_AT_AGE),
        *_when(_has_ssb(stock), by_age.SSB_AT_AGE),
        *_when(has_weights(stock), by_year.PRODUCTION_TABLE),
        *_when(is_untuned(stock), by_year.SENSITIVITY),
    )
    return by_year.SUMMARY_TABLE, *_when(has_history(stock), *past)


def _history_charts(stock: Stock) -> tuple[NamedChart, ...]:
    spawning = _has_ssb(stock)
    return (
        history_charts.SSB_CHART if spawning else history_charts.BIOMASS_CHART,
        *(history_charts.MEAN_F_CHART, history_charts.RECRUITS_CHART, history_charts.CATCH_CHART),
        *(each for each in history_charts.CHARTS if spawning or each != history_charts.SSB_CHART),
    )


def _next_catch(analysis: Analysis) -> Figure:
    """Return the advice or, with no rule adopted, the plan's catch from the fewest replicates."""
    framework = analysis.read(framework_of)
    if analysis.read(framework.has_rule) and (advice := framework.advice(analysis)).by_rule:
        return Figure("Advice", advice.catch, "t", advice.year)
    year, run = analysis[ADVICE_YEAR], mean_forecast(analysis)
    return Figure("Catch", float(run.run.catch[:, run.years.index(year)].mean()), "t", year)


def _data_figures(analysis: Analysis) -> list[Figure]:
    """Return the stock's size, the next catch, and the last year's other figures."""
    past = past_figures(analysis)
    with suppress(StockError):
        if math.isfinite((catch := _next_catch(analysis)).value):
            return [past[0], catch, *(each for each in past[1:] if each.measure != "yield")]
    return past


def _checks_tabs(stock: Stock) -> list[Result]:
    method, fitted = method_of(stock), fitted_data(stock)
    tabs = (
        VERDICT,
        *_when(has_source(stock), SOURCE_CHECK),
        cell_tables.SUSPECTS,
        *_when(depends_on_catch(stock), run_tables.RETROSPECTIVE),
        *map(run_tables.residuals_of, fitted),
        *_when(len({*map(fleet_of, fitted)} - {""}) > 1, run_tables.LEAVE_ONE_OUT),
        *method.tables,
        *_when(method.delta_method_runs, run_tables.INTERVALS),
        *_when(has_catch(stock) and depends_on_catch(stock), cell_tables.INFLUENCE),
        *_when(method.draws, POSTERIOR),
    )
    return sorted(tabs, key=lambda tab: tab.on_request)


def _checks_charts(stock: Stock) -> tuple[NamedChart, ...]:
    """Return lines of the fit to totals, and heat maps of residuals by age or length."""
    totals = ("total", "effort", *_when(not fits_catch_by_age(stock), "catch"))
    own = [each for each in method_of(stock).charts if each.applies(stock) and not each.on_request]
    return (
        *(
            run_charts.chart_of_data((FIT if data.startswith(totals) else RESIDUALS) + data)
            for data in fitted_data(stock)
        ),
        *_when(own, *own, history_charts.BIOMASS_CHART),
        *(
            cell_charts.CATCH_SHARES,
            cell_charts.STRONG_COHORTS,
            cell_charts.F_MAP,
            cell_charts.COHORT_CURVES,
        ),
        *_when(is_untuned(stock), *run_charts.RETRO_CHARTS[1:]),
    )


def _advice_tabs(stock: Stock) -> tuple[Tab, ...]:
    weighed = (
        *(RISK, GOAL_SEEK, reference_tables.REFERENCE_POINTS),
        *_when(has_maturity(stock), reference_tables.STATUS),
    )
    return (
        *_when(has_weights(stock), forecast_tables.CATCH_OPTIONS),
        *_when(_has_ssb(stock), *framework_of(stock).option_tabs),
        *(PLAN, forecast_tables.PROJECTION),
        *_when(reports_medians(stock), INTERVALS),
        *_when(has_weights(stock), *weighed),
        *framework_of(stock).last_tabs,
        *_when(FUTURE_BIOLOGY.name in stock.tables or not has_history(stock), FUTURE_BIOLOGY),
    )


def _advice_charts(stock: Stock) -> tuple[NamedChart, ...]:
    biomass, catch, ssb, *_ = forecast_charts.FANS
    return (
        *(ssb if _has_ssb(stock) else biomass, catch),
        *forecast_charts.FANS,
        *(forecast_charts.REBUILDING, forecast_charts.CUMULATIVE_CATCH),
        *(forecast_charts.RISK_AGAINST_F, *reference_charts.CHARTS),
    )


def _compare_tabs(stock: Stock) -> tuple[Tab, ...]:
    return (
        compare_tables.SCENARIOS,
        *_when(stock.scenarios, compare_tables.DIFFERENCES),
        *_when(has_weights(stock), WHAT_IF),
        *_when(has_history(stock), METHODS),
    )


def _biology_tabs(stock: Stock) -> tuple[Tab, ...]:
    life_table = biology.LIFE_TABLE, biology.TURNOVER_TABLE, biology.MORTALITY
    return (
        *_when(has_weights(stock), *life_table),
        *(biology.CATCH_CURVES, biology.M_ESTIMATES),
        *_when(has_any_effort(stock), built.CPUE),
    )


DATA = Page(
    "Data",
    _data_tabs,
    forms.DATA,
    _history_charts,
    _data_figures,
    tuple(each for each in INPUTS.values() if each not in (PLAN, FUTURE_BIOLOGY)),
)
STOCK = Page("Stock", _stock_tabs, forms.STOCK, _history_charts, past_figures, HISTORY.tables)
CHECKS = Page(
    "Checks",
    _checks_tabs,
    forms.CHECKS,
    _checks_charts,
    past_figures,
    (cell_tables.INFLUENCE_OF_SETTINGS,),
)
ADVICE = Page(
    "Advice",
    _advice_tabs,
    forms.advice_form,
    _advice_charts,
    forecast_figures,
    (
        *SHARED_ADVICE.tables,
        *(table for each in FRAMEWORKS for table in each.rare_tabs),
        FUTURE_BIOLOGY,
        DECISION,
    ),
)
COMPARE = Page(
    "Compare",
    _compare_tabs,
    forms.COMPARE,
    lambda stock: compare_charts.CHARTS,
    forecast_figures,
    SCENARIOS.tables,
)
BIOLOGY = Page(
    "Biology",
    _biology_tabs,
    forms.BIOLOGY,
    lambda stock: (*biology_charts.EQUILIBRIUM_CHARTS, built_charts.CPUE_CHART),
    biology.figures,
    (*biology.RESULTS, *built.RESULTS),
)
PAGES = (DATA, STOCK, CHECKS, ADVICE, COMPARE, BIOLOGY)


def first_page(stock: Stock) -> Page:
    return DATA if has_history(stock) and not starts_from_typed_numbers(stock) else ADVICE


def page_of(stock: Stock, table: str, near: Page) -> Page:
    """Return the page that has this table, preferring the page `near`."""
    return next((page for page in (near, *PAGES) if table in page.table_names(stock)), near)
