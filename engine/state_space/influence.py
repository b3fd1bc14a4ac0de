"""How a fit follows its observations, by differentiating at the optimum."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space.fit import Progress
from yearclass.engine.state_space.joint import Density, Point
from yearclass.engine.state_space.laplace import Laplace
from yearclass.engine.state_space.tridiagonal import Factored, turned
from yearclass.engine.state_space.uncertainty import Uncertainty

_STEP = 1e-4
"""In standard errors."""


class Influence:
    """It holds for the catch, unless its variance follows the prediction.

    More catch is then the same as a lower prediction.
    """

    def __init__(self, known: Uncertainty, progress: Progress = lambda text: None) -> None:
        self._best = best = known.fit.best

        def slopes(step: Array) -> Array:
            progress("Influence")
            density = Density(known.fit.parts, best.theta + step)
            point = Point(density, best.states + best.state_slopes @ step)
            return Laplace(point, Factored(point.hessian())).prediction_slopes()

        here, spread = slopes(np.zeros(len(best.theta))), known.spread
        along = np.reshape([slopes(_STEP * each) - here for each in spread.T], (-1, here.size))
        self._parameters = spread @ along / _STEP
        """(parameter, cell): how each follows each log observation."""

    def states(self, changes: Array) -> Array:
        """(batch, year, state), after these changes (batch, year, age) in the log catch."""
        best, point = self._best, self._best.point
        columns = np.zeros((*point.misfit.predicted.shape, len(changes)))
        columns[:, : changes.shape[-1]] = changes.transpose(1, 2, 0)
        slopes = turned(point.predictions.slopes[:, point.ages :])
        moved = best.factored.solve(slopes @ point.misfit.stiffened(columns, exact=True))
        moved += best.state_slopes @ (self._parameters @ columns.reshape(-1, len(changes)))
        return np.asarray(best.states + moved.transpose(2, 0, 1))
