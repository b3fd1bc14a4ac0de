"""Root and peak finders that work on whole arrays at once."""

from collections.abc import Callable

import numpy as np

from yearclass.engine.arrays import Array

# Newton's error is about the square of its last step, so this reaches rounding error.
_LAST_STEP = 1e-8
_MOST_STEPS = 200
_REFINEMENTS, _POINTS = 7, 41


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


def first_root(function: Callable[[Array], Array], grid: Array) -> float | None:
    """The first x at which a function falls through zero, or None if it never does on the grid."""
    found = None
    for _ in range(_REFINEMENTS):
        values = function(grid)
        falls = np.flatnonzero((values[:-1] > 0) & (values[1:] <= 0))
        if not falls.size:
            return found
        found = float(grid[falls[0] + 1])
        grid = np.linspace(grid[falls[0]], grid[falls[0] + 1], _POINTS)
    return found


def peak(function: Callable[[Array], Array], grid: Array) -> float | None:
    """The x at which a function is highest, or None if that is at an end of the grid."""
    for refinement in range(_REFINEMENTS):
        best = int(np.argmax(np.nan_to_num(function(grid), nan=-np.inf)))
        if refinement == 0 and best in (0, len(grid) - 1):
            return None
        found = float(grid[best])
        grid = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], _POINTS)
    return found


def largest_allowed(allowed: Callable[[float], bool], high: float) -> float | None:
    """The largest x from 0 to `high` that is allowed, to four figures. None if even 0 is not."""
    if not allowed(0.0):
        return None
    if allowed(high):
        return high
    low = 0.0
    for _ in range(40):
        middle = float(f"{(low + high) / 2 if low else high / 4:.4g}")
        if not low < middle < high:
            break
        low, high = (middle, high) if allowed(middle) else (low, middle)
    return low
