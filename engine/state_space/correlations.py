"""The correlation between the ages of one fleet's errors in one year (Berg and Nielsen 2016)."""

from typing import Any

import numpy as np

from yearclass.engine.arrays import Array, Mask
from yearclass.engine.state_space import parameters as roles
from yearclass.engine.state_space.model import Fleet
from yearclass.engine.state_space.parameters import Parameters, with_slopes
from yearclass.engine.state_space.tridiagonal import turned


class Structure:
    """`columns` are the fleet's among all the observations, and `seen` is (year, row)."""

    def __init__(self, fleet: Fleet, columns: slice, seen: Mask, parameters: Parameters) -> None:
        self.columns, self._size = columns, seen.shape[1]
        self._below = np.tril_indices(self._size, -1)
        self._is_free = fleet.correlation == "free"
        if self._is_free:
            labels = [f"{fleet.name}.{i + 1}.{j + 1}" for i, j in zip(*self._below, strict=True)]
            own = parameters.at(roles.LOADING, labels)
        else:
            own = parameters.at(roles.GAP, fleet.gaps)
            runs = np.cumsum([0, *(own < 0)])
            self._joined, self._has_gap = runs[:, None] == runs, own >= 0
        self.positions, self._places = np.unique(own[own >= 0], return_inverse=True)
        patterns, pattern_of = np.unique(seen, axis=0, return_inverse=True)
        self.pairs, self.pattern_of = patterns[:, :, None] & patterns[:, None], pattern_of.ravel()

    def matrix(self, values: Any) -> Any:
        values = values[:, self._places]
        if self._is_free:
            loadings = np.eye(self._size) + np.zeros((len(values), 1, 1), dtype=values.dtype)
            loadings[:, *self._below] = values
            loadings /= np.sqrt((loadings * loadings).sum(axis=2, keepdims=True))
            return loadings @ turned(loadings)
        places = np.exp(values) @ np.tri(self._size, self._size - 1, -1).T[self._has_gap]
        order = np.sign(np.subtract.outer(*[np.arange(self._size)] * 2))
        return self._joined * np.exp(-np.log(2) * order * (places[:, :, None] - places[:, None]))


class Correlation:
    """At some parameters. A missing age drops out of its year's matrix."""

    def __init__(self, structure: Structure, theta: Array) -> None:
        self.columns, self.positions = structure.columns, structure.positions
        self.matrix, self.slopes = with_slopes(structure.matrix, theta[self.positions])
        kept = np.where(structure.pairs, self.matrix, np.eye(len(self.matrix)))
        roots = np.einsum("pii->pi", np.linalg.cholesky(kept))
        self.half_log_determinant = float(np.log(roots)[structure.pattern_of].sum())
        self.precision: Array = (np.linalg.inv(kept) * structure.pairs)[structure.pattern_of]
        """(year, row, row)"""
