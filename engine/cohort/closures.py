"""Closed years: those with no catch at any age. F is zero in them, so it cannot start a cohort."""

import numpy as np

from yearclass.engine.arrays import Array, Mask

CLOSED_START = "The catch is zero"
"""The problem of the `CellError` for a cohort that would have to start in a closed year."""


def closed_years(catch: Array) -> Mask:
    """Return (year,), true where every member of a (..., age, year) batch has no catch."""
    return np.asarray(~catch.reshape(-1, catch.shape[-1]).any(axis=0))


def closed_after(closed: Mask) -> list[int]:
    """Return, for each year, how many closed years follow it without a break."""
    counts = [0] * len(closed)
    for year in np.flatnonzero(closed[1:])[::-1]:
        counts[year] = counts[year + 1] + 1
    return counts


def fill_plus_group(numbers: Array, z: Array, years: Mask) -> None:
    """Set the plus group of (..., age, year) numbers, in place, in the `years` (year,) marked.

    It is the survivors of the group and of the age below. Years at the start of the series have no
    such survivors, and take the group's numbers in the first year that has its own.
    """
    first_known = int(np.argmin(years))
    for year in np.flatnonzero(years):
        if year < first_known:
            numbers[..., -1, year] = numbers[..., -1, first_known]
        elif year > 0:
            before = np.s_[..., -2:, year - 1]
            numbers[..., -1, year] = (numbers[before] * np.exp(-z[before])).sum(axis=-1)
