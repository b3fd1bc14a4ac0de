"""Root and peak finders that work on whole arrays at once."""

import math
from collections.abc import Callable

import numpy as np

from yearclass.engine.arrays import Array

# Newton's error is about the square of its last step, so this reaches rounding error.
_LAST_STEP = 1e-8
_MOST_STEPS = 200
_LEAST_SHARE = 1e-12
"""Of a range that is searched: anything less counts as 0."""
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


def largest_allowed(margin: Callable[[float], float], high: float, guess: float) -> float | None:
    """The largest x from 0 to `high` that is allowed, to four figures. None if even 0 is not.

    x is allowed if its margin is not negative. The size of a margin only steers the search,
    which ends between neighbours of four figures. An infinite one says just yes or no.
    """
    tried = {0.0: margin(0.0)}
    if tried[0.0] < 0:
        return None
    low, refused, x = 0.0, math.inf, guess
    least, steps = _rounded(_LEAST_SHARE * high), [math.inf, math.inf]
    while low < high and max(_beside(low, 1), least) < refused:
        if not (x > 0 and low <= x <= refused):
            x = _blind_try(low, refused, high)
        x = min(max(_rounded(x), _beside(low, 1), least), _beside(refused, -1), high)
        tried[x] = margin(x)
        low, refused = (low, x) if tried[x] < 0 else (x, refused)
        crossing = _crossing(tried)
        steps.append(abs(crossing - x))
        # As in Brent's method, steps that do not shrink give way to halving.
        x = math.nan if steps[-1] >= steps[-3] / 2 or math.isinf(tried[x]) else crossing
    return low


def _blind_try(low: float, refused: float, high: float) -> float:
    if math.isinf(refused):
        return 4 * low if low else high
    return (low + refused) / 2 if low else refused / 4


def _rounded(x: float) -> float:
    return float(f"{x:.4g}")


def _beside(x: float, side: int) -> float:
    """The next number of four figures above x (side 1) or below it (-1)."""
    if not 0 < x < math.inf:
        return x
    if side * (_rounded(x) - x) > 0:
        return _rounded(x)
    last_figure = 10.0 ** (math.floor(math.log10(x * (1 + side * 1e-9))) - 3)
    return _rounded(_rounded(x) + side * last_figure)


def _crossing(tried: dict[float, float]) -> float:
    """Where the margin is zero, by a curve through the three nearest to it. NaN with under two."""
    x_at = {margin: x for x, margin in tried.items() if math.isfinite(margin)}
    nearest = sorted(x_at, key=abs)[:3]
    if len(nearest) < 2:
        return math.nan
    return sum(x_at[a] * math.prod(b / (b - a) for b in nearest if b != a) for a in nearest)
