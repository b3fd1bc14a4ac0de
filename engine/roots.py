"""Root finders that solve a whole array of equations at once."""

from collections.abc import Callable

import numpy as np

from yearclass.engine.arrays import Array

# Newton's error is about the square of its last step, so this reaches rounding error.
_LAST_STEP = 1e-8
_MOST_STEPS = 200


def newton_on_log(miss_and_slope: Callable[[Array], tuple[Array, Array]], start: Array) -> Array:
    """Find the positive x at which a rising function is zero, by Newton's method on log x.

    `miss_and_slope(x)` gives the function and its slope against log x.
    """
    x = start
    for _ in range(_MOST_STEPS):
        miss, slope = miss_and_slope(x)
        step = np.minimum(np.maximum(miss / slope, -2.0), 2.0)
        x = x * np.exp(-step)
        if not (np.abs(step) > _LAST_STEP).any():
            break
    return x
