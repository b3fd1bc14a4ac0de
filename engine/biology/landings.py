"""Catch at age and CPUE from a fishery's totals (Ito 1982)."""

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, floats, ratio


def fill_compositions(counts: ArrayLike) -> Array:
    """Shares at age, from counts or shares as (age, year).

    A year with none takes the mean of the nearest years on either side that have them, or the
    nearest alone at an end.
    """
    counts = np.nan_to_num(floats(counts))
    shares, years = ratio(counts, counts.sum(axis=0)), np.arange(counts.shape[1])
    if not (known := np.flatnonzero(counts.sum(axis=0) > 0)).size:
        raise ValueError("No year has an age composition.")
    before = known[np.maximum(np.searchsorted(known, years, "right") - 1, 0)]
    after = known[np.minimum(np.searchsorted(known, years), len(known) - 1)]
    return (shares[:, before] + shares[:, after]) / 2


def catch_from_landings(landings: ArrayLike, *, mean_weight: ArrayLike, shares: ArrayLike) -> Array:
    """Catch as (age, year): each year's landings over its mean weight, shared among the ages."""
    if (floats(mean_weight) <= 0).any():
        raise ValueError("A mean weight is zero. Correct it.")
    return floats(shares) * floats(landings) / floats(mean_weight)


def catch_per_effort(catch: ArrayLike, effort: ArrayLike) -> Array:
    """By year, from (year,) or (fleet, year). Fleets are summed where they have both figures."""
    catch, effort = np.atleast_2d(floats(catch)), np.atleast_2d(floats(effort))
    both = np.isfinite(catch) & (effort > 0)
    return ratio(catch.sum(axis=0, where=both), effort.sum(axis=0, where=both))
