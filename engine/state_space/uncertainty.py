"""How uncertain a fit's parameters and states are."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.state_space.fit import Fit, Progress
from yearclass.engine.state_space.joint import Density, Point
from yearclass.engine.state_space.laplace import Laplace
from yearclass.engine.state_space.tridiagonal import Factored

_STEP = 1e-5
_FLAT = 1e-3
"""The curvature of a parameter whose standard error would be over 30, on the searched scale."""


def parameter_hessian(fit: Fit, progress: Progress = lambda text: None) -> Array:
    """Of the free parameters, by forward differences of the exact gradient.

    It is zero for one that has run to a limit, where differences would be all rounding.
    """
    best, states = fit.best, fit.best.states
    found = np.zeros((len(best.theta), len(best.theta)))

    def gradient(step: Array) -> Array:
        progress("Standard errors")
        point = Point(Density(fit.parts, best.theta + step), states + best.state_slopes @ step)
        return Laplace(point, Factored(point.hessian())).gradient

    with np.errstate(all="ignore"):
        here = gradient(np.zeros(len(best.theta)))
        matters = fit.free & (best.information().diagonal() > _FLAT)
        for at in np.flatnonzero(matters):
            found[at] = matters * (gradient(_STEP * np.eye(len(here))[at]) - here) / _STEP
    return ((found + found.T) / 2)[np.ix_(fit.free, fit.free)]


@dataclass(frozen=True, eq=False)
class Uncertainty:
    fit: Fit
    spread: Array
    """(parameter, direction): one standard error in each independent direction."""
    at_limit: Mask
    """Parameters that no longer matter, such as an sd that has run to zero. They are held."""

    @property
    def standard_errors(self) -> Array:
        """On the searched scale."""
        errors = np.sqrt((self.spread**2).sum(axis=1))
        return floats(np.where(self.fit.free & ~self.at_limit, errors, np.nan))

    def _of_parameters(self) -> Array:
        return np.asarray(self.fit.best.state_slopes @ self.spread)

    def directions(self) -> Array:
        """(direction, year, state). They give each year's covariance, not that between years."""
        within = np.linalg.cholesky(self.fit.best.covariance.diagonal)
        return floats(np.dstack([within, self._of_parameters()]).transpose(2, 0, 1))


def is_firm(hessian: Array) -> bool:
    return bool((np.linalg.eigvalsh(hessian) > _FLAT).all())


def uncertainty(fit: Fit, hessian: Array) -> Uncertainty:
    """Refuses if the likelihood is flat, or falls, along some mix of parameters."""
    firm = abs(hessian.diagonal()) > _FLAT
    hessian, positions = hessian[np.ix_(firm, firm)], np.flatnonzero(fit.free)[firm]
    sizes, directions = np.linalg.eigh(hessian)
    if (sizes < _FLAT / 10).any():
        name = fit.names[positions[abs(directions[:, 0]).argmax()]]
        raise ValueError(f"The data do not determine {name}.")
    spread = np.zeros((len(fit.free), len(sizes)))
    spread[positions] = (directions / np.sqrt(sizes)) @ directions.T
    return Uncertainty(fit, spread, fit.free & ~spread.any(axis=1))
