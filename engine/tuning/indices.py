"""Indices of abundance, and what tuning to them gives."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, Mask, floats, positive_logs
from yearclass.engine.catch_equation import mean_survival
from yearclass.engine.reconstruction import Reconstruction

Treatment = Literal[
    # Left out.
    "not positive",  # A zero has no log.
    "too few",  # Its age has under two values. In XSA, that is within the taper.
    "before taper",  # XSA: it is `tsrange` years old, or more.
    "plus group",  # XSA tunes only the true ages.
    "next recruits",  # ADAPT: the youngest age of the year after the catch is in no cohort yet.
    # Used, but not in the usual way.
    "negative slope",  # XSA, a recruit age: the index falls as the year class grows.
    "no slope",  # XSA, a recruit age: one of the two never varies, so catchability is constant.
    "too few for slope",  # XSA, a recruit age: catchability is constant for want of values.
    "other plateau",  # XSA, above `qage`: that age lacks values, so another lends catchability.
    "no scatter",  # XSA: the taper leaves too little weight to measure it, so `min_nse` serves.
    "least se",  # XSA: it is more precise than `min_nse`, and is weighted as if it were not.
    "mean recruits",  # ADAPT: a total in the year after the catch assumes mean recruitment.
    "last mortality",  # ADAPT: after 1 January of that year, fish die as in the year before.
]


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

    def values_treated(self, where: Mapping[Treatment, Mask]) -> dict[Treatment, Mask]:
        """Narrow masks that broadcast to (age, year) to the values that this index has."""
        values = np.atleast_2d(floats(self.values))
        found: dict[Treatment, Mask] = {"not positive": values <= 0}
        found |= {how: cells & (values > 0) for how, cells in where.items()}
        return {how: cells for how, cells in found.items() if cells.any()}


def alive_during(z: Array, start: Array | float, end: Array | float) -> Array:
    """The mean share of the fish of 1 January that is alive while an index is taken."""
    return np.exp(-start * z) * mean_survival((end - start) * z)


@dataclass(frozen=True, kw_only=True, eq=False)
class IndexFit:
    """Arrays are by age, or (age, year). A total has one row. NaN is where it has no data."""

    work_out_expected: Callable[[], Array]
    """That is as large as the catch for each index, and most runs are never asked for it."""
    log_q: Array
    power: Array
    """The index is q times abundance to this power."""
    se: Array
    """Of the logs of its values."""
    points: Array
    weight: Array
    """By age in the last year: its share in the estimate of that cohort's survivors."""
    treated: Mapping[Treatment, Mask] = field(default_factory=dict)
    """The values, as (age, year), that were left out or used unusually. Only what occurs."""

    @property
    def expected(self) -> Array:
        return self.work_out_expected()


@dataclass(frozen=True, kw_only=True, eq=False)
class Tuning:
    history: Reconstruction
    fits: tuple[IndexFit, ...]
    """In the order of the indices."""
    survivors_cv: Array
    """By age in the last year. NaN where they are not estimated."""
