"""Starting values for the states and the parameters, when there is no earlier fit."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.catch_equation import numbers_from_catch
from yearclass.engine.state_space import parameters as roles
from yearclass.engine.state_space.joint import ModelStructure
from yearclass.engine.state_space.model import Model
from yearclass.engine.state_space.parameters import sum_by_parameter
from yearclass.engine.state_space.predictions import Predictions

HIGH_F, LOW_F = 0.9, 0.3
"""Where a model fits badly and has two optima, the low F more often leads to the worse."""


def initial_states(model: Model, f: float = HIGH_F) -> Array:
    """Return states (year, state) whose N gives the catch at one F, by Baranov's equation.

    Missing years are interpolated. An age with no catch is extrapolated from the nearest age.
    """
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


def initial_parameters(structure: ModelStructure, states: Array, theta: Array) -> Array:
    """Return `theta` (parameter,) with starting values in place of NaN.

    Log q starts at its mean residual at these states, and mean log recruitment at the states' own.
    """
    unknown, cells, ages = np.isnan(theta), structure.observations.cells, structure.model.ages
    theta = np.where(unknown, [role.start for role in structure.parameters.roles], theta)
    power = np.exp(roles.padded(theta)[cells.positions[roles.POWER]])
    residuals = cells.logs - power * Predictions(structure.terms, states).values[:, ages:]
    for positions, values in (
        (cells.positions[roles.CATCHABILITY], residuals),
        (structure.survival.levels, states[1:, 0]),
    ):
        counts = sum_by_parameter(positions, np.ones(values.shape), len(theta))
        means = sum_by_parameter(positions, values, len(theta)) / np.maximum(counts, 1)
        theta = np.where(unknown & (counts > 0), means, theta)
    return theta
