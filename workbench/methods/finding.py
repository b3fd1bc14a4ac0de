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
    brief: str = ""
    """The evidence in three words or so."""

    @property
    def sentence(self) -> str:
        return f"{self.says}: {self.detail}"


NOTHING_FITTED = Finding(None, "Nothing is fitted", "the cohorts are worked out directly.")
_MOST_GUESSED = 0.5


def converged(
    holds: bool,
    detail: str,
    evidence: str,
    value: float = math.nan,
    limit: float = math.nan,
    brief: str = "",
) -> Finding:
    says = "The fit converged" if holds else "The fit did not converge"
    return Finding(holds, says, detail, value, limit, evidence, brief)


def within(
    value: float,
    limit: float,
    says: tuple[str, str],
    detail: str,
    way_on: str,
    evidence: str = "",
    brief: str = "",
) -> Finding:
    """A check that holds up to a limit. It `says` the first if it does, and else the second."""
    holds = bool(abs(value) <= abs(limit))
    return Finding(
        holds,
        says[not holds],
        detail if holds else f"{detail} {way_on}".strip(),
        value,
        limit,
        evidence,
        brief,
    )


def guessed(weight: float, detail: str, way_on: str, evidence: str = "") -> Finding:
    """`weight` is that of a guess in the last year's size."""
    says = "No guess sets the last year", "A guess sets the last year"
    brief = f"{weight:.0%} is guessed"
    return within(weight, _MOST_GUESSED, says, detail, way_on, evidence, brief)


NO_GUESS = guessed(0, "its F is estimated from the data.", "")
