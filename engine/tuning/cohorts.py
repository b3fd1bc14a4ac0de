"""XSA's cohort analysis, which is run again from new survivors in every iteration.

Tables are (age, cohort), so that each cohort is a column. Numbers and catches are divided by
exp(M summed to the cohort's end). A cohort's numbers are then its survivors plus a plain sum:

    N(a) / exp(cumulative M) = survivors + sum over ages from a of (k C / exp(cumulative M))

k is `Step.catch_factor`, which is exp(M/2) in Pope's approximation.
"""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.cohort.diagonals import cohort_of
from yearclass.engine.cohort.steps import POPE, Step

_MAX_ITERATIONS = 200


class Cohorts:
    """The cohorts of an (age, year) table, counted from the oldest. `m` is (age, year)."""

    def __init__(self, m: Array, step: Step) -> None:
        ages, years = m.shape
        self.count, self.cohort = ages + years - 1, cohort_of(ages, years)
        self.cell = self.cohort + self.count * np.arange(ages)[:, None]
        """(age, year): each cell's flat position in an (age, cohort) table, for `take`."""
        order = np.arange(self.count)
        self.ends = np.minimum(order[::-1], ages - 1), np.minimum(order, years - 1)
        """The last age and year of each cohort."""
        self._step, self._older = step, np.tri(ages, k=-1).T
        self.m = self._by_cohort(m)
        self._exp_cumulative_m = np.exp(self.m + self._older @ self.m)

    def set_catch(self, catch: Array) -> None:
        """Set the catch (age, year). Call this before `back_calculate`."""
        self._catch = self._by_cohort(catch) / self._exp_cumulative_m
        self._set_catch_factor(POPE.catch_factor(self.m, self.m))

    def _by_cohort(self, table: Array) -> Array:
        by_cohort = np.zeros((len(table), self.count))
        by_cohort.put(self.cell, table)
        return by_cohort

    def _set_catch_factor(self, catch_factor: Array) -> None:
        self._catch_factor, self._removed = catch_factor, self._catch * catch_factor
        self._removed_later = self._older @ self._removed

    def back_calculate(self, survivors: Array) -> tuple[Array, Array, Array]:
        """Return numbers, F and 1 / ECF, each (age, cohort), from `survivors` (cohort,).

        1 / ECF is exp(-F summed from each cell to its cohort's end).
        """
        for _ in range(_MAX_ITERATIONS):
            at_year_end = survivors + self._removed_later
            f = np.log1p(self._removed / at_year_end)
            if not self._step.exact:
                break
            # The exact k barely depends on F, so fixed-point iteration converges quickly.
            before = self._catch_factor
            self._set_catch_factor(self._step.catch_factor(f, self.m))
            if not np.abs(self._catch_factor - before).max() > 1e-13:
                break
        at_year_start = at_year_end + self._removed
        return self._exp_cumulative_m * at_year_start, f, survivors / at_year_start
