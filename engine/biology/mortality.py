"""Simple estimates of mortality."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, floats
from yearclass.engine.least_squares import fit_line


@dataclass(frozen=True, kw_only=True)
class CatchCurve:
    """The line log N = intercept - z age, fitted to `points` ages. Z is per year."""

    z: float
    z_se: float
    intercept: float
    points: int


def catch_curve(ages: ArrayLike, numbers: ArrayLike) -> CatchCurve:
    """Return the catch curve: the regression of log numbers on age, whose slope is -Z.

    `ages` and `numbers` are (age,). NaNs and zeros are skipped.
    """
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
    """The line Z = m + q effort, with standard errors. M is per year, and q is catchability."""

    m: float
    q: float
    m_se: float
    q_se: float


def z_against_effort(z: ArrayLike, effort: ArrayLike) -> EffortLine:
    """Return M and q from the regression of Z on effort (Ito 1982, Table 6).

    `z` and `effort` are (year,). Years with a NaN are skipped.
    """
    z, effort = floats(z), floats(effort)
    both = np.isfinite(z + effort)
    if both.sum() < 3 or not np.ptp(effort[both]):
        raise ValueError("Z against effort needs Z in three or more years, and effort that varies.")
    line = fit_line(effort[both], z[both])
    return EffortLine(m=line.intercept, q=line.slope, m_se=line.intercept_se, q_se=line.slope_se)


def m_from_longevity(oldest_age: ArrayLike) -> Array:
    """Return M per year from the maximum age in years: log M = 1.46 - 1.01 log(oldest_age).

    This is Hoenig's (1983) regression for fish, as Hamel (2009) uses it.
    """
    if not (floats(oldest_age) > 0).all():
        raise ValueError("The oldest age must be above zero.")
    return floats(np.exp(1.46) * floats(oldest_age) ** -1.01)
