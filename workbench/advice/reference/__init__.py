"""Equilibrium reference points."""

from yearclass.workbench.advice.reference.points import unfished_ssb

__all__ = ["unfished_ssb"]
