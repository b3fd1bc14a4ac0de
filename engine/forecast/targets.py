"""What a year's fishery aims at, and the F that achieves it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.engine.forecast.biology import Biology, total
from yearclass.engine.forecast.fishery import fishery_for
from yearclass.engine.reconstruction import grow_older

_ROUNDS, _HALVINGS = 8, 24


@dataclass(frozen=True, kw_only=True, eq=False)
class ControlRule:
    """Fishing is cut in a straight line from spawning biomass `trigger` to nothing at `limit`.

    A ramp cuts F. The 40-10 rule (`on_catch`) draws its line in catch.
    """

    trigger: Array | float
    limit: Array | float
    on_catch: bool = False
    at_spawning: bool = False
    """Whether the rule's own F before spawning lowers the SSB that it looks at."""
    recover_to: float | None = None
    """Below this SSB, F is cut further if next year's would be below it too."""

    def share_allowed(self, ssb: Array) -> Array:
        along = np.clip(ratio(ssb - self.limit, self.trigger - self.limit), 0, 1)
        share = along * ratio(self.trigger, ssb, otherwise=0.0) if self.on_catch else along
        return np.where(ssb >= self.trigger, 1.0, np.where(ssb > self.limit, share, 0.0))


@dataclass(frozen=True, eq=False)
class Target:
    """An F, a catch in weight, or a rate: catch over fished biomass. `value` may be a batch.

    With a `rule`, the value is the F that the rule cuts back from.
    """

    kind: Literal["f", "catch", "rate"]
    value: Array | float
    rule: ControlRule | None = None

    @property
    def is_fixed_f(self) -> bool:
        """Whether its F is the same whatever the size of the stock."""
        return self.kind == "f" and self.rule is None


SAME_F = Target("f", np.nan)
"""In a projection, the F that each future had in the year before."""


class Fishing(NamedTuple):
    f: Array
    capped: Array
    """1 where the target needed more than the highest F allowed."""
    wanted: Array | float = np.nan
    """The catch asked for, if one was."""
    without_rule: Array | float = np.nan


def fishing_for(
    target: Target,
    numbers: Array,
    biology: Biology,
    f_cap: float,
    next_biology: Biology | None = None,
) -> Fishing:
    """The F that meets a target, from numbers (..., age) at the start of the year."""
    value = floats(target.value)
    if target.kind != "f":
        wanted = value * total(numbers, biology.fished_weights) if target.kind == "rate" else value
        return Fishing(*f_for_catch(wanted, numbers, biology, f_cap), wanted)
    f = np.minimum(value, f_cap)
    if target.rule is None:
        return Fishing(f, floats(value > f_cap))
    share = target.rule.share_allowed(biology.spawning(numbers, 0.0)[0])
    if target.rule.at_spawning and np.any(biology.f_before_spawning):
        for _ in range(_ROUNDS):
            share = target.rule.share_allowed(biology.spawning(numbers, f * share)[0])
    if (level := target.rule.recover_to) is not None:
        share = share * _share_to_recover(
            level, f * share, numbers, biology, next_biology or biology
        )
    full = total(numbers, biology.share_caught(f) * biology.catch_weights)
    cut = (
        f_for_catch(full * share, numbers, biology, f_cap)[0] if target.rule.on_catch else f * share
    )
    return Fishing(np.where(share < 1, cut, f), floats(value * share > f_cap), without_rule=full)


def _share_to_recover(
    level: float, f: Array, numbers: Array, biology: Biology, next_biology: Biology
) -> Array:
    """How much of this F leaves next year's SSB at a level, if recruits are as this year's."""

    def is_short(share: Array | float) -> Mask:
        survival = np.exp(-biology.f_at_age(f * share) - biology.m)
        older = grow_older(numbers, survival, plus_group=biology.plus_group)
        older[..., 0] = numbers[..., 0]
        return next_biology.spawning(older, f * share)[0] < level

    low = np.where((biology.spawning(numbers, f)[0] < level) & is_short(1.0), 0.0, 1.0)
    width = 1 - low
    for _ in range(_HALVINGS if width.any() else 0):
        width = width / 2
        low = np.where(is_short(low + width), low, low + width)
    return low


def f_for_catch(
    catch: Array, numbers: Array, biology: Biology, f_cap: float
) -> tuple[Array, Array]:
    """The F that lands this weight, and 1 where the cap stopped it short."""
    fishery = fishery_for(biology, f_cap, numbers, catch)
    f, capped = fishery.solver.f_for(fishery.each(catch), fishery.by_age(numbers))
    return f.reshape(fishery.batch), floats(capped).reshape(fishery.batch)
