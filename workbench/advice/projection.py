"""Forwards names that have moved. Import them from their own module."""

from yearclass.workbench.advice.forecast.projection import (
    before_advice,
    depletion_by_replicate,
    forecast,
    mean_forecast,
    operating_model,
    plan,
    planned,
)

__all__ = [
    "before_advice",
    "depletion_by_replicate",
    "forecast",
    "mean_forecast",
    "operating_model",
    "plan",
    "planned",
]
