"""What XSA shrinks each cohort's survivors towards. Tables are laid out as `Cohorts` has them."""

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.tuning.cohorts import Cohorts


class MeanF:
    """The survivors if a cohort's last F were the mean of the years, or the ages, before it."""

    def __init__(self, cohorts: Cohorts, catch: Array, *, ages: int, years: int) -> None:
        younger, earlier = np.s_[-1 - ages : -1], np.s_[:-1, -1 - years : -1]
        cells, ending = [], []
        for near, end in ((younger, np.s_[-1:]), (earlier, np.s_[:-1, -1:])):
            fished = catch[near] > 0
            cells.append(cohorts.cell[near][fished])
            ending.append(np.broadcast_to(cohorts.cohort[end], fished.shape)[fished])
        self._cells, self._ending = np.concatenate(cells), np.concatenate(ending)
        counts = np.bincount(self._ending, minlength=cohorts.count)
        self._shares, last_catch = 1 / counts[self._ending], catch[cohorts.ends]
        self.known = (counts > 0) & (last_catch > 0)
        """The cohorts that have such a mean, and a catch to put it to. Others get any number."""
        self._unknown, self._catch = floats(~self.known), np.where(self.known, last_catch, 1)
        self._m = cohorts.m.take(cohorts.cell[cohorts.ends])

    def log_survivors(self, f: Array) -> Array:
        shares = f.take(self._cells) * self._shares
        mean = np.bincount(self._ending, shares, len(self._m)) + self._unknown
        z = mean + self._m
        return floats(np.log(self._catch * z / (mean * -np.expm1(-z))) - z)


class MeanNumbers:
    """The usual survivors of the youngest ages, which are those of the last cohorts."""

    def __init__(self, cohorts: Cohorts, taper: Array, ages: int) -> None:
        self._cells = cohorts.cell[ages:0:-1, taper > 0]
        self._shares = taper[taper > 0] / taper.sum()
        self._unbiased = (taper.sum() - 1) / taper.sum()
        self.cohorts = slice(-len(self._cells), None)

    def log_survivors_and_weights(self, numbers: Array) -> tuple[Array, Array]:
        logs = np.log(numbers.take(self._cells))
        usual = logs @ self._shares
        variance = (logs - usual[:, None]) ** 2 @ self._shares
        return usual, np.where(variance > 0, self._unbiased / variance, 0.0)
