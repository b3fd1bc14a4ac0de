"""A symmetric block-tridiagonal matrix, factored by cyclic reduction.

Each pass removes every second year at once, so the work is a few batched products.
"""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats


def turned(blocks: Array) -> Array:
    return blocks.swapaxes(-1, -2)


@dataclass(frozen=True)
class Blocks:
    diagonal: Array
    """(year, state, state)"""
    upper: Array
    """(year, state, state of the next year). The last year's is zero."""


class Factored:
    """Raises `LinAlgError` unless the matrix is positive definite."""

    def __init__(self, matrix: Blocks) -> None:
        diagonal, upper = matrix.diagonal, matrix.upper
        size, self.log_determinant = diagonal.shape[-1], 0.0
        self._passes: list[tuple[Array, Array]] = []
        """The inverse of each removed year's block, and that times its ties to either side."""
        while len(diagonal) > 1:
            count, root = len(diagonal) // 2, self._inverse_root(diagonal[1::2])
            ties = root @ np.concatenate([turned(upper[: 2 * count : 2]), upper[1::2]], axis=2)
            fill = turned(ties).copy() @ ties
            diagonal = diagonal[::2].copy()
            diagonal[:count] -= fill[:, :size, :size]
            diagonal[1:] -= fill[: len(diagonal) - 1, size:, size:]
            upper = np.zeros(diagonal.shape)
            upper[:count] -= fill[:, :size, size:]
            back = turned(root).copy()
            self._passes.append((back @ root, back @ ties))
        root = self._inverse_root(diagonal)
        self._last = turned(root) @ root

    def _inverse_root(self, blocks: Array) -> Array:
        """Working with roots loses half as many digits, which matters when an sd nears zero."""
        roots = np.linalg.cholesky(blocks)
        self.log_determinant += 2 * float(np.log(np.einsum("yii->yi", roots)).sum())
        return floats(np.linalg.inv(roots))

    def solve(self, right: Array) -> Array:
        """For (year, state, column)."""
        size, removed = right.shape[1], []
        for _, reach in self._passes:
            removed.append(right[1::2])
            passed, right = turned(reach) @ removed[-1], right[::2].copy()
            right[: len(passed)] -= passed[:, :size]
            right[1:] -= passed[: len(right) - 1, size:]
        found = self._last @ right
        for (inverse, reach), own in zip(self._passes[::-1], removed[::-1], strict=True):
            count, kept = len(own), len(found)
            between = inverse @ own - reach[..., :size] @ found[:count]
            between[: kept - 1] -= reach[: kept - 1, :, size:] @ found[1:]
            found = _woven(found, between)
        return found

    def solve_one(self, right: Array) -> Array:
        return self.solve(right[..., None])[..., 0]

    def inverse(self) -> Blocks:
        """The blocks of the inverse that stand where the matrix has its own."""
        diagonal, upper = self._last, np.zeros(self._last.shape)
        size = diagonal.shape[-1]
        for inverse, reach in self._passes[::-1]:
            count, kept = len(reach), len(diagonal)
            sides = np.zeros((count, 2 * size, 2 * size))
            sides[:, :size, :size], sides[: kept - 1, size:, size:] = diagonal[:count], diagonal[1:]
            sides[:, :size, size:], sides[:, size:, :size] = upper[:count], turned(upper[:count])
            across = -reach @ sides
            diagonal = _woven(diagonal, inverse - across @ turned(reach))
            upper = np.zeros(diagonal.shape)
            upper[: 2 * count : 2], upper[1::2] = turned(across[..., :size]), across[..., size:]
        return Blocks(diagonal, upper)


def _woven(even: Array, odd: Array) -> Array:
    both = np.empty((len(even) + len(odd), *even.shape[1:]))
    both[::2], both[1::2] = even, odd
    return both
