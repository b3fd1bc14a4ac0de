"""The process model of f = log F (Nielsen and Berg 2014).

    f[y + 1] = A f[y] + drift + e,  with e Normal(0, Sigma) and Q = Sigma^-1

A is the autoregression matrix. Except in the separable model, f is a random walk: A is the identity
and there is no drift. The correlation of e between F states i and k is then 0, rho (compound
symmetry) or rho^|i - k| (AR(1)). The negative log density is j_F in `laplace`.
"""

from typing import Any

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space import parameters as roles
from yearclass.engine.state_space.model import Model
from yearclass.engine.state_space.parameters import Parameters, value_and_jacobian
from yearclass.engine.state_space.tridiagonal import BlockTridiagonal, transpose


class FishingProcess:
    """The form of the process, and the `positions` of its parameters in theta."""

    def __init__(self, model: Model, parameters: Parameters) -> None:
        self.kind, self.size = model.f_process, model.size - model.ages
        self.states = slice(model.ages, None)
        if self.kind == "separable":
            positions = [
                parameters.register(roles.F_SD, ["pattern", "level"]),
                parameters.register(roles.F_MEMORY, ["pattern", "level"]),
                parameters.register(roles.F_DRIFT, [*map(str, range(1, self.size)), "level"]),
            ]
        else:
            correlated = self.kind != "independent" and self.size > 1
            positions = [
                parameters.register(roles.F_SD, model.f_sd),
                parameters.register(roles.F_RHO, ["ages"] if correlated else []),
            ]
        self.positions, self._places = np.unique(np.concatenate(positions), return_inverse=True)
        self._lags = abs(np.subtract.outer(*[np.arange(self.size)] * 2))

    def matrices(self, values: Any) -> Any:
        """Return Sigma, A and the drift side by side, as (batch, F state, column).

        values: (batch, parameter), theta at `positions`. It may be complex.
        """
        values, size = values[:, self._places, None], self.size
        matrices = np.zeros((len(values), size, 2 * size + 1), dtype=values.dtype)
        if self.kind == "separable":
            self._separable(values, matrices)
            return matrices
        sd, correlation = np.exp(values[:, :size]), np.eye(size)
        if values.shape[1] > size:
            lags = self._lags if self.kind == "neighbours" else self._lags > 0
            correlation = np.tanh(values[:, size:]) ** lags
        matrices[..., :size] = sd * transpose(sd) * correlation
        matrices[..., size:-1] = np.eye(size)
        return matrices

    def _separable(self, values: Any, matrices: Any) -> None:
        """Fill in the model where the mean of log F, and the deviations from it, are each AR(1)."""
        size = self.size
        variance, rho = np.exp(2 * values[:, :2]), np.tanh(values[:, 2:4])
        sum_to_zero = np.vstack([np.eye(size - 1), -np.ones(size - 1)])
        matrices[..., :size] = variance[:, :1] * (sum_to_zero @ sum_to_zero.T) + variance[:, 1:]
        matrices[..., size:-1] = rho[:, :1] * (np.eye(size) - 1 / size) + rho[:, 1:] / size
        matrices[..., -1:] = sum_to_zero @ values[:, 4:-1] + values[:, -1:]


class FishingDensity:
    """The process at one theta: j_F = sum(1/2 e' Q e + 1/2 log det(2 pi Sigma)) over the years."""

    def __init__(self, process: FishingProcess, theta: Array, years: int) -> None:
        self._process, self._steps, size = process, years - 1, process.size
        both, self._jacobian = value_and_jacobian(process.matrices, theta[process.positions])
        self.covariance = both[:, :size]
        self.autoregression = both[:, size:-1]
        self.drift = both[:, -1]
        root = np.linalg.cholesky(self.covariance)
        # A general inverse is not quite symmetric. As the correlation nears 1, that error swamps
        # the precision's small eigenvalues, and the likelihood becomes too noisy to search.
        inverse_root = np.linalg.inv(root)
        self.precision = inverse_root.T @ inverse_root
        self._constant = self._steps * (
            np.log(root.diagonal()).sum() + size * np.log(2 * np.pi) / 2
        )
        if process.kind == "separable":  # The first year is flat in level and pattern.
            self._constant += np.log(size)

    def errors(self, states: Array) -> Array:
        """Return the process errors e as (year - 1, F state), from states (year, state)."""
        f = states[:, self._process.states]
        return f[1:] - f[:-1] @ self.autoregression.T - self.drift

    def add_state_gradient(self, gradient: Array, states: Array) -> float:
        """Add dj_F/du to `gradient` (year, state), and return j_F."""
        errors = self.errors(states)
        weighted = errors @ self.precision
        gradient[1:, self._process.states] += weighted
        gradient[:-1, self._process.states] -= weighted @ self.autoregression
        return float(np.vdot(errors, weighted) / 2 + self._constant)

    def add_state_hessian(self, hessian: BlockTridiagonal) -> None:
        """Add d2j_F/du2, which does not depend on the states, to `hessian`."""
        f_states, across = self._process.states, self.autoregression.T @ self.precision
        hessian.diagonal[1:, f_states, f_states] += self.precision
        hessian.diagonal[:-1, f_states, f_states] += across @ self.autoregression
        hessian.upper[:-1, f_states, f_states] -= across

    def add_parameter_gradient(
        self, gradient: Array, states: Array, covariance: BlockTridiagonal, adjoint: Array
    ) -> None:
        """Add this process's part of dL/dtheta to `gradient` (parameter,).

        That is the derivative of j_F + sum(1/2 tr(Q Var(e)) + e' Q (v[y + 1] - A v[y])). Var(e) is
        from `covariance`, S in `laplace`, and `adjoint` is v, as (year, state). The derivative is
        taken in each entry of Sigma, A and the drift, and the chain rule then gives that in theta.
        """
        f_states, size = self._process.states, self._process.size
        weighted, v = self.errors(states) @ self.precision, adjoint[:, f_states]
        weighted_shift = (v[1:] - v[:-1] @ self.autoregression.T) @ self.precision
        within = covariance.diagonal[:, f_states, f_states]
        across = covariance.upper[:, f_states, f_states].sum(axis=0)
        # Cov(e, last year's f) and Var(e), each summed over the years.
        error_with_last = across.T - self.autoregression @ within[:-1].sum(axis=0)
        error_variance = (
            within[1:].sum(axis=0)
            - self.autoregression @ across
            - error_with_last @ self.autoregression.T
        )
        by_covariance = self.precision @ (
            self._steps * np.eye(size) - error_variance @ self.precision
        )
        by_covariance = (by_covariance - weighted.T @ (weighted + 2 * weighted_shift)) / 2
        weighted_total = weighted + weighted_shift
        by_autoregression = weighted_total.T @ states[:-1, f_states] + weighted.T @ v[:-1]
        by_autoregression += self.precision @ error_with_last
        by_entry = np.column_stack([by_covariance, -by_autoregression, -weighted_total.sum(axis=0)])
        gradient[self._process.positions] += np.einsum("pij,ij->p", self._jacobian, by_entry)

    def add_mixed_derivatives(self, mixed: Array, information: Array, states: Array) -> None:
        """Add d2j_F/(du dtheta) to `mixed`, and this process's part to `information`.

        mixed: (year, state, parameter).
        information: (parameter, parameter), about theta if the states were known. It gains
        sum(x' Q x), where x = Sigma d(Q e)/dtheta.
        """
        f_states = self._process.states
        size = self._process.size
        positions = self._process.positions
        weighted = self.errors(states) @ self.precision
        regressors = np.hstack([weighted, states[:-1, f_states], np.ones((self._steps, 1))])
        error_changes = -(self._jacobian @ regressors.T).T
        weighted_changes = self.precision @ error_changes
        mixed[1:, f_states, positions] += weighted_changes
        mixed[:-1, f_states, positions] -= self.autoregression.T @ weighted_changes + (
            weighted @ self._jacobian[..., size:-1]
        ).transpose(1, 2, 0)
        information[np.ix_(positions, positions)] += np.tensordot(
            error_changes, weighted_changes, ([0, 1], [0, 1])
        )
