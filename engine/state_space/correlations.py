"""The correlation R between ages of a fleet's observation errors (Berg and Nielsen 2016)."""

from typing import Any

import numpy as np

from yearclass.engine.arrays import Array, Mask
from yearclass.engine.state_space import parameters as roles
from yearclass.engine.state_space.model import Fleet
from yearclass.engine.state_space.parameters import Parameters, value_and_jacobian
from yearclass.engine.state_space.tridiagonal import transpose


class CorrelationStructure:
    """The form of one fleet's correlation, and the `positions` of its parameters in theta.

    `columns` is the fleet's slice of all the observations, and `seen` is (year, row).
    """

    def __init__(self, fleet: Fleet, columns: slice, seen: Mask, parameters: Parameters) -> None:
        self.columns, self._size = columns, seen.shape[1]
        self._below = np.tril_indices(self._size, -1)
        self._is_unstructured = fleet.correlation == "unstructured"
        if self._is_unstructured:
            labels = [f"{fleet.name}.{i + 1}.{j + 1}" for i, j in zip(*self._below, strict=True)]
            positions = parameters.register(roles.LOADING, labels)
        else:
            positions = parameters.register(roles.GAP, fleet.gaps)
            blocks = np.cumsum([0, *(positions < 0)])
            self._same_block, self._has_gap = blocks[:, None] == blocks, positions >= 0
        self.positions, self._places = np.unique(positions[positions >= 0], return_inverse=True)
        patterns, pattern_of = np.unique(seen, axis=0, return_inverse=True)
        self.pairs, self.pattern_of = patterns[:, :, None] & patterns[:, None], pattern_of.ravel()

    def matrix(self, values: Any) -> Any:
        """Return R as (batch, row, row), from (batch, parameter) values that may be complex.

        Unstructured: R is L L' scaled to a unit diagonal, where L is unit lower triangular.
        AR(1): R is 0.5^distance, where the distance is the sum of the gaps between the two ages.
        """
        values = values[:, self._places]
        if self._is_unstructured:
            loadings = np.eye(self._size) + np.zeros((len(values), 1, 1), dtype=values.dtype)
            loadings[:, *self._below] = values
            loadings /= np.sqrt((loadings * loadings).sum(axis=2, keepdims=True))
            return loadings @ transpose(loadings)
        coordinates = np.exp(values) @ np.tri(self._size, self._size - 1, -1).T[self._has_gap]
        order = np.sign(np.subtract.outer(*[np.arange(self._size)] * 2))
        return self._same_block * np.exp(
            -np.log(2) * order * (coordinates[:, :, None] - coordinates[:, None])
        )


class Correlation:
    """One fleet's correlation at one theta. A missing age is dropped from that year's matrix.

    `matrix` is R, as (row, row), and `jacobian` is dR/dtheta, as (parameter, row, row).
    """

    def __init__(self, structure: CorrelationStructure, theta: Array) -> None:
        self.columns, self.positions = structure.columns, structure.positions
        self.matrix, self.jacobian = value_and_jacobian(structure.matrix, theta[self.positions])
        kept = np.where(structure.pairs, self.matrix, np.eye(len(self.matrix)))
        roots = np.einsum("pii->pi", np.linalg.cholesky(kept))
        self.half_log_determinant = float(np.log(roots)[structure.pattern_of].sum())
        self.precision: Array = (np.linalg.inv(kept) * structure.pairs)[structure.pattern_of]
        """R^-1 as (year, row, row), with zeros in the rows and columns of missing values."""
