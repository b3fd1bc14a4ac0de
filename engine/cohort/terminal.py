"""The rules for terminal F, in the last year and at the oldest age."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, Mask, by_age_and_year, floats
from yearclass.engine.errors import refuse_cells

ZERO_TERMINAL_F = "Terminal F comes out as zero"
"""The problem of the `CellError` for a cohort that would start from an F of zero."""


@dataclass(frozen=True, kw_only=True)
class RecentMean:
    """F at each age in the last year is its mean over the `years` before."""

    years: int = 3


@dataclass(frozen=True, kw_only=True)
class RatioToYounger:
    """F at the oldest true age is `ratio` times the mean F of the `ages` just below it.

    With `heincke`, that mean is the F of those ages' fish taken together (Heincke's method).
    """

    ratio: float = 1.0
    ages: int = 1
    heincke: bool = False

    def of(self, f: Array, survivors: Array) -> Array:
        """Return F (...) at the oldest true age, from the younger ages' F and survivors (..., age).

        Heincke's mean is log(sum(survivors exp(F)) / sum(survivors)).
        """
        f, survivors = f[..., -self.ages :], survivors[..., -self.ages :]
        if not self.heincke:
            return floats(self.ratio * f.mean(axis=-1))
        gain = (survivors * np.expm1(f)).sum(axis=-1) / survivors.sum(axis=-1)
        return floats(self.ratio * np.log1p(gain))


@dataclass(frozen=True, kw_only=True)
class PlusGroup:
    """The last row holds all older fish, fished at `f_ratio` times the F of the age below.

    Its numbers come from its own catch or, if `fed_by_survivors`, are the survivors of itself
    and the age below. That fixes F at both ages, so no F at the oldest age is then needed.
    """

    fed_by_survivors: bool = False
    f_ratio: float = 1.0


Oldest = Literal["incomplete", "complete"] | PlusGroup


def checked_inputs(catch: ArrayLike, m: ArrayLike, oldest: Oldest) -> tuple[Array, Array]:
    """Return catch and M broadcast to (..., age, year). Raise if no analysis can use them."""
    if not isinstance(oldest, PlusGroup) and oldest not in ("incomplete", "complete"):
        raise ValueError(f"oldest is {oldest!r}: use 'incomplete', 'complete' or a PlusGroup.")
    if floats(catch).ndim < 2:
        raise ValueError("The catch must be a table with ages in rows and years in columns.")
    catch, m = np.broadcast_arrays(floats(catch), by_age_and_year(m))
    if catch.shape[-2] < 2 or catch.shape[-1] < 1:
        raise ValueError("A cohort analysis needs at least two ages and one year.")
    refuse_cells(np.isnan(catch), "Catch is missing", "Type it, or 0 if none were caught.")
    refuse_cells((catch < 0) | np.isinf(catch), "Catch is negative or infinite", "Correct it.")
    refuse_cells(~np.isfinite(m) | (m < 0), "M is missing or negative", "Type a value for it.")
    return catch, m


def lift_zeros(catch: Array, starts: Mask, zero_catch: float) -> tuple[Array, Mask]:
    """Return the catch with `zero_catch` for each zero in `starts`, and a mask of those cells.

    A cohort cannot start from a zero: no catch at a known F would mean no fish at all.
    """
    if not zero_catch > 0:
        raise ValueError("zero_catch must be above zero.")
    lifted = starts & (catch == 0)
    return np.where(lifted, zero_catch, catch), lifted


def refuse_zero_f(f: Array, starts: Mask) -> None:
    """Raise a `CellError` if F is not positive in a cell that starts a cohort."""
    refuse_cells(
        starts & ~(f > 0),
        ZERO_TERMINAL_F,
        "A cohort cannot start from zero: type a terminal F, or leave out the unfished ages.",
    )
