"""Solves Baranov's equation for F in many stocks at once. Arrays are as in `mortality`."""

import numpy as np

from yearclass.engine.arrays import Array, Mask
from yearclass.engine.catch_equation import mean_survival
from yearclass.engine.forecast.mortality import (
    blocks,
    log_survival_line,
    select_stocks,
    sum_over_ages,
    through_year,
)

_MIN_M = 1e-9
_MAX_STEPS = 60
_KNOTS = np.array([0.02, 0.25, 0.8])
"""The starting value is exact at these F of the most selected age, and is close between them."""


class CatchSolver:
    """Solves F = catch / g(F), where g(F) = sum over ages of w s N (1 - exp(-Z)) / Z.

    Here w is catch weight, s is selectivity and Z = s F + M. 1 / g is almost quadratic in F. That
    gives a starting value so close that most stocks need one Newton step, and so only one pass over
    their ages.
    """

    def __init__(self, selectivity: Array, m: Array, weights: Array, f_cap: float) -> None:
        dtype, scale = selectivity.dtype, float(np.fmax(selectivity.max(), 1e-9))
        m, caught = np.maximum(m, _MIN_M), selectivity * weights
        self._f_cap, self._line = f_cap, log_survival_line([selectivity], m)
        self._caught = np.array([caught, caught * selectivity])
        tabled = np.append(_KNOTS / scale, f_cap).astype(dtype)[:, None, None]
        self._tabled = caught * mean_survival(tabled * selectivity + m)
        self._parabola = np.linalg.inv(np.vander(_KNOTS / scale)).astype(dtype)
        # After a step this small, the catch's relative error is under a tenth of its square.
        self._tolerance = (5e-5 if dtype == np.float64 else 1e-2) / scale

    def f_for(self, catch: Array, numbers: Array) -> tuple[Array, Mask]:
        """Return the F that takes each catch, and whether F is capped short of it, each (stock,).

        catch: (stock,), in weight.
        numbers: (age, stock), at the start of the year.
        """
        per_f = sum_over_ages(numbers, self._tabled)
        capped = self._f_cap * per_f[-1] < catch
        catch = catch * ~capped
        with np.errstate(all="ignore"):
            quadratic, linear, constant = self._parabola @ (catch / per_f[:-1])
            half = (1 - linear) / 2
            root = np.sqrt(np.maximum(half * half - quadratic * constant, 0))
            guess = constant / (half + root)
            f = self._refined(self._bounded(guess), catch, numbers)
        f[capped] = self._f_cap
        return f, capped

    def _bounded(self, f: Array) -> Array:
        """Return F limited to between 0 and the cap. NaN, from a stock with no fish, becomes 0."""
        bounded: Array = np.fmin(np.fmax(f, 0), self._f_cap)
        return bounded

    def _refined(self, f: Array, catch: Array, numbers: Array) -> Array:
        """Return F after Newton's method, dropping each stock from the work as it converges."""
        found, active = np.empty_like(f), np.arange(len(f))
        line, caught = self._line, self._caught
        for _ in range(_MAX_STEPS):
            per_f, decline = _catch_per_f(f, numbers, line, caught)
            needed = catch / per_f
            # Far below the root this derivative can be negative. That of the catch never is.
            derivative = np.maximum(per_f - needed * decline, (per_f - f * decline) / 2)
            found[active] = new = self._bounded(f + (needed - f) * per_f / derivative)
            (moving,) = (np.abs(new - f) > self._tolerance).nonzero()
            if not moving.size:
                break
            active, f, catch = active[moving], new[moving], catch[moving]
            numbers = numbers.take(moving, axis=1)
            line, caught = select_stocks(line, moving), select_stocks(caught, moving)
        return found


def _catch_per_f(f: Array, numbers: Array, line: Array, caught: Array) -> tuple[Array, Array]:
    """Return g(F) = catch / F, and its negative derivative -dg/dF, each (stock,)."""
    per_f, decline = np.empty_like(f), np.empty_like(f)
    for some in blocks(numbers):
        log_survival, left, mean = through_year(
            numbers[:, some], f[None, some], select_stocks(line, some)
        )
        left -= mean
        left /= log_survival
        weights, derivative_weights = select_stocks(caught, some)
        per_f[some], decline[some] = (
            sum_over_ages(mean, weights),
            sum_over_ages(left, derivative_weights),
        )
    return per_f, decline
