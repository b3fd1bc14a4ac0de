"""Forwards names that have moved. Import them from their own module."""

from yearclass.workbench.advice.assumptions.inputs import (
    FUTURE_BIOLOGY,
    PLAN,
    cells_from_form,
    with_target_from,
)

__all__ = ["FUTURE_BIOLOGY", "PLAN", "cells_from_form", "with_target_from"]
