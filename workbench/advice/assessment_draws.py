"""Forwards names that have moved. Import them from their own module."""

from yearclass.workbench.advice.assumptions.assessment_draws import starts

__all__ = ["starts"]
