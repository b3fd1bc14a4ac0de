"""Baranov's catch equation and its inverses. Rates are per year, and all arrays broadcast."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.roots import newton_on_log

_TINY = 1e-300


def mean_survival(z: Array) -> Array:
    """The share of a cohort alive on average through a year of total mortality Z."""
    z = np.maximum(z, _TINY)
    return -np.expm1(-z) / z


def mean_time_alive(z: Array) -> Array:
    """The mean time of year at which the living are counted: -d log(mean_survival) / dZ."""
    z = np.maximum(z, 1e-6)
    return 1 / z + np.exp(-z) / np.expm1(-z)


def catch_from_numbers(numbers: Array, f: Array, m: Array) -> Array:
    """The catch that these numbers at the start of the year give."""
    return numbers * f * mean_survival(f + m)


def numbers_from_catch(catch: Array, f: Array, m: Array) -> Array:
    """Numbers at the start of the year that give this catch (Ito 1982, equation 6)."""
    return catch / (f * mean_survival(f + m))


def numbers_when_fished_out(catch: Array, f: Array, m: Array) -> Array:
    """Numbers when the catch is all that the cohort will ever give (Ito 1982, equation 9)."""
    return catch * (f + m) / f


def f_from_share_caught(share: Array, m: Array) -> Array:
    """The F that catches this share, under 1, of the fish alive at the start of the year."""
    positive = np.where(share > 0, share, 0.5)

    def miss_and_slope(f: Array) -> tuple[Array, Array]:
        return np.log(f * mean_survival(f + m) / positive), 1 - f * mean_time_alive(f + m)

    return np.where(share > 0, newton_on_log(miss_and_slope, positive), 0.0)
