"""Murphy's method from an F part-way along each cohort, run both back and forward."""

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, floats
from yearclass.engine.catch_equation import (
    f_from_share_caught,
    numbers_from_catch,
    numbers_when_fished_out,
)
from yearclass.engine.cohort.closures import CLOSED_START, closed_years
from yearclass.engine.cohort.steps import EXACT
from yearclass.engine.cohort.terminal import (
    Oldest,
    PlusGroup,
    checked_inputs,
    lift_zeros,
    refuse_zero_f,
)
from yearclass.engine.errors import CellError, refuse_cells
from yearclass.engine.reconstruction import Reconstruction

Cell = tuple[int, int]


def murphy_analysis(
    catch: ArrayLike,
    *,
    m: ArrayLike,
    f: ArrayLike,
    start_age: int,
    link_year: int | None = None,
    selectivity: ArrayLike = 1.0,
    oldest: Oldest = "incomplete",
    zero_catch: float = 1.0,
) -> Reconstruction:
    """Return numbers and F, (..., age, year), by Murphy's (1965) method (Ito 1982, equation 3).

    Each cohort starts at `start_age`, or as near to it as the years allow, from `f` (one
    value, or (..., year) by the year of the start) times `selectivity` (one value or by age).

    With `link_year`, only the cohort at `start_age` in that year starts so. Every other takes
    its F from its neighbour, because `start_age` and the next age are fished equally in each
    year. Cohorts never seen at those ages are linked in the ratio of their selectivities.

    `start_age` and `link_year` are positions, counted from zero. The other arguments are as
    in `cohort_analysis`. Errors grow going forward, so an old `start_age` is the safest.
    """
    catch, m = checked_inputs(catch, m, oldest)
    plus = oldest if isinstance(oldest, PlusGroup) else None
    if plus and plus.fed_by_survivors:
        raise ValueError("Murphy's start at an age needs a plus group from its own catch.")
    batch = np.broadcast_shapes(catch.shape[:-2], np.shape(f)[:-1])
    rows, years = catch.shape[-2:]
    ages = rows - 1 if plus else rows
    if not 0 <= start_age < ages - (link_year is not None):
        raise ValueError("Murphy's start needs a true age, and linking needs one above it too.")
    if link_year is not None and not 0 <= link_year < years:
        raise ValueError("The year of the link is outside the catch table.")
    catch, m = (np.broadcast_to(table, (*batch, rows, years)) for table in (catch, m))
    level = np.broadcast_to(floats(f), (*batch, years))
    selectivity = np.broadcast_to(floats(selectivity), (rows,))

    start_order = _starts(ages, years, start_age, link_year)
    starts = np.zeros((rows, years), dtype=bool)
    starts[ages:] = True
    for cell, linked_cell in start_order:
        starts[cell] = starts[linked_cell or cell] = True
    refuse_cells(
        starts & closed_years(catch),
        CLOSED_START,
        "No cohort can start in a closed year. Start from the last year and the oldest age.",
    )
    catch, lifted = lift_zeros(catch, starts, zero_catch)

    cohorts = _Cohorts(catch, m, ages, complete=oldest == "complete")
    for (age, year), linked_cell in start_order:
        if linked_cell is None:
            start_f = level[..., year] * selectivity[age]
        elif min(age, linked_cell[0]) == start_age:
            start_f = cohorts.f[..., *linked_cell]
        else:
            start_f = cohorts.f[..., *linked_cell] * selectivity[age] / selectivity[linked_cell[0]]
        cohorts.follow(age, year, start_f)
    if plus:
        cohorts.add_plus_group(plus.f_ratio)
    return Reconstruction(
        numbers=cohorts.numbers,
        f=cohorts.f,
        m=m,
        catch=catch,
        lifted=lifted,
        cumulative_f=cohorts.cumulative_f,
        plus_group=plus is not None,
    )


def _starts(
    ages: int, years: int, start_age: int, link_year: int | None
) -> list[tuple[Cell, Cell | None]]:
    """Return each cohort's starting cell, and any cell whose F it takes, in working order.

    A cohort is numbered by its year less its age.
    """

    def nearest(cohort: int, age: int) -> Cell:
        age = min(max(age, -cohort), years - 1 - cohort)
        return age, cohort + age

    if link_year is None:
        return [(nearest(cohort, start_age), None) for cohort in range(1 - ages, years)]
    first = link_year - start_age
    start_order: list[tuple[Cell, Cell | None]] = [((start_age, link_year), None)]
    for younger in range(first + 1, years):
        age, year = nearest(younger, start_age)
        start_order.append(((age, year), (age + 1, year)))
    for older in range(first - 1, -ages, -1):
        age, year = nearest(older, start_age + 1)
        start_order.append(((age, year), (age - 1, year)))
    return start_order


class _Cohorts:
    """Tables of N and F, filled one cohort at a time."""

    def __init__(self, catch: Array, m: Array, ages: int, *, complete: bool) -> None:
        self.catch, self.m, self.ages = catch, m, ages
        self.fished_out = ages - 1 if complete else None
        self.numbers, self.cumulative_f = np.zeros(catch.shape), np.zeros(catch.shape)
        self.f = np.ones(catch.shape)

    def follow(self, age: int, year: int, start_f: Array) -> None:
        """Fill in one cohort, back and forward from its F in this cell."""
        start = (..., age, year)
        self.f[start] = start_f
        if not (start_f > 0).all():
            only = np.zeros(self.f.shape[-2:], dtype=bool)
            only[age, year] = True
            refuse_zero_f(self.f, only)
        size = numbers_when_fished_out if age == self.fished_out else numbers_from_catch
        self.numbers[start] = size(self.catch[start], start_f, self.m[start])
        for back in range(1, min(age, year) + 1):
            self._step_back(age - back, year - back)
        for on in range(1, min(self.ages - age, self.catch.shape[-1] - year)):
            self._step_forward(age + on, year + on)

    def _step_back(self, age: int, year: int) -> None:
        here, later = (..., age, year), (..., age + 1, year + 1)
        self.f[here] = EXACT.f(self.catch[here], self.numbers[later], self.m[here])
        self.numbers[here] = self.numbers[later] * np.exp(self.f[here] + self.m[here])
        self.cumulative_f[here] = self.cumulative_f[later] + self.f[here]

    def _step_forward(self, age: int, year: int) -> None:
        here, earlier = (..., age, year), (..., age - 1, year - 1)
        self.numbers[here] = self.numbers[earlier] * np.exp(-self.f[earlier] - self.m[earlier])
        if not (self.catch[here] < self.numbers[here]).all():
            raise CellError(
                "Run forward, a cohort has fewer fish than were caught",
                [(age, year)],
                "Lower the starting F, or start at an older age.",
            )
        share = self.catch[here] / self.numbers[here]
        if age == self.fished_out:
            self.f[here] = self.m[here] * share / (1 - share)
        else:
            self.f[here] = f_from_share_caught(share, self.m[here])
        self.cumulative_f[here] = self.cumulative_f[earlier] - self.f[earlier]

    def add_plus_group(self, f_ratio: float) -> None:
        plus = (..., -1, slice(None))
        self.f[plus] = f_ratio * self.f[..., -2, :]
        refuse_zero_f(self.f, np.arange(self.ages + 1)[:, None] == self.ages)
        self.numbers[plus] = numbers_from_catch(self.catch[plus], self.f[plus], self.m[plus])
