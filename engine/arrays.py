"""Array types and shape helpers. Tables are (..., age, year), with batch axes in front."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


def floats(values: ArrayLike) -> Array:
    """Return the values as a float64 array, without a copy if they already are one."""
    return np.asarray(values, dtype=np.float64)


def by_age_and_year(values: ArrayLike) -> Array:
    """Return one value, a list by age, or a table, shaped to broadcast to (..., age, year)."""
    array = floats(values)
    return array.reshape(-1, 1) if array.ndim < 2 else array


def ratio(top: ArrayLike, bottom: ArrayLike, *, otherwise: float = np.nan) -> Array:
    """Return top / bottom, broadcast together, with `otherwise` where the bottom is zero."""
    top, bottom = np.broadcast_arrays(floats(top), floats(bottom))
    result = np.full(top.shape, otherwise, dtype=np.float64)
    np.divide(top, bottom, out=result, where=bottom != 0)
    return result


def positive_logs(values: Array) -> Array:
    """Return natural logs, with NaN for each value that is missing or not above zero."""
    return np.log(np.where(values > 0, values, np.nan))
