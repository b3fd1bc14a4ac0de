"""Per-recruit and equilibrium calculations at a constant F."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast.biology import Biology, total
from yearclass.engine.forecast.recruitment import Curve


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


def equilibrium(f: ArrayLike, biology: Biology, curve: Curve | None = None) -> Equilibrium:
    """Return the deterministic equilibrium at each F. Without a curve, it is per recruit.

    N[a] = R exp(-sum of Z over younger ages), and a plus group is divided by 1 - exp(-Z). R is the
    curve's equilibrium recruitment at these spawners per recruit (Sissenwine and Shepherd 1987).
    The catch follows Baranov's equation.
    """
    f = floats(f)
    z = biology.f_at_age(f) + biology.m
    numbers = np.exp(z - np.cumsum(z, axis=-1))
    if biology.plus_group:
        if not np.all(biology.m[..., -1] > 0):
            raise ValueError(
                "With M of zero, the plus group grows without limit. Give it an M above zero."
            )
        numbers[..., -1] /= -np.expm1(-z[..., -1])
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
