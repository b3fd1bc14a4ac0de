"""The tabs, form, charts and headline that a table brings with it, in place of its page's."""

from yearclass.workbench.advice import forecast_charts, reference_charts
from yearclass.workbench.advice.assumed_year import past_figures
from yearclass.workbench.advice.assumptions.forecast_settings import FUTURE_BIOLOGY_FORM
from yearclass.workbench.advice.assumptions.inputs import FUTURE_BIOLOGY
from yearclass.workbench.advice.assumptions.recruitment_settings import RECRUITMENT_FORM
from yearclass.workbench.advice.forecast import tables as forecast_tables
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.advice.headline import reference_figures
from yearclass.workbench.advice.reference import tables as reference_tables
from yearclass.workbench.advice.risk.goals_table import GOAL_SEEK
from yearclass.workbench.advice.risk.tables import RISK, RISK_BY_F
from yearclass.workbench.biology import charts as biology_charts
from yearclass.workbench.biology import tables as biology
from yearclass.workbench.biology.building import charts as built_charts
from yearclass.workbench.biology.building import settings as building
from yearclass.workbench.biology.building import tables as built
from yearclass.workbench.biology.settings import AGE_COMPOSITION, CATCH_CURVES_FORM
from yearclass.workbench.catalogue import FRAMEWORKS
from yearclass.workbench.checks import cell_charts, cell_tables, run_charts, run_tables
from yearclass.workbench.checks.posterior import POSTERIOR
from yearclass.workbench.compare import methods
from yearclass.workbench.compare.bridge import charts as bridge_charts
from yearclass.workbench.compare.bridge import tables as bridge
from yearclass.workbench.compare.what_if import charts as what_if_charts
from yearclass.workbench.compare.what_if.table import WHAT_IF
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.stages import Analysis, Stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.settings import UNITS
from yearclass.workbench.history import charts as history_charts
from yearclass.workbench.history import tables_by_age as by_age
from yearclass.workbench.history import tables_by_year as by_year
from yearclass.workbench.methods.data_fits import FIT, RESIDUALS, fitted_data
from yearclass.workbench.methods.method import method_of
from yearclass.workbench.pages import forms

_FORMS = {
    table.name: form
    for table, form in {
        by_year.SENSITIVITY: forms.SENSITIVITY,
        run_tables.RETROSPECTIVE: forms.RETROSPECTIVE,
        cell_tables.INFLUENCE: forms.INFLUENCE,
        cell_tables.INFLUENCE_OF_SETTINGS: forms.INFLUENCE,
        POSTERIOR: forms.POSTERIOR,
        RISK: forms.RISK,
        RISK_BY_F: forms.RISK,
        GOAL_SEEK: forms.GOALS,
        **dict.fromkeys(reference_tables.RESULTS, forms.REFERENCE),
        reference_tables.STOCK_RECRUIT: forms.of_sections(RECRUITMENT_FORM),
        WHAT_IF: forms.WHAT_IF,
        **dict.fromkeys((bridge.BRIDGE, bridge.NUMBERS_CHANGE, methods.METHODS), forms.STOCK),
        bridge.ADVICE_CHANGE: forms.advice_form,
        biology.CATCH_CURVES: forms.of_sections(CATCH_CURVES_FORM, AGE_COMPOSITION),
        biology.M_ESTIMATES: forms.of_sections(CATCH_CURVES_FORM, AGE_COMPOSITION),
        built.BUILT_CATCH: forms.of_sections(building.CATCH_FORM, UNITS),
        built.BUILT_WEIGHTS: forms.of_sections(building.GROWTH_FORM, UNITS),
        built.GROWTH_FIT: forms.of_sections(building.GROWTH_FORM),
        built.BUILT_MATURITY: forms.of_sections(building.MATURITY_FORM),
        built.BUILT_AGES: forms.of_sections(building.AGES_FORM),
        built.CPUE: forms.DATA,
    }.items()
} | {FUTURE_BIOLOGY.name: forms.of_sections(FUTURE_BIOLOGY_FORM)}
_FORMS |= {
    table.name: forms.of_sections(each.forms[table.name])
    for each in FRAMEWORKS
    for table in each.tables
    if table.name in each.forms
}
_CHARTS = {
    table.name: charts
    for table, charts in {
        by_age.NUMBERS: (history_charts.COHORT_CHART, history_charts.RECRUITS_CHART),
        by_age.F_AT_AGE: (history_charts.F_CHART, history_charts.MEAN_F_CHART),
        by_year.SENSITIVITY: (history_charts.RANGE_CHART,),
        by_year.PRODUCTION_TABLE: (history_charts.PRODUCTION_CHART,),
        cell_tables.INFLUENCE: (cell_charts.INFLUENCE_MAP,),
        run_tables.RETROSPECTIVE: run_charts.RETRO_CHARTS,
        run_tables.INTERVALS: (history_charts.BIOMASS_CHART, history_charts.MEAN_F_CHART),
        run_tables.LEAVE_ONE_OUT: run_charts.WITHOUT_EACH,
        POSTERIOR: run_charts.DENSITIES,
        cell_tables.SUSPECTS: (cell_charts.CATCH_SHARES, cell_charts.STRONG_COHORTS),
        biology.TURNOVER_TABLE: (biology_charts.LIFE_BIOMASS, biology_charts.LIFE_NUMBERS),
        biology.MORTALITY: (biology_charts.ANNUAL_MORTALITY, biology_charts.LIFE_Z),
        biology.MEAN_MORTALITY: (biology_charts.ANNUAL_MORTALITY, biology_charts.LIFE_YIELD),
        biology.CATCH_CURVES: (biology_charts.CATCH_CURVE, cell_charts.COHORT_CURVES),
        biology.M_ESTIMATES: (biology_charts.CATCH_CURVE, biology_charts.Z_AND_EFFORT),
        built.CPUE: (built_charts.CPUE_CHART, history_charts.BIOMASS_CHART),
        built.BUILT_CATCH: (built_charts.BUILT_CATCH, cell_charts.CATCH_SHARES),
        built.BUILT_WEIGHTS: (built_charts.BUILT_WEIGHTS, biology_charts.LIFE_GROWTH),
        built.GROWTH_FIT: (built_charts.GROWTH_CURVE, built_charts.LENGTH_WEIGHT),
        built.BUILT_MATURITY: (built_charts.BUILT_MATURITY,),
        built.BUILT_AGES: (built_charts.LENGTHS, built_charts.BUILT_AGES),
        RISK: (forecast_charts.RISK_BY_YEAR,),
        RISK_BY_F: (forecast_charts.RISK_AGAINST_F,),
        WHAT_IF: what_if_charts.CHARTS,
        bridge.BRIDGE: bridge_charts.CHARTS,
        bridge.ADVICE_CHANGE: (bridge_charts.ADVICE, bridge_charts.NUMBERS, bridge_charts.CATCH),
        bridge.NUMBERS_CHANGE: (bridge_charts.NUMBERS, bridge_charts.SIZE, bridge_charts.ADVICE),
        methods.METHODS: methods.CHARTS,
        forecast_tables.CALIBRATION: (forecast_charts.MISFIT,),
        reference_tables.STOCK_RECRUIT: (reference_charts.RECRUITS_BY_SPAWNERS,),
        reference_tables.REFERENCE_POINTS: (
            reference_charts.STEADY_YIELD,
            reference_charts.YPR,
            reference_charts.KOBE,
        ),
        reference_tables.PER_RECRUIT: (reference_charts.YPR, reference_charts.SPR_CHART),
        reference_tables.EQUILIBRIUM: (
            reference_charts.STEADY_YIELD,
            reference_charts.STEADY_BIOMASS,
        ),
        reference_tables.STATUS: (
            reference_charts.KOBE,
            reference_charts.DEPLETION,
            history_charts.SSB_CHART,
        ),
    }.items()
}
_CHARTS |= {table: charts for each in FRAMEWORKS for table, charts in each.charts_beside.items()}
_FIGURES = {table.name: reference_figures for table in reference_tables.RESULTS}


def tabs(table: str) -> list[str]:
    """Return the tabs to add while a table that has none is shown: its own, and its group's."""
    together = [each.name for each in bridge.RESULTS]
    return together if table in together else [table]


def form(stock: Stock, table: str) -> Section | None:
    method = method_of(stock)
    if method.estimation and (fleet := fleet_of(table.removeprefix(RESIDUALS))):
        return forms.fleet(stock, fleet)
    if own := framework_of(stock).forms.get(table):
        return forms.in_full(stock, own)
    if own := method.forms.get(table):
        return forms.applicable(stock, own.title, own.settings)
    return _FORMS[table](stock) if table in _FORMS else None


def charts(stock: Stock, table: str) -> list[str]:
    """Return the charts that go with a table. A method's table brings its chart of that name."""
    if table.startswith(RESIDUALS):
        return [table, FIT + table.removeprefix(RESIDUALS)]
    if fleet_of(table) and table in fitted_data(stock):
        return [FIT + table]
    own = (chart for chart in method_of(stock).charts if chart.name == table)
    return [chart.name for chart in (*_CHARTS.get(table, ()), *own) if chart.applies(stock)]


def _method_first(analysis: Analysis) -> list[Figure]:
    return [*analysis.read(method_of).figures(analysis), *past_figures(analysis)]


def figures(stock: Stock, table: str) -> Stage[list[Figure]] | None:
    if any(each.name == table for each in method_of(stock).tables):
        return _method_first
    return _FIGURES.get(table)
