"""Indices of abundance, and the results of tuning to them."""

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
    "other plateau",  # XSA, above `qage`: that age lacks values, so q is another age's.
    "no scatter",  # XSA: the taper leaves too little weight for an s.e., so `min_nse` is used.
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
    """The start and end of the survey, as fractions of the year."""
    per_fish: ArrayLike = 1.0
    """For a total: what a fish adds to it, as one value or (age, year)."""

    @property
    def is_total(self) -> bool:
        return np.ndim(self.values) == 1

    @property
    def logs(self) -> Array:
        """The log values, as (age, year), with one row for a total. Zeros and gaps are NaN."""
        return positive_logs(np.atleast_2d(floats(self.values)))

    def values_treated(self, where: Mapping[Treatment, Mask]) -> dict[Treatment, Mask]:
        """Return an (age, year) mask of this index's values for each treatment that occurs.

        The masks in `where` broadcast to (age, year), and may cover cells that have no value.
        """
        values = np.atleast_2d(floats(self.values))
        found: dict[Treatment, Mask] = {"not positive": values <= 0}
        found |= {treatment: cells & (values > 0) for treatment, cells in where.items()}
        return {treatment: cells for treatment, cells in found.items() if cells.any()}


def alive_during(z: Array, start: Array | float, end: Array | float) -> Array:
    """Return the mean fraction of the fish of 1 January that are alive during a survey.

    It is (exp(-start Z) - exp(-end Z)) / ((end - start) Z), with `start` and `end` as fractions of
    the year (alpha and beta in Darby and Flatman 1994). All arrays broadcast.
    """
    return np.exp(-start * z) * mean_survival((end - start) * z)


@dataclass(frozen=True, kw_only=True, eq=False)
class IndexFit:
    """The fit to one index. Arrays are (age,), with one row for a total, and NaN for no data."""

    compute_expected: Callable[[], Array]
    """The fitted index is as large as the catch and seldom needed, so it is computed on demand."""
    log_q: Array
    power: Array
    """The index is q times abundance to this power."""
    se: Array
    """The standard error of one log value, from the residuals."""
    points: Array
    """The number of values that are used."""
    weight: Array
    """By age in the last year: this index's share of the weight in that cohort's survivors."""
    treated: Mapping[Treatment, Mask] = field(default_factory=dict)
    """The values, as (age, year), that were left out or used unusually. Only what occurs."""

    @property
    def expected(self) -> Array:
        """The fitted index, as (age, year)."""
        return self.compute_expected()


@dataclass(frozen=True, kw_only=True, eq=False)
class Tuning:
    """The results that XSA and ADAPT have in common."""

    history: Reconstruction
    fits: tuple[IndexFit, ...]
    """One for each index, in the same order."""
    survivors_cv: Array
    """(age,), in the last year: the standard error of log survivors. NaN if not estimated."""
