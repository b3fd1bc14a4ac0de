"""The biology and fleets of many stocks at once. Arrays are (age, stock), as in `mortality`."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from yearclass.engine.arrays import Array
from yearclass.engine.forecast.biology import Biology, weighted_f_multiplier
from yearclass.engine.forecast.catch_solver import CatchSolver
from yearclass.engine.forecast.mortality import (
    log_survival_line,
)


@dataclass(frozen=True, eq=False)
class Fleet:
    """One fleet or gear. Each array is (..., age), and has the meaning that it has in `Biology`."""

    selectivity: Array
    """The fleet's partial F at age, per unit of its own F."""
    catch_weights: Array
    landed: Array


class Fishery:
    """A `Biology` rearranged for a flattened batch of stocks. Shared values are (age, 1).

    With no `fleets`, the biology's selectivity and weights are those of the only fleet. `solver`
    and `at_spawning` always take one overall F, at the biology's selectivity.
    """

    def __init__(
        self,
        biology: Biology,
        f_cap: float,
        batch: tuple[int, ...],
        dtype: type = np.float64,
        fleets: Sequence[Fleet] = (),
    ) -> None:
        def laid_out(values: Array) -> Array:
            by_age = values[:, None] if values.ndim == 1 else self.by_age(values)
            return by_age.astype(dtype, order="C")

        def stacked(*values: Array) -> Array:
            return np.array(np.broadcast_arrays(*map(laid_out, values)))

        self.batch, self._f_cap, self.plus_group = batch, f_cap, biology.plus_group
        self._weighted_ages = biology.weighted_ages
        self._m = np.maximum(laid_out(biology.m), np.finfo(dtype).tiny)
        self._selectivity = laid_out(biology.selectivity)
        fleets = fleets or [Fleet(biology.selectivity, biology.catch_weights, biology.landed)]
        self.line = log_survival_line([laid_out(each.selectivity) for each in fleets], self._m)
        self._weights = laid_out(biology.catch_weights)
        ones = np.ones(len(self._m))
        self.sizes = stacked(ones, biology.stock_weights, biology.fished_weights)
        """Each fish's contribution to numbers, biomass and exploitable biomass."""
        self.yields = stacked(
            *(each.selectivity * each.catch_weights for each in fleets),
            *(each.selectivity * each.landed for each in fleets),
            *(each.selectivity for each in fleets),
        )
        """Each fleet's catch, then landings, then catch in numbers, per fish and unit of F."""
        self.spawning = stacked(*biology.spawning_per_fish(0.0))
        self.ssb, self.spawners = self.spawning
        self._before = laid_out(biology.selectivity * biology.f_before_spawning)
        self._fishes_before_spawning = bool(self._before.any())

    @cached_property
    def solver(self) -> CatchSolver:
        return CatchSolver(self._selectivity, self._m, self._weights, self._f_cap)

    def f_multiplier(self, numbers: Array) -> Array | float:
        """Return `Biology.f_multiplier` for numbers (age, stock). The other methods take F x it."""
        if (ages := self._weighted_ages) is None:
            return 1.0
        return weighted_f_multiplier(numbers[ages], self._selectivity[ages], axis=0)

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

    @cached_property
    def _per_stock(self) -> list[str]:
        """The names of the arrays whose values differ between stocks."""
        arrays = {name: each for name, each in vars(self).items() if isinstance(each, np.ndarray)}
        return [name for name, each in arrays.items() if each.shape[-1] > 1]

    def only(self, stocks: NDArray[np.intp]) -> "Fishery":
        """Return the fishery of some of the stocks, for arrays that are already laid out."""
        if not self._per_stock:
            return self
        some = copy(self)
        vars(some).pop("solver", None)
        for name in self._per_stock:
            setattr(some, name, getattr(self, name).take(stocks, axis=-1))
        return some


def fishery_for(biology: Biology, f_cap: float, numbers: Array, per_stock: Array) -> Fishery:
    """Return a cached `Fishery` for the batch of `numbers` (..., age) and `per_stock` (...)."""
    return _laid_out(biology, f_cap, numbers.shape[:-1], per_stock.shape)


@lru_cache(maxsize=3)
def _laid_out(biology: Biology, f_cap: float, *batches: tuple[int, ...]) -> Fishery:
    own = (np.shape(each)[:-1] for each in vars(biology).values())
    return Fishery(biology, f_cap, np.broadcast_shapes(*batches, *own))
