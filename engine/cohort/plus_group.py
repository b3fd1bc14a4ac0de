"""A dynamic plus group, made up of its own survivors and those of the age below."""

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.cohort.diagonals import solve_backward_recurrence
from yearclass.engine.cohort.steps import POPE, Step
from yearclass.engine.roots import newton_on_log


def dynamic_plus_group_f(step: Step, catch: Array, m: Array, last: Array, f_ratio: float) -> Array:
    """Return F of the oldest true age A and of the plus group, in the years before the last.

        N(+, y+1) = N(+, y) exp(-Z(+, y)) + N(A, y) exp(-Z(A, y)),  with F(+) = f_ratio F(A)

    `catch`, `m` and the result are (..., 2, year). `last` is the group's numbers in the last year.
    No younger age takes part, so all the years are solved together. Each iteration makes at least
    one more year exact, and a few are usually enough for all.
    """
    ratios = floats([[1.0], [f_ratio]])
    same_mortality = f_ratio == 1 and not step.exact and (m[..., 0, :] == m[..., 1, :]).all()
    f: Array = np.full(catch.shape, 0.3) * ratios
    for _ in range(catch.shape[-1] + 1):
        at_year_end = step.numbers(catch, f, m) * np.exp(-f - m)
        factor = at_year_end[..., 1, :] / at_year_end.sum(axis=-2) * np.exp(m[..., 1, :])
        constant = catch[..., 1, :] * step.catch_factor(f[..., 1, :], m[..., 1, :])
        constant[..., -1] += factor[..., -1] * last
        group = solve_backward_recurrence(factor, constant)
        survivors = np.concatenate([group[..., 1:], last[..., None]], axis=-1)[..., None, :]
        oldest_true_f = POPE.f(catch.sum(axis=-2, keepdims=True), survivors, m[..., :1, :])
        if same_mortality:  # The shares of the survivors then do not depend on F.
            return oldest_true_f * ratios

        def residual_and_derivative(
            oldest_true_f: Array, survivors: Array = survivors
        ) -> tuple[Array, Array]:
            f = oldest_true_f * ratios
            at_year_end = step.numbers(catch, f, m) * np.exp(-f - m)
            total = at_year_end.sum(axis=-2, keepdims=True)
            derivative = (at_year_end * step.elasticity(f, m)).sum(axis=-2, keepdims=True) / total
            return np.log(survivors / total), derivative

        before, f = f, newton_on_log(residual_and_derivative, oldest_true_f) * ratios
        if not (np.abs(f - before) > 1e-12 * f).any():
            break
    return f
