"""The ages that carry most of the catch."""

import numpy as np

from yearclass.engine.arrays import Array


def main_catch_ages(catch: Array, *, low: float = 0.3, high: float = 0.85) -> slice:
    """Return the positions of the ages that make up most of an (age, year) catch.

    They run from where the cumulative proportion at age passes `low` to where it passes `high`.
    Every year counts equally. For the catch in weight, the defaults give about the Fbar ages that
    ICES working groups choose.
    """
    totals = catch.sum(axis=0)
    if not totals.any():
        raise ValueError("Nothing was caught.")
    summed = np.cumsum((catch[:, totals > 0] / totals[totals > 0]).mean(axis=1))
    first, last = np.searchsorted(summed, [low, high]).tolist()
    return slice(first, last + 1)
