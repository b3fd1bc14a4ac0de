"""Cohort analysis of a whole table at once, as sums along its diagonals.

    N(a, y) = N(a+1, y+1) exp(M) + k C

k is `Step.catch_factor`, which is exp(M/2) in Pope's approximation. The exact k barely depends on
F, so a few fixed-point iterations find it.
"""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.cohort.steps import Step

_MAX_ITERATIONS = 200


def to_cohort_end(values: Array) -> Array:
    """Return (..., age, year): the sum from each cell to its cohort's last, both included."""
    sums = values.copy()
    rows = sums if sums.shape[-2] <= sums.shape[-1] else sums.swapaxes(-2, -1)
    for row in range(rows.shape[-2] - 2, -1, -1):
        rows[..., row, :-1] += rows[..., row + 1, 1:]
    return sums


def cohort_of(ages: int, years: int) -> np.ndarray:
    """Return (age, year): the number of each cell's cohort, counted from zero for the oldest."""
    return np.add.outer(np.arange(ages)[::-1], np.arange(years))


def at_ends(by_age: Array, by_year: Array) -> Array:
    """Return (..., age, year), with `by_age` in the last year and `by_year` at the oldest age.

    `by_age` has the corner that they share, and other cells are zero.
    """
    table = np.zeros((*by_age.shape, by_year.shape[-1]))
    table[..., -1, :] = by_year
    table[..., -1] = by_age
    return table


class Diagonals:
    """A catch table and its M, both (..., age, year), to back-calculate from any survivors."""

    def __init__(self, catch: Array, m: Array, step: Step) -> None:
        self._catch, self._m, self._step = catch, m, step
        self._natural_survival = np.exp(-m)
        self._exp_cumulative_m = np.exp(to_cohort_end(m))
        self._removed = catch * np.exp(m / 2)

    def back_calculate(self, survivors: Array) -> tuple[Array, Array]:
        """Return numbers and F, each (..., age, year).

        survivors: the numbers alive after each cohort's last cell, laid out by `at_ends`.
        """
        for _ in range(_MAX_ITERATIONS):
            numbers = self._exp_cumulative_m * to_cohort_end(
                survivors + self._removed / self._exp_cumulative_m
            )
            next_numbers = survivors.copy()
            next_numbers[..., :-1, :-1] = numbers[..., 1:, 1:]
            f = np.log1p(self._removed * self._natural_survival / next_numbers)
            if not self._step.exact:
                break
            before, self._removed = self._removed, self._catch * self._step.catch_factor(f, self._m)
            if not (np.abs(self._removed - before) > 1e-13 * before).any():
                break
        return numbers, f


def solve_backward_recurrence(factor: Array, constant: Array) -> Array:
    """Return x (..., year) with x(y) = factor(y) x(y+1) + constant(y), and zero after the end."""
    factor, total, stride = factor.copy(), constant.copy(), 1
    while stride < total.shape[-1]:
        total[..., :-stride] += factor[..., :-stride] * total[..., stride:]
        factor[..., :-stride] *= factor[..., stride:]
        stride *= 2
    return total
