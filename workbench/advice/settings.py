"""Forwards names that have moved. Import them from their own module."""

from yearclass.workbench.advice.reference.settings import LIMIT_DEPLETION, TARGET_DEPLETION

__all__ = ["LIMIT_DEPLETION", "TARGET_DEPLETION"]
