"""The convergence criteria of XSA."""

from collections import deque
from math import inf, sqrt

import numpy as np

from yearclass.engine.arrays import Array

# Limits on log numbers, as multiples of the root of `tol`. At 1e-9 they are 0.05% and 3%, which
# a stock with an ordinary F has met by the time that it meets FLXSA's rule.
_MAX_STEP, _MAX_REMAINING = 16, 1000
_ROUNDING = 1e-12


class StoppingRule:
    """FLXSA's rule on the last year's F, and one on each cohort's numbers at its last age.

    FLXSA's alone is met by any numbers if that F is near zero, and by a cycle of two iterations.
    """

    def __init__(self, tol: float, ages: int) -> None:
        self._tol = tol
        self._f = deque([np.ones(ages), np.zeros(ages)], maxlen=3)
        self._steps: deque[Array] = deque(maxlen=3)

    def record(self, last_year_f: Array, step: Array) -> None:
        """Add an iteration: its F by age, and the change in each cohort's log numbers."""
        self._f.append(last_year_f)
        self._steps.append(step)

    def f_converged(self) -> bool:
        """Return whether F's mean squared change over two iterations is within `tol`, or is NaN."""
        change = self._f[-1] - self._f[0]
        return not float(change @ change) / len(change) > self._tol

    def numbers_converged(self) -> bool:
        """Return whether the last step is small, and so is the geometric series of later steps."""
        earlier, step = (float(np.abs(self._steps[at]).max()) for at in (0, -1))
        if step <= _ROUNDING:
            return True
        rate = sqrt(step / earlier) if earlier > 0 else inf
        scale = sqrt(self._tol)
        return step <= _MAX_STEP * scale and step * rate <= _MAX_REMAINING * scale * (1 - rate)
