"""The ages that carry most of the catch."""

import numpy as np

from yearclass.engine.arrays import Array


def bulk_ages(catch: Array, *, low: float = 0.3, high: float = 0.85) -> slice:
    """From the age at which an (age, year) catch, summed up the ages, passes `low` to `high`.

    Every year counts alike. On catch weights, the defaults give about the ages that ICES working
    groups choose for mean F.
    """
    totals = catch.sum(axis=0)
    if not totals.any():
        raise ValueError("Nothing was caught.")
    summed = np.cumsum((catch[:, totals > 0] / totals[totals > 0]).mean(axis=1))
    first, last = np.searchsorted(summed, [low, high]).tolist()
    return slice(first, last + 1)
