"""The limits of Pope's approximation, and how much a total depends on terminal F."""

import numpy as np

from yearclass.engine.arrays import Array, Mask, ratio

# Within these limits Pope's approximation errs by under 4% (Pope 1972, as cited by Ito 1982).
POPE_MAX_M = 0.3
POPE_MAX_F = 1.2


def beyond_pope_limits(f: Array, m: Array) -> tuple[Mask, Mask]:
    """Return two masks: where F, and where M, is above the limit of Pope's approximation."""
    return f > POPE_MAX_F, m > POPE_MAX_M


def cumulative_f_of_total(values: Array, cumulative_f: Array) -> Array:
    """Return the effective cumulative F (..., year) of a sum over ages, such as SSB.

    It is -log(sum(values exp(-cumulative_f)) / sum(values)), from (..., age, year) arrays. A
    relative error in terminal numbers reaches the sum multiplied by exp(-result).
    """
    passed_on = ratio((values * np.exp(-cumulative_f)).sum(axis=-2), values.sum(axis=-2))
    return -np.log(np.maximum(passed_on, 1e-300))
