"""Harvest control rules. The advice, the projection and the MSE all apply these same values."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from yearclass.engine.arrays import Array, Mask, ratio
from yearclass.engine.roots import root_between

PER_STOCK = ("target", "trigger", "limit")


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


class LastYear(NamedTuple):
    """The year before the one that is advised on. A value that is not known is NaN."""

    ssb: Array | float = np.nan
    """At spawning time."""
    tac: Array | float = np.nan


@dataclass(frozen=True, kw_only=True, eq=False)
class HarvestRule(ABC):
    """A target F, reduced when SSB is below a trigger.

    `target`, `trigger` and `limit` may each have a value per stock.
    """

    target: Array | float
    trigger: Array | float
    limit: Array | float = 0.0

    @abstractmethod
    def share(self, year: AdviceYear) -> Array:
        """Return the fraction of the target that the rule allows."""

    def f(self, year: AdviceYear) -> Array:
        """Return the F to advise."""
        return self.target * self.share(year)

    def catch(self, year: AdviceYear) -> Array:
        """Return the catch to advise."""
        return year.catch(self.f(year))

    def in_year(self, year: int, last: LastYear) -> Self:
        """Return the rule as it applies in a year of a projection, counted from zero."""
        return self

    def mapped(self, function: Callable[[Any], Any]) -> Self:
        """Return the rule with a function, such as a median, applied to its values per stock."""
        return replace(self, **{name: function(getattr(self, name)) for name in PER_STOCK})


def _along_ramp(ssb: Array, limit: Array | float, trigger: Array | float) -> Array:
    along = ratio(ssb - limit, trigger - limit)
    return np.where(ssb >= trigger, 1.0, np.where(ssb > limit, along, 0.0))


class Ramp(HarvestRule):
    """F falls linearly from `trigger` to zero at `limit`, by the SSB before any fishing."""

    def share(self, year: AdviceYear) -> Array:
        return self.share_at(year.ssb(0.0))

    def share_at(self, ssb: Array) -> Array:
        """Return (SSB - limit) / (trigger - limit), kept between 0 and 1."""
        return _along_ramp(ssb, self.limit, self.trigger)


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


@dataclass(frozen=True, kw_only=True, eq=False)
class SlidingRule(HarvestRule):
    """F follows the SSB at spawning time, and the change in TAC between years may be limited.

    lagged: whether that SSB is last year's, where it is known, and not the advice year's.
    tac_range: the lowest and highest TAC, as multiples of last year's. It does not apply when SSB
        is below `trigger`, or after a TAC of zero.
    known: by year of a projection, what is given in place of the projection's own last year.
    """

    lagged: bool = False
    tac_range: tuple[float, float] | None = None
    last: LastYear = field(default_factory=LastYear)
    known: Mapping[int, LastYear] = field(default_factory=dict)

    @abstractmethod
    def share_at(self, ssb: Array) -> Array:
        """Return the fraction of the target at an SSB. It never falls as SSB rises."""

    def in_year(self, year: int, last: LastYear) -> Self:
        if given := self.known.get(year):
            last = LastYear(
                *(own if np.isnan(g) else g for g, own in zip(given, last, strict=True))
            )
        return replace(self, last=last)

    def sliding_share(self, year: AdviceYear) -> tuple[Array, Array]:
        """Return the fraction of the target that SSB alone sets, and that SSB."""
        ssb = year.ssb(0.0)
        if self.lagged and not np.isnan(self.last.ssb).all():
            ssb = np.zeros_like(ssb) + self.last.ssb
        elif year.fishes_before_spawning:
            # The SSB that sets F is itself reduced by that F.
            most = self.share_at(ssb)
            share = root_between(
                lambda share: self.share_at(year.ssb(self.target * share)) - share,
                np.zeros_like(most),
                most,
                _tolerance(most),
            )
            ssb = year.ssb(self.target * share)
        return self.share_at(ssb), ssb

    def share_and_ssb(self, year: AdviceYear) -> tuple[Array, Array]:
        """Return the fraction of the target before any limit on the TAC, and the SSB behind it."""
        return self.sliding_share(year)

    def share(self, year: AdviceYear) -> Array:
        return self.share_and_ssb(year)[0]

    def f(self, year: AdviceYear) -> Array:
        share, ssb = self.share_and_ssb(year)
        f = self.target * share
        if self.tac_range is None:
            return f
        held = self._held(catch := year.catch(f), share, ssb)
        return np.where(held != catch, year.f_for(held), f) if (held != catch).any() else f

    def catch(self, year: AdviceYear) -> Array:
        share, ssb = self.share_and_ssb(year)
        return self._held(year.catch(self.target * share), share, ssb)

    def _held(self, catch: Array, share: Array, ssb: Array) -> Array:
        if self.tac_range is None:
            return catch
        low, high = self.tac_range
        held = np.clip(catch, low * self.last.tac, high * self.last.tac)
        applies = (ssb >= self.trigger) & (share >= 1) & (self.last.tac > 0)
        return np.where(applies, held, catch)


class IcesMsy(SlidingRule):
    """The ICES advice rule: F = Fmsy min(1, SSB / MSY Btrigger).

    `limit` is Blim. If SSB is below it, F is reduced further until the next year's SSB reaches
    Blim, or else to zero. A limit of zero turns that clause off.
    """

    def share_at(self, ssb: Array) -> Array:
        return share_of_fmsy(ssb, self.trigger)

    def share_and_ssb(self, year: AdviceYear) -> tuple[Array, Array]:
        share, ssb = self.sliding_share(year)
        below = ssb < self.limit
        if not below.any():
            return share, ssb
        share, target, blim, below = np.broadcast_arrays(share, self.target, self.limit, below)
        share = share.copy()
        share[below] = _share_to_recover(year, below, share[below], target[below], blim[below])
        return share, ssb


@dataclass(frozen=True, kw_only=True, eq=False)
class ManagementPlan(SlidingRule):
    """F rises linearly from `lowest` at an SSB of `limit` to `target` at `trigger`."""

    lowest: float = 0.0

    def share_at(self, ssb: Array) -> Array:
        least = self.lowest / np.maximum(self.target, max(self.lowest, 1e-30))
        share: Array = 1 - (1 - least) * (1 - _along_ramp(ssb, self.limit, self.trigger))
        return share.astype(ssb.dtype, copy=False)


def _tolerance(values: Array) -> float:
    return 1e-10 if values.dtype == np.float64 else 2e-5


def _share_to_recover(
    year: AdviceYear, stocks: Mask, most: Array, target: Array, blim: Array
) -> Array:
    """Return the highest fraction of the target, up to `most`, that leaves next SSB at Blim."""
    next_ssb, tolerance = year.next_ssb(stocks), _tolerance(most)

    def surplus(share: Array) -> Array:
        """Aim just above Blim, so that a stock which has recovered never counts as below it."""
        return np.log(np.maximum(next_ssb(target * share) / blim, 1e-30)) - tolerance

    return root_between(surplus, np.zeros_like(most), most, tolerance)
