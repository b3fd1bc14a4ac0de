"""Errors that point at the cells that caused them."""

import numpy as np

from yearclass.engine.arrays import Mask


class CellError(ValueError):
    """A problem in particular cells, given as (age, year) positions counted from zero."""

    def __init__(self, problem: str, cells: list[tuple[int, int]], advice: str) -> None:
        super().__init__(f"{problem} at (age, year) positions {cells[:5]}. {advice}")
        self.problem = problem
        self.cells = cells
        self.advice = advice


def refuse_cells(bad: Mask, problem: str, advice: str) -> None:
    """Raise `CellError` if any cell of a (..., age, year) mask is set, in any of the batch."""
    if bad.any():
        anywhere = bad.reshape(-1, *bad.shape[-2:]).any(axis=0)
        raise CellError(problem, [(int(a), int(y)) for a, y in np.argwhere(anywhere)], advice)
