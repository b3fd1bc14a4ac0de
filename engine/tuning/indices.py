"""Indices of abundance, and what tuning to them gives."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, floats, positive_logs
from yearclass.engine.catch_equation import mean_survival
from yearclass.engine.reconstruction import Reconstruction


@dataclass(frozen=True, eq=False)
class AbundanceIndex:
    """A survey's or a fleet's index. Values that are NaN or zero are not used."""

    values: ArrayLike
    """(age, year), with the catch's ages and years, or (year,) for a total."""
    _: KW_ONLY
    start: float = 0.0
    end: float = 0.0
    """When it is taken, as shares of the year."""
    per_fish: ArrayLike = 1.0
    """For a total: what a fish adds to it, as one value or (age, year)."""

    @property
    def is_total(self) -> bool:
        return np.ndim(self.values) == 1

    @property
    def logs(self) -> Array:
        """(age, year), with one row for a total."""
        return positive_logs(np.atleast_2d(floats(self.values)))


def alive_during(z: Array, start: Array | float, end: Array | float) -> Array:
    """The mean share of the fish of 1 January that is alive while an index is taken."""
    return np.exp(-start * z) * mean_survival((end - start) * z)


@dataclass(frozen=True, kw_only=True, eq=False)
class IndexFit:
    """Arrays are by age, or (age, year). A total has one row. NaN is where it has no data."""

    expected: Array
    log_q: Array
    power: Array
    """The index is q times abundance to this power."""
    se: Array
    """Of the logs of its values."""
    points: Array
    weight: Array
    """By age in the last year: its share in the estimate of that cohort's survivors."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Tuning:
    history: Reconstruction
    fits: tuple[IndexFit, ...]
    """In the order of the indices."""
    survivors_cv: Array
    """By age in the last year. NaN where they are not estimated."""
