"""XSA's shrinkage estimates of survivors (Darby and Flatman 1994). Tables are (age, cohort)."""

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.engine.tuning.cohorts import Cohorts


class MeanF:
    """F shrinkage: the survivors if a cohort's last F were the mean F of other cells.

    The mean is over the `ages` below for a cohort that ends at the oldest true age, and otherwise
    over the `years` before. Cells with no catch are left out. `catch` is (age, year).

    `last` is the age and year of that last F in each cohort. Only M acts after it. An `untuned`
    cohort with no such mean, or with no last catch, has the geometric mean numbers of its age.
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
        lag = np.arange(min(max(ages, years), max(catch.shape)), 0, -1)
        age = last[0][:, None] - np.where(oldest, lag, 0)
        year = last[1][:, None] - np.where(oldest, 0, lag)
        in_mean = (lag <= np.where(oldest, ages, years)) & (age >= 0) & (year >= 0)
        in_mean[in_mean] = catch[age[in_mean], year[in_mean]] > 0
        self._cells, self._cohort_of_cell = (
            cohorts.cell[age[in_mean], year[in_mean]],
            np.nonzero(in_mean)[0],
        )
        counts, last_catch = in_mean.sum(axis=1), catch[last]
        self._weights = 1 / counts[self._cohort_of_cell]
        has_mean = (counts > 0) & (last_catch > 0)
        self.is_shrunk = has_mean | untuned
        """(cohort,). Where this is false, `log_survivors` has no meaning."""
        self._no_mean, self._catch = floats(~has_mean), np.where(has_mean, last_catch, 1)
        self._m = cohorts.m.take(cohorts.cell[last])
        self._later_m = (cohorts.m * (np.arange(len(catch))[:, None] > last[0])).sum(axis=0)

        uses_mean_n = untuned & ~has_mean
        self._mean_n_cohorts = np.flatnonzero(uses_mean_n)
        own_ages = last[0][self._mean_n_cohorts]
        self._own, self._same_age = cohorts.cell[last][self._mean_n_cohorts], cohorts.cell[own_ages]
        in_mean_n = ~uses_mean_n[cohorts.cohort[own_ages]]
        self._mean_n_weights = ratio(
            floats(in_mean_n), in_mean_n.sum(axis=1, keepdims=True), otherwise=0
        )

    def log_survivors(self, numbers: Array, f: Array) -> Array:
        """Return (cohort,): log(C Z / (F (exp(Z) - 1))), where F is the mean F and Z = F + M."""
        weighted_f = f.take(self._cells) * self._weights
        mean = np.bincount(self._cohort_of_cell, weighted_f, len(self._m)) + self._no_mean
        z = mean + self._m
        logs = np.log(self._catch * z / (mean * -np.expm1(-z))) - z
        if self._mean_n_cohorts.size:
            log_mean = (np.log(numbers.take(self._same_age)) * self._mean_n_weights).sum(axis=1)
            logs[self._mean_n_cohorts] = (
                log_mean - f.take(self._own) - self._m[self._mean_n_cohorts]
            )
        return floats(logs - self._later_m)


class MeanNumbers:
    """Population shrinkage: the mean survivors of the youngest `ages`, for the last cohorts."""

    def __init__(self, cohorts: Cohorts, taper: Array, ages: int) -> None:
        self._cells = cohorts.cell[ages:0:-1, taper > 0]
        self._weights = taper[taper > 0] / taper.sum()
        self._bessel_factor = (taper.sum() - 1) / taper.sum()
        self.cohorts = slice(-len(self._cells), None)

    def log_survivors_and_weights(self, numbers: Array) -> tuple[Array, Array]:
        """Return the tapered mean of log N at the next age, and 1 / its variance between years.

        Each has one value for each of `self.cohorts`.
        """
        logs = np.log(numbers.take(self._cells))
        log_mean = logs @ self._weights
        variance = (logs - log_mean[:, None]) ** 2 @ self._weights
        return log_mean, np.where(variance > 0, self._bessel_factor / variance, 0.0)
