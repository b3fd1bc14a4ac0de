"""How log F moves from year to year: f[y + 1] = memory f[y] + drift + correlated noise."""

from typing import Any

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space import parameters as roles
from yearclass.engine.state_space.model import Model
from yearclass.engine.state_space.parameters import Parameters, with_slopes
from yearclass.engine.state_space.tridiagonal import Blocks, turned


class FishingProcess:
    def __init__(self, model: Model, parameters: Parameters) -> None:
        self.kind, self.size = model.f_process, model.size - model.ages
        self.states = slice(model.ages, None)
        if self.kind == "separable":
            own = [
                parameters.at(roles.F_SD, ["pattern", "level"]),
                parameters.at(roles.F_MEMORY, ["pattern", "level"]),
                parameters.at(roles.F_DRIFT, [*map(str, range(1, self.size)), "level"]),
            ]
        else:
            correlated = self.kind != "independent" and self.size > 1
            own = [
                parameters.at(roles.F_SD, model.f_sd),
                parameters.at(roles.F_RHO, ["ages"] * correlated),
            ]
        self.positions, self._places = np.unique(np.concatenate(own), return_inverse=True)
        self._apart = abs(np.subtract.outer(*[np.arange(self.size)] * 2))

    def matrices(self, values: Any) -> Any:
        """(batch, state, column): the noise's covariance, the memory, and then the drift."""
        values, size = values[:, self._places, None], self.size
        found = np.zeros((len(values), size, 2 * size + 1), dtype=values.dtype)
        if self.kind == "separable":
            self._separable(values, found)
            return found
        sd, correlation = np.exp(values[:, :size]), np.eye(size)
        if values.shape[1] > size:
            apart = self._apart if self.kind == "neighbours" else self._apart > 0
            correlation = np.tanh(values[:, size:]) ** apart
        found[..., :size], found[..., size:-1] = sd * turned(sd) * correlation, np.eye(size)
        return found

    def _separable(self, values: Any, found: Any) -> None:
        """The mean of log F, and each state's distance from it, revert at their own rates."""
        size = self.size
        variance, memory = np.exp(2 * values[:, :2]), np.tanh(values[:, 2:4])
        sum_to_zero = np.vstack([np.eye(size - 1), -np.ones(size - 1)])
        found[..., :size] = variance[:, :1] * (sum_to_zero @ sum_to_zero.T) + variance[:, 1:]
        found[..., size:-1] = memory[:, :1] * (np.eye(size) - 1 / size) + memory[:, 1:] / size
        found[..., -1:] = sum_to_zero @ values[:, 4:-1] + values[:, -1:]


class Fishing:
    """The process at some parameters, and its part of the joint negative log density."""

    def __init__(self, process: FishingProcess, theta: Array, years: int) -> None:
        self._process, self._steps, size = process, years - 1, process.size
        both, self._slopes = with_slopes(process.matrices, theta[process.positions])
        self.covariance, self.memory, self.drift = both[:, :size], both[:, size:-1], both[:, -1]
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

    def noise(self, states: Array) -> Array:
        f = states[:, self._process.states]
        return f[1:] - f[:-1] @ self.memory.T - self.drift

    def add_to(self, gradient: Array, states: Array) -> float:
        """Add its gradient in the states, and return its value."""
        noise = self.noise(states)
        pulls = noise @ self.precision
        gradient[1:, self._process.states] += pulls
        gradient[:-1, self._process.states] -= pulls @ self.memory
        return float(np.vdot(noise, pulls) / 2 + self._constant)

    def add_curvature(self, hessian: Blocks) -> None:
        own, across = self._process.states, self.memory.T @ self.precision
        hessian.diagonal[1:, own, own] += self.precision
        hessian.diagonal[:-1, own, own] += across @ self.memory
        hessian.upper[:-1, own, own] -= across

    def add_slopes(self, slopes: Array, states: Array, spread: Blocks, shift: Array) -> None:
        """Add its part of the Laplace approximation's gradient in the parameters."""
        own, size = self._process.states, self._process.size
        pulls, moved = self.noise(states) @ self.precision, shift[:, own]
        shifted = (moved[1:] - moved[:-1] @ self.memory.T) @ self.precision
        within, across = spread.diagonal[:, own, own], spread.upper[:, own, own].sum(axis=0)
        # The covariance of the noise with last year's F, and with this year's.
        with_last = across.T - self.memory @ within[:-1].sum(axis=0)
        blur = within[1:].sum(axis=0) - self.memory @ across - with_last @ self.memory.T
        by_covariance = self.precision @ (self._steps * np.eye(size) - blur @ self.precision)
        by_covariance = (by_covariance - pulls.T @ (pulls + 2 * shifted)) / 2
        by_memory = (pulls + shifted).T @ states[:-1, own] + pulls.T @ moved[:-1]
        by_memory += self.precision @ with_last
        by_entry = np.column_stack([by_covariance, -by_memory, -(pulls + shifted).sum(axis=0)])
        slopes[self._process.positions] += np.einsum("pij,ij->p", self._slopes, by_entry)

    def add_mixed(self, mixed: Array, information: Array, states: Array) -> None:
        """Add the slopes of its gradient in the parameters, and their size in its own metric."""
        own, size, positions = self._process.states, self._process.size, self._process.positions
        pulls = self.noise(states) @ self.precision
        causes = np.hstack([pulls, states[:-1, own], np.ones((self._steps, 1))])
        changes = -(self._slopes @ causes.T).T
        moved = self.precision @ changes
        mixed[1:, own, positions] += moved
        mixed[:-1, own, positions] -= self.memory.T @ moved + (
            pulls @ self._slopes[..., size:-1]
        ).transpose(1, 2, 0)
        information[np.ix_(positions, positions)] += np.tensordot(changes, moved, ([0, 1], [0, 1]))
