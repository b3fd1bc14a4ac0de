"""Cohort analysis back from the last year and the oldest age."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.catch_equation import numbers_when_fished_out
from yearclass.engine.cohort.closures import (
    CLOSED_START,
    closed_after,
    closed_years,
    fill_plus_group,
)
from yearclass.engine.cohort.diagonals import Diagonals, at_ends, to_cohort_end
from yearclass.engine.cohort.plus_group import dynamic_plus_group_f
from yearclass.engine.cohort.steps import EXACT, POPE, Step
from yearclass.engine.cohort.terminal import (
    Oldest,
    PlusGroup,
    RatioToYounger,
    RecentMean,
    checked_inputs,
    lift_zeros,
    refuse_zero_f,
)
from yearclass.engine.errors import refuse_cells
from yearclass.engine.reconstruction import Reconstruction

Method = Literal["pope", "gulland", "murphy"]

# From a cohort's end, Murphy's catch ratio and Gulland's survivor ratio are one equation.
_STEPS: dict[str, Step] = {"pope": POPE, "gulland": EXACT, "murphy": EXACT}
_MAX_ITERATIONS = 400


def cohort_analysis(
    catch: ArrayLike,
    *,
    m: ArrayLike,
    last_year_f: ArrayLike | RecentMean,
    oldest_f: ArrayLike | RatioToYounger | None = None,
    method: Method = "pope",
    oldest: Oldest = "incomplete",
    zero_catch: float = 1.0,
    pope_terminal: bool = False,
) -> Reconstruction:
    """Return numbers and F, (..., age, year), by untuned VPA (Ito 1982, Appendices I and II).

    catch: (..., age, year), in any unit of numbers.
    m: per year, as one value, a list by age, or (..., age, year).
    last_year_f: F in the last year, as one value or (..., age), or a `RecentMean`.
    oldest_f: F at the oldest true age before the last year, as one value or (..., year), or a
        `RatioToYounger`. A plus group fed by survivors needs none.
    method: "pope" is N(a, y) = N(a+1, y+1) exp(M) + C exp(M/2). "gulland" and "murphy" solve
        C / N(a+1, y+1) = F (exp(Z) - 1) / Z for F.
    oldest: whether fishing is "incomplete" or "complete" at the last age, or a `PlusGroup`.
    zero_catch: what replaces a zero catch that would start a cohort, in the unit of the catch.
    pope_terminal: start the cohorts from Pope's approximation, as frasyr does, and not from
        the exact catch equation, as Ito does.

    A closed year, with no catch at all, has an F of zero. The cohorts that end in it start from
    `oldest_f` in the year before. The last year cannot be closed.

    Leading axes of all the arrays broadcast, and each member of that batch is one analysis.
    """
    if method not in _STEPS:
        raise ValueError(f"method is {method!r}: use one of {', '.join(_STEPS)}.")
    catch, m = checked_inputs(catch, m, oldest)
    ages, years = catch.shape[-2:]
    plus = oldest if isinstance(oldest, PlusGroup) else None
    if plus and plus.fed_by_survivors:
        oldest_f = None
    elif oldest_f is None:
        raise ValueError("Give oldest_f, unless the plus group is fed by survivors.")

    batch = catch.shape[:-2]
    for given in (last_year_f, oldest_f):
        if not isinstance(given, RecentMean | RatioToYounger | None):
            batch = np.broadcast_shapes(batch, np.shape(given)[:-1])
    if not isinstance(oldest_f, RatioToYounger | None):
        oldest_f = np.broadcast_to(floats(oldest_f), (*batch, years))
    catch, m = (np.broadcast_to(table, (*batch, ages, years)) for table in (catch, m))

    closed = closed_years(catch)
    if closed[-1]:
        last_year = np.broadcast_to(np.arange(years) == years - 1, (ages, years))
        refuse_cells(last_year, CLOSED_START, "End at the last year that has a catch.")
    if oldest_f is None:
        closed[:] = False  # A fed plus group finds an F near zero from the lifted catches.
    starts = _starting_cells(ages, closed, plus is not None)
    catch, lifted = lift_zeros(catch, starts, zero_catch)
    start = POPE if pope_terminal else EXACT
    sweep = _Sweep(catch, m, _STEPS[method], start, oldest, oldest_f, closed)
    with np.errstate(all="ignore"):
        if isinstance(last_year_f, RecentMean):
            last_f, converged = _recent_mean_f(sweep, last_year_f.years)
        else:
            last_f, converged = floats(last_year_f), True
        numbers, f = sweep.run(last_f)
    if not (np.isfinite(numbers + f).all() and (f[..., starts] > 0).all()):
        refuse_zero_f(np.where(np.isnan(f) & (f == 0).any(), 1.0, f), starts)
        refuse_cells(~np.isfinite(numbers + f), "Numbers overflow", "Lower M or raise terminal F.")
    return Reconstruction(
        numbers=numbers,
        f=f,
        m=m,
        catch=catch,
        lifted=lifted,
        cumulative_f=_cumulative_f(f, plus, starts),
        plus_group=plus is not None,
        converged=converged,
    )


def _starting_cells(ages: int, closed: Mask, plus_group: bool) -> Mask:
    """Return (age, year): the cells whose numbers come from a terminal F."""
    youngest = ages - 1 - plus_group - np.array(closed_after(closed))
    starts: Mask = (np.arange(ages)[:, None] >= youngest) & ~closed
    starts[:, -1] = True
    return starts


@dataclass(frozen=True)
class _Sweep:
    """One pass from the last year to the first."""

    catch: Array
    m: Array
    step: Step
    start: Step
    oldest: Oldest
    oldest_f: Array | RatioToYounger | None
    closed: Mask

    @property
    def _oldest_true(self) -> int:
        """The position of the oldest true age."""
        return int(self.catch.shape[-2] - (2 if isinstance(self.oldest, PlusGroup) else 1))

    def run(self, last_year_f: Array) -> tuple[Array, Array]:
        catch, m = self.catch, self.m
        numbers, f = np.empty(catch.shape), np.empty(catch.shape)
        f[..., -1] = last_year_f
        numbers[..., -1] = self.start.numbers(catch[..., -1], f[..., -1], m[..., -1])
        if self.oldest == "complete":
            numbers[..., -1, -1] = self._oldest_numbers(
                catch[..., -1, -1], f[..., -1, -1], m[..., -1, -1]
            )
        if isinstance(self.oldest_f, RatioToYounger) or self.closed.any():
            self._year_by_year(numbers, f)
            self._through_closures(numbers, f)
        elif catch.shape[-1] > 1:
            self._all_at_once(numbers, f, self.oldest_f)
        return numbers, f

    def _all_at_once(self, numbers: Array, f: Array, oldest_f: Array | None) -> None:
        catch, m, oldest_true = self.catch, self.m, self._oldest_true
        old, young = np.s_[..., oldest_true:, :-1], np.s_[..., :oldest_true, :-1]
        if oldest_f is None:
            assert isinstance(self.oldest, PlusGroup)
            last, ratio = numbers[..., -1, -1], self.oldest.f_ratio
            f[old] = dynamic_plus_group_f(self.step, catch[old], m[old], last, ratio)
            numbers[old] = self.step.numbers(catch[old], f[old], m[old])
        else:
            f[old] = oldest_f[..., None, :-1] * self._oldest_f_ratios[:, None]
            numbers[old] = self._oldest_numbers(catch[old], f[old], m[old])
        if oldest_true:
            survivors = at_ends(
                numbers[..., 1 : oldest_true + 1, -1], numbers[..., oldest_true, 1:]
            )
            cohorts = Diagonals(catch[young], m[young], self.step)
            numbers[young], f[young] = cohorts.back_calculate(survivors)

    def _year_by_year(self, numbers: Array, f: Array) -> None:
        """Fill the tables a year at a time, as F at the oldest age may depend on younger ages."""
        catch, m, oldest_true, rule = self.catch, self.m, self._oldest_true, self.oldest_f
        assert rule is not None
        if isinstance(rule, RatioToYounger) and not 0 < rule.ages <= oldest_true:
            raise ValueError(
                f"F at the oldest age can be a ratio to at most {oldest_true} younger ages."
            )
        ratios, closures = (
            np.append(np.ones(oldest_true), self._oldest_f_ratios),
            closed_after(self.closed),
        )
        for year in range(catch.shape[-1] - 2, -1, -1):
            first = oldest_true if self.closed[year] else max(oldest_true - closures[year], 0)
            young, old = np.s_[..., :first, year], np.s_[..., first:, year]
            survivors = numbers[..., 1 : first + 1, year + 1]
            f[young] = self.step.f(catch[young], survivors, m[young])
            numbers[young] = survivors * np.exp(f[young] + m[young])
            if self.closed[year]:
                # These numbers are kept only for a cohort that is in no open year.
                f[old], numbers[old] = 0, numbers[..., first:, year + 1]
                continue
            if not isinstance(rule, RatioToYounger):
                level = rule[..., year]
            else:
                level = rule.of(f[young], survivors) if first else np.zeros(f.shape[:-2])
            f[old] = level[..., None] * ratios[first:]
            numbers[old] = self._oldest_numbers(catch[old], f[old], m[old])
            if first < oldest_true:  # Fishing is never complete before the oldest age.
                early = np.s_[..., first:oldest_true, year]
                numbers[early] = self.start.numbers(catch[early], f[early], m[early])

    def _through_closures(self, numbers: Array, f: Array) -> None:
        """Follow the cohorts that started before a closure, and the plus group, forward."""
        if not self.closed.any():
            return
        oldest_true, z, closures = self._oldest_true, f + self.m, closed_after(self.closed)
        for year in np.flatnonzero(self.closed[1:]):
            ending = np.s_[..., max(oldest_true - closures[year], 0) : oldest_true, year]
            survivors = numbers[ending] * np.exp(-z[ending])
            numbers[..., oldest_true + 1 - survivors.shape[-1] : oldest_true + 1, year + 1] = (
                survivors
            )
        if isinstance(self.oldest, PlusGroup):
            fill_plus_group(numbers, z, self.closed)

    @property
    def _oldest_f_ratios(self) -> Array:
        return floats([1, self.oldest.f_ratio] if isinstance(self.oldest, PlusGroup) else [1])

    def _oldest_numbers(self, catch: Array, f: Array, m: Array) -> Array:
        if self.oldest == "complete":
            return numbers_when_fished_out(catch, f, m)
        return self.start.numbers(catch, f, m)

    def last(self, years: int) -> "_Sweep":
        rule = self.oldest_f
        oldest_f = rule[..., -years:] if isinstance(rule, np.ndarray) else rule
        catch, m = self.catch[..., -years:], self.m[..., -years:]
        return replace(self, catch=catch, m=m, oldest_f=oldest_f, closed=self.closed[-years:])


def _recent_mean_f(sweep: _Sweep, years: int) -> tuple[Array, bool]:
    """Return F (..., age) equal to its mean in the open years before, and whether it converged."""
    if not 0 < years < sweep.catch.shape[-1]:
        most = sweep.catch.shape[-1] - 1
        raise ValueError(f"Terminal F can be the mean of at most {most} earlier years.")
    recent = sweep.last(years + 1)
    f, fished = np.full(sweep.catch.shape[:-1], 0.5), max((~recent.closed[:-1]).sum(), 1)
    for _ in range(_MAX_ITERATIONS):
        previous, f = f, recent.run(f)[1][..., :-1].sum(axis=-1) / fished
        if not (f > 0).all():
            return np.where(np.isnan(f), previous, f), False
        if np.abs(f / previous - 1).max() < 1e-10:
            return f, True
    return f, False


def _cumulative_f(f: Array, plus: PlusGroup | None, starts: Mask) -> Array:
    """Return `Reconstruction.cumulative_f`, as (..., age, year)."""
    counted_f = np.zeros(f.shape)
    oldest_true = f.shape[-2] - (2 if plus else 1)
    if plus and plus.fed_by_survivors:
        counted_f[..., -1, :-1] = np.cumsum(f[..., -1, -2::-1], axis=-1)[..., ::-1]
        counted_f[..., oldest_true, :-1] = f[..., oldest_true, :-1]
    counted_f[..., :oldest_true, :] = np.where(starts[:oldest_true], 0, f[..., :oldest_true, :])
    return to_cohort_end(counted_f)
