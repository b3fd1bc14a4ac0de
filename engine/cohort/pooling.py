"""Pooling the oldest ages of a table into a plus group."""

import numpy as np

from yearclass.engine.arrays import Array, ratio


def pool_numbers(numbers: Array, ages: int) -> Array:
    """Return the first `ages` rows of (..., age, year), with older rows summed into the last."""
    pooled = numbers[..., :ages, :].copy()
    pooled[..., -1, :] = numbers[..., ages - 1 :, :].sum(axis=-2)
    return pooled


def pool_weights(weights: Array, catch: Array, ages: int) -> Array:
    """Return the first `ages` rows of (..., age, year) weights, with the last as a plus group.

    Its weight is the mean of the ages pooled into it, weighted by their catch in numbers.
    In a year with no catch at those ages, the group has the weight of its youngest age.
    """
    older = (..., slice(ages - 1, None), slice(None))
    landed = np.where(catch[older] > 0, catch[older] * weights[older], 0.0).sum(axis=-2)
    caught = catch[older].sum(axis=-2)
    pooled = weights[..., :ages, :].copy()
    pooled[..., -1, :] = np.where(caught > 0, ratio(landed, caught), pooled[..., -1, :])
    return pooled
