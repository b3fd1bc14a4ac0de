"""The catch and weights of each gear or fleet, which are kept beside their totals."""

import re
from collections.abc import Iterable
from functools import cache

from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.data.fleet_settings import FLEET_NAME, fleet_name_for
from yearclass.workbench.data.inputs import A_WEIGHT
from yearclass.workbench.data.settings import NUMBER_UNIT, WEIGHT_UNIT

_RESULTS = ("options", "curves", "weight", "numbers")
"""These follow "catch-" in the names of results."""
_NOT_A_GEAR = re.compile(rf"{'|'.join(_RESULTS)}|at-age|old|copy|backup|bak", re.IGNORECASE)


def gear_of(table: str) -> str:
    """Return the gear in a name like catch-trawl or weights-trawl, or nothing."""
    kind, _, name = table.partition("-")
    is_gear = FLEET_NAME.fullmatch(name) and not _NOT_A_GEAR.fullmatch(name)
    return name if kind in ("catch", "weights") and is_gear else ""


def gear_name_for(title: str, taken: Iterable[str]) -> str:
    name = fleet_name_for(title, taken := list(taken))
    return name if gear_of(f"catch-{name}") else fleet_name_for(f"fleet {title}", taken)


@cache
def gear_input(table: str) -> ByAge | None:
    if not (gear := gear_of(table)):
        return None
    if table.startswith("catch-"):
        help = "This gear's catch in numbers at age, which is a part of the Catch table"
        return ByAge(table, f"{gear} catch", help, Number(), NUMBER_UNIT, fills_gaps=False)
    help = "Mid-year weight of a fish in this gear's catch"
    return ByAge(table, f"{gear} weights", help, A_WEIGHT, WEIGHT_UNIT)
