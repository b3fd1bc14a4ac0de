"""The estimated numbers and mortality that every assessment method returns."""

import math
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask


@dataclass(frozen=True, kw_only=True, eq=False)
class Reconstruction:
    """A stock's history. Every array is (..., age, year), and F and M are per year."""

    numbers: Array
    """Fish alive at the start of the year, in the unit of the catch."""
    f: Array
    m: Array
    catch: Array
    """A model's fitted catch, or a VPA's observed catch with the zeros in `lifted` replaced."""
    lifted: Mask | None = None
    """Where a zero catch would start a cohort, and was replaced by `zero_catch`."""
    cumulative_f: Array | None = None
    """F summed from each cell to its cohort's terminal F, which is left out.

    An error in the starting numbers reaches the cell times exp(-cumulative_f). It is negative
    where a cohort was run forward, because errors then grow. It is None where terminal F is
    estimated from data, and not assumed.
    """
    plus_group: bool = False
    converged: bool = True

    @property
    def z(self) -> Array:
        return self.f + self.m

    @property
    def survivors(self) -> Array:
        """Numbers at age (..., age) at the start of the next year. The youngest age is zero."""
        survival = np.exp(-self.f[..., -1] - self.m[..., -1])
        return grow_older(self.numbers[..., -1], survival, plus_group=self.plus_group)


def grow_older(numbers: Array, survival: Array, *, plus_group: bool) -> Array:
    """Return next year's numbers (..., age): N(a+1) = N(a) survival(a), with no recruits.

    Survivors of the oldest age stay in it if it is a plus group, and are otherwise dropped.
    """
    shape = np.broadcast_shapes(numbers.shape, survival.shape)
    # Written one age along, every survivor is an age older, with no second pass to move it.
    if survival.ndim == 1:  # A whole batch that shares its survival is quickest age by age.
        longer = np.empty((*shape[:-1], shape[-1] + 1), order="F")
        alive, older = longer[..., 1:], longer[..., :-1]
    else:
        flat = np.empty(math.prod(shape) + 1)
        alive, older = flat[1:].reshape(shape), flat[:-1].reshape(shape)
    np.multiply(numbers, survival, out=alive)
    if plus_group:
        older[..., -1] += alive[..., -1]
    older[..., 0] = 0
    return older
