"""A year's fishing of very many stocks at once.

Arrays are (age, stock), and not (..., age) as in a projection: with few ages, sums over the
first axis are several times quicker.
"""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.forecast.biology import Biology

_MOST_STEPS = 60


class Fishery:
    """A biology, laid out for so many copies of its futures side by side."""

    def __init__(self, biology: Biology, f_cap: float, copies: int, kind: type) -> None:
        def laid_out(values: Array) -> Array:
            by_age: Array = np.atleast_2d(values).T.astype(kind, order="C")
            return by_age if by_age.shape[1] == 1 else np.tile(by_age, copies)

        self.f_cap, self.plus_group = f_cap, biology.plus_group
        self.m = laid_out(np.maximum(biology.m, 1e-9))
        self.selectivity = laid_out(biology.selectivity)
        self.caught = laid_out(biology.selectivity * biology.catch_weights)
        self.landed = laid_out(biology.selectivity * biology.landed)
        self.ssb, self.spawners = map(laid_out, biology.spawning_per_fish(0.0))
        self._before = laid_out(biology.selectivity * biology.f_before_spawning)
        self._is_late = bool(self._before.any())
        # Newton's error is about the square of its last step.
        self._last_step = 1e-7 if kind is np.float64 else 3e-3

    def at_spawning(self, numbers: Array, f: Array) -> Array:
        """Less the catch before spawning. `ssb` and `spawners` already allow for M."""
        return numbers * np.exp(-self._before * f) if self._is_late else numbers

    def fished(self, numbers: Array, f: Array) -> tuple[Array, Array]:
        """The survivors, and the mean numbers over the year."""
        z = self.selectivity * f + self.m
        left = numbers * np.exp(-z)
        return left, (numbers - left) / z

    def older(self, left: Array) -> Array:
        numbers = np.empty_like(left)
        numbers[0], numbers[1:] = 0, left[:-1]
        if self.plus_group:
            numbers[-1] += left[-1]
        return numbers

    def f_for(self, catch: Array, numbers: Array, near: Array) -> Array:
        """As `f_for_catch`, but from an F that is near, and dropping the stocks that are done."""
        found, open_ = near.copy(), np.arange(len(near))
        f, exposed, selectivity, m = near, numbers * self.caught, self.selectivity, self.m
        for _ in range(_MOST_STEPS):
            fishing = selectivity * f
            z = fishing + m
            left = np.exp(-z)
            mean = (1 - left) / z
            # Catch is concave in F, so after one step Newton's method closes in from below.
            slope = summed(exposed, mean + (left - mean) * fishing / z)
            miss = f * summed(exposed, mean) - catch
            with np.errstate(over="ignore"):
                new = np.clip(f - miss / np.maximum(slope, 1e-30), 0, self.f_cap)
            moving = np.flatnonzero(np.abs(new - f) > self._last_step * new)
            found[open_] = f = new
            if not moving.size:
                break
            if 2 * moving.size < len(f):
                open_, f, catch = open_[moving], f[moving], catch[moving]
                exposed, selectivity, m = (
                    each.take(moving, axis=1) if each.shape[1] > 1 else each
                    for each in (exposed, selectivity, m)
                )
        return found


def summed(numbers: Array, per_fish: Array) -> Array:
    """Over ages."""
    if per_fish.shape[1] == 1:
        return per_fish[:, 0] @ numbers
    total: Array = np.einsum("as,as->s", numbers, per_fish)
    return total
