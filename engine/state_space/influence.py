"""The sensitivity of a fit to its catches, by the implicit function theorem at the optimum."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space.fit import Progress
from yearclass.engine.state_space.joint import JointDensity, JointEvaluation
from yearclass.engine.state_space.laplace import Laplace
from yearclass.engine.state_space.tridiagonal import Factorisation, transpose
from yearclass.engine.state_space.uncertainty import Uncertainty

_STEP = 1e-4
"""The step of the finite differences, in standard errors."""


class Influence:
    """The first-order change in the states when the catches change, with no new fit.

    A higher log catch is treated as a lower prediction of it. That holds unless the variance of the
    catch depends on its prediction.
    """

    def __init__(self, uncertainty: Uncertainty, progress: Progress = lambda text: None) -> None:
        self._best = best = uncertainty.fit.best

        def prediction_gradient(step: Array) -> Array:
            progress("Influence")
            density = JointDensity(uncertainty.fit.structure, best.theta + step)
            point = JointEvaluation(density, best.states + best.state_jacobian @ step)
            return Laplace(point, Factorisation(point.hessian())).prediction_gradient()

        here, root = prediction_gradient(np.zeros(len(best.theta))), uncertainty.parameter_root
        differences = [prediction_gradient(_STEP * each) - here for each in root.T]
        self._parameter_jacobian = root @ np.reshape(differences, (-1, here.size)) / _STEP
        """(parameter, cell): the derivative of each estimate in each log observation."""

    def states(self, changes: Array) -> Array:
        """Return the states (batch, year, state) after `changes` (batch, year, age) in log catch.

        The mode moves by S J' W changes with the parameters constant, and then with the parameters.
        """
        best, point = self._best, self._best.point
        columns = np.zeros((*point.observation_likelihood.predicted.shape, len(changes)))
        columns[:, : changes.shape[-1]] = changes.transpose(1, 2, 0)
        transposed = transpose(point.predictions.jacobian[:, point.ages :])
        state_changes = best.factorisation.solve(
            transposed @ point.observation_likelihood.hessian_times(columns, exact=True)
        )
        state_changes += best.state_jacobian @ (
            self._parameter_jacobian @ columns.reshape(-1, len(changes))
        )
        return np.asarray(best.states + state_changes.transpose(2, 0, 1))
