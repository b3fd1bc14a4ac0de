"""The F that takes a catch, in very many stocks at once. Arrays are as in `mortality`."""

import numpy as np

from yearclass.engine.arrays import Array, Mask
from yearclass.engine.catch_equation import mean_survival
from yearclass.engine.forecast.mortality import (
    blocks,
    log_survival_line,
    of_stocks,
    summed,
    through_year,
)

_LEAST_M = 1e-9
_MOST_STEPS = 60
_KNOTS = np.array([0.02, 0.25, 0.8])
"""The first guess is exact at these F of the most selected age, and is close between them."""


class CatchSolver:
    """Solves F = catch * cost(F), where the cost is the F that it takes to catch a tonne.

    Cost rises almost as a parabola in F. That gives a first guess so good that most stocks need
    only one of Newton's steps, and so one pass over their ages.
    """

    def __init__(self, selectivity: Array, m: Array, weights: Array, f_cap: float) -> None:
        kind, scale = selectivity.dtype, float(np.fmax(selectivity.max(), 1e-9))
        m, caught = np.maximum(m, _LEAST_M), selectivity * weights
        self._f_cap, self._line = f_cap, log_survival_line(selectivity, m)
        self._caught = np.array([caught, caught * selectivity])
        tabled = np.append(_KNOTS / scale, f_cap).astype(kind)[:, None, None]
        self._tabled = caught * mean_survival(tabled * selectivity + m)
        self._parabola = np.linalg.inv(np.vander(_KNOTS / scale)).astype(kind)
        # The share by which the catch then errs is under a tenth of the square of this.
        self._last_step = (5e-5 if kind == np.float64 else 1e-2) / scale

    def f_for(self, catch: Array, numbers: Array) -> tuple[Array, Mask]:
        """Also where F stops at its cap, short of the catch."""
        per_f = summed(numbers, self._tabled)
        capped = self._f_cap * per_f[-1] < catch
        catch = catch * ~capped
        with np.errstate(all="ignore"):
            bend, slope, level = self._parabola @ (catch / per_f[:-1])
            half = (1 - slope) / 2
            guess = level / (half + np.sqrt(np.maximum(half * half - bend * level, 0)))
            f = self._refined(self._bounded(guess), catch, numbers)
        f[capped] = self._f_cap
        return f, capped

    def _bounded(self, f: Array) -> Array:
        """NaN, which comes of having no fish, becomes 0."""
        bounded: Array = np.fmin(np.fmax(f, 0), self._f_cap)
        return bounded

    def _refined(self, f: Array, catch: Array, numbers: Array) -> Array:
        """Newton's method, dropping the stocks that are done."""
        found, open_ = np.empty_like(f), np.arange(len(f))
        line, caught = self._line, self._caught
        for _ in range(_MOST_STEPS):
            per_f, fall = _catch_per_f(f, numbers, line, caught)
            needed = catch / per_f
            # Far below the answer the slope can point the wrong way. That of the catch never does.
            slope = np.maximum(per_f - needed * fall, (per_f - f * fall) / 2)
            found[open_] = new = self._bounded(f + (needed - f) * per_f / slope)
            (moving,) = (np.abs(new - f) > self._last_step).nonzero()
            if not moving.size:
                break
            open_, f, catch = open_[moving], new[moving], catch[moving]
            numbers = numbers.take(moving, axis=1)
            line, caught = of_stocks(line, moving), of_stocks(caught, moving)
        return found


def _catch_per_f(f: Array, numbers: Array, line: Array, caught: Array) -> tuple[Array, Array]:
    """Catch over F, and how fast that falls as F rises."""
    per_f, fall = np.empty_like(f), np.empty_like(f)
    for some in blocks(numbers):
        log_survival, left, mean = through_year(numbers[:, some], f[some], of_stocks(line, some))
        left -= mean
        left /= log_survival
        weights, steeper = of_stocks(caught, some)
        per_f[some], fall[some] = summed(mean, weights), summed(left, steeper)
    return per_f, fall
