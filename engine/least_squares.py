"""Least squares: straight lines, and curves by the Levenberg-Marquardt method."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats

Residuals = Callable[[Array], Array]
"""A function from parameters (batch, parameter) to residuals (batch, point)."""

_STEP, _LONGEST_MOVE = 1e-5, 2.0
_DAMPINGS = floats([0, 1e-6, 1e-4, 1e-2, 0.1, 1, 10, 1e3, 1e6])


@dataclass(frozen=True, kw_only=True)
class Line:
    """The line y = intercept + slope x."""

    intercept: float
    slope: float
    intercept_se: float
    slope_se: float
    """Standard errors are NaN for a line through two points."""


def fit_line(x: Array, y: Array) -> Line:
    """Return the ordinary least-squares regression of y on x, which are both (point,)."""
    centred = x - x.mean()
    sxx = float(centred @ centred)
    slope = float(centred @ y) / sxx
    residuals = y - y.mean() - slope * centred
    variance = float(residuals @ residuals) / (len(x) - 2) if len(x) > 2 else np.nan
    return Line(
        intercept=float(y.mean() - slope * x.mean()),
        slope=slope,
        intercept_se=float(np.sqrt(variance * (x**2).mean() / sxx)),
        slope_se=float(np.sqrt(variance / sxx)),
    )


@dataclass(frozen=True, eq=False)
class Solution:
    """The parameters `x` (parameter,) that a search ended at, and its `residuals` (point,)."""

    x: Array
    residuals: Array
    jacobian: Array
    """The transposed Jacobian of the residuals, as (parameter, point)."""
    converged: bool

    @property
    def sum_of_squares(self) -> float:
        return float(self.residuals @ self.residuals)

    def covariance(self, others: int = 0) -> Array:
        """Return s^2 (J' J)^-1 as (parameter, parameter), or NaN if it is not determined.

        J is the Jacobian, and s^2 is the sum of squares over the degrees of freedom. `others` is
        the number of further parameters that were estimated outside the search.
        """
        degrees_of_freedom = len(self.residuals) - len(self.x) - others
        normal_matrix = self.jacobian @ self.jacobian.T
        if (
            degrees_of_freedom < 1
            or not np.isfinite(normal_matrix).all()
            or np.linalg.cond(normal_matrix) > 1e13
        ):
            return np.full(normal_matrix.shape, np.nan)
        return floats(np.linalg.inv(normal_matrix) * self.sum_of_squares / degrees_of_freedom)


def _residuals_and_jacobian(function: Residuals, x: Array) -> tuple[Array, Array]:
    """Return the residuals, and their transposed Jacobian by central differences."""
    moves = _STEP * np.eye(len(x))
    values = function(np.vstack([x, x + moves, x - moves]))
    return values[0], np.nan_to_num(values[1 : len(x) + 1] - values[len(x) + 1 :]) / (2 * _STEP)


def least_squares(function: Residuals, start: Array, *, most_steps: int = 200) -> Solution:
    """Return the minimum of the sum of squared residuals, by the Levenberg-Marquardt method.

    `start` is (parameter,), and the parameters should be of about unit scale. Each step tries
    several dampings in one batch.
    """
    x = start
    with np.errstate(all="ignore"):
        for _ in range(most_steps):
            residuals, jacobian = _residuals_and_jacobian(function, x)
            if not np.isfinite(sum_of_squares := residuals @ residuals):
                break
            values, vectors = np.linalg.eigh(jacobian @ jacobian.T)
            damped = np.abs(values) + (_DAMPINGS[:, None] + 1e-14) * values[-1] + 1e-300
            moves = -(vectors.T @ jacobian @ residuals / damped) @ vectors.T
            moves /= np.maximum(np.abs(moves).max(axis=1, keepdims=True) / _LONGEST_MOVE, 1)
            sums_of_squares = np.nan_to_num((function(x + moves) ** 2).sum(axis=1), nan=np.inf)
            if not sums_of_squares.min() < sum_of_squares * (1 - 1e-13) - 1e-24:
                return Solution(x, residuals, jacobian, converged=True)
            x = x + moves[sums_of_squares.argmin()]
        return Solution(x, *_residuals_and_jacobian(function, x), converged=False)


def least_squares_of_each(
    function: Callable[[Array, Array], Array], start: Array, data: Array
) -> Array:
    """Return the estimates (member, parameter) for each member of a batch of `data`.

    Gauss-Newton steps run to about 1e-4, from one `start` (parameter,) that must be near every
    solution. `function` takes (..., member, parameter) and those members' data, and returns the
    residuals (..., member, point).
    """
    x, moves = np.tile(start, (len(data), 1)), _STEP * np.eye(len(start) + 1, len(start), -1)
    best, lowest, active = x.copy(), np.full(len(x), np.inf), np.arange(len(x))
    with np.errstate(all="ignore"):
        for _ in range(40):
            values = np.nan_to_num(function(x[active] + moves[:, None], data[active]))
            sums_of_squares = (values[0] ** 2).sum(axis=-1)
            better = sums_of_squares < lowest[active]
            best[active[better]], lowest[active[better]] = (
                x[active[better]],
                sums_of_squares[better],
            )
            jacobian = np.moveaxis(values[1:] - values[0], 0, 1) / _STEP
            normal_matrix = jacobian @ jacobian.swapaxes(1, 2) + 1e-9 * np.eye(len(start))
            step = -np.linalg.solve(normal_matrix, jacobian @ values[0][..., None])[..., 0]
            step /= np.maximum(np.abs(step).max(axis=1, keepdims=True), 1)
            step = np.where(better[:, None], step, (x[active] - best[active]) / 3)
            x[active] = best[active] + step
            if not (active := active[np.abs(step).max(axis=1) > 1e-4]).size:
                break
    return best
