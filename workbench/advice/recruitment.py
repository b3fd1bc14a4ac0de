"""Forwards names that have moved. Import them from their own module."""

from yearclass.workbench.advice.assumptions.recruitment import recruitment_sigma

__all__ = ["recruitment_sigma"]
