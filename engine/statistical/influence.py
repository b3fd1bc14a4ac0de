"""The first-order effect of a change in the data on the estimates (the implicit function theorem).

The parameters change by H^-1 J' s. H is the Hessian, J the Jacobian of the expected values, and s
the change in the score with respect to the expected values. This ignores that the data also set the
recruitment bias adjustment, and the means of the vague priors.
"""

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.statistical.fit import Fit
from yearclass.engine.statistical.observations import Composition, Lognormal

_STEP = 1e-5
"""The finite-difference step, in standard errors."""


class Influence:
    """The sensitivity of a converged fit to its data."""

    def __init__(self, fit: Fit) -> None:
        assert fit.covariance_root is not None
        self._covariance_root, self._expected = fit.covariance_root, fit.output.expected
        perturbed = fit.objective.evaluate(fit.minimum.x + _STEP * fit.covariance_root).expected
        self._jacobians = {
            name: (perturbed[name].value - self._expected[name].value) / _STEP for name in perturbed
        }
        """The Jacobian of each data set's expected values, as (direction, row, year)."""

    def parameter_changes(self, data: Lognormal | Composition, changed: Array) -> Array:
        """Return the change in the unconstrained parameters, as (batch, parameter).

        changed: (batch, row, year), the values or proportions that replace those of `data`.
        """
        score = data.score_change(changed, self._expected[data.name].value)
        return floats(
            np.tensordot(score, self._jacobians[data.name], ([1, 2], [1, 2]))
            @ self._covariance_root
        )
