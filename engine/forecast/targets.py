"""A forecast year's harvest target, and the F that achieves it."""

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
    """A harvest control rule. Fishing falls linearly from SSB `trigger` to zero at `limit`.

    A ramp is linear in F. The 40-10 rule (`on_catch`) is linear in catch.
    """

    trigger: Array | float
    limit: Array | float
    on_catch: bool = False
    at_spawning: bool = False
    """Whether the rule is applied to SSB after its own F before spawning."""
    recover_to: float | None = None
    """Below this SSB, F is reduced further if next year's SSB would also be below it."""

    def share_allowed(self, ssb: Array) -> Array:
        """Return the multiplier of the target F, or of its catch, with the shape of `ssb`.

        It is 1 from the trigger up, 0 up to the limit, and (SSB - limit) / (trigger - limit)
        between them. With `on_catch`, the value between them is also multiplied by trigger / SSB.
        """
        along = np.clip(ratio(ssb - self.limit, self.trigger - self.limit), 0, 1)
        share = along * ratio(self.trigger, ssb, otherwise=0.0) if self.on_catch else along
        return np.where(ssb >= self.trigger, 1.0, np.where(ssb > self.limit, share, 0.0))


@dataclass(frozen=True, eq=False)
class Target:
    """An F, a catch in weight, or a harvest rate (catch / exploitable biomass).

    `value` may be a batch. With a `rule`, it is the target F of that rule.
    """

    kind: Literal["f", "catch", "rate"]
    value: Array | float
    rule: ControlRule | None = None

    @property
    def is_fixed_f(self) -> bool:
        """Whether its F is the same whatever the size of the stock."""
        return self.kind == "f" and self.rule is None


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

    F is at most `f_cap`. `next_biology` gives next year's SSB, for a rule with `recover_to`.
    """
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
    """Return the multiplier of F that brings next year's SSB to `level`, by bisection.

    Next year's recruits are taken to equal this year's.
    """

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
    """Return the F that takes a catch in weight, and 1 where F is capped short of it.

    `numbers` is (..., age), and both results are (...). F solves Baranov's equation.
    """
    fishery = fishery_for(biology, f_cap, numbers, catch)
    f, capped = fishery.solver.f_for(fishery.each(catch), fishery.by_age(numbers))
    return f.reshape(fishery.batch), floats(capped).reshape(fishery.batch)
