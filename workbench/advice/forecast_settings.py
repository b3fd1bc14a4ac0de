"""Forwards names that have moved. Import them from their own module."""

from yearclass.workbench.advice.assumptions.forecast_settings import (
    ADVICE_YEAR,
    AVERAGE_YEARS,
    FORECAST_CATCH,
    FORECAST_F,
    TARGET,
    TARGET_VALUES,
    TARGETS,
)

__all__ = [
    "ADVICE_YEAR",
    "AVERAGE_YEARS",
    "FORECAST_CATCH",
    "FORECAST_F",
    "TARGET",
    "TARGETS",
    "TARGET_VALUES",
]
