"""Means over ages and over periods. Ages and years are positions, counted from zero."""

from collections.abc import Sequence

import numpy as np

from yearclass.engine.arrays import Array, ratio


def weighted_mean(values: Array, counts: Array) -> Array:
    """Return the mean over ages (..., year) of (..., age, year) values, weighted by `counts`.

    It is NaN in a year with no fish.
    This gives Ito's (1982) weighted F, and the mean weight and mean age of the catch.
    """
    return ratio((values * counts).sum(axis=-2), counts.sum(axis=-2))


def relative_f(f: Array, *, full_age: int, periods: Sequence[slice]) -> Array:
    """Return mean F at age in each period, over that of `full_age` (Ito 1982, Table 31).

    The result is (..., age, period), and NaN for a period when `full_age` was not fished.
    """
    means = np.stack([f[..., period].mean(axis=-1) for period in periods], axis=-1)
    return ratio(means, means[..., full_age : full_age + 1, :])
