"""Mortality in many stocks at once, each with its own F. A stock is one member of a batch.

Arrays are (age, stock), and not (..., age) as elsewhere: with few ages, sums over the first axis
are several times quicker. Values that the stocks share are (age, 1).
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from yearclass.engine.arrays import Array

_BYTES_AT_ONCE = 2**18


def sum_over_ages(numbers: Array, per_fish: Array) -> Array:
    """Return the sum over ages of numbers x `per_fish`, as (stock,).

    `per_fish` may have a leading axis, for several sums at once. The result then has it too.
    """
    if per_fish.shape[-1] == 1:
        return per_fish[..., 0] @ numbers
    total: Array = np.einsum("as,...as->...s", numbers, per_fish)
    return total


def blocks(numbers: Array) -> list[slice]:
    """Return slices of the stocks, each small enough to stay in the processor's cache."""
    size = max(_BYTES_AT_ONCE // (len(numbers) * numbers.itemsize), 1)
    return [slice(first, first + size) for first in range(0, numbers.shape[1], size)]


def select_stocks(values: Array, stocks: slice | NDArray[np.intp]) -> Array:
    """Return the values of these stocks from (..., stock). Shared values are returned whole."""
    if values.shape[-1] == 1:
        return values
    return values[..., stocks] if isinstance(stocks, slice) else values.take(stocks, axis=-1)


def log_survival_line(selectivities: Sequence[Array], m: Array) -> Array:
    """Return each fleet's slope, then the intercept, of -Z = -selectivity F - M.

    The result is (fleet + 1, age, stock).
    """
    return -np.array(np.broadcast_arrays(*selectivities, m))


def through_year(
    numbers: Array, f: Array, line: Array, out: Array | None = None
) -> tuple[Array, Array, Array]:
    """Return -Z, survivors N exp(-Z) and mean numbers N (1 - exp(-Z)) / Z, each (age, stock).

    f: (fleet, stock), per year.
    line: the result of `log_survival_line`.
    out: where to write the survivors.
    """
    if line.shape[-1] == 1:  # As a product of matrices, it takes one pass and not two.
        f_and_one = np.empty((len(line), f.shape[1]), f.dtype)
        f_and_one[:-1], f_and_one[-1] = f, 1
        log_survival = line[..., 0].T @ f_and_one
    else:
        log_survival = line[0] * f[0] + line[-1]
        for fleet in range(1, len(f)):
            log_survival += line[fleet] * f[fleet]
    survivors = np.exp(log_survival, out=out)
    survivors *= numbers
    mean = survivors - numbers
    mean /= log_survival
    return log_survival, survivors, mean
