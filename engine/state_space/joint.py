"""The joint negative log density of the states (year, state) and the observations."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space.fishing import Fishing, FishingProcess
from yearclass.engine.state_space.model import Model
from yearclass.engine.state_space.observations import Misfit, ObservationModel, Observations
from yearclass.engine.state_space.parameters import Parameters
from yearclass.engine.state_space.predictions import Predictions, Terms
from yearclass.engine.state_space.survival import Survival, SurvivalProcess
from yearclass.engine.state_space.tridiagonal import Blocks, turned


class Parts:
    """A model, laid out once for all the evaluations to come."""

    def __init__(self, model: Model) -> None:
        self.model, self.terms, self.parameters = model, Terms(model), Parameters()
        self.observations = ObservationModel(model, self.parameters)
        self.fishing = FishingProcess(model, self.parameters)
        self.survival = SurvivalProcess(model, self.parameters)


class Density:
    """At some parameters, on the searched scale."""

    def __init__(self, parts: Parts, theta: Array) -> None:
        self.parts, self.theta = parts, theta
        self.observations = Observations(parts.observations, theta)
        self.fishing = Fishing(parts.fishing, theta, parts.model.years)
        self.survival = Survival(parts.survival, theta)


class Point:
    """The density's value at some states, and its gradient in them."""

    def __init__(self, density: Density, states: Array) -> None:
        self.density, self.states, self.ages = density, states, density.parts.model.ages
        self.predictions = predicted = Predictions(density.parts.terms, states)
        self.misfit = Misfit(density.observations, predicted.values[:, self.ages :])
        self.noise = density.survival.noise(states, predicted.values)
        weighed = self.noise * density.survival.precision
        self.pulls = np.zeros(predicted.values.shape)
        """The value's slope in each prediction."""
        self.pulls[:-1, : self.ages], self.pulls[:, self.ages :] = -weighed, self.misfit.pulls
        self.gradient = (self.pulls[:, None] @ predicted.slopes)[:, 0]
        self.gradient[1:, : self.ages] += weighed
        self.value = self.misfit.value + density.fishing.add_to(self.gradient, states)
        self.value += float(np.vdot(self.noise, weighed)) / 2 + density.survival.constant

    def stiffened(self, *, exact: bool = True) -> Array:
        """The value's Hessian in the predictions, times their slopes."""
        slopes, ages = self.predictions.slopes, self.ages
        found = np.empty(slopes.shape)
        found[:, :ages] = slopes[:, :ages] * self.density.survival.precision[:, None]
        found[-1, :ages] = 0
        found[:, ages:] = self.misfit.stiffened(slopes[:, ages:], exact=exact)
        return found

    def hessian(self, *, exact: bool = True) -> Blocks:
        """If not `exact`, the predictions are taken as straight, so that it is never indefinite."""
        stiffened, ages = self.stiffened(exact=exact), self.ages
        diagonal = turned(self.predictions.slopes) @ stiffened
        if exact:
            diagonal += self.predictions.curvature(self.pulls)
        np.einsum("yii->yi", diagonal)[1:, :ages] += self.density.survival.precision
        found = Blocks(diagonal, np.zeros(diagonal.shape))
        found.upper[..., :ages] = -turned(stiffened[:, :ages])
        self.density.fishing.add_curvature(found)
        return found
