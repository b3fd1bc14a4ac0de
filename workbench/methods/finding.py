"""The result of one diagnostic check, which is one line of the verdict."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    holds: bool | None
    """Whether the check passes. It is None where the check does not apply."""
    outcome: str
    """The outcome in a few words, which fit beside the headline."""
    detail: str
    """The evidence and, if the check fails, what to try."""
    value: float = math.nan
    limit: float = math.nan
    evidence: str = ""
    """The name of the table that shows the evidence."""
    brief: str = ""
    """The evidence in three words or so."""

    @property
    def sentence(self) -> str:
        return f"{self.outcome}: {self.detail}"


NOTHING_FITTED = Finding(
    None, "Nothing is fitted", "an untuned VPA is calculated directly from the catch."
)
_MAX_ASSUMED_WEIGHT = 0.5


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


def check_limit(
    value: float,
    limit: float,
    says: tuple[str, str],
    detail: str,
    advice: str,
    evidence: str = "",
    brief: str = "",
) -> Finding:
    """Return a finding that passes if `value` is no further from zero than `limit`.

    `says` has the words for a pass and for a failure. `advice` is added only to a failure.
    """
    holds = bool(abs(value) <= abs(limit))
    return Finding(
        holds,
        says[not holds],
        detail if holds else f"{detail} {advice}".strip(),
        value,
        limit,
        evidence,
        brief,
    )


def terminal_f_finding(weight: float, detail: str, advice: str, evidence: str = "") -> Finding:
    """Return the check on terminal F. `weight` is the part, from 0 to 1, that is assumed."""
    says = "Terminal F is estimated", "Terminal F is assumed"
    brief = f"{weight:.0%} assumed"
    return check_limit(weight, _MAX_ASSUMED_WEIGHT, says, detail, advice, evidence, brief)


TERMINAL_F_ESTIMATED = terminal_f_finding(0, "F in the last year is fitted to the data.", "")
