"""The heading that is displayed over a column, in place of the column's public name."""

import math
from collections.abc import Callable
from dataclasses import dataclass

SHARE = "share"
"""The unit of a proportion, which is shown as a percentage."""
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
    """Text that is shown in place of a unit, such as the age range of a mean F."""
    divisor: float = 1.0
    """What the table's values are divided by, to be in this unit."""
    limit: float = math.inf
    """The largest acceptable value."""
    written: Callable[[float], str] | None = None
    """A function that formats the column's numbers, which are then not rescaled."""

    @property
    def under(self) -> str:
        """Return the second row of the header. It omits %, which each percentage shows itself."""
        return self.covers if self.unit in (SHARE, CHANGE) else self.unit or self.covers


def larger_unit(largest: float, unit: str, limit: float) -> tuple[float, str]:
    """Return the divisor and the unit that bring tonnes or numbers of fish under a limit."""
    divisor = 1.0
    while unit in _LARGER and largest / divisor >= limit:
        divisor, unit = 1000 * divisor, _LARGER[unit]
    return divisor, unit
