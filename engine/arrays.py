"""Array types and shape helpers. Tables are (..., age, year), with batch axes in front."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


def floats(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=np.float64)


def by_age_and_year(values: ArrayLike) -> Array:
    """Shape one value, a list by age, or a table so that it broadcasts to (..., age, year)."""
    array = floats(values)
    return array.reshape(-1, 1) if array.ndim < 2 else array


def ratio(top: ArrayLike, bottom: ArrayLike, *, otherwise: float = np.nan) -> Array:
    """Divide, giving `otherwise` where the bottom is zero."""
    top, bottom = np.broadcast_arrays(floats(top), floats(bottom))
    result = np.full(top.shape, otherwise, dtype=np.float64)
    np.divide(top, bottom, out=result, where=bottom != 0)
    return result


def positive_logs(values: Array) -> Array:
    """Logs, with NaN for zeros and gaps."""
    return np.log(np.where(values > 0, values, np.nan))
