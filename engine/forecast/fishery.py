"""One year's fishing of many stocks at once. Arrays are (age, stock), as in `mortality`."""

from functools import cached_property, lru_cache

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.catch_solver import CatchSolver
from yearclass.engine.forecast.mortality import (
    blocks,
    log_survival_line,
    select_stocks,
    sum_over_ages,
    through_year,
)


class Fishery:
    """A `Biology` rearranged for a flattened batch of stocks. Shared values are (age, 1)."""

    def __init__(
        self, biology: Biology, f_cap: float, batch: tuple[int, ...], dtype: type = np.float64
    ) -> None:
        def laid_out(values: Array) -> Array:
            by_age = values[:, None] if values.ndim == 1 else self.by_age(values)
            return by_age.astype(dtype, order="C")

        def stacked(*values: Array) -> Array:
            return np.array(np.broadcast_arrays(*map(laid_out, values)))

        self.batch, self._f_cap, self._plus_group = batch, f_cap, biology.plus_group
        self._m = np.maximum(laid_out(biology.m), np.finfo(dtype).tiny)
        self._selectivity = laid_out(biology.selectivity)
        self._line = log_survival_line(self._selectivity, self._m)
        self._weights = laid_out(biology.catch_weights)
        ones = np.ones(len(self._m))
        self.sizes = stacked(ones, biology.stock_weights, biology.fished_weights)
        """Each fish's contribution to numbers, biomass and exploitable biomass."""
        self._yields = self._selectivity * stacked(biology.catch_weights, biology.landed, ones)
        self.spawning = stacked(*biology.spawning_per_fish(0.0))
        self.ssb, self.spawners = self.spawning
        self._before = laid_out(biology.selectivity * biology.f_before_spawning)
        self._fishes_before_spawning = bool(self._before.any())

    @cached_property
    def solver(self) -> CatchSolver:
        return CatchSolver(self._selectivity, self._m, self._weights, self._f_cap)

    def each(self, values: Array) -> Array:
        """Return values as (stock,), from the batch's shape or one that broadcasts to it."""
        return (values if values.shape == self.batch else np.full(self.batch, values)).ravel()

    def by_age(self, values: Array) -> Array:
        """Return values as (age, stock), from (..., age)."""
        if values.shape[:-1] != self.batch:
            values = np.broadcast_to(values, (*self.batch, values.shape[-1]))
        return np.ascontiguousarray(values.reshape(-1, values.shape[-1]).T)

    def at_spawning(self, numbers: Array, f: Array) -> Array:
        """Return numbers (age, stock) after the F before spawning, for `f` of shape (stock,).

        `ssb` and `spawners` already allow for the M before spawning.
        """
        return numbers * np.exp(-self._before * f) if self._fishes_before_spawning else numbers

    def fished(self, numbers: Array, f: Array) -> tuple[Array, Array]:
        """Return next year's numbers (age, stock), with no recruits, and the yields (3, stock).

        The yields are the catch in weight, the landings in weight and the catch in numbers, by
        Baranov's equation.
        """
        older = np.empty((len(numbers) + 1, len(f)), numbers.dtype)
        per_f = np.empty((3, len(f)), numbers.dtype)
        for some in blocks(numbers):
            _, survivors, mean = through_year(
                numbers[:, some], f[some], select_stocks(self._line, some)
            )
            older[1:, some], per_f[:, some] = (
                survivors,
                sum_over_ages(mean, select_stocks(self._yields, some)),
            )
        older[0] = 0
        if self._plus_group:
            older[-2] += older[-1]
        return older[:-1], f * per_f


def fishery_for(biology: Biology, f_cap: float, numbers: Array, per_stock: Array) -> Fishery:
    """Return a cached `Fishery` for the batch of `numbers` (..., age) and `per_stock` (...)."""
    return _laid_out(biology, f_cap, numbers.shape[:-1], per_stock.shape)


@lru_cache(maxsize=2)
def _laid_out(biology: Biology, f_cap: float, *batches: tuple[int, ...]) -> Fishery:
    own = (np.shape(each)[:-1] for each in vars(biology).values())
    return Fishery(biology, f_cap, np.broadcast_shapes(*batches, *own))
