"""Summaries over replicates. Arrays are (..., replicate, year)."""

import numpy as np

from yearclass.engine.arrays import Array, floats


def mean_over_replicates(values: Array) -> Array:
    """Return the mean as (year,), from (replicate, year). A value that all share stays exact."""
    return values[0] if not values.strides[0] else floats(values.mean(axis=0))


def probability_below(values: Array, threshold: Array | float) -> Array:
    """Return the fraction of replicates below the threshold, as (..., year).

    The threshold is one value, or (replicate, 1).
    """
    return floats((values < threshold * (1 - 1e-12)).mean(axis=-2))


def probability_reached(values: Array, level: Array | float) -> Array:
    """Return the fraction of replicates that have reached a level by each year, (..., year).

    A replicate still counts if it later falls below the level.
    """
    return floats(np.logical_or.accumulate(values >= level, axis=-1).mean(axis=-2))


def quantiles(values: Array, shares: tuple[float, ...]) -> Array:
    """Return the quantiles over replicates by nearest rank, as (quantile, ..., year)."""
    ranks = np.rint(np.array(shares) * (values.shape[-2] - 1)).astype(int)
    return np.moveaxis(np.sort(values, axis=-2)[..., ranks, :], -2, 0)
