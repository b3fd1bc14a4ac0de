"""Forwards names that have moved. Import them from their own module."""

from yearclass.workbench.advice.forecast.options import previous_catch

__all__ = ["previous_catch"]
