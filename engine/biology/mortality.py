"""Simple estimates of mortality."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, floats
from yearclass.engine.least_squares import fit_line


@dataclass(frozen=True, kw_only=True)
class CatchCurve:
    """Log numbers are `intercept` less `z` times age."""

    z: float
    z_se: float
    intercept: float
    points: int


def catch_curve(ages: ArrayLike, numbers: ArrayLike) -> CatchCurve:
    """Z from the fall of log numbers with age. Gaps and zeros are skipped."""
    ages, numbers = floats(ages), floats(numbers)
    seen = numbers > 0
    if seen.sum() < 3:
        raise ValueError("A catch curve needs fish at three or more ages.")
    line = fit_line(ages[seen], np.log(numbers[seen]))
    return CatchCurve(
        z=-line.slope, z_se=line.slope_se, intercept=line.intercept, points=int(seen.sum())
    )


@dataclass(frozen=True, kw_only=True)
class EffortLine:
    """Z is `m` plus `q` times effort."""

    m: float
    q: float
    m_se: float
    q_se: float


def z_against_effort(z: ArrayLike, effort: ArrayLike) -> EffortLine:
    """The regression of Ito's (1982) Table 6. Gaps are skipped."""
    z, effort = floats(z), floats(effort)
    both = np.isfinite(z + effort)
    if both.sum() < 3 or not np.ptp(effort[both]):
        raise ValueError("This needs Z in three or more years of differing effort.")
    line = fit_line(effort[both], z[both])
    return EffortLine(m=line.intercept, q=line.slope, m_se=line.intercept_se, q_se=line.slope_se)


def m_from_longevity(oldest_age: ArrayLike) -> Array:
    """Hoenig's (1983) line for fish, as Hamel (2009) uses it."""
    if not (floats(oldest_age) > 0).all():
        raise ValueError("The oldest age must be above zero.")
    return floats(np.exp(1.46) * floats(oldest_age) ** -1.01)
