"""Forwards names that have moved. Import them from their own module."""

from yearclass.workbench.advice.assumptions.recruitment_settings import (
    BIAS_CORRECTION,
    RECRUIT_RHO,
    RECRUIT_SD,
    RECRUIT_YEARS,
    RECRUITMENT,
)

__all__ = ["BIAS_CORRECTION", "RECRUITMENT", "RECRUIT_RHO", "RECRUIT_SD", "RECRUIT_YEARS"]
