"""Frees replicates, so that comparing many runs takes no more memory than a few."""

from typing import Any

from yearclass.workbench.advice.assumptions.recruitment_settings import REPLICATES
from yearclass.workbench.core.stages import Analysis, Stage
from yearclass.workbench.methods.settings import DRAWS


def free_replicates(run: Analysis, *, keep: tuple[Stage[Any], ...] = ()) -> None:
    """Free a run's replicates and draws. Its fit stays, and so do the summaries in `keep`."""
    run.forget((REPLICATES, DRAWS), keep=keep)
