"""Whole tables at once: with a cohort's survivors known, its numbers are a sum along its diagonal.

    N(a, y) = N(a+1, y+1) exp(M) + C x worth

`worth` is what one fish caught adds to the numbers at the start of its year. Pope's is exp(M/2).
The exact one barely depends on F, so a few rounds of substitution find it.
"""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.cohort.steps import Step

_MOST_ROUNDS = 200


def to_cohort_end(values: Array) -> Array:
    """Sums from each cell of (..., age, year) to the last cell of its cohort."""
    sums = values.copy()
    rows = sums if sums.shape[-2] <= sums.shape[-1] else sums.swapaxes(-2, -1)
    for row in range(rows.shape[-2] - 2, -1, -1):
        rows[..., row, :-1] += rows[..., row + 1, 1:]
    return sums


def cohort_of(ages: int, years: int) -> np.ndarray:
    """(age, year): each cell's cohort, counted from the oldest."""
    return np.add.outer(np.arange(ages)[::-1], np.arange(years))


def at_ends(by_age: Array, by_year: Array) -> Array:
    """A table with these in its last year and at its oldest age, and zeros elsewhere."""
    table = np.zeros((*by_age.shape, by_year.shape[-1]))
    table[..., -1, :] = by_year
    table[..., -1] = by_age
    return table


class Diagonals:
    """A catch table, ready to be summed back from any survivors."""

    def __init__(self, catch: Array, m: Array, step: Step) -> None:
        self._catch, self._m, self._step = catch, m, step
        self._natural = np.exp(-m)
        self.unfished = np.exp(to_cohort_end(m))
        """The fish in each cell for one survivor, had there been no catch."""
        self._taken = catch * np.exp(m / 2)

    def back_from(self, survivors: Array) -> tuple[Array, Array]:
        """Numbers and F. `survivors` is as `at_ends` gives it: those alive after each end cell."""
        for _ in range(_MOST_ROUNDS):
            numbers = self.unfished * to_cohort_end(survivors + self._taken / self.unfished)
            following = survivors.copy()
            following[..., :-1, :-1] = numbers[..., 1:, 1:]
            f = np.log1p(self._taken * self._natural / following)
            if not self._step.exact:
                break
            before, self._taken = self._taken, self._catch * self._step.worth(f, self._m)
            if not (np.abs(self._taken - before) > 1e-13 * before).any():
                break
        return numbers, f


def back_through_years(kept: Array, added: Array) -> Array:
    """Solve x(y) = kept(y) x(y+1) + added(y), where x is zero after the last year."""
    kept, total, reach = kept.copy(), added.copy(), 1
    while reach < total.shape[-1]:
        total[..., :-reach] += kept[..., :-reach] * total[..., reach:]
        kept[..., :-reach] *= kept[..., reach:]
        reach *= 2
    return total
