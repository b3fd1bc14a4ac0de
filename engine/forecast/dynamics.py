"""One year of fishing, natural mortality and ageing."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast.biology import Biology, total
from yearclass.engine.forecast.fishery import Fishery, fishery_for
from yearclass.engine.forecast.mortality import blocks, select_stocks, sum_over_ages, through_year
from yearclass.engine.reconstruction import grow_older


class Yields(NamedTuple):
    """What each fleet takes in a year, as (fleet, stock). Catch and landings are in weight."""

    catch: Array
    landings: Array
    catch_numbers: Array


def fish_year(numbers: Array, f: Array, fishery: Fishery) -> tuple[Array, Yields]:
    """Return next year's numbers (age, stock), with no recruits, and each fleet's yields.

    Z = M + the sum over fleets of F x selectivity, and N[a+1] = N[a] exp(-Z[a]). A fleet catches
    F x selectivity x N (1 - exp(-Z)) / Z, which is Baranov's equation.

    numbers: (age, stock), at the start of the year.
    f: (fleet, stock), per year.
    """
    older = np.empty((len(numbers) + 1, f.shape[1]), numbers.dtype)
    per_f = np.empty((len(fishery.yields), f.shape[1]), numbers.dtype)
    for some in blocks(numbers):
        line = select_stocks(fishery.line, some)
        mean = through_year(numbers[:, some], f[:, some], line, out=older[1:, some])[2]
        per_f[:, some] = sum_over_ages(mean, select_stocks(fishery.yields, some))
    older[0] = 0
    if fishery.plus_group:
        older[-2] += older[-1]
    return older[:-1], Yields(*(f * per_f.reshape(-1, *f.shape)))


def next_ssb_by_f(
    numbers: Array, fishery: Fishery, following: Fishery, stocks: NDArray[np.intp]
) -> Callable[[Array], Array]:
    """Return next year's SSB as a function of the F of both years, for some of the stocks.

    `numbers` is (age, stock), for all of them. Next year's recruits are taken to equal this year's.
    """
    numbers = numbers.take(stocks, axis=1)
    fishery, following = fishery.only(stocks), following.only(stocks)
    multiplier = fishery.f_multiplier(numbers)

    def next_ssb(f: Array) -> Array:
        older = fish_year(numbers, (f * multiplier)[None], fishery)[0]
        older[0] = numbers[0]
        spawning = following.at_spawning(older, f * following.f_multiplier(older))
        return sum_over_ages(spawning, following.ssb)

    return next_ssb


class AtReplicateF:
    """`fish_year` for numbers of (..., age), with an F of shape (...) and one fleet."""

    def __init__(self, biology: Biology, f: Array, f_cap: float) -> None:
        self._biology, self._f, self._f_cap = biology, f, f_cap

    def year(self, alive: Array) -> tuple[dict[str, Array], Array]:
        """Return the year's totals by name, and next year's numbers."""
        fishery = fishery_for(self._biology, self._f_cap, alive, self._f)
        numbers, f = fishery.by_age(alive), fishery.each(self._f)
        older, taken = fish_year(numbers, f[None], fishery)
        sums = {
            ("numbers", "biomass", "fished_biomass"): sum_over_ages(numbers, fishery.sizes),
            ("ssb", "spawners"): sum_over_ages(fishery.at_spawning(numbers, f), fishery.spawning),
        }
        totals = {name: each.reshape(fishery.batch) for name, each in taken._asdict().items()}
        for names, rows in sums.items():
            totals.update(zip(names, rows.reshape(-1, *fishery.batch), strict=True))
        return totals, older.T.reshape(*fishery.batch, -1)


class AtFixedF:
    """A short cut to `AtReplicateF`, for an F that does not depend on the stock's size.

    The year is then linear in the numbers, so the values per fish serve all replicates and years.
    """

    def __init__(self, biology: Biology, f: Array | float, skipped: frozenset[str]) -> None:
        caught, z = biology.share_caught(f), biology.f_at_age(f) + biology.m
        ssb, spawners = biology.spawning_per_fish(f)
        per_fish = {
            "numbers": np.ones(z.shape[-1]),
            "biomass": biology.stock_weights,
            "fished_biomass": biology.fished_weights,
            "ssb": ssb,
            "spawners": spawners,
            "catch": caught * biology.catch_weights,
            "catch_numbers": caught,
            "landings": caught * biology.landed,
        }
        per_fish = {name: each for name, each in per_fish.items() if name not in skipped}
        self._survival, self._plus_group = np.exp(-z), biology.plus_group
        self._own = {name: each for name, each in per_fish.items() if each.ndim > 1}
        self._shared = [name for name in per_fish if name not in self._own]
        self._per_fish = floats([per_fish[name] for name in self._shared]).reshape(-1, z.shape[-1])

    def year(self, alive: Array) -> tuple[dict[str, Array], Array]:
        """Return the year's totals and next year's numbers. Shared values need only one pass."""
        totals = dict(zip(self._shared, np.inner(self._per_fish, alive), strict=True))
        totals |= {name: total(alive, each) for name, each in self._own.items()}
        return totals, grow_older(alive, self._survival, plus_group=self._plus_group)
