"""XSA's cohort analysis, which is run again from new survivors in every round.

Tables are laid out here as (age, cohort), so that each cohort is a column. Fish are counted in the
survivors that they would leave if none were caught, so that a cohort's size is a plain sum.
"""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.cohort.diagonals import cohort_of
from yearclass.engine.cohort.steps import POPE, Step

_MOST_ROUNDS = 200


class Cohorts:
    def __init__(self, m: Array, step: Step) -> None:
        ages, years = m.shape
        self.count, self.cohort = ages + years - 1, cohort_of(ages, years)
        self.cell = self.cohort + self.count * np.arange(ages)[:, None]
        """(age, year): what to `take` from a table that is laid out by cohort."""
        order = np.arange(self.count)
        self.ends = np.minimum(order[::-1], ages - 1), np.minimum(order, years - 1)
        """The last age and year of each cohort."""
        self._step, self._older = step, np.tri(ages, k=-1).T
        self.m = self._laid_out(m)
        self._unfished = np.exp(self.m + self._older @ self.m)

    def fish(self, catch: Array) -> None:
        """Give it the catch (age, year), before it is run."""
        self._catch = self._laid_out(catch) / self._unfished
        self._take(POPE.worth(self.m, self.m))

    def _laid_out(self, table: Array) -> Array:
        by_cohort = np.zeros((len(table), self.count))
        by_cohort.put(self.cell, table)
        return by_cohort

    def _take(self, worth: Array) -> None:
        self._worth, self._taken = worth, self._catch * worth
        self._taken_later = self._older @ self._taken

    def back_from(self, survivors: Array) -> tuple[Array, Array, Array]:
        """Numbers, F, and the share that escapes fishing from each cell to its cohort's end."""
        for _ in range(_MOST_ROUNDS):
            left = survivors + self._taken_later
            f = np.log1p(self._taken / left)
            if not self._step.exact:
                break
            # What a fish caught is worth barely depends on F, so substitution soon finds it.
            before = self._worth
            self._take(self._step.worth(f, self.m))
            if not np.abs(self._worth - before).max() > 1e-13:
                break
        size = left + self._taken
        return self._unfished * size, f, survivors / size
