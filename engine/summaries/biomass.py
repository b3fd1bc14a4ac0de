"""Biomass and production (Ito 1982, Appendix I). Results are numbers times weight."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.catch_equation import mean_survival
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.summaries.weights import end_of_year_weights


def mean_biomass(numbers: Array, z: Array, weights: Array) -> Array:
    """Return the year's mean biomass, N w (1 - exp(-Z)) / Z, for mid-year w. Arrays broadcast."""
    return numbers * weights * mean_survival(z)


def alive_at_spawning(
    f: Array, m: Array, *, f_before: Array | float = 0.0, m_before: Array | float = 0.0
) -> Array:
    """Return the fraction that survives to spawn: exp(-F f_before - M m_before).

    `f_before` and `m_before` are the fractions of F and M before spawning. Arrays broadcast.
    """
    return np.exp(-f * f_before - m * m_before)


@dataclass(frozen=True, kw_only=True, eq=False)
class Production:
    """Production and its parts. The first four are (..., age, year), the rest (..., year)."""

    biomass_change: Array
    natural_deaths: Array
    catch: Array
    growth: Array
    recruitment: Array
    total: Array
    surplus: Array
    net: Array


def production(run: Reconstruction, *, weights: Array, start_weights: Array) -> Production:
    """Return production in each year, from mid-year and start-of-year weights (..., age, year).

    growth = change in the cohort's biomass + natural deaths + catch
    total = recruitment + growth
    surplus = total - natural deaths
    net = surplus - catch
    """
    end_weights = end_of_year_weights(weights, start_weights, plus_group=run.plus_group)
    change = run.numbers * (end_weights * np.exp(-run.z) - start_weights)
    deaths = run.m * mean_biomass(run.numbers, run.z, weights)
    catch = run.catch * weights
    growth = change + deaths + catch
    recruitment = (run.numbers * start_weights)[..., 0, :]
    total = recruitment + growth.sum(axis=-2)
    surplus = total - deaths.sum(axis=-2)
    return Production(
        biomass_change=change,
        natural_deaths=deaths,
        catch=catch,
        growth=growth,
        recruitment=recruitment,
        total=total,
        surplus=surplus,
        net=surplus - catch.sum(axis=-2),
    )
