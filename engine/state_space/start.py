"""Where a search starts when there is no earlier fit."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.catch_equation import numbers_from_catch
from yearclass.engine.state_space import parameters as roles
from yearclass.engine.state_space.joint import Parts
from yearclass.engine.state_space.model import Model
from yearclass.engine.state_space.parameters import gathered
from yearclass.engine.state_space.predictions import Predictions

HEAVY_F, LIGHT_F = 0.9, 0.3
"""Where a model fits badly and has two optima, the light F more often leads to the worse."""


def rough_states(model: Model, f: float = HEAVY_F) -> Array:
    """The numbers that give the catch at one F. Gaps take the nearest years', or ages'."""
    catch, years, ages = model.fleets[0], np.arange(model.years), np.arange(model.ages)
    rows = ages[catch.first_age :][: len(catch.observed)]
    known = {}
    for age, caught, seen in zip(rows, catch.observed, model.seen(catch), strict=True):
        if seen.any():
            numbers = numbers_from_catch(caught[seen], np.array(f), model.m[age, seen])
            known[age] = np.interp(years, years[seen], np.log(numbers))
    states = np.full((model.years, model.size), np.log(f))
    for age in ages:
        nearest = min(known, key=lambda other: abs(other - age))
        states[:, age] = known[nearest] + f * (nearest - age)
    return states


def rough_parameters(parts: Parts, states: Array, theta: Array) -> Array:
    """Fill in those of `theta` that are NaN, to suit these states."""
    unknown, cells, ages = np.isnan(theta), parts.observations.cells, parts.model.ages
    theta = np.where(unknown, [role.start for role in parts.parameters.roles], theta)
    power = np.exp(roles.padded(theta)[cells.positions[roles.POWER]])
    misses = cells.logs - power * Predictions(parts.terms, states).values[:, ages:]
    for positions, values in (
        (cells.positions[roles.CATCHABILITY], misses),
        (parts.survival.levels, states[1:, 0]),
    ):
        counts = gathered(positions, np.ones(values.shape), len(theta))
        means = gathered(positions, values, len(theta)) / np.maximum(counts, 1)
        theta = np.where(unknown & (counts > 0), means, theta)
    return theta
