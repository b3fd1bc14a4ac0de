"""Standard errors of the parameters and states, by the delta method (Kristensen et al. 2016).

The parameters' covariance V is the inverse Hessian of the negative log-likelihood. That of the
states is S + D V D', where S is their covariance given the parameters, and D is the Jacobian of
their mode in the parameters.
"""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.state_space.fit import Fit, Progress
from yearclass.engine.state_space.joint import JointDensity, JointEvaluation
from yearclass.engine.state_space.laplace import Laplace
from yearclass.engine.state_space.tridiagonal import Factorisation

_STEP = 1e-5
_FLAT = 1e-3
"""A second derivative below this gives a standard error over 30 on the estimation scale."""


def parameter_hessian(fit: Fit, progress: Progress = lambda text: None) -> Array:
    """Return the Hessian of the negative log-likelihood, as (free parameter, free parameter).

    It is on the estimation scale, by forward differences of the exact gradient. It is zero for a
    parameter at a limit, where the differences would be all rounding error.
    """
    best, states = fit.best, fit.best.states
    hessian = np.zeros((len(best.theta), len(best.theta)))

    def gradient(step: Array) -> Array:
        progress("Standard errors")
        point = JointEvaluation(
            JointDensity(fit.structure, best.theta + step), states + best.state_jacobian @ step
        )
        return Laplace(point, Factorisation(point.hessian())).gradient

    with np.errstate(all="ignore"):
        here = gradient(np.zeros(len(best.theta)))
        informative = fit.free & (best.average_information().diagonal() > _FLAT)
        for at in np.flatnonzero(informative):
            hessian[at] = informative * (gradient(_STEP * np.eye(len(here))[at]) - here) / _STEP
    return ((hessian + hessian.T) / 2)[np.ix_(fit.free, fit.free)]


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The normal approximation to the distribution of a fit's parameters and states."""

    fit: Fit
    parameter_root: Array
    """(parameter, direction): a square root of V, so that V is this times its transpose."""
    at_limit: Mask
    """Parameters in which the likelihood is flat, such as an SD near zero. They count as fixed."""

    @property
    def standard_errors(self) -> Array:
        """Return (parameter,) on the estimation scale, with NaN for those fixed or at a limit."""
        errors = np.sqrt((self.parameter_root**2).sum(axis=1))
        return floats(np.where(self.fit.free & ~self.at_limit, errors, np.nan))

    def _from_parameters(self) -> Array:
        return np.asarray(self.fit.best.state_jacobian @ self.parameter_root)

    def covariance_factor(self) -> Array:
        """Return X (direction, year, state), where X[:, y]' X[:, y] is year y's S + D V D'.

        It does not give the covariance between years.
        """
        within = np.linalg.cholesky(self.fit.best.covariance.diagonal)
        return floats(np.dstack([within, self._from_parameters()]).transpose(2, 0, 1))


def is_well_determined(hessian: Array) -> bool:
    """Return whether the Hessian is positive definite, with no direction that is nearly flat."""
    return bool((np.linalg.eigvalsh(hessian) > _FLAT).all())


def uncertainty(fit: Fit, hessian: Array) -> Uncertainty:
    """Return the uncertainty of a fit, given its `parameter_hessian`.

    Raise `ValueError` if the Hessian is singular or indefinite in the parameters not at a limit.
    """
    informative = abs(hessian.diagonal()) > _FLAT
    hessian, positions = (
        hessian[np.ix_(informative, informative)],
        np.flatnonzero(fit.free)[informative],
    )
    eigenvalues, eigenvectors = np.linalg.eigh(hessian)
    if (eigenvalues < _FLAT / 10).any():
        name = fit.names[positions[abs(eigenvectors[:, 0]).argmax()]]
        raise ValueError(f"The data do not determine {name}.")
    root = np.zeros((len(fit.free), len(eigenvalues)))
    root[positions] = (eigenvectors / np.sqrt(eigenvalues)) @ eigenvectors.T
    return Uncertainty(fit, root, fit.free & ~root.any(axis=1))
