"""Per-recruit and equilibrium calculations at a constant F."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast.biology import Biology, total, weighted_f_multiplier
from yearclass.engine.forecast.recruitment import Curve

_MOST_STEPS, _MOST_F_MULTIPLIER = 200, 1e3


@dataclass(frozen=True, kw_only=True, eq=False)
class Equilibrium:
    """A stock at equilibrium. `numbers` is (..., age), and the rest have the shape of F."""

    numbers: Array
    catch: Array
    landings: Array
    biomass: Array
    fished_biomass: Array
    ssb: Array
    spawners: Array


def _survivorship(z: Array, plus_group: bool) -> Array:
    numbers: Array = np.exp(z - np.cumsum(z, axis=-1))
    if plus_group:
        numbers[..., -1] /= -np.expm1(-z[..., -1])
    return numbers


def _unweighted(f: Array, biology: Biology) -> Array:
    """Return the multiple of selectivity whose equilibrium has a mean F, weighted by N, of `f`."""
    if (ages := biology.weighted_ages) is None:
        return f
    selectivity, m = biology.selectivity[..., ages], biology.m[..., ages]
    plus_group = biology.plus_group and m.shape[-1] == biology.m[..., ages.start :].shape[-1]
    found = f
    for _ in range(_MOST_STEPS):
        numbers = _survivorship(found[..., None] * selectivity + m, plus_group)
        multiplier = weighted_f_multiplier(numbers, selectivity, axis=-1)
        last, found = found, floats(f * np.minimum(multiplier, _MOST_F_MULTIPLIER))
        if not (abs(found - last) > 1e-14 * found).any():
            break
    return found


def equilibrium(f: ArrayLike, biology: Biology, curve: Curve | None = None) -> Equilibrium:
    """Return the deterministic equilibrium at each F. Without a curve, it is per recruit.

    N[a] = R exp(-sum of Z over younger ages), and a plus group is divided by 1 - exp(-Z). R is the
    curve's equilibrium recruitment at these spawners per recruit (Sissenwine and Shepherd 1987).
    The catch follows Baranov's equation.
    """
    if biology.plus_group and not np.all(biology.m[..., -1] > 0):
        raise ValueError(
            "With M of zero, the plus group grows without limit. Give it an M above zero."
        )
    f = _unweighted(floats(f), biology)
    numbers = _survivorship(biology.f_at_age(f) + biology.m, biology.plus_group)
    if curve:
        numbers = numbers * curve.equilibrium(biology.spawning(numbers, f)[1])[..., None]
    ssb, spawners = biology.spawning(numbers, f)
    return Equilibrium(
        numbers=numbers,
        catch=total(numbers, biology.share_caught(f) * biology.catch_weights),
        landings=total(numbers, biology.share_caught(f) * biology.landed),
        biomass=total(numbers, biology.stock_weights),
        fished_biomass=total(numbers, biology.fished_weights),
        ssb=ssb,
        spawners=spawners,
    )
