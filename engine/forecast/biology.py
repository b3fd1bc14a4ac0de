"""The weights, maturity, selectivity and M at age of a forecast year."""

from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.catch_equation import mean_survival
from yearclass.engine.summaries.biomass import alive_at_spawning


@dataclass(frozen=True, kw_only=True, eq=False)
class Biology:
    """The forecast's inputs at age. Every array is (..., age).

    F at age is the overall F times `selectivity`. M and F are per year. Weights are per unit of
    numbers, and every biomass and catch in this package is in the unit of numbers x weight.
    """

    m: Array
    selectivity: Array
    catch_weights: Array
    stock_weights: Array
    maturity: Array
    spawning_weights: Array | None = None
    """Weights at spawning time. If None, the stock weights are used."""
    fecundity: Array | None = None
    """Eggs per fish. If given, recruitment depends on eggs and not on spawning biomass."""
    landed_share: Array | float = 1.0
    landed_weights: Array | None = None
    """Landed fraction x landings weight, per fish caught. If None, all the catch is landed."""
    f_before_spawning: Array | float = 0.0
    m_before_spawning: Array | float = 0.0
    plus_group: bool = False
    first_fished: int = 0
    """The position of the youngest age in the exploitable biomass."""
    weighted_ages: slice | None = None
    """The positions of the ages of an overall F that is weighted by numbers at the start of the
    year. The methods below then need the biology that `for_numbers` returns."""

    def f_multiplier(self, numbers: Array) -> Array | float:
        """Return the multiple of `selectivity` that gives an overall F of 1, for (..., age)."""
        if (ages := self.weighted_ages) is None:
            return 1.0
        return weighted_f_multiplier(numbers[..., ages], self.selectivity[..., ages], axis=-1)

    def for_numbers(self, numbers: Array) -> "Biology":
        """Return the biology whose selectivity gives these numbers (..., age) an overall F of 1."""
        if self.weighted_ages is None:
            return self
        return replace(
            self, selectivity=self.f_at_age(self.f_multiplier(numbers)), weighted_ages=None
        )

    def f_at_age(self, f: Array | float) -> Array:
        """Return F x selectivity as (..., age), for an overall F of shape (...)."""
        return floats(f)[..., None] * self.selectivity

    def share_caught(self, f: Array | float) -> Array:
        """Return the fraction caught as (..., age), by Baranov's equation: F/Z (1 - exp(-Z))."""
        at_age = self.f_at_age(f)
        return at_age * mean_survival(at_age + self.m)

    def spawning(self, numbers: Array, f: Array | float) -> tuple[Array, Array]:
        """Return SSB and spawners, each (...), from start-of-year numbers (..., age).

        Spawners are what recruitment depends on: eggs if there is a fecundity, and otherwise SSB.
        """
        ssb, spawners = self.spawning_per_fish(f)
        return total(numbers, ssb), total(numbers, spawners)

    def spawning_per_fish(self, f: Array | float) -> tuple[Array, Array]:
        """Return SSB and spawners per fish alive at the start of the year, each (..., age).

        SSB per fish = weight x maturity x exp(-f_before_spawning F - m_before_spawning M).
        """
        alive = alive_at_spawning(
            self.f_at_age(f if np.any(self.f_before_spawning) else 0.0),
            self.m,
            f_before=self.f_before_spawning,
            m_before=self.m_before_spawning,
        )
        weights = self.stock_weights if self.spawning_weights is None else self.spawning_weights
        ssb = alive * weights * self.maturity
        return ssb, ssb if self.fecundity is None else alive * self.fecundity

    @property
    def landed(self) -> Array:
        """The weight landed per fish caught, as (..., age)."""
        return self.catch_weights if self.landed_weights is None else self.landed_weights

    @property
    def fished_weights(self) -> Array:
        """The stock weights as (..., age), with zero at ages outside the exploitable biomass."""
        return self.stock_weights * (np.arange(self.stock_weights.shape[-1]) >= self.first_fished)


def weighted_f_multiplier(numbers: Array, selectivity: Array, axis: int) -> Array:
    """Return sum(N) / sum(N x selectivity) over the axis of age, or 1 if no fish is selected."""
    selected = (numbers * selectivity).sum(axis=axis)
    multiplier = ratio(numbers.sum(axis=axis), selected, otherwise=1.0)
    return multiplier.astype(selected.dtype, copy=False)


def total(numbers: Array, per_fish: Array) -> Array:
    """Return the sum over ages of numbers x a value per fish, as (...) from (..., age)."""
    if per_fish.ndim == 1:
        return numbers @ per_fish
    return floats(np.einsum("...a,...a->...", numbers, per_fish))
