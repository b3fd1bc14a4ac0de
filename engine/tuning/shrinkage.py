"""What XSA shrinks each cohort's survivors towards. Tables are laid out as `Cohorts` has them."""

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.engine.tuning.cohorts import Cohorts


class MeanF:
    """The survivors if a cohort's last F were the mean of the years, or the ages, before it.

    `last` is the age and year of that F in each cohort. Only M acts after it. An `untuned` cohort
    with no such mean, or no catch to put it to, has the geometric mean numbers of its age.
    """

    def __init__(
        self,
        cohorts: Cohorts,
        catch: Array,
        last: tuple[np.ndarray, np.ndarray],
        untuned: Mask,
        *,
        ages: int,
        years: int,
    ) -> None:
        oldest = (cohorts.ends[0] == len(catch) - 1)[:, None]
        back = np.arange(min(max(ages, years), max(catch.shape)), 0, -1)
        age = last[0][:, None] - np.where(oldest, back, 0)
        year = last[1][:, None] - np.where(oldest, 0, back)
        near = (back <= np.where(oldest, ages, years)) & (age >= 0) & (year >= 0)
        near[near] = catch[age[near], year[near]] > 0
        self._cells, self._ending = cohorts.cell[age[near], year[near]], np.nonzero(near)[0]
        counts, last_catch = near.sum(axis=1), catch[last]
        self._shares = 1 / counts[self._ending]
        has_mean = (counts > 0) & (last_catch > 0)
        self.known = has_mean | untuned
        """The cohorts that are shrunk. Others get any number."""
        self._no_mean, self._catch = floats(~has_mean), np.where(has_mean, last_catch, 1)
        self._m = cohorts.m.take(cohorts.cell[last])
        self._later_m = (cohorts.m * (np.arange(len(catch))[:, None] > last[0])).sum(axis=0)

        borrows = untuned & ~has_mean
        self._borrowers = np.flatnonzero(borrows)
        own_ages = last[0][self._borrowers]
        self._own, self._same_age = cohorts.cell[last][self._borrowers], cohorts.cell[own_ages]
        lends = ~borrows[cohorts.cohort[own_ages]]
        self._lent = ratio(floats(lends), lends.sum(axis=1, keepdims=True), otherwise=0)

    def log_survivors(self, numbers: Array, f: Array) -> Array:
        shares = f.take(self._cells) * self._shares
        mean = np.bincount(self._ending, shares, len(self._m)) + self._no_mean
        z = mean + self._m
        logs = np.log(self._catch * z / (mean * -np.expm1(-z))) - z
        if self._borrowers.size:
            usual = (np.log(numbers.take(self._same_age)) * self._lent).sum(axis=1)
            logs[self._borrowers] = usual - f.take(self._own) - self._m[self._borrowers]
        return floats(logs - self._later_m)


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
