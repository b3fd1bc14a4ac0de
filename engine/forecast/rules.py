"""Harvest control rules. The advice, the projection and the MSE all apply these same values."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Protocol, Self

import numpy as np

from yearclass.engine.arrays import Array, Mask, ratio
from yearclass.engine.roots import root_between

_MAX_ROUNDS = 30


class AdviceYear(Protocol):
    """What a rule may ask about the year that it advises on. Arrays have one value per stock."""

    @property
    def fishes_before_spawning(self) -> bool:
        """Whether `ssb` depends on F."""

    def ssb(self, f: Array | float) -> Array:
        """Return the SSB of the advice year, at spawning time."""

    def next_ssb(self, stocks: Mask) -> Callable[[Array], Array]:
        """Return the following year's SSB as a function of F, for these stocks only."""

    def catch(self, f: Array | float) -> Array:
        """Return the catch in weight."""

    def f_for(self, catch: Array) -> Array:
        """Return the F that takes a catch."""


@dataclass(frozen=True, kw_only=True, eq=False)
class HarvestRule(ABC):
    """A target F, reduced when SSB is below a trigger. Each field may have a value per stock."""

    target: Array | float
    trigger: Array | float
    limit: Array | float = 0.0

    @abstractmethod
    def share(self, year: AdviceYear) -> Array:
        """Return the fraction of the target that the rule allows."""

    def f(self, year: AdviceYear) -> Array:
        """Return the F to advise."""
        return self.target * self.share(year)

    def mapped(self, function: Callable[[Any], Any]) -> Self:
        """Return the rule with a function applied to each field, such as a median."""
        return replace(self, **{name: function(value) for name, value in vars(self).items()})


class Ramp(HarvestRule):
    """F falls linearly from `trigger` to zero at `limit`, by the SSB before any fishing."""

    def share(self, year: AdviceYear) -> Array:
        return self.share_at(year.ssb(0.0))

    def share_at(self, ssb: Array) -> Array:
        """Return (SSB - limit) / (trigger - limit), kept between 0 and 1."""
        along = ratio(ssb - self.limit, self.trigger - self.limit)
        return np.where(ssb >= self.trigger, 1.0, np.where(ssb > self.limit, along, 0.0))


class FortyTen(Ramp):
    """The catch, and not F, falls linearly from `trigger` to zero at `limit`."""

    def share_at(self, ssb: Array) -> Array:
        """Return the fraction of the catch at the target F: the ramp's, times trigger / SSB."""
        along = super().share_at(ssb) * ratio(self.trigger, ssb, otherwise=0.0)
        return np.where(ssb >= self.trigger, 1.0, np.where(ssb > self.limit, along, 0.0))

    def f(self, year: AdviceYear) -> Array:
        share = self.share(year)
        return np.where(share < 1, year.f_for(share * year.catch(self.target)), self.target)


def share_of_fmsy(ssb: Array, btrigger: Array | float) -> Array:
    """Return min(1, SSB / MSY Btrigger)."""
    share: Array = np.minimum(ssb / btrigger, 1)
    return share


class IcesMsy(HarvestRule):
    """The ICES advice rule: F = Fmsy min(1, SSB / MSY Btrigger), with SSB at spawning time.

    `limit` is Blim. If SSB is below it, F is reduced further until the next year's SSB reaches
    Blim, or else to zero. A limit of zero turns that clause off.
    """

    def share(self, year: AdviceYear) -> Array:
        share, ssb = self.sliding_share(year)
        below = ssb < self.limit
        if not below.any():
            return share
        share, target, blim, below = np.broadcast_arrays(share, self.target, self.limit, below)
        share = share.copy()
        share[below] = _share_to_recover(year, below, share[below], target[below], blim[below])
        return share

    def sliding_share(self, year: AdviceYear) -> tuple[Array, Array]:
        """Return the fraction of Fmsy before the clause on Blim, and the SSB that sets it."""
        share = share_of_fmsy(ssb := year.ssb(0.0), self.trigger)
        for _ in range(_MAX_ROUNDS if year.fishes_before_spawning else 0):
            ssb, before = year.ssb(self.target * share), share
            share = share_of_fmsy(ssb, self.trigger)
            if np.abs(share - before).max() < 1e-9:
                break
        return share, ssb


def _share_to_recover(
    year: AdviceYear, stocks: Mask, most: Array, target: Array, blim: Array
) -> Array:
    """Return the highest fraction of the target, up to `most`, that leaves next SSB at Blim."""
    next_ssb, tolerance = year.next_ssb(stocks), 1e-10 if most.dtype == np.float64 else 2e-5

    def surplus(share: Array) -> Array:
        """Aim just above Blim, so that a stock which has recovered never counts as below it."""
        return np.log(np.maximum(next_ssb(target * share) / blim, 1e-30)) - tolerance

    return root_between(surplus, np.zeros_like(most), most, tolerance)
