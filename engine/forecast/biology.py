"""What a fish of each age weighs, spawns and suffers, held constant into the future."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.catch_equation import mean_survival
from yearclass.engine.summaries.biomass import alive_at_spawning


@dataclass(frozen=True, kw_only=True, eq=False)
class Biology:
    """Every array is (..., age). F at age is the F of the fishery times `selectivity`."""

    m: Array
    selectivity: Array
    catch_weights: Array
    stock_weights: Array
    maturity: Array
    spawning_weights: Array | None = None
    """Without these, the stock weights serve."""
    fecundity: Array | None = None
    """Eggs a fish. Where it is given, recruitment follows eggs and not spawning biomass."""
    landed_share: Array | float = 1.0
    landed_weights: Array | None = None
    """The weight landed for each fish caught. Without these, all the catch is landed."""
    f_before_spawning: Array | float = 0.0
    m_before_spawning: Array | float = 0.0
    plus_group: bool = False
    first_fished: int = 0
    """The position of the youngest age in the biomass that an exploitation rate is a share of."""

    def f_at_age(self, f: Array | float) -> Array:
        return floats(f)[..., None] * self.selectivity

    def share_caught(self, f: Array | float) -> Array:
        at_age = self.f_at_age(f)
        return at_age * mean_survival(at_age + self.m)

    def spawning(self, numbers: Array, f: Array | float) -> tuple[Array, Array]:
        """Spawning biomass, and the spawners that recruitment follows."""
        ssb, spawners = self.spawning_per_fish(f)
        return total(numbers, ssb), total(numbers, spawners)

    def spawning_per_fish(self, f: Array | float) -> tuple[Array, Array]:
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
        return self.catch_weights if self.landed_weights is None else self.landed_weights

    @property
    def fished_weights(self) -> Array:
        return self.stock_weights * (np.arange(self.stock_weights.shape[-1]) >= self.first_fished)


def total(numbers: Array, per_fish: Array) -> Array:
    """Numbers times a value for each fish, summed over ages."""
    if per_fish.ndim == 1:
        return numbers @ per_fish
    return floats(np.einsum("...a,...a->...", numbers, per_fish))
