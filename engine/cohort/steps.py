"""One year's step back along a cohort, by Pope's approximation or the exact catch equation."""

from typing import Protocol

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.catch_equation import mean_survival, mean_time_alive, numbers_from_catch
from yearclass.engine.roots import newton_on_log

_LEAST_F = 1e-100


class Step(Protocol):
    """How catch, F and a cohort's size are related within one year."""

    exact: bool

    def worth(self, f: Array, m: Array) -> Array:
        """What one fish caught adds to the numbers at the start of the year."""

    def f(self, catch: Array, survivors: Array, m: Array) -> Array:
        """The F that takes this catch and leaves these survivors."""

    def numbers(self, catch: Array, f: Array, m: Array) -> Array:
        """Numbers at the start of the year that give this catch at this F."""

    def elasticity(self, f: Array, m: Array) -> Array:
        """The slope of log(catch / survivors) against log F."""


class Pope:
    """The whole catch is taken at mid-year (Ito 1982, equations 7 and 8)."""

    exact = False

    def worth(self, f: Array, m: Array) -> Array:
        return np.exp(m / 2)

    def f(self, catch: Array, survivors: Array, m: Array) -> Array:
        return np.log1p(catch * np.exp(-m / 2) / survivors)

    def numbers(self, catch: Array, f: Array, m: Array) -> Array:
        return catch * np.exp(m / 2) / -np.expm1(-f)

    def elasticity(self, f: Array, m: Array) -> Array:
        return f / -np.expm1(-f)


class Exact:
    """The catch is taken through the year (Ito 1982, equations 3 and 5)."""

    exact = True

    def worth(self, f: Array, m: Array) -> Array:
        """The mean survival under F alone, over that under F and M."""
        less_f = np.minimum(-f, -_LEAST_F)
        less_z = less_f - m
        return floats(np.expm1(less_f) * less_z / (np.expm1(less_z) * less_f))

    def f(self, catch: Array, survivors: Array, m: Array) -> Array:
        fished = catch > 0
        catch = np.where(fished, catch, survivors)
        log_ratio = np.log(catch / survivors)

        def miss_and_slope(f: Array) -> tuple[Array, Array]:
            z = f + m
            return np.log(f * mean_survival(z)) + z - log_ratio, self.elasticity(f, m)

        return np.where(fished, newton_on_log(miss_and_slope, POPE.f(catch, survivors, m)), 0.0)

    def numbers(self, catch: Array, f: Array, m: Array) -> Array:
        return numbers_from_catch(catch, f, m)

    def elasticity(self, f: Array, m: Array) -> Array:
        return 1 + f * (1 - mean_time_alive(f + m))


POPE = Pope()
EXACT = Exact()
