"""Least squares: straight lines, and curves by the Levenberg-Marquardt method."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats

Residuals = Callable[[Array], Array]
"""From (batch, parameter) to (batch, point)."""

_STEP, _LONGEST_MOVE = 1e-5, 2.0
_DAMPINGS = floats([0, 1e-6, 1e-4, 1e-2, 0.1, 1, 10, 1e3, 1e6])


@dataclass(frozen=True, kw_only=True)
class Line:
    intercept: float
    slope: float
    intercept_se: float
    slope_se: float
    """Standard errors are NaN for a line through two points."""


def fit_line(x: Array, y: Array) -> Line:
    across = x - x.mean()
    spread = float(across @ across)
    slope = float(across @ y) / spread
    misses = y - y.mean() - slope * across
    variance = float(misses @ misses) / (len(x) - 2) if len(x) > 2 else np.nan
    return Line(
        intercept=float(y.mean() - slope * x.mean()),
        slope=slope,
        intercept_se=float(np.sqrt(variance * (x**2).mean() / spread)),
        slope_se=float(np.sqrt(variance / spread)),
    )


@dataclass(frozen=True, eq=False)
class Solution:
    x: Array
    residuals: Array
    slopes: Array
    """(parameter, point)"""
    converged: bool

    @property
    def sum_of_squares(self) -> float:
        return float(self.residuals @ self.residuals)

    def covariance(self, others: int = 0) -> Array:
        """`others` counts parameters that were solved outside the search. NaN if undetermined."""
        spare, curvature = len(self.residuals) - len(self.x) - others, self.slopes @ self.slopes.T
        if spare < 1 or not np.isfinite(curvature).all() or np.linalg.cond(curvature) > 1e13:
            return np.full(curvature.shape, np.nan)
        return floats(np.linalg.inv(curvature) * self.sum_of_squares / spare)


def _with_slopes(function: Residuals, x: Array) -> tuple[Array, Array]:
    moves = _STEP * np.eye(len(x))
    values = function(np.vstack([x, x + moves, x - moves]))
    return values[0], np.nan_to_num(values[1 : len(x) + 1] - values[len(x) + 1 :]) / (2 * _STEP)


def least_squares(function: Residuals, start: Array, *, most_steps: int = 200) -> Solution:
    """Parameters should be of about unit scale. Each step tries several dampings in one batch."""
    x = start
    with np.errstate(all="ignore"):
        for _ in range(most_steps):
            residuals, slopes = _with_slopes(function, x)
            if not np.isfinite(size := residuals @ residuals):
                break
            values, vectors = np.linalg.eigh(slopes @ slopes.T)
            damped = np.abs(values) + (_DAMPINGS[:, None] + 1e-14) * values[-1] + 1e-300
            moves = -(vectors.T @ slopes @ residuals / damped) @ vectors.T
            moves /= np.maximum(np.abs(moves).max(axis=1, keepdims=True) / _LONGEST_MOVE, 1)
            sizes = np.nan_to_num((function(x + moves) ** 2).sum(axis=1), nan=np.inf)
            if not sizes.min() < size * (1 - 1e-13) - 1e-24:
                return Solution(x, residuals, slopes, converged=True)
            x = x + moves[sizes.argmin()]
        return Solution(x, *_with_slopes(function, x), converged=False)


def least_squares_of_each(
    function: Callable[[Array, Array], Array], start: Array, data: Array
) -> Array:
    """Fit each member of a batch of `data`, all from a start that is near, to about 1e-4.

    `function` takes (..., member, parameter) and those members' data.
    """
    x, moves = np.tile(start, (len(data), 1)), _STEP * np.eye(len(start) + 1, len(start), -1)
    best, least, going = x.copy(), np.full(len(x), np.inf), np.arange(len(x))
    with np.errstate(all="ignore"):
        for _ in range(40):
            values = np.nan_to_num(function(x[going] + moves[:, None], data[going]))
            sizes = (values[0] ** 2).sum(axis=-1)
            better = sizes < least[going]
            best[going[better]], least[going[better]] = x[going[better]], sizes[better]
            slopes = np.moveaxis(values[1:] - values[0], 0, 1) / _STEP
            curvature = slopes @ slopes.swapaxes(1, 2) + 1e-9 * np.eye(len(start))
            step = -np.linalg.solve(curvature, slopes @ values[0][..., None])[..., 0]
            step /= np.maximum(np.abs(step).max(axis=1, keepdims=True), 1)
            step = np.where(better[:, None], step, (x[going] - best[going]) / 3)
            x[going] = best[going] + step
            if not (going := going[np.abs(step).max(axis=1) > 1e-4]).size:
                break
    return best
