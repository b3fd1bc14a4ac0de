"""One year's step back along a cohort, by Pope's approximation or the exact catch equation."""

from typing import Protocol

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.catch_equation import mean_survival, mean_time_alive, numbers_from_catch
from yearclass.engine.roots import newton_on_log

_MIN_F = 1e-100


class Step(Protocol):
    """How catch, F and a cohort's numbers are related within one year. All arrays broadcast."""

    exact: bool

    def catch_factor(self, f: Array, m: Array) -> Array:
        """Return k in N = survivors exp(M) + k C, where N is at the start of the year."""

    def f(self, catch: Array, survivors: Array, m: Array) -> Array:
        """Return the F that takes this catch and leaves these survivors at the year's end."""

    def numbers(self, catch: Array, f: Array, m: Array) -> Array:
        """Return the numbers at the start of the year that give this catch at this F."""

    def elasticity(self, f: Array, m: Array) -> Array:
        """Return d log(catch / survivors) / d log F."""


class Pope:
    """Pope's approximation: the whole catch is taken at mid-year (Ito 1982, equations 7 and 8)."""

    exact = False

    def catch_factor(self, f: Array, m: Array) -> Array:
        return np.exp(m / 2)

    def f(self, catch: Array, survivors: Array, m: Array) -> Array:
        return np.log1p(catch * np.exp(-m / 2) / survivors)

    def numbers(self, catch: Array, f: Array, m: Array) -> Array:
        return catch * np.exp(m / 2) / -np.expm1(-f)

    def elasticity(self, f: Array, m: Array) -> Array:
        return f / -np.expm1(-f)


class Exact:
    """Baranov's equation: the catch is taken through the year (Ito 1982, equations 3 and 5)."""

    exact = True

    def catch_factor(self, f: Array, m: Array) -> Array:
        """Return k = mean_survival(F) / mean_survival(F + M)."""
        minus_f = np.minimum(-f, -_MIN_F)
        minus_z = minus_f - m
        return floats(np.expm1(minus_f) * minus_z / (np.expm1(minus_z) * minus_f))

    def f(self, catch: Array, survivors: Array, m: Array) -> Array:
        fished = catch > 0
        catch = np.where(fished, catch, survivors)
        log_ratio = np.log(catch / survivors)

        def residual_and_derivative(f: Array) -> tuple[Array, Array]:
            z = f + m
            return np.log(f * mean_survival(z)) + z - log_ratio, self.elasticity(f, m)

        return np.where(
            fished, newton_on_log(residual_and_derivative, POPE.f(catch, survivors, m)), 0.0
        )

    def numbers(self, catch: Array, f: Array, m: Array) -> Array:
        return numbers_from_catch(catch, f, m)

    def elasticity(self, f: Array, m: Array) -> Array:
        return 1 + f * (1 - mean_time_alive(f + m))


POPE = Pope()
EXACT = Exact()
