"""How a fit follows its data, by differentiating at the optimum.

Other data pull on what the model expects, and the parameters move by the inverse Hessian times that
pull. It leaves out that the data also set the lifts of year classes, and centre the vague priors.
"""

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.statistical.fit import Fit
from yearclass.engine.statistical.observations import Composition, Lognormal

_STEP = 1e-5
"""In standard errors."""


class Influence:
    """Of the data on a fit that has converged."""

    def __init__(self, fit: Fit) -> None:
        assert fit.spread is not None
        self._spread, self._here = fit.spread, fit.outcome.expected
        near = fit.objective.outcome(fit.minimum.x + _STEP * fit.spread).expected
        self._slopes = {name: (near[name].value - self._here[name].value) / _STEP for name in near}
        """(direction, row, year): of what is expected of each set of data."""

    def moves(self, data: Lognormal | Composition, others: Array) -> Array:
        """(batch, parameter), if its values or shares were these (batch, row, year)."""
        pulls = data.pulls(others, self._here[data.name].value)
        return floats(np.tensordot(pulls, self._slopes[data.name], ([1, 2], [1, 2])) @ self._spread)
