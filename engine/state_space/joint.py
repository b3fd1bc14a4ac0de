"""The joint negative log density j of the states and the observations (Nielsen and Berg 2014).

One year's state is log N by age, and then log F for each group of ages that share an F. The first
year's state has a flat prior. j is the sum of three normal negative log densities, with their
constants: of the steps in log F (`fishing`), of the process errors in log N (`survival`), and of
the log observations (`observations`). The symbols J, K, s and W are defined in `laplace`.
"""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space.fishing import FishingDensity, FishingProcess
from yearclass.engine.state_space.model import Model
from yearclass.engine.state_space.observations import (
    ObservationDensity,
    ObservationLikelihood,
    ObservationModel,
)
from yearclass.engine.state_space.parameters import Parameters
from yearclass.engine.state_space.predictions import Predictions, Terms
from yearclass.engine.state_space.survival import SurvivalDensity, SurvivalProcess
from yearclass.engine.state_space.tridiagonal import BlockTridiagonal, transpose


class ModelStructure:
    """The parts of a model that depend on neither the parameters nor the states."""

    def __init__(self, model: Model) -> None:
        self.model, self.terms, self.parameters = model, Terms(model), Parameters()
        self.observations = ObservationModel(model, self.parameters)
        self.fishing = FishingProcess(model, self.parameters)
        self.survival = SurvivalProcess(model, self.parameters)


class JointDensity:
    """The joint density at one `theta`, which is (parameter,) on the estimation scale."""

    def __init__(self, structure: ModelStructure, theta: Array) -> None:
        self.structure, self.theta = structure, theta
        self.observations = ObservationDensity(structure.observations, theta)
        self.fishing = FishingDensity(structure.fishing, theta, structure.model.years)
        self.survival = SurvivalDensity(structure.survival, theta)


class JointEvaluation:
    """The `value` of j at some `states` (year, state), and its `gradient` in those states.

    Along an axis of predictions, the first `ages` are of next year's log N, and the rest are of
    this year's observations.
    """

    def __init__(self, density: JointDensity, states: Array) -> None:
        self.density, self.states, self.ages = density, states, density.structure.model.ages
        self.predictions = predicted = Predictions(density.structure.terms, states)
        self.observation_likelihood = likelihood = ObservationLikelihood(
            density.observations, predicted.values[:, self.ages :]
        )
        self.process_errors = density.survival.errors(states, predicted.values)
        """Log N less its prediction, as (year - 1, age)."""
        weighted = self.process_errors * density.survival.precision
        self.scores = np.zeros(predicted.values.shape)
        """s, the derivative of j in each prediction, as (year, prediction)."""
        self.scores[:-1, : self.ages], self.scores[:, self.ages :] = -weighted, likelihood.scores
        self.gradient = (self.scores[:, None] @ predicted.jacobian)[:, 0]
        self.gradient[1:, : self.ages] += weighted
        self.value = likelihood.value + density.fishing.add_state_gradient(self.gradient, states)
        self.value += float(np.vdot(self.process_errors, weighted)) / 2 + density.survival.constant

    def _weighted_jacobian(self, *, exact: bool) -> Array:
        """Return W J within each year, as (year, prediction, state)."""
        jacobian, ages = self.predictions.jacobian, self.ages
        wj = np.empty(jacobian.shape)
        wj[:, :ages] = jacobian[:, :ages] * self.density.survival.precision[:, None]
        wj[-1, :ages] = 0  # The last year predicts no log N.
        wj[:, ages:] = self.observation_likelihood.hessian_times(jacobian[:, ages:], exact=exact)
        return wj

    def hessian(self, *, exact: bool = True) -> BlockTridiagonal:
        """Return H = J' W J + sum_p s[p] K[p] + d2j_F/du2, the Hessian of j in the states.

        If not `exact`, return the Gauss-Newton matrix, which is never indefinite. It leaves out
        the second derivatives of the predictions, and of the standardised residuals.
        """
        wj, ages = self._weighted_jacobian(exact=exact), self.ages
        diagonal = transpose(self.predictions.jacobian) @ wj
        if exact:
            diagonal += self.predictions.weighted_hessian(self.scores)
        # A row of J for log N also has -1 at that age in the next year.
        np.einsum("yii->yi", diagonal)[1:, :ages] += self.density.survival.precision
        hessian = BlockTridiagonal(diagonal, np.zeros(diagonal.shape))
        hessian.upper[..., :ages] = -transpose(wj[:, :ages])
        self.density.fishing.add_state_hessian(hessian)
        return hessian
