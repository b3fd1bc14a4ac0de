"""A symmetric block-tridiagonal matrix, factorised by cyclic reduction.

Each pass eliminates every second year at once, and leaves the Schur complement of the other years,
which is block tridiagonal again. The work is a few batched products, and is linear in the years.
"""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats


def transpose(blocks: Array) -> Array:
    """Return each matrix of (..., row, column) transposed."""
    return blocks.swapaxes(-1, -2)


@dataclass(frozen=True)
class BlockTridiagonal:
    """A symmetric matrix, held as its diagonal blocks and the blocks just above them."""

    diagonal: Array
    """(year, state, state)"""
    upper: Array
    """(year, state, state of the next year). The last year's is zero."""


class Factorisation:
    """The factorisation of a matrix A, and its `log_determinant`.

    It raises `LinAlgError` unless A is positive definite.
    """

    def __init__(self, matrix: BlockTridiagonal) -> None:
        diagonal, upper = matrix.diagonal, matrix.upper
        size, self.log_determinant = diagonal.shape[-1], 0.0
        self._passes: list[tuple[Array, Array]] = []
        """For each pass, the inverse of each removed year's diagonal block, and that inverse times
        the blocks that join the year to its two neighbours."""
        while len(diagonal) > 1:
            count, root = len(diagonal) // 2, self._inverse_root(diagonal[1::2])
            coupling = root @ np.concatenate(
                [transpose(upper[: 2 * count : 2]), upper[1::2]], axis=2
            )
            fill = transpose(coupling).copy() @ coupling
            diagonal = diagonal[::2].copy()
            diagonal[:count] -= fill[:, :size, :size]
            diagonal[1:] -= fill[: len(diagonal) - 1, size:, size:]
            upper = np.zeros(diagonal.shape)
            upper[:count] -= fill[:, :size, size:]
            root_transposed = transpose(root).copy()
            self._passes.append((root_transposed @ root, root_transposed @ coupling))
        root = self._inverse_root(diagonal)
        self._last = transpose(root) @ root

    def _inverse_root(self, blocks: Array) -> Array:
        """Return the inverse Cholesky factor of each block, and add to the log-determinant.

        Working with factors loses half as many digits, which matters when an SD nears zero.
        """
        roots = np.linalg.cholesky(blocks)
        self.log_determinant += 2 * float(np.log(np.einsum("yii->yi", roots)).sum())
        return floats(np.linalg.inv(roots))

    def solve(self, right: Array) -> Array:
        """Return A^-1 times `right`, which is (year, state, column)."""
        size, removed = right.shape[1], []
        for _, multipliers in self._passes:
            removed.append(right[1::2])
            update, right = transpose(multipliers) @ removed[-1], right[::2].copy()
            right[: len(update)] -= update[:, :size]
            right[1:] -= update[: len(right) - 1, size:]
        solution = self._last @ right
        for (inverse, multipliers), removed_right in zip(
            self._passes[::-1], removed[::-1], strict=True
        ):
            count, kept = len(removed_right), len(solution)
            removed_solution = inverse @ removed_right - multipliers[..., :size] @ solution[:count]
            removed_solution[: kept - 1] -= multipliers[: kept - 1, :, size:] @ solution[1:]
            solution = _interleave(solution, removed_solution)
        return solution

    def solve_vector(self, right: Array) -> Array:
        """Return A^-1 times `right`, which is (year, state)."""
        return self.solve(right[..., None])[..., 0]

    def inverse_subset(self) -> BlockTridiagonal:
        """Return the tridiagonal blocks of A^-1. Its other blocks are not zero, but are not needed.

        This is the inverse subset of Kristensen et al. (2016).
        """
        diagonal, upper = self._last, np.zeros(self._last.shape)
        size = diagonal.shape[-1]
        for inverse, multipliers in self._passes[::-1]:
            count, kept = len(multipliers), len(diagonal)
            neighbours = np.zeros((count, 2 * size, 2 * size))
            neighbours[:, :size, :size] = diagonal[:count]
            neighbours[: kept - 1, size:, size:] = diagonal[1:]
            neighbours[:, :size, size:] = upper[:count]
            neighbours[:, size:, :size] = transpose(upper[:count])
            cross_covariance = -multipliers @ neighbours
            diagonal = _interleave(diagonal, inverse - cross_covariance @ transpose(multipliers))
            upper = np.zeros(diagonal.shape)
            upper[: 2 * count : 2] = transpose(cross_covariance[..., :size])
            upper[1::2] = cross_covariance[..., size:]
        return BlockTridiagonal(diagonal, upper)


def _interleave(even: Array, odd: Array) -> Array:
    both = np.empty((len(even) + len(odd), *even.shape[1:]))
    both[::2], both[1::2] = even, odd
    return both
