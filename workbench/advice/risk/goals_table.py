"""The table of goal seek, which fills as the goals are found."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.assumptions.future_biology import f_heading
from yearclass.workbench.advice.assumptions.inputs import with_target_from
from yearclass.workbench.advice.forecast.projection import before_advice
from yearclass.workbench.advice.risk import probabilities as risk
from yearclass.workbench.advice.risk.goals import GOALS, Goal
from yearclass.workbench.advice.risk.settings import RISK_OF
from yearclass.workbench.advice.risk.tables import last_size_heading, risk_heading
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.sheet import Link, Result, Sheet, sheet_of_rows
from yearclass.workbench.core.stages import Analysis, Postponed
from yearclass.workbench.history.past import past

_TO_COME = Goal("f", None, None, "Still being calculated")
_ROW_WORDS = {
    "risk-catch": "Low-risk catch",
    "risk-f": "Low-risk F",
    "rebuild-catch": "Rebuild catch",
    "rebuild-f": "Rebuild F",
}


def _found_so_far(analysis: Analysis) -> tuple[list[Goal], str]:
    """Return the goals, and a description of the search that is still running."""
    goals, waiting = [], ""
    for seek in GOALS.values():
        try:
            goals.append(seek(analysis))
        except Postponed as slow:
            goals.append(_TO_COME)
            waiting = waiting or str(slow)
    if all(goal is _TO_COME for goal in goals):  # The last table stays until there is news.
        raise Postponed(waiting)
    return goals, waiting


def goal_seek(analysis: Analysis) -> Sheet:
    past(analysis)  # With no stock to start from, there is no table of goals that are not met.
    goals, waiting = _found_so_far(analysis)
    year, first = analysis[ADVICE_YEAR], len(before_advice(analysis))
    rows: list[Any] = [
        (
            goal.run.catch[:, first].mean(),
            goal.run.f[:, first].mean(),
            risk.risk(analysis, goal.run),
            risk.at_risk(analysis, goal.run)[:, -1].mean(),
            goal.run.catch.mean(axis=0).sum(),
        )
        if goal.run
        else (np.nan,) * 5
        for goal in goals
    ]
    columns = {
        "catch": Heading("Catch", "t", f"The catch in {year}"),
        "f": f_heading(analysis, f"Fishing mortality in {year}"),
        "risk": risk_heading(analysis),
        f"last_{analysis[RISK_OF]}": last_size_heading(analysis),
        "total_catch": Heading("Total catch", "t", "The catch summed over all forecast years"),
    }
    links = {
        row: Link(
            f"uses this target from {year}",
            partial(with_target_from, year=year, target=goal.kind, value=goal.value),
        )
        for row, goal in enumerate(goals)
        if goal.value is not None
    }
    sheet = sheet_of_rows("goal", list(GOALS), columns, rows, [g.remark for g in goals])
    words = tuple(_ROW_WORDS[name] for name in GOALS)
    return replace(sheet, unit=f"from {year}", links=links, row_words=words, waiting=waiting)


GOAL_SEEK = Result(
    "goal-seek",
    "Goal seek",
    "The highest catch or F that meets the accepted risk, or rebuilds the stock",
    goal_seek,
    on_request=True,
)
