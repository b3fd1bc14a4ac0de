"""A forecast year's harvest target, and the F that achieves it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.forecast.biology import Biology, total
from yearclass.engine.forecast.dynamics import next_ssb_by_f
from yearclass.engine.forecast.fishery import fishery_for
from yearclass.engine.forecast.rules import HarvestRule
from yearclass.engine.roots import root_between

Kind = Literal["f", "catch", "rate", "rule", "landings", "next_ssb", "last_f", "f_times"]


@dataclass(frozen=True, eq=False)
class Target:
    """An F, a catch in weight, a harvest rate (catch / exploitable biomass), or a rule.

    It may also be the landings, the next year's SSB, or a multiple of last year's F ("last_f").
    Only the stochastic forecast takes "f_times", a multiple of each replicate's F status quo.
    `value` may be a batch. A rule has no value, as it holds its own target F.
    """

    kind: Kind
    value: Array | float = np.nan
    rule: HarvestRule | None = None

    @property
    def is_fixed_f(self) -> bool:
        """Whether its F is the same whatever the size of the stock."""
        return self.kind == "f"


SAME_F = Target("f", np.nan)
"""In a projection, the F that each replicate had in the year before."""


class Fishing(NamedTuple):
    """The fishing that meets a target. Each field broadcasts to the batch's shape."""

    f: Array
    capped: Array
    """1 where the target needed more than the highest F allowed."""
    wanted: Array | float = np.nan
    """The target catch. NaN if the target was an F."""
    without_rule: Array | float = np.nan
    """The catch at the unreduced F. NaN if the target had no rule."""


def fishing_for(
    target: Target,
    numbers: Array,
    biology: Biology,
    f_cap: float,
    next_biology: Biology | None = None,
) -> Fishing:
    """Return the F that meets a target, from numbers (..., age) at the start of the year.

    F is at most `f_cap`. `next_biology` gives next year's SSB, for a rule that asks for it.
    """
    year = _ProjectedYear(numbers, biology, next_biology or biology, f_cap)
    if target.rule:
        return _fishing_under(target.rule, year)
    value = floats(target.value)
    if target.kind == "next_ssb":
        return _fishing_to_leave(value, year)
    if target.kind == "landings":
        landed = replace(biology, catch_weights=biology.landed)
        return Fishing(*f_for_catch(value, numbers, landed, f_cap))
    if target.kind != "f":
        wanted = value * total(numbers, biology.fished_weights) if target.kind == "rate" else value
        return Fishing(*f_for_catch(wanted, numbers, biology, f_cap), wanted)
    return Fishing(np.minimum(value, f_cap), floats(value > f_cap))


def _fishing_under(rule: HarvestRule, year: "_ProjectedYear") -> Fishing:
    within = replace(rule, target=np.minimum(rule.target, year.f_cap))
    capped = floats(0.0)
    if np.any(rule.target > within.target):
        capped = floats(rule.target * within.share(year) > year.f_cap)
    f = floats(np.fmax(within.f(year), 0))  # With no SSB, a rule allows no fishing.
    return Fishing(f, capped, without_rule=year.catch(within.target))


def _fishing_to_leave(ssb: Array, year: "_ProjectedYear") -> Fishing:
    """Return the F that leaves this SSB next year, or zero if none leaves so much."""
    wanted = ssb * np.ones_like(year.ssb(0.0))
    next_ssb, none = year.next_ssb(np.full(wanted.shape, True)), np.zeros(wanted.size)
    f = root_between(lambda f: next_ssb(f) / wanted.ravel() - 1, none, none + year.f_cap, 1e-10)
    return Fishing(f.reshape(wanted.shape), floats(f >= year.f_cap).reshape(wanted.shape))


@dataclass(frozen=True)
class _ProjectedYear:
    """The `AdviceYear` of a projection, in which the rule knows the true numbers (..., age)."""

    numbers: Array
    biology: Biology
    next_biology: Biology
    f_cap: float

    @property
    def fishes_before_spawning(self) -> bool:
        return bool(np.any(self.biology.f_before_spawning))

    def ssb(self, f: Array | float) -> Array:
        return total(self.numbers, self.biology.spawning_per_fish(f)[0])

    def next_ssb(self, stocks: Mask) -> Callable[[Array], Array]:
        now, following = (
            fishery_for(each, self.f_cap, self.numbers, floats(stocks))
            for each in (self.biology, self.next_biology)
        )
        return next_ssb_by_f(now.by_age(self.numbers), now, following, np.flatnonzero(stocks))

    def catch(self, f: Array | float) -> Array:
        return total(self.numbers, self.biology.share_caught(f) * self.biology.catch_weights)

    def f_for(self, catch: Array) -> Array:
        return f_for_catch(catch, self.numbers, self.biology, self.f_cap)[0]


def f_for_catch(
    catch: Array, numbers: Array, biology: Biology, f_cap: float
) -> tuple[Array, Array]:
    """Return the F that takes a catch in weight, and 1 where F is capped short of it.

    `numbers` is (..., age), and both results are (...). F solves Baranov's equation.
    """
    fishery = fishery_for(biology, f_cap, numbers, catch)
    f, capped = fishery.solver.f_for(fishery.each(catch), fishery.by_age(numbers))
    return f.reshape(fishery.batch), floats(capped).reshape(fishery.batch)
