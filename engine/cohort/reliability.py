"""How far a cohort analysis can be trusted."""

import numpy as np

from yearclass.engine.arrays import Array, Mask, ratio

# Within these limits Pope's approximation errs by under 4% (Pope 1972, as cited by Ito 1982).
POPE_MOST_M = 0.3
POPE_MOST_F = 1.2


def pope_stretched(f: Array, m: Array) -> tuple[Mask, Mask]:
    """The cells whose F, and those whose M, is past the limits of Pope's approximation."""
    return f > POPE_MOST_F, m > POPE_MOST_M


def cumulative_f_of_total(values: Array, cumulative_f: Array) -> Array:
    """The cumulative F (..., year) that passes on as much error as a sum over ages does."""
    passed_on = ratio((values * np.exp(-cumulative_f)).sum(axis=-2), values.sum(axis=-2))
    return -np.log(np.maximum(passed_on, 1e-300))
