"""Deaths in very many stocks at once, each at an F of its own.

Arrays are (age, stock), and not (..., age) as elsewhere: with few ages, sums over the first axis
are several times quicker. What the stocks share is (age, 1).
"""

import numpy as np
from numpy.typing import NDArray

from yearclass.engine.arrays import Array

_BYTES_AT_ONCE = 2**18


def summed(numbers: Array, per_fish: Array) -> Array:
    """Over ages. `per_fish` may have a leading axis, for several sums at once."""
    if per_fish.shape[-1] == 1:
        return per_fish[..., 0] @ numbers
    total: Array = np.einsum("as,...as->...s", numbers, per_fish)
    return total


def blocks(numbers: Array) -> list[slice]:
    """The stocks, so few at a time that their working arrays stay in the processor's cache."""
    size = max(_BYTES_AT_ONCE // (len(numbers) * numbers.itemsize), 1)
    return [slice(first, first + size) for first in range(0, numbers.shape[1], size)]


def of_stocks(values: Array, stocks: slice | NDArray[np.intp]) -> Array:
    if values.shape[-1] == 1:
        return values
    return values[..., stocks] if isinstance(stocks, slice) else values.take(stocks, axis=-1)


def log_survival_line(selectivity: Array, m: Array) -> Array:
    """(2, age, stock): the slope of log survival against F, and its level with no fishing."""
    return -np.array(np.broadcast_arrays(selectivity, m))


def through_year(numbers: Array, f: Array, line: Array) -> tuple[Array, Array, Array]:
    """The log of survival, the survivors, and the mean numbers over the year."""
    if line.shape[-1] == 1:  # As a product of matrices, it takes one pass and not two.
        f_and_one = np.empty((2, len(f)), f.dtype)
        f_and_one[0], f_and_one[1] = f, 1
        log_survival = line[..., 0].T @ f_and_one
    else:
        log_survival = line[0] * f + line[1]
    left = np.exp(log_survival)
    left *= numbers
    mean = left - numbers
    mean /= log_survival
    return log_survival, left, mean
