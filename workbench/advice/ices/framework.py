"""The ICES MSY approach: adopted reference points, and a short-term forecast."""

from typing import Any

from yearclass.engine.arrays import Array, floats
from yearclass.workbench.advice.assumptions import forecast_settings as forecast
from yearclass.workbench.advice.assumptions import recruitment_settings as recruits
from yearclass.workbench.advice.assumptions.stochastic_settings import (
    STOCHASTIC_SETTINGS,
    reports_medians,
)
from yearclass.workbench.advice.forecast.tables import planned_advice
from yearclass.workbench.advice.framework import (
    BLIM,
    BTRIGGER,
    FMSY,
    INTERIM_CATCH,
    POINTS,
    PREVIOUS_ADVICE,
    TAC,
    Advice,
    Framework,
)
from yearclass.workbench.advice.ices import (
    advice_rule,
    advised,
    basis,
    eqsim_charts,
    mse_tables,
    points,
    proposal,
    short_term,
    status,
    tables,
)
from yearclass.workbench.advice.ices import rule_settings as rule
from yearclass.workbench.advice.ices.eqsim_settings import EQSIM_FORM, STOCK_TYPE
from yearclass.workbench.advice.ices.guides import GUIDES
from yearclass.workbench.advice.ices.mse_settings import RULE_TEST_FORM
from yearclass.workbench.advice.ices.option_settings import EXTRA_OPTIONS, JUDGED_SSB_YEAR
from yearclass.workbench.advice.reference.tables import STATUS
from yearclass.workbench.advice.risk.settings import RISK_BELOW
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.settings import MEAN_F_FROM, MEAN_F_TO, MEAN_F_WEIGHTING


def _needed(value: float | None, need: str) -> float:
    if value is None:
        raise NoData(f"{need}. {points.NONE_ADOPTED}.")
    return value


def _blim(analysis: Analysis) -> Array:
    return floats(_needed(points.adopted(analysis).blim, "Risk needs a Blim"))


def _fmsy(analysis: Analysis) -> float:
    return _needed(points.adopted(analysis).fmsy, "This needs an Fmsy")


def _btrigger(analysis: Analysis) -> float:
    return _needed(points.trigger_of(analysis), "This needs an MSY Btrigger")


def _advice(analysis: Analysis) -> Advice:
    by_rule = advised.advice_by_rule(analysis) if analysis.read(points.has_rule) else None
    return by_rule or planned_advice(analysis)


_RULE: tuple[Setting[Any], ...] = (
    *(forecast.RULE, rule.FMGT, forecast.RULE_TRIGGER, forecast.RULE_LIMIT, forecast.RULE_UNIT),
    *(rule.LOWEST_F, rule.TAC_CHANGE, rule.TAC_INCREASE, rule.RULE_SSB_YEAR),
)
_FORM = Section(
    "Short-term forecast",
    (
        INTERIM_CATCH,
        TAC,
        PREVIOUS_ADVICE,
        EXTRA_OPTIONS,
        *recruits.MAIN_SETTINGS,
        forecast.AVERAGE_YEARS,
        forecast.SELECTIVITY_YEARS,
        forecast.RHO_ADJUSTMENT,
        rule.RULE_SSB_YEAR,
        JUDGED_SSB_YEAR,
        forecast.NEXT_YEAR_F,
        MEAN_F_WEIGHTING,
        *STOCHASTIC_SETTINGS,
        recruits.REPLICATES,
        *forecast.TARGET_SETTINGS[:-1],
    ),
)
_POINTS_FORM = Section("Ref. points and rule", (*POINTS, *_RULE, MEAN_F_FROM, MEAN_F_TO))
_ESTIMATE_FORM = Section("Estimate ref. points", (STOCK_TYPE, BLIM, BTRIGGER, *EQSIM_FORM.settings))
_MSE_FORM = Section(
    "Short-cut MSE",
    (FMSY, BTRIGGER, BLIM, *RULE_TEST_FORM.settings, recruits.RECRUIT_SD, *_RULE),
)
_OWN_SETTINGS = Section("ICES advice", (rule.RULE_SSB_YEAR, JUDGED_SSB_YEAR, EXTRA_OPTIONS))
_PLAN_SETTINGS = Section(
    "Management plan", (rule.FMGT, rule.LOWEST_F, rule.TAC_CHANGE, rule.TAC_INCREASE)
)

ICES = Framework(
    name=points.NAME,
    title="ICES",
    help="the ICES advice rule, with adopted reference points, and yield as landings",
    sections=(EQSIM_FORM, RULE_TEST_FORM, _PLAN_SETTINGS, _OWN_SETTINGS),
    tables=(basis.ASSUMPTIONS, *proposal.RESULTS, *mse_tables.RESULTS),
    charts=(*eqsim_charts.CHARTS, mse_tables.RULE_MAP_CHART),
    guides=GUIDES,
    defaults={
        forecast.RULE.key: lambda stock: "ices",
        forecast.RULE_TRIGGER.key: rule.usual_trigger,
        forecast.RULE_LIMIT.key: rule.usual_limit,
        RISK_BELOW.key: lambda stock: "limit",
        recruits.RECRUITMENT.key: lambda stock: (
            "resample" if reports_medians(stock) else "geometric"
        ),
    },
    has_intermediate_year=True,
    status_quo_is_last_f=True,
    yield_is_landings=True,
    rules={"ices": advice_rule.msy_rule},
    rules_with_own_f={forecast.MANAGEMENT_PLAN: advice_rule.management_plan},
    limit_ssb=_blim,
    limit_biomass=_blim,
    limit_name=lambda analysis: "Blim",
    adopted_f=_fmsy,
    adopted_trigger=_btrigger,
    proposed_points=proposal.EQSIM,
    has_rule=points.has_rule,
    outdated_points=points.outdated_points_message,
    reported_forecast=short_term.reported_forecast,
    reports_means=False,
    advice=_advice,
    statement=tables.statement,
    options=tables.catch_options,
    options_start_with_advice=True,
    status=status.status,
    figures=tables.figures,
    intermediate_values=status.intermediate_values,
    points_estimated_here=status.points_estimated_here,
    years_charted_after_advice=2,
    form=_FORM,
    points_form=_POINTS_FORM,
    forms={
        STATUS.name: _POINTS_FORM,
        **{each.name: _ESTIMATE_FORM for each in proposal.RESULTS},
        **{each.name: _MSE_FORM for each in mse_tables.RESULTS},
    },
    charts_beside={
        proposal.FIND_POINTS.name: eqsim_charts.CHARTS,
        proposal.EQSIM.name: (eqsim_charts.LANDINGS, eqsim_charts.RISK, eqsim_charts.PAIRS),
        mse_tables.RULE_MAP.name: (mse_tables.RULE_MAP_CHART,),
    },
    option_tabs=(basis.ASSUMPTIONS, proposal.FIND_POINTS),
    last_tabs=mse_tables.RESULTS,
    rare_tabs=(*proposal.RESULTS, *mse_tables.RESULTS),
)
