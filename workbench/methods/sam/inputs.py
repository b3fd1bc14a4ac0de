"""The tables that give single observations more weight, or less."""

from functools import cache

from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.data.fleet_settings import FLEET_NAME

WEIGHTING, VARIANCE = "weighting", "variance"
_HOLDS = {
    WEIGHTING: "Observation weights for the method sam. Each divides a log observation's variance",
    VARIANCE: "The known variance of each log observation, for the method sam",
}


@cache
def precision_input(table: str) -> ByAge | None:
    """Return the declaration of a table named like weighting-catch or variance-ibts, or None.

    For an index of the whole stock, the table has one row, of any age.
    """
    kind, _, fleet = table.partition("-")
    if kind not in _HOLDS or not FLEET_NAME.fullmatch(fleet):
        return None
    cell = Number(0, 1e9, above_low=True)
    return ByAge(table, f"{fleet} {kind}", _HOLDS[kind], cell, fills_gaps=False, own_extent=True)
