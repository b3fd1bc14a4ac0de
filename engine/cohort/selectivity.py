"""Selectivity for the last year, derived from the catches themselves."""

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array
from yearclass.engine.cohort.backward import Method, cohort_analysis
from yearclass.engine.cohort.terminal import Oldest

HIGH_TERMINAL_F = 5.0


def derive_selectivity(
    catch: ArrayLike,
    *,
    m: ArrayLike,
    full_age: int,
    years: int,
    method: Method = "pope",
    oldest: Oldest = "incomplete",
    zero_catch: float = 1.0,
) -> Array:
    """Return selectivity (..., age), up to the position `full_age` (Ito 1982, Table 9).

    A run at a terminal F of 5 converges quickly. Its mean F at each age over the first `years`
    years is scaled to that of the first fully recruited age. The other arguments are as in
    `cohort_analysis`.
    """
    run = cohort_analysis(
        catch,
        m=m,
        last_year_f=HIGH_TERMINAL_F,
        oldest_f=HIGH_TERMINAL_F,
        method=method,
        oldest=oldest,
        zero_catch=zero_catch,
    )
    mean_f: Array = run.f[..., : full_age + 1, :years].mean(axis=-1)
    if not np.all(mean_f > 0):
        raise ValueError("An age has no catch in the years used, so it has no selectivity.")
    return mean_f / mean_f[..., -1:]
