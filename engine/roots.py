"""Root and peak finders that work on whole arrays at once."""

import math
from collections.abc import Callable

import numpy as np

from yearclass.engine.arrays import Array

# Newton's error is about the square of its last step, so this reaches rounding error.
_LAST_STEP = 1e-8
_MAX_STEPS = 200
_MIN_FRACTION = 1e-12
"""A value below this fraction of the range that is searched counts as 0."""
_REFINEMENTS, _POINTS = 7, 41


def newton_on_log(
    value_and_derivative: Callable[[Array], tuple[Array, Array]], start: Array
) -> Array:
    """Return the positive root x of an increasing function, by Newton's method on log x.

    `value_and_derivative(x)` returns the function and its derivative in log x. Each element of
    `start` is a separate problem, and the result has the same shape.
    """
    x = start
    for _ in range(_MAX_STEPS):
        value, derivative = value_and_derivative(x)
        step = np.minimum(np.maximum(value / derivative, -2.0), 2.0)
        x = x * np.exp(-step)
        if not (np.abs(step) > _LAST_STEP).any():
            break
    return x


def first_root(function: Callable[[Array], Array], grid: Array) -> float | None:
    """Return the first x at which a function falls through zero, or None if it does not.

    `grid` is (point,), increasing. The interval that holds the root is refined on finer grids.
    """
    found = None
    for _ in range(_REFINEMENTS):
        values = function(grid)
        falls = np.flatnonzero((values[:-1] > 0) & (values[1:] <= 0))
        if not falls.size:
            return found
        found = float(grid[falls[0] + 1])
        grid = np.linspace(grid[falls[0]], grid[falls[0] + 1], _POINTS)
    return found


def root_between(
    function: Callable[[Array], Array], low: Array, high: Array, tolerance: float
) -> Array:
    """Return the x at which a falling function is within `tolerance` of zero, for many at once.

    It is `low` where the function is already negative there, and `high` where it is still
    positive there. The method is false position, with the Anderson-Bjorck scaling.
    """
    at_low, at_high = function(low), function(high)
    searching = (at_low > 0) & (at_high < 0)
    x, value = np.where((at_low <= 0) & (at_high < 0), low, high), at_high
    other, at_other = low, at_low
    for _ in range(_MAX_STEPS):
        if not searching.any():
            break
        with np.errstate(all="ignore"):
            new = np.where(searching, x - value * (x - other) / (value - at_other), x)
            at_new = function(new)
            kept = at_new / value  # Above zero, the new point is on the same side of the root.
            scaled = at_other * np.where(kept < 1, 1 - kept, 0.5)
        other, at_other = np.where(kept > 0, other, x), np.where(kept > 0, scaled, value)
        x, value = new, at_new
        searching &= np.abs(value) > tolerance
    return x


def peak(function: Callable[[Array], Array], grid: Array) -> float | None:
    """Return the x at which a function is highest, or None if that is at an end of the grid.

    `grid` is (point,), increasing. The interval around the best point is refined on finer grids.
    """
    for refinement in range(_REFINEMENTS):
        best = int(np.argmax(np.nan_to_num(function(grid), nan=-np.inf)))
        if refinement == 0 and best in (0, len(grid) - 1):
            return None
        found = float(grid[best])
        grid = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], _POINTS)
    return found


def largest_allowed(margin: Callable[[float], float], high: float, guess: float) -> float | None:
    """Return the largest x from 0 to `high` that is allowed, or None if even 0 is not.

    x is allowed if its margin is not negative. The search ends between adjacent numbers of four
    significant figures. The size of a margin only guides it, so an infinite one is a yes or no.
    """
    tried = {0.0: margin(0.0)}
    if tried[0.0] < 0:
        return None
    low, refused, x = 0.0, math.inf, guess
    least, steps = _rounded(_MIN_FRACTION * high), [math.inf, math.inf]
    while low < high and max(_adjacent(low, 1), least) < refused:
        if not (x > 0 and low <= x <= refused):
            x = _bisect_or_expand(low, refused, high)
        x = min(max(_rounded(x), _adjacent(low, 1), least), _adjacent(refused, -1), high)
        tried[x] = margin(x)
        low, refused = (low, x) if tried[x] < 0 else (x, refused)
        crossing = _interpolated_root(tried)
        steps.append(abs(crossing - x))
        # As in Brent's method, bisect when the steps do not shrink.
        x = math.nan if steps[-1] >= steps[-3] / 2 or math.isinf(tried[x]) else crossing
    return low


def _bisect_or_expand(low: float, refused: float, high: float) -> float:
    if math.isinf(refused):
        return 4 * low if low else high
    return (low + refused) / 2 if low else refused / 4


def _rounded(x: float) -> float:
    return float(f"{x:.4g}")


def _adjacent(x: float, side: int) -> float:
    """Return the next number of four significant figures above x (side 1) or below it (-1)."""
    if not 0 < x < math.inf:
        return x
    if side * (_rounded(x) - x) > 0:
        return _rounded(x)
    last_figure = 10.0 ** (math.floor(math.log10(x * (1 + side * 1e-9))) - 3)
    return _rounded(_rounded(x) + side * last_figure)


def _interpolated_root(tried: dict[float, float]) -> float:
    """Return the x of zero margin by inverse quadratic interpolation, or NaN if too few."""
    x_at = {margin: x for x, margin in tried.items() if math.isfinite(margin)}
    nearest = sorted(x_at, key=abs)[:3]
    if len(nearest) < 2:
        return math.nan
    return sum(x_at[a] * math.prod(b / (b - a) for b in nearest if b != a) for a in nearest)
