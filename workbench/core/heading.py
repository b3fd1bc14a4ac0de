"""What people read over a column, in place of the name that programs know it by."""

import math
from collections.abc import Callable
from dataclasses import dataclass

SHARE = "share"
"""The unit of a part of 1, which is shown as a percentage."""
CHANGE = "% change"
"""The unit of a percentage that is shown with its sign."""

_LARGER = {
    "t": "kt",
    "kt": "Mt",
    "fish": "thousands",
    "thousands": "millions",
    "millions": "billions",
}


@dataclass(frozen=True)
class Heading:
    words: str
    unit: str = ""
    help: str = ""
    covers: str = ""
    """What stands in the place of a unit, such as the ages of a mean F."""
    divisor: float = 1.0
    """What the table's values are divided by, to be in this unit."""
    limit: float = math.inf
    """The most that is accepted."""
    written: Callable[[float], str] | None = None
    """A rule of its own for its numbers, which are then not scaled."""

    @property
    def under(self) -> str:
        """The second row of the header. Percentages carry their own sign."""
        return self.covers if self.unit in (SHARE, CHANGE) else self.unit or self.covers


def larger_unit(largest: float, unit: str, limit: float) -> tuple[float, str]:
    """The divisor and the unit that keep tonnes or fish under a limit."""
    divisor = 1.0
    while unit in _LARGER and largest / divisor >= limit:
        divisor, unit = 1000 * divisor, _LARGER[unit]
    return divisor, unit
