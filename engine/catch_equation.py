"""Baranov's catch equation and its inverses. Rates are per year, and all arrays broadcast."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.roots import newton_on_log

_TINY = 1e-300


def mean_survival(z: Array) -> Array:
    """Return (1 - exp(-Z)) / Z: mean numbers during the year over numbers at its start."""
    z = np.maximum(z, _TINY)
    return -np.expm1(-z) / z


def mean_time_alive(z: Array) -> Array:
    """Return 1 / Z - 1 / (exp(Z) - 1), which is -d log(mean_survival) / dZ.

    It is the mean time of year, from 0 to 1, weighted by the numbers alive.
    """
    z = np.maximum(z, 1e-6)
    return 1 / z + np.exp(-z) / np.expm1(-z)


def catch_from_numbers(numbers: Array, f: Array, m: Array) -> Array:
    """Return the catch in numbers, C = N F (1 - exp(-Z)) / Z, from N at the start of the year."""
    return numbers * f * mean_survival(f + m)


def numbers_from_catch(catch: Array, f: Array, m: Array) -> Array:
    """Return N = C Z / (F (1 - exp(-Z))) at the start of the year (Ito 1982, equation 6)."""
    return catch / (f * mean_survival(f + m))


def numbers_when_fished_out(catch: Array, f: Array, m: Array) -> Array:
    """Return N = C Z / F at the start of the year (Ito 1982, equation 9).

    This is for complete fishing: the catch is all that the cohort will ever give.
    """
    return catch * (f + m) / f


def f_from_share_caught(share: Array, m: Array) -> Array:
    """Return the F that solves C / N = F (1 - exp(-Z)) / Z. `share` is C / N, and is under 1."""
    positive = np.where(share > 0, share, 0.5)

    def residual_and_derivative(f: Array) -> tuple[Array, Array]:
        return np.log(f * mean_survival(f + m) / positive), 1 - f * mean_time_alive(f + m)

    return np.where(share > 0, newton_on_log(residual_and_derivative, positive), 0.0)
