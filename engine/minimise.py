"""A quasi-Newton search within bounds, which takes its curvature from the gradient in batches."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask

WithGradient = Callable[[Array], tuple[Array, Array]]
"""From (batch, parameter) to the objective (batch,) and its gradient."""
_STEP = 1e-6
_LONGEST_MOVE = 2.0


@dataclass(frozen=True, eq=False)
class Minimum:
    x: Array
    value: float
    gradient: Array
    free: Mask
    """What was estimated, and is not held at a bound."""
    inverse: Array
    """An estimate of the inverse Hessian of those."""
    steps: int

    @property
    def largest_gradient(self) -> float:
        return float(np.abs(self.gradient[self.free]).max(initial=0))


def hessian_at(function: WithGradient, x: Array, gradient: Array, free: Mask) -> Array:
    moved = x + _STEP * np.eye(len(x))[free]
    columns = (function(moved)[1][:, free] - gradient[free]) / _STEP
    return np.nan_to_num(columns + columns.T) / 2


def downhill_inverse(hessian: Array) -> Array:
    """The inverse, with any curvature that is negative or nearly flat made safely positive."""
    size = np.sqrt(np.abs(np.diag(hessian)) + 1e-2)
    scales = np.outer(size, size)
    try:
        np.linalg.cholesky(hessian / scales - 1e-7 * np.eye(len(size)))
    except np.linalg.LinAlgError:
        values, vectors = np.linalg.eigh(hessian / scales)
        return np.asarray((vectors / np.maximum(np.abs(values), 1e-3)) @ vectors.T / scales)
    return np.asarray(np.linalg.inv(hessian))


def minimise(
    function: WithGradient,
    start: Array,
    *,
    estimated: Mask,
    low: Array,
    high: Array,
    gain: float,
    earlier: Minimum | None = None,
    most_steps: int = 1500,
    tick: Callable[[], object] = lambda: None,
) -> Minimum:
    """Go downhill until a full step would gain less than `gain`.

    `earlier` lends its curvature. `tick` is called at each step, and may raise to stop the search.
    """

    def at(x: Array) -> tuple[float, Array]:
        values, gradients = function(x[None])
        return (float(values[0]) if np.isfinite(values + gradients).all() else np.inf), gradients[0]

    x, (value, gradient) = start, at(start)
    free, inverse = (earlier.free, earlier.inverse) if earlier else (estimated, np.empty((0, 0)))
    patience = 12 + int(estimated.sum()) // 4
    age = 1 if earlier else patience
    steps = 0
    while steps < most_steps and value < np.inf:
        tick()
        held = ((x <= low) & (gradient > 0)) | ((x >= high) & (gradient < 0))
        if (
            age >= patience
            or (free & ~estimated).any()
            or (age > 5 and (estimated & ~free & ~held).any())
        ):
            free = estimated & ~held
            inverse, age = downhill_inverse(hessian_at(function, x, gradient, free)), 0
        direction = np.zeros(len(x))
        direction[free] = -inverse @ gradient[free]
        if (blocked := ((x <= low) & (direction < 0)) | ((x >= high) & (direction > 0))).any():
            inverse, free = _without(inverse, blocked[free]), free & ~blocked
            continue
        if -gradient @ direction < 2 * gain:
            if not (age and (estimated & ~free & ~held).any()):
                break
            age = patience
            continue
        steps += 1
        if (found := _line_search(at, x, value, gradient, direction, low, high)) is None:
            if not age:
                break
            age = patience
            continue
        move, change = (found[0] - x)[free], (found[2] - gradient)[free]
        inverse, age = _updated(inverse, move, change), age + 1
        x, value, gradient = found
    return Minimum(x, value, gradient, free, inverse, steps)


def _without(inverse: Array, gone: Mask) -> Array:
    """The inverse Hessian of the other parameters, once these are held still."""
    across = inverse[np.ix_(~gone, gone)]
    return np.asarray(
        inverse[np.ix_(~gone, ~gone)]
        - across @ np.linalg.solve(inverse[np.ix_(gone, gone)], across.T)
    )


def _line_search(
    at: Callable[[Array], tuple[float, Array]],
    x: Array,
    value: float,
    gradient: Array,
    direction: Array,
    low: Array,
    high: Array,
) -> tuple[Array, float, Array] | None:
    length = min(1.0, _LONGEST_MOVE / np.abs(direction).max())
    for _ in range(25):
        tried = np.clip(x + length * direction, low, high)
        new_value, new_gradient = at(tried)
        slope = float(gradient @ (tried - x))
        # Near the end the gain is lost in rounding, and only the gradient can tell.
        level = abs(new_value - value) < 1e-11 * (1 + abs(value))
        if new_value < value + 1e-4 * min(slope, 0) or (
            level and abs(new_gradient @ (tried - x)) < -0.9 * slope
        ):
            return tried, new_value, new_gradient
        length *= float(np.clip(-slope / (2 * (new_value - value - slope) + 1e-300), 0.1, 0.5))
    return None


def _updated(inverse: Array, move: Array, change: Array) -> Array:
    """The BFGS update, unless the step showed no positive curvature."""
    curvature = float(move @ change)
    if not curvature > 1e-8 * np.linalg.norm(move) * np.linalg.norm(change):
        return inverse
    expected = inverse @ change
    other = (0.5 + float(change @ expected) / (2 * curvature)) * move - expected
    return np.asarray(
        inverse + np.column_stack([move, other]) @ np.vstack([other, move]) / curvature
    )
