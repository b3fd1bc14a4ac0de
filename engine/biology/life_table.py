"""An equilibrium population's mortality, growth and biomass by age (Granfeldt 1979)."""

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
    """Granfeldt's Formula 1: annual mortality is `basic`, plus `step` for each year of spawning.

    Both are proportions that die in a year, and not instantaneous rates.
    """

    basic: float
    step: float

    @property
    def basic_rate(self) -> float:
        """Return the basic mortality as an instantaneous rate per year: -log(1 - basic)."""
        return float(-np.log1p(-min(self.basic, MOST_DYING)))

    def share_dying(self, spawnings: ArrayLike) -> Array:
        """Return the annual mortality at each age: basic + step * spawnings, at most 0.99."""
        return np.minimum(self.basic + self.step * floats(spawnings), MOST_DYING)

    def mean(self, spawnings: ArrayLike, amounts: ArrayLike) -> float:
        """Return Formula 2: mean annual mortality, weighted by numbers or biomass (age,)."""
        return float(np.average(self.share_dying(spawnings), weights=floats(amounts)))


def fit_mortality_line(
    numbers: ArrayLike, spawnings: ArrayLike, *, step: float | None = None
) -> MortalityLine:
    """Return Formula 1 fitted to 1 - N[a + 1] / N[a], with neither term below zero.

    The least squares are weighted by numbers, because the mortality of rare ages is uncertain.

    numbers: (age,), at the fully recruited ages.
    spawnings: (age,), the years since 80% maturity.
    step: the yearly increase in mortality, if it is not to be estimated.
    """
    numbers, years = floats(numbers), floats(spawnings)[:-1]
    if len(numbers) < 3 or not (numbers[:-1] > 0).all():
        raise ValueError(
            "The mortality line needs fish at three or more consecutive fully recruited ages."
        )
    weights, dying = numbers[:-1] / numbers[:-1].sum(), 1 - numbers[1:] / numbers[:-1]
    if not weights @ dying > 0:
        raise ValueError("Numbers rise with age, so mortality cannot be estimated.")
    if step is None:
        centred = years - weights @ years
        step = max(weights @ (centred * dying) / (weights @ centred**2), 0) if np.ptp(years) else 0
        if step * (weights @ years) > weights @ dying:
            slope = weights @ (years * dying) / (weights @ years**2)
            return MortalityLine(basic=0.0, step=float(slope))
    return MortalityLine(basic=float(max(weights @ (dying - step * years), 0)), step=float(step))


@dataclass(frozen=True, kw_only=True, eq=False)
class LifeTable:
    """An equilibrium population. Arrays are (..., age), and rates are instantaneous, per year."""

    weights: Array
    """The weights at mid-year."""
    juvenile: Mask
    fishing: Array
    stress: Array
    """Spawning stress mortality, and the part of the basic mortality that is not fishing."""
    predation: Array

    @property
    def m(self) -> Array:
        return self.stress + self.predation

    @property
    def z(self) -> Array:
        return self.m + self.fishing

    @property
    def numbers(self) -> Array:
        """Return the mean numbers through the year per recruit: N (1 - exp(-Z)) / Z."""
        return floats(np.exp(self.z - np.cumsum(self.z, axis=-1)) * mean_survival(self.z))

    @property
    def biomass(self) -> Array:
        """Return the mean biomass through the year per recruit, in the unit of `weights`."""
        return self.numbers * self.weights

    @property
    def turnover(self) -> Array:
        """Return the biomass that dies in a year over the mean biomass: sum(B Z) / sum(B)."""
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
    """Return the life table whose predation on juveniles gives this turnover rate.

    weights: (age,), at mid-year.
    spawnings: (age,), the years since 80% maturity.
    juvenile_ages: how many of the ages are below full recruitment. They are not fished.
    turnover: per year. With None there is no predation.
    predation_power: predation mortality is proportional to weight^-predation_power.
    other_m: the part of the basic mortality that is natural, per year. It acts at every age.
    """
    weights = floats(weights)
    if not (weights > 0).all():
        raise ValueError("A weight is zero. Type the weight, or leave that age out.")
    juvenile = np.arange(len(weights)) < juvenile_ages
    basic = line.basic_rate
    if other_m > basic:
        raise ValueError(f"The basic mortality is only {basic:.3g}, and other_m cannot be higher.")
    unfished = MortalityLine(basic=0, step=line.step).share_dying(spawnings)
    stress = -np.log1p(-np.where(juvenile, unfished, line.share_dying(spawnings)))

    def with_predation(level: Array) -> LifeTable:
        return LifeTable(
            weights=weights,
            juvenile=juvenile,
            fishing=floats((basic - other_m) * ~juvenile),
            stress=stress - basic * ~juvenile + other_m,
            predation=level[..., None] * juvenile * (weights / weights[0]) ** -predation_power,
        )

    if turnover is None:
        return with_predation(floats(0))
    level = first_root(lambda levels: turnover - with_predation(levels).turnover, _PREDATION_LEVELS)
    if level is None:
        attainable = with_predation(_PREDATION_LEVELS).turnover
        if not juvenile.any():
            why = f"no age is below full recruitment, so turnover stays at {attainable[0]:.3g}"
        elif turnover > attainable.max():
            why = f"even the heaviest predation gives only {attainable.max():.3g}"
        else:
            why = f"the older fish die so fast that turnover is at least {attainable.min():.3g}"
        raise ValueError(f"A turnover of {turnover:g} cannot be met: {why}.")
    return with_predation(floats(level))


def yearly_growth(weights: Array) -> Array:
    """Return w[a + 1] / w[a], as (age,). The oldest age repeats the one below."""
    gains = weights[1:] / weights[:-1]
    return np.append(gains, gains[-1])


def monthly_growth(weights: Array) -> Array:
    """Return Granfeldt's monthly growth coefficient, as (age,): (w[a + 1] / w[a])^(1/12) - 1."""
    return floats(yearly_growth(weights) ** (1 / 12) - 1)
