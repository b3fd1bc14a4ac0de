"""What the advice offers."""

from yearclass.workbench.advice import (
    forecast_charts,
    forecast_tables,
    reference_charts,
    reference_tables,
)
from yearclass.workbench.advice.forecast_settings import FORECAST_FORM, FUTURE_BIOLOGY_FORM
from yearclass.workbench.advice.framework import FRAMEWORK_FORM, INTERIM_FORM
from yearclass.workbench.advice.ices import eqsim_charts, mse_tables, proposal
from yearclass.workbench.advice.ices.eqsim_settings import EQSIM_FORM
from yearclass.workbench.advice.ices.guides import GUIDES
from yearclass.workbench.advice.ices.mse_settings import RULE_TEST_FORM
from yearclass.workbench.advice.ices.tables import ASSUMPTIONS
from yearclass.workbench.advice.inputs import FUTURE_BIOLOGY, PLAN
from yearclass.workbench.advice.recruitment_settings import RECRUITMENT_FORM
from yearclass.workbench.advice.settings import REFERENCE_FORM, RISK_FORM
from yearclass.workbench.core.subject import Subject

ADVICE = Subject(
    sections=(
        FORECAST_FORM,
        RECRUITMENT_FORM,
        RISK_FORM,
        REFERENCE_FORM,
        FUTURE_BIOLOGY_FORM,
        FRAMEWORK_FORM,
        INTERIM_FORM,
        EQSIM_FORM,
        RULE_TEST_FORM,
    ),
    inputs=(PLAN, FUTURE_BIOLOGY),
    tables=(
        *forecast_tables.RESULTS,
        *reference_tables.RESULTS,
        ASSUMPTIONS,
        *proposal.RESULTS,
        *mse_tables.RESULTS,
    ),
    guides=GUIDES,
    charts=(
        *forecast_charts.CHARTS,
        *reference_charts.CHARTS,
        *eqsim_charts.CHARTS,
        mse_tables.RULE_MAP_CHART,
    ),
)
