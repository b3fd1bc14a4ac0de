"""Forwards names that have moved. Import them from their own module."""

from yearclass.workbench.advice.assumptions.future_biology import weighed_biology

__all__ = ["weighed_biology"]
