"""The catch and weights of each gear or fleet, which are kept beside their totals."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.data.fleet_settings import FLEET_NAME, fleet_name_for
from yearclass.workbench.data.inputs import A_WEIGHT
from yearclass.workbench.data.settings import NUMBER_UNIT, WEIGHT_UNIT

OTHER = "other"
"""The gear that holds the part of the total that no named gear has."""
_RESULTS = "options|curves?|weights?|numbers|shares|table"
"""These follow "catch-" in the names of results, charts and what-if axes."""
_OF_FILES = (
    r"at|age|total|all|sum|landings|discards|old|new|copy|backup|bak|raw|orig(inal)?|final|draft"
    r"|prev(ious)?|rev(ised)?|v\d+|(19|20)\d\d([-_]?\d\d){0,2}"
)
"""These name another version of a table, which an analyst may keep in a stock's folder."""
_NOT_A_GEAR = re.compile(rf"{_RESULTS}|({_OF_FILES})([-_]({_OF_FILES}))*", re.IGNORECASE)


@lru_cache(maxsize=1000)
def gear_of(table: str) -> str:
    """Return the gear in a name like catch-trawl or weights-trawl, or nothing."""
    kind, _, name = table.partition("-")
    is_gear = FLEET_NAME.fullmatch(name) and not _NOT_A_GEAR.fullmatch(name)
    return name if kind in ("catch", "weights") and is_gear else ""


def total_of(table: str) -> str:
    """Return "catch" or "weights" for that table or a gear's part of it, and otherwise nothing."""
    kind = table.partition("-")[0]
    return kind if gear_of(table) or table in ("catch", "weights") else ""


def is_gear_catch(table: str) -> bool:
    return table != "catch" and total_of(table) == "catch"


def gears_in(tables: Iterable[str]) -> list[str]:
    """Return the gears that have a catch among these tables, with the gear for the rest last."""
    gears = map(gear_of, filter(is_gear_catch, tables))
    return sorted(gears, key=lambda gear: (gear == OTHER, gear))


def gear_name_for(title: str, taken: Iterable[str]) -> str:
    name = fleet_name_for(title, taken := list(taken))
    return name if gear_of(f"catch-{name}") else fleet_name_for(f"fleet {title}", taken)


@cache
def gear_input(table: str) -> ByAge | None:
    if not (gear := gear_of(table)):
        return None
    if table.startswith("catch-"):
        help = "This gear's catch in numbers at age, which is a part of the Catch table"
        title = f"{gear} catch"
        return ByAge(table, title, help, Number(), NUMBER_UNIT, fills_gaps=False, kept_empty=True)
    help = "Mid-year weight of a fish in this gear's catch"
    return ByAge(table, f"{gear} weights", help, A_WEIGHT, WEIGHT_UNIT)
