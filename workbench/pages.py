"""The pages. Each lists its tables, its form and its charts."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from yearclass.workbench.advice import (
    forecast_charts,
    forecast_tables,
    reference_charts,
    reference_tables,
)
from yearclass.workbench.advice.forecast_settings import FORECAST_FORM, FUTURE_BIOLOGY_FORM
from yearclass.workbench.advice.inputs import FUTURE_BIOLOGY, PLAN
from yearclass.workbench.advice.recruitment_settings import RECRUITMENT_FORM
from yearclass.workbench.advice.settings import REFERENCE_FORM, RISK_FORM
from yearclass.workbench.biology import charts as biology_charts
from yearclass.workbench.biology import tables as biology
from yearclass.workbench.biology.building import charts as built_charts
from yearclass.workbench.biology.building import settings as building
from yearclass.workbench.biology.building import tables as built
from yearclass.workbench.biology.building.catch import has_any_effort
from yearclass.workbench.biology.settings import AGE_COMPOSITION, CATCH_CURVES_FORM, LIFE_TABLE_FORM
from yearclass.workbench.catalogue import ANALYSIS, INPUTS, find_input
from yearclass.workbench.checks import cell_charts, cell_tables, run_charts, run_tables
from yearclass.workbench.checks.posterior import DECISION, POSTERIOR
from yearclass.workbench.checks.settings import DIAGNOSTICS
from yearclass.workbench.checks.verdict_table import VERDICT
from yearclass.workbench.compare.subject import COMPARE as SCENARIOS
from yearclass.workbench.core.chart import NamedChart
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.layouts import Input
from yearclass.workbench.core.sheet import Result
from yearclass.workbench.core.stages import Stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data import inputs
from yearclass.workbench.data.fleet_inputs import FISHERY
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.settings import UNITS, has_catch, has_history, has_maturity
from yearclass.workbench.history import charts as history_charts
from yearclass.workbench.history import tables_by_age as by_age
from yearclass.workbench.history import tables_by_year as by_year
from yearclass.workbench.history.settings import GRID, SUMMARIES, starts_typed
from yearclass.workbench.methods.data_fits import FIT, RESIDUALS, fitted_data
from yearclass.workbench.methods.forms import FLEETS
from yearclass.workbench.methods.method import follows_data, from_guess, method_of

T = TypeVar("T")
Tab = Input | Result


@dataclass(frozen=True)
class Page:
    title: str
    tabs: Callable[[Stock], Iterable[Tab]]
    """The tables with a tab of their own. Any other can be picked by name."""
    form: Callable[[Stock], tuple[Section, ...]]
    charts: Callable[[Stock], Iterable[NamedChart]]
    """In order of importance: a larger terminal shows more of them."""
    figures: Stage[list[Figure]]
    """Those that are always on screen."""

    def tab_names(self, stock: Stock) -> tuple[str, ...]:
        return tuple(dict.fromkeys(tab.name for tab in self.tabs(stock)))

    def form_beside(self, stock: Stock, table: str) -> tuple[Section, ...]:
        return _FORMS.get(table) or self.form(stock)

    def chart_names(self, stock: Stock, table: str = "") -> tuple[str, ...]:
        """The page's charts, after any that belong with the table that is shown."""
        own = [chart.name for chart in _CHARTS.get(table, ()) if chart.applies(stock)]
        data = table.removeprefix(RESIDUALS)
        if data != table or (fleet_of(table) and table in fitted_data(stock)):
            own = [
                FIT + data,
                RESIDUALS + data if data != table else history_charts.BIOMASS_CHART.name,
            ]
        own += [chart.name for chart in method_of(stock).charts if chart.name == table]
        return tuple(
            dict.fromkeys((*own, *(c.name for c in self.charts(stock) if c.applies(stock))))
        )


def _when(wanted: object, *things: T) -> tuple[T, ...]:
    return things if wanted else ()


_FORMS = {
    table.name: sections
    for table, sections in {
        biology.CATCH_CURVES: (CATCH_CURVES_FORM, AGE_COMPOSITION),
        biology.M_ESTIMATES: (CATCH_CURVES_FORM, AGE_COMPOSITION),
        built.BUILT_CATCH: (building.CATCH_FORM, UNITS),
        built.BUILT_WEIGHTS: (building.GROWTH_FORM, UNITS),
        built.GROWTH_FIT: (building.GROWTH_FORM,),
        built.BUILT_MATURITY: (building.MATURITY_FORM,),
        built.BUILT_AGES: (building.AGES_FORM,),
        built.CPUE: (ANALYSIS,),
    }.items()
}
"""The tables that bring a form of their own."""
_CHARTS = {
    table.name: charts
    for table, charts in {
        by_year.SENSITIVITY: (history_charts.RANGE_CHART,),
        by_year.PRODUCTION_TABLE: (history_charts.PRODUCTION_CHART,),
        cell_tables.INFLUENCE: (cell_charts.INFLUENCE_MAP,),
        run_tables.RETROSPECTIVE: run_charts.IN_RETROSPECT,
        run_tables.INTERVALS: (history_charts.BIOMASS_CHART, history_charts.MEAN_F_CHART),
        run_tables.LEAVE_ONE_OUT: run_charts.WITHOUT_EACH,
        POSTERIOR: run_charts.DENSITIES,
        cell_tables.SUSPECTS: (cell_charts.CATCH_SHARES, cell_charts.STRONG_COHORTS),
        biology.TURNOVER_TABLE: (biology_charts.LIFE_BIOMASS, biology_charts.LIFE_NUMBERS),
        biology.MORTALITY: (biology_charts.DYING, biology_charts.LIFE_Z),
        biology.MEAN_MORTALITY: (biology_charts.DYING, biology_charts.LIFE_YIELD),
        biology.CATCH_CURVES: (biology_charts.CATCH_CURVE, cell_charts.COHORT_CURVES),
        biology.M_ESTIMATES: (biology_charts.CATCH_CURVE, biology_charts.Z_AND_EFFORT),
        built.CPUE: (built_charts.CPUE_CHART, history_charts.BIOMASS_CHART),
        built.BUILT_CATCH: (built_charts.BUILT_CATCH, cell_charts.CATCH_SHARES),
        built.BUILT_WEIGHTS: (built_charts.BUILT_WEIGHTS, biology_charts.LIFE_GROWTH),
        built.GROWTH_FIT: (built_charts.GROWTH_CURVE, built_charts.LENGTH_WEIGHT),
        built.BUILT_MATURITY: (built_charts.BUILT_MATURITY,),
        built.BUILT_AGES: (built_charts.LENGTHS, built_charts.BUILT_AGES),
        forecast_tables.RISK: (forecast_charts.RISK_BY_YEAR,),
        forecast_tables.RISK_BY_F: (forecast_charts.RISK_AGAINST_F,),
        forecast_tables.CALIBRATION: (forecast_charts.MISFIT,),
        reference_tables.STOCK_RECRUIT: (reference_charts.RECRUITS_BY_SPAWNERS,),
        reference_tables.PER_RECRUIT: (reference_charts.YPR, reference_charts.SPR_CHART),
        reference_tables.EQUILIBRIUM: (
            reference_charts.STEADY_YIELD,
            reference_charts.STEADY_BIOMASS,
        ),
        reference_tables.STATUS: (reference_charts.DEPLETION, reference_charts.KOBE),
    }.items()
}
"""The tables that bring charts. A method's tables bring its charts of the same name."""


def _history_tabs(stock: Stock) -> tuple[Tab, ...]:
    elsewhere = (PLAN, FUTURE_BIOLOGY, inputs.START_NUMBERS)
    held = [
        *(name for name in INPUTS if name in stock.tables),
        *sorted(filter(fleet_of, stock.tables), key=fleet_of),
    ]
    return (
        inputs.CATCH if has_catch(stock) or not has_history(stock) else FISHERY,
        *_when(inputs.FISHERY_AGES.name in stock.tables, inputs.FISHERY_AGES),
        *(inputs.WEIGHTS, inputs.MATURITY, inputs.M_TABLE),
        *(by_age.NUMBERS, by_age.F_AT_AGE, by_age.BIOMASS_AT_AGE, by_age.SSB_AT_AGE),
        *(by_year.SUMMARY_TABLE, by_year.PRODUCTION_TABLE),
        *_when(from_guess(stock), by_year.SENSITIVITY),
        *(each for each in map(find_input, held) if each not in elsewhere),
    )


def _checks_tabs(stock: Stock) -> list[Result]:
    method, fitted = method_of(stock), fitted_data(stock)
    tabs = (
        *(VERDICT, cell_tables.SUSPECTS, *method.tables),
        *_when(method.nearby, run_tables.INTERVALS),
        *map(run_tables.residuals_of, fitted),
        *_when(len({*map(fleet_of, fitted)} - {""}) > 1, run_tables.LEAVE_ONE_OUT),
        *_when(follows_data(stock), run_tables.RETROSPECTIVE),
        *_when(has_catch(stock) and follows_data(stock), cell_tables.INFLUENCE),
        *_when(has_history(stock), cell_tables.INFLUENCE_OF_SETTINGS),
        *_when(method.draws, POSTERIOR),
    )
    return sorted(tabs, key=lambda tab: tab.on_request)


def _checks_charts(stock: Stock) -> tuple[NamedChart, ...]:
    """Lines for the totals, and shaded residuals for what is by age or length."""
    totals = ("total", "effort", "catch")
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
        *_when(from_guess(stock), *run_charts.IN_RETROSPECT[1:]),
    )


HISTORY = Page(
    "History",
    _history_tabs,
    lambda stock: (ANALYSIS, *method_of(stock).sections, SUMMARIES, GRID, UNITS, FLEETS),
    lambda stock: history_charts.CHARTS,
    by_year.figures,
)
CHECKS = Page(
    "Checks",
    _checks_tabs,
    lambda stock: (DIAGNOSTICS, ANALYSIS, *method_of(stock).sections, FLEETS),
    _checks_charts,
    by_year.figures,
)
BIOLOGY = Page(
    "Biology",
    lambda stock: (*biology.RESULTS, *_when(has_any_effort(stock), built.CPUE), *built.PREVIEWS),
    lambda stock: (LIFE_TABLE_FORM, AGE_COMPOSITION),
    lambda stock: (*biology_charts.OF_THE_STEADY_STOCK, built_charts.CPUE_CHART),
    biology.figures,
)
FORECAST = Page(
    "Forecast",
    lambda stock: (
        *(
            PLAN,
            forecast_tables.PROJECTION,
            forecast_tables.CATCH_OPTIONS,
            forecast_tables.GOAL_SEEK,
        ),
        *(forecast_tables.RISK, forecast_tables.RISK_BY_F, FUTURE_BIOLOGY),
        *_when(starts_typed(stock), inputs.START_NUMBERS),
        *_when(starts_typed(stock), forecast_tables.CALIBRATION),
        *_when(method_of(stock).draws, DECISION),
    ),
    lambda stock: (FORECAST_FORM, RECRUITMENT_FORM, RISK_FORM, FUTURE_BIOLOGY_FORM),
    lambda stock: (
        *forecast_charts.FANS,
        forecast_charts.REBUILDING,
        reference_charts.RECRUITS_BY_SPAWNERS,
        forecast_charts.CUMULATIVE_CATCH,
        forecast_charts.RISK_AGAINST_F,
    ),
    forecast_tables.figures,
)
TARGETS = Page(
    "Targets",
    lambda stock: (*reference_tables.RESULTS, FUTURE_BIOLOGY),
    lambda stock: (REFERENCE_FORM, RECRUITMENT_FORM, FUTURE_BIOLOGY_FORM),
    lambda stock: (*_when(not has_maturity(stock), reference_charts.YPR), *reference_charts.CHARTS),
    reference_tables.figures,
)
COMPARE = Page(
    "Compare",
    lambda stock: SCENARIOS.tables,
    lambda stock: (FORECAST_FORM, RISK_FORM),
    lambda stock: SCENARIOS.charts,
    forecast_tables.figures,
)
PAGES = (HISTORY, CHECKS, BIOLOGY, FORECAST, TARGETS, COMPARE)


def first_page(stock: Stock) -> Page:
    return HISTORY if has_history(stock) and not starts_typed(stock) else FORECAST
