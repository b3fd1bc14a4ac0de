"""Catch at age and CPUE from a fishery's totals (Ito 1982)."""

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, floats, ratio


def fill_compositions(counts: ArrayLike) -> Array:
    """Return the proportions at age, as (age, year), from counts or proportions of that shape.

    A year with no sample takes the mean of the nearest sampled years on either side. Before the
    first sample or after the last, it takes the nearest alone.
    """
    counts = np.nan_to_num(floats(counts))
    shares, years = ratio(counts, counts.sum(axis=0)), np.arange(counts.shape[1])
    if not (known := np.flatnonzero(counts.sum(axis=0) > 0)).size:
        raise ValueError("No year has an age composition.")
    before = known[np.maximum(np.searchsorted(known, years, "right") - 1, 0)]
    after = known[np.minimum(np.searchsorted(known, years), len(known) - 1)]
    return (shares[:, before] + shares[:, after]) / 2


def catch_from_landings(landings: ArrayLike, *, mean_weight: ArrayLike, shares: ArrayLike) -> Array:
    """Return the catch in numbers, as (age, year): shares * landings / mean_weight.

    landings, mean_weight: (year,), in the same unit of weight.
    shares: (age, year), the proportions at age by number.
    """
    if (floats(mean_weight) <= 0).any():
        raise ValueError("A mean weight is zero. Correct it.")
    return floats(shares) * floats(landings) / floats(mean_weight)


def catch_per_effort(catch: ArrayLike, effort: ArrayLike) -> Array:
    """Return CPUE, as (year,): the summed catch over the summed effort.

    Both are (year,) or (fleet, year). A fleet counts only in the years for which it has both.
    """
    catch, effort = np.atleast_2d(floats(catch)), np.atleast_2d(floats(effort))
    both = np.isfinite(catch) & (effort > 0)
    return ratio(catch.sum(axis=0, where=both), effort.sum(axis=0, where=both))
