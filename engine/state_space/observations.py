"""The observations' part of the joint negative log density (Nielsen and Berg 2014).

With r the standardised residuals of the log observations, and R their correlation within a year,
each year adds

    1/2 r' R^-1 r + sum(log sd) + 1/2 log det(2 pi R)

Arrays are (year, observation) unless stated. The symbols s, W, C, c and d are defined in `laplace`.
"""

from functools import cached_property
from itertools import accumulate

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space import parameters as roles
from yearclass.engine.state_space.correlations import Correlation, CorrelationStructure
from yearclass.engine.state_space.model import Model
from yearclass.engine.state_space.observation_errors import (
    LinkedErrors,
    ObservationCells,
    ObservationErrors,
    Standardised,
)
from yearclass.engine.state_space.parameters import Parameters, Role, sum_by_parameter
from yearclass.engine.state_space.tridiagonal import transpose


class ObservationModel:
    """The observations of all fleets side by side. `columns` has each fleet's slice of them."""

    def __init__(self, model: Model, parameters: Parameters) -> None:
        self.cells = ObservationCells(model, parameters)
        ends = [0, *accumulate(len(fleet.observed) for fleet in model.fleets)]
        self.columns = [slice(*ends[at : at + 2]) for at in range(len(model.fleets))]
        self.structures = [
            CorrelationStructure(fleet, columns, self.cells.seen[:, columns], parameters)
            for fleet, columns in zip(model.fleets, self.columns, strict=True)
            if fleet.correlation != "independent" and len(fleet.observed) > 1
        ]
        self.constant = self.cells.seen.sum() * np.log(2 * np.pi) / 2


class ObservationDensity:
    """The observation model at one theta. `constant` is the sum of 1/2 log det(2 pi R)."""

    def __init__(self, model: ObservationModel, theta: Array) -> None:
        self.cells = cells = model.cells
        errors = LinkedErrors if roles.LINK in cells.roles else ObservationErrors
        self.errors = errors(cells, theta)
        self.correlations = [Correlation(each, theta) for each in model.structures]
        self.constant = model.constant + sum(c.half_log_determinant for c in self.correlations)

    def solve(self, columns: Array) -> Array:
        """Return R^-1 times `columns`, which is (year, observation, column)."""
        solved = columns.copy() if self.correlations else columns
        for each in self.correlations:
            solved[:, each.columns] = each.precision @ columns[:, each.columns]
        return solved

    def solve_vector(self, column: Array) -> Array:
        """Return R^-1 times `column`, which is (year, observation)."""
        return self.solve(column[..., None])[..., 0]


class ObservationLikelihood:
    """The negative log-likelihood of the observations (`value`), given their predictions.

    Below, r1 and r2 are the first and second derivatives of r in its prediction.
    """

    def __init__(self, density: ObservationDensity, predicted: Array) -> None:
        self.density, self.predicted = density, predicted
        self.standardised = z = density.errors.standardise(predicted)
        self.weighted = density.solve_vector(z.residual)
        """R^-1 r"""
        squares = np.vdot(z.residual, self.weighted)
        self.value = float(squares / 2 + z.log_sd.sum() + density.constant)
        self.missing_correction = -float(z.log_sd[density.cells.latent].sum())
        """c, which integrating over the missing observations adds to the Laplace approximation."""
        self.scores: Array = self.weighted * z.residual_d1 + z.log_sd_d1
        """s, the derivative of the value in each prediction."""

    def hessian_times(self, columns: Array, *, exact: bool) -> Array:
        """Return W times `columns`, which is (year, observation, column).

        W = diag(r1) R^-1 diag(r1) + diag(r2 R^-1 r + second derivative of log sd). The second part
        is zero unless a variance depends on its prediction, and is left out if not `exact`.
        """
        z = self.standardised
        if not self.density.correlations:
            product = (z.residual_d1 * z.residual_d1)[..., None] * columns
        else:
            r1 = z.residual_d1[..., None]
            product = r1 * self.density.solve(r1 * columns)
        if exact and isinstance(z.residual_d2, np.ndarray):
            product += (self.weighted * z.residual_d2 + z.log_sd_d2)[..., None] * columns
        return np.asarray(product)

    @cached_property
    def parameter_derivatives(self) -> dict[Role, Standardised]:
        """Return the derivatives of `standardised` in each cell's own parameter of each role."""
        return self.density.errors.parameter_derivatives(self.predicted, self.standardised)

    def score_jacobian(self, count: int) -> Array:
        """Return ds/dtheta, as (year, observation, parameter), for `count` parameters."""
        z, density, cells = self.standardised, self.density, self.density.cells
        years, columns = np.indices(z.residual.shape, sparse=True)
        # Position -1, no parameter, is dropped at the end.
        via_residuals, direct = np.zeros((2, *z.residual.shape, count + 1))
        for role in cells.roles:
            dz, at = self.parameter_derivatives[role], (years, columns, cells.positions[role])
            via_residuals[at] = dz.residual
            direct[at] = self.weighted * dz.residual_d1 + dz.log_sd_d1
        for each in density.correlations:
            via_residuals[:, each.columns, each.positions] -= (
                each.jacobian @ self.weighted[:, each.columns].T
            ).T
        jacobian = z.residual_d1[..., None] * density.solve(via_residuals) + direct
        return np.asarray(jacobian)[..., :-1]

    def information(self, score_jacobian: Array) -> Array:
        """Return (ds/dtheta)' W^-1 ds/dtheta for the Gauss-Newton W, as (parameter, parameter)."""
        r1 = self.standardised.residual_d1
        scaled = score_jacobian / np.where(r1 == 0, np.inf, r1)[..., None]
        correlated = scaled.copy()
        for each in self.density.correlations:
            correlated[:, each.columns] = each.matrix @ scaled[:, each.columns]
        return np.tensordot(scaled, correlated, ([0, 1], [0, 1]))


class ObservationCorrection:
    """The derivatives of what the observations add to the Laplace approximation beyond j:

        T = 1/2 tr(W C) + s' d + c

    The covariance C = J S J' of the predictions and their `shift` d are held constant.
    `jacobian` is J and `js` is J S, both as (year, observation, state).
    """

    def __init__(self, likelihood: ObservationLikelihood, jacobian: Array, js: Array) -> None:
        self._likelihood, self._density, z = likelihood, likelihood.density, likelihood.standardised
        self._variances = np.einsum("yoi,yoi->yo", js, jacobian)
        self._trace_by_r1 = self._variances * z.residual_d1
        """The derivative of 1/2 tr(W C) in r1: the elementwise product of R^-1 and C, times r1."""
        self._covariances = []
        """C of each fleet that has correlations, as (year, row, row)."""
        for each in self._density.correlations:
            columns = each.columns
            self._covariances.append(js[:, columns] @ transpose(jacobian[:, columns]))
            product = each.precision * self._covariances[-1]
            self._trace_by_r1[:, columns] = (product @ z.residual_d1[:, columns, None])[..., 0]

    def _partials(self, shift: Array) -> Standardised:
        """Return the partial derivative of T in each field of the standardised residuals."""
        z, weighted = self._likelihood.standardised, self._likelihood.weighted
        half_variance = self._variances / 2
        mean_change = z.residual_d1 * shift + z.residual_d2 * half_variance
        return Standardised(
            residual=self._density.solve_vector(mean_change),
            residual_d1=self._trace_by_r1 + weighted * shift,
            residual_d2=weighted * half_variance,
            log_sd=-1.0 * self._density.cells.latent,
            log_sd_d1=shift,
            log_sd_d2=half_variance,
        )

    def prediction_gradient(self, shift: Array) -> Array:
        """Return the derivative of T in each prediction: W d + t, with t as in `laplace`."""
        inner = self._density.errors.prediction_derivatives(self._likelihood.predicted)
        return _chain_rule(self._partials(shift), inner)

    def add_parameter_gradient(self, gradient: Array, shift: Array) -> None:
        """Add the derivative in theta of T plus the negative log-likelihood to `gradient`."""
        likelihood, cells, of_t = self._likelihood, self._density.cells, self._partials(shift)
        outer = of_t._replace(residual=of_t.residual + likelihood.weighted, log_sd=of_t.log_sd + 1)
        for role in cells.roles:
            by_cell = _chain_rule(outer, likelihood.parameter_derivatives[role])
            gradient += sum_by_parameter(cells.positions[role], by_cell, len(gradient))
        # The parameters of R, through the derivative in each entry of R.
        for each, covariance in zip(self._density.correlations, self._covariances, strict=True):
            weighted, shifted = likelihood.weighted[:, each.columns], of_t.residual[:, each.columns]
            scaled = each.precision * likelihood.standardised.residual_d1[:, None, each.columns]
            log_det_terms = (each.precision - scaled @ covariance @ transpose(scaled)).sum(axis=0)
            by_entry = (log_det_terms - weighted.T @ (weighted + 2 * shifted)) / 2
            gradient[each.positions] += np.einsum("pij,ij->p", each.jacobian, by_entry)


def _chain_rule(outer: Standardised, inner: Standardised) -> Array:
    """Return the sum over the fields of outer times inner, skipping those that are a plain 0."""
    pairs = zip(outer, inner, strict=True)
    return np.asarray(sum(a * b for a, b in pairs if isinstance(b, np.ndarray) or b))
