"""A steady population's mortality, growth and biomass by age (Granfeldt 1979)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.catch_equation import mean_survival
from yearclass.engine.roots import first_root

MOST_DYING = 0.99
_PREDATION_LEVELS = np.append(0, np.geomspace(1e-3, 30, 120))


@dataclass(frozen=True, kw_only=True)
class MortalityLine:
    """Formula 1: the share dying in a year is `basic`, plus `step` for each year of spawning."""

    basic: float
    step: float

    @property
    def basic_rate(self) -> float:
        """The basic share as an instantaneous rate."""
        return float(-np.log1p(-min(self.basic, MOST_DYING)))

    def share_dying(self, spawnings: ArrayLike) -> Array:
        return np.minimum(self.basic + self.step * floats(spawnings), MOST_DYING)

    def mean(self, spawnings: ArrayLike, amounts: ArrayLike) -> float:
        """Formula 2, weighted by numbers or by biomass."""
        return float(np.average(self.share_dying(spawnings), weights=floats(amounts)))


def fit_mortality_line(
    numbers: ArrayLike, spawnings: ArrayLike, *, step: float | None = None
) -> MortalityLine:
    """Fit Formula 1 to numbers at the fully recruited ages, with neither term below zero.

    spawnings: at each age, the years since 80% maturity.
    step: the yearly step, if it is not to be estimated.

    Each age counts in proportion to its numbers, because the shares of rare ages are uncertain.
    """
    numbers, years = floats(numbers), floats(spawnings)[:-1]
    if len(numbers) < 3 or not (numbers[:-1] > 0).all():
        raise ValueError("Formula 1 needs fish at three or more fully recruited ages in a row.")
    weights, dying = numbers[:-1] / numbers[:-1].sum(), 1 - numbers[1:] / numbers[:-1]
    if not weights @ dying > 0:
        raise ValueError("Numbers rise with age, so they give no mortality.")
    if step is None:
        across = years - weights @ years
        step = max(weights @ (across * dying) / (weights @ across**2), 0) if np.ptp(years) else 0
        if step * (weights @ years) > weights @ dying:
            slope = weights @ (years * dying) / (weights @ years**2)
            return MortalityLine(basic=0.0, step=float(slope))
    return MortalityLine(basic=float(max(weights @ (dying - step * years), 0)), step=float(step))


@dataclass(frozen=True, kw_only=True, eq=False)
class LifeTable:
    """Arrays are (..., age), for one fish at the first age. Rates are instantaneous."""

    weights: Array
    """At mid-year."""
    juvenile: Mask
    fishing: Array
    stress: Array
    """Spawning stress, and whatever of the basic mortality is not fishing."""
    predation: Array

    @property
    def m(self) -> Array:
        return self.stress + self.predation

    @property
    def z(self) -> Array:
        return self.m + self.fishing

    @property
    def numbers(self) -> Array:
        """The mean through the year."""
        return floats(np.exp(self.z - np.cumsum(self.z, axis=-1)) * mean_survival(self.z))

    @property
    def biomass(self) -> Array:
        return self.numbers * self.weights

    @property
    def turnover(self) -> Array:
        """The biomass that dies in a year, over the mean standing biomass."""
        return floats((self.biomass * self.z).sum(axis=-1) / self.biomass.sum(axis=-1))


def life_table(
    weights: ArrayLike,
    spawnings: ArrayLike,
    *,
    line: MortalityLine,
    juvenile_ages: int,
    turnover: float | None,
    predation_power: float = 0.5,
    other_m: float = 0.0,
) -> LifeTable:
    """Add the predation on juveniles that gives this turnover, or with None add no predation.

    juvenile_ages: how many of the ages are below full recruitment. They are not fished.
    predation_power: predation falls as weight to this power.
    other_m: the part of the basic mortality that is natural. It acts at every age.
    """
    weights = floats(weights)
    if not (weights > 0).all():
        raise ValueError("A weight is zero. Type it, or leave that age out.")
    juvenile = np.arange(len(weights)) < juvenile_ages
    basic = line.basic_rate
    if other_m > basic:
        raise ValueError(f"The basic mortality is only {basic:.3g}, so other M cannot be more.")
    unfished = MortalityLine(basic=0, step=line.step).share_dying(spawnings)
    stress = -np.log1p(-np.where(juvenile, unfished, line.share_dying(spawnings)))

    def at(level: Array) -> LifeTable:
        return LifeTable(
            weights=weights,
            juvenile=juvenile,
            fishing=floats((basic - other_m) * ~juvenile),
            stress=stress - basic * ~juvenile + other_m,
            predation=level[..., None] * juvenile * (weights / weights[0]) ** -predation_power,
        )

    if turnover is None:
        return at(floats(0))
    level = first_root(lambda levels: turnover - at(levels).turnover, _PREDATION_LEVELS)
    if level is None:
        reach = at(_PREDATION_LEVELS).turnover
        if not juvenile.any():
            why = f"no age is below full recruitment, so it stays at {reach[0]:.3g}"
        elif turnover > reach.max():
            why = f"even the heaviest predation gives only {reach.max():.3g}"
        else:
            why = f"the older fish die so fast that it is at least {reach.min():.3g}"
        raise ValueError(f"A turnover of {turnover:g} cannot be met: {why}.")
    return at(floats(level))


def yearly_growth(weights: Array) -> Array:
    """Next year's weight over this year's. The oldest age repeats the one below."""
    gains = weights[1:] / weights[:-1]
    return np.append(gains, gains[-1])


def monthly_growth(weights: Array) -> Array:
    """The growth coefficient: compound growth a month, as a share."""
    return floats(yearly_growth(weights) ** (1 / 12) - 1)
