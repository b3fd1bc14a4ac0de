"""The three untuned methods."""

from typing import Any

from yearclass.workbench.core.setting import Setting
from yearclass.workbench.data.biology_settings import M
from yearclass.workbench.data.settings import OLDEST
from yearclass.workbench.methods.cohort import running, settings
from yearclass.workbench.methods.method import METHOD, Method
from yearclass.workbench.methods.settings import TERMINAL_F


def _untuned(
    name: str,
    help: str,
    *,
    first: tuple[Setting[Any], ...] = (),
    last: tuple[Setting[Any], ...] = (),
) -> Method:
    last_year = (settings.LAST_YEAR_RULE, settings.LAST_YEAR_F, settings.RECENT_YEARS)
    return Method(
        name=name,
        help=help,
        history=running.untuned,
        rerun=running.reconstruct,
        convergence=running.convergence,
        sections=(settings.terminal_section(*last_year, *settings.AT_OLDEST_AGE, *last),),
        main_settings=(TERMINAL_F, settings.SELECTIVITY),
        settings_after={
            METHOD: first,
            M: (TERMINAL_F.where(settings.uses_terminal_f), settings.SELECTIVITY),
            OLDEST: (settings.PLUS_GROUP, settings.PLUS_RATIO),
        },
    )


POPE = _untuned(
    "pope",
    "Pope's cohort analysis: the catch is taken at mid-year",
    last=(settings.TERMINAL_EQUATION,),
)
GULLAND = _untuned("gulland", "Gulland's VPA: the exact catch equation")
MURPHY = _untuned(
    "murphy",
    "Murphy's catch-ratio method: exact, and can start at any age",
    first=(settings.MURPHY_START, settings.MURPHY_AGE, settings.MURPHY_YEAR),
)
