"""One line of the verdict."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    holds: bool | None
    """None where the check does not apply."""
    says: str
    """A few words, which fit beside the headline."""
    detail: str
    """The evidence and, if the check fails, what to try."""
    value: float = math.nan
    limit: float = math.nan
    evidence: str = ""
    """The table that shows it."""

    @property
    def sentence(self) -> str:
        return f"{self.says}: {self.detail}"


def within(value: float, limit: float, says: tuple[str, str], detail: str, way_on: str) -> Finding:
    """A check that holds up to a limit. It `says` the first if it does, and else the second."""
    holds = bool(abs(value) <= limit)
    return Finding(holds, says[not holds], f"{detail} {way_on * (not holds)}".strip(), value, limit)
