"""Summaries over futures. Arrays are (..., future, year)."""

import numpy as np

from yearclass.engine.arrays import Array, floats


def mean_future(values: Array) -> Array:
    """Of (future, year). One future's value is kept exact, and what all share is not summed."""
    return values[0] if not values.strides[0] else floats(values.mean(axis=0))


def chance_below(values: Array, threshold: Array | float) -> Array:
    """By year. The threshold is one value, or (future, 1)."""
    return floats((values < threshold * (1 - 1e-12)).mean(axis=-2))


def chance_reached(values: Array, level: Array | float) -> Array:
    """The chance of having reached a level by each year, whatever happens afterwards."""
    return floats(np.logical_or.accumulate(values >= level, axis=-1).mean(axis=-2))


def quantiles(values: Array, shares: tuple[float, ...]) -> Array:
    """(share, ..., year), by nearest rank."""
    ranks = np.rint(np.array(shares) * (values.shape[-2] - 1)).astype(int)
    return np.moveaxis(np.sort(values, axis=-2)[..., ranks, :], -2, 0)
