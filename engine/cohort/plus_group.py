"""A plus group that is fed by its own survivors and those of the age below."""

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.cohort.diagonals import back_through_years
from yearclass.engine.cohort.steps import POPE, Step
from yearclass.engine.roots import newton_on_log


def f_of_fed_group(step: Step, catch: Array, m: Array, last: Array, f_ratio: float) -> Array:
    """F of the last true age and the plus group, in the years before the last.

    `catch`, `m` and the result are (..., 2, year). `last` is the group's size in the last year.
    No younger age takes part, so all the years are solved together. Each round makes at least one
    more year exact, and a few usually settle them all.
    """
    ratios = floats([[1.0], [f_ratio]])
    alike = f_ratio == 1 and not step.exact and (m[..., 0, :] == m[..., 1, :]).all()
    f: Array = np.full(catch.shape, 0.3) * ratios
    for _ in range(catch.shape[-1] + 1):
        left = step.numbers(catch, f, m) * np.exp(-f - m)
        kept = left[..., 1, :] / left.sum(axis=-2) * np.exp(m[..., 1, :])
        added = catch[..., 1, :] * step.worth(f[..., 1, :], m[..., 1, :])
        added[..., -1] += kept[..., -1] * last
        group = back_through_years(kept, added)
        survivors = np.concatenate([group[..., 1:], last[..., None]], axis=-1)[..., None, :]
        level = POPE.f(catch.sum(axis=-2, keepdims=True), survivors, m[..., :1, :])
        if alike:  # The shares of the survivors then do not depend on F.
            return level * ratios

        def miss_and_slope(level: Array, survivors: Array = survivors) -> tuple[Array, Array]:
            f = level * ratios
            left = step.numbers(catch, f, m) * np.exp(-f - m)
            total = left.sum(axis=-2, keepdims=True)
            slope = (left * step.elasticity(f, m)).sum(axis=-2, keepdims=True) / total
            return np.log(survivors / total), slope

        before, f = f, newton_on_log(miss_and_slope, level) * ratios
        if not (np.abs(f - before) > 1e-12 * f).any():
            break
    return f
