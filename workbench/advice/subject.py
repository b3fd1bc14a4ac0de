"""What the advice offers under every framework."""

from yearclass.workbench.advice import forecast_charts, reference_charts
from yearclass.workbench.advice.assumptions.forecast_settings import (
    FORECAST_FORM,
    FUTURE_BIOLOGY_FORM,
)
from yearclass.workbench.advice.assumptions.inputs import FUTURE_BIOLOGY, PLAN
from yearclass.workbench.advice.assumptions.recruitment_settings import RECRUITMENT_FORM
from yearclass.workbench.advice.forecast import tables as forecast_tables
from yearclass.workbench.advice.forecast.stochastic_table import INTERVALS
from yearclass.workbench.advice.framework import FRAMEWORK_FORM, INTERIM_FORM
from yearclass.workbench.advice.reference import tables as reference_tables
from yearclass.workbench.advice.reference.settings import REFERENCE_FORM
from yearclass.workbench.advice.risk.goals_table import GOAL_SEEK
from yearclass.workbench.advice.risk.settings import RISK_FORM
from yearclass.workbench.advice.risk.tables import RISK, RISK_BY_F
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
    ),
    inputs=(PLAN, FUTURE_BIOLOGY),
    tables=(
        forecast_tables.PROJECTION,
        INTERVALS,
        forecast_tables.CATCH_OPTIONS,
        GOAL_SEEK,
        RISK,
        RISK_BY_F,
        forecast_tables.BIOLOGY_USED,
        forecast_tables.CALIBRATION,
        *reference_tables.RESULTS,
    ),
    charts=(*forecast_charts.CHARTS, *reference_charts.CHARTS),
)
