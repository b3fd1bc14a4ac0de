import numpy as np
import pytest

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.advice.risk.goals_table import GOAL_SEEK
from yearclass.workbench.core.stages import Analysis, Postponed

GULF = open_stock("goa-perch").with_settings(futures=200)


def test_the_safe_catch_is_safe_and_a_tonne_more_is_not():
    def risk(catch):
        stock = GULF.with_settings(target="catch", forecast_catch=catch)
        return Assessment(stock).table("risk").risk.iloc[-1]

    catch = round(Assessment(GULF).table("goal-seek").catch["risk-catch"])
    assert risk(catch) <= 0.05 < risk(catch + 1)


def test_goals_are_shown_as_they_are_found():
    def stop_at_rebuilding(doing):
        if "rebuild" in doing:
            raise Postponed(doing)

    half = GOAL_SEEK.sheet(Analysis(GULF, watcher=stop_at_rebuilding))
    whole = GOAL_SEEK.sheet(Analysis(GULF))
    assert (bool(half.waiting), whole.waiting) == (True, "")
    assert half.table.column("catch")[:2].tolist() == whole.table.column("catch")[:2].tolist()
    assert np.isnan(half.table.column("catch")[2:]).all()
    assert list(half.links) == [0, 1]


def test_the_table_waits_until_it_has_a_goal_to_show():
    def never(doing):
        raise Postponed(doing)

    with pytest.raises(Postponed):
        GOAL_SEEK.sheet(Analysis(GULF, watcher=never))
