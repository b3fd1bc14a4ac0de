"""Minimisation within bounds by BFGS, restarted at intervals from a finite-difference Hessian."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask

WithGradient = Callable[[Array], tuple[Array, Array]]
"""A function from (batch, parameter) to the objective (batch,) and its gradient."""
_STEP = 1e-6
_LONGEST_MOVE = 2.0


@dataclass(frozen=True, eq=False)
class Minimum:
    """The parameters `x` (parameter,) that a search ended at, with the objective's value there."""

    x: Array
    value: float
    gradient: Array
    free: Mask
    """The parameters that were estimated, and are not at a bound."""
    inverse_hessian: Array
    """An estimate of the inverse Hessian in the free parameters."""
    steps: int

    @property
    def largest_gradient(self) -> float:
        """Return the largest absolute gradient among the free parameters."""
        return float(np.abs(self.gradient[self.free]).max(initial=0))


def hessian_at(function: WithGradient, x: Array, gradient: Array, free: Mask) -> Array:
    """Return the Hessian (free, free) at x, by forward differences of its `gradient` there."""
    moved = x + _STEP * np.eye(len(x))[free]
    columns = (function(moved)[1][:, free] - gradient[free]) / _STEP
    return np.nan_to_num(columns + columns.T) / 2


def positive_definite_inverse(hessian: Array) -> Array:
    """Return a positive definite inverse of a Hessian, so that a Newton step goes downhill.

    If the Hessian, scaled to about a unit diagonal, is indefinite or nearly singular, each
    eigenvalue is replaced by its absolute value, or by 1e-3 if that is greater.
    """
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
    """Return the point at which a full step would lower the objective by less than `gain`.

    The search also stops after `most_steps`, or if the line search fails, so check the gradient.

    start, estimated, low, high: each (parameter,). Those not `estimated` stay at their start.
    earlier: a minimum whose inverse Hessian the search starts with.
    tick: called at each step. It may raise to stop the search.
    """

    def evaluate(x: Array) -> tuple[float, Array]:
        values, gradients = function(x[None])
        return (float(values[0]) if np.isfinite(values + gradients).all() else np.inf), gradients[0]

    x, (value, gradient) = start, evaluate(start)
    free, inverse = (
        (earlier.free, earlier.inverse_hessian) if earlier else (estimated, np.empty((0, 0)))
    )
    refresh_interval = 12 + int(estimated.sum()) // 4
    hessian_age = 1 if earlier else refresh_interval
    steps = 0
    while steps < most_steps and value < np.inf:
        tick()
        at_bound = ((x <= low) & (gradient > 0)) | ((x >= high) & (gradient < 0))
        if (
            hessian_age >= refresh_interval
            or (free & ~estimated).any()
            or (hessian_age > 5 and (estimated & ~free & ~at_bound).any())
        ):
            free = estimated & ~at_bound
            inverse, hessian_age = (
                positive_definite_inverse(hessian_at(function, x, gradient, free)),
                0,
            )
        direction = np.zeros(len(x))
        direction[free] = -inverse @ gradient[free]
        if (blocked := ((x <= low) & (direction < 0)) | ((x >= high) & (direction > 0))).any():
            inverse, free = _inverse_without(inverse, blocked[free]), free & ~blocked
            continue
        if -gradient @ direction < 2 * gain:
            if not (hessian_age and (estimated & ~free & ~at_bound).any()):
                break
            hessian_age = refresh_interval
            continue
        steps += 1
        if (found := _line_search(evaluate, x, value, gradient, direction, low, high)) is None:
            if not hessian_age:
                break
            hessian_age = refresh_interval
            continue
        move, change = (found[0] - x)[free], (found[2] - gradient)[free]
        inverse, hessian_age = _bfgs_update(inverse, move, change), hessian_age + 1
        x, value, gradient = found
    return Minimum(x, value, gradient, free, inverse, steps)


def _inverse_without(inverse: Array, fixed: Mask) -> Array:
    """Return the inverse Hessian of the other parameters, once these are fixed."""
    across = inverse[np.ix_(~fixed, fixed)]
    return np.asarray(
        inverse[np.ix_(~fixed, ~fixed)]
        - across @ np.linalg.solve(inverse[np.ix_(fixed, fixed)], across.T)
    )


def _line_search(
    evaluate: Callable[[Array], tuple[float, Array]],
    x: Array,
    value: float,
    gradient: Array,
    direction: Array,
    low: Array,
    high: Array,
) -> tuple[Array, float, Array] | None:
    length = min(1.0, _LONGEST_MOVE / np.abs(direction).max())
    for _ in range(25):
        trial = np.clip(x + length * direction, low, high)
        new_value, new_gradient = evaluate(trial)
        slope = float(gradient @ (trial - x))
        # Armijo's condition. Near the optimum the gain is lost in rounding, so test the gradient.
        unchanged = abs(new_value - value) < 1e-11 * (1 + abs(value))
        if new_value < value + 1e-4 * min(slope, 0) or (
            unchanged and abs(new_gradient @ (trial - x)) < -0.9 * slope
        ):
            return trial, new_value, new_gradient
        length *= float(np.clip(-slope / (2 * (new_value - value - slope) + 1e-300), 0.1, 0.5))
    return None


def _bfgs_update(inverse: Array, move: Array, change: Array) -> Array:
    """Return the BFGS update of the inverse, or skip it if the curvature is not positive."""
    curvature = float(move @ change)
    if not curvature > 1e-8 * np.linalg.norm(move) * np.linalg.norm(change):
        return inverse
    expected = inverse @ change
    other = (0.5 + float(change @ expected) / (2 * curvature)) * move - expected
    return np.asarray(
        inverse + np.column_stack([move, other]) @ np.vstack([other, move]) / curvature
    )
