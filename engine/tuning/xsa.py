"""Extended Survivors Analysis (Shepherd 1999; Darby and Flatman 1994).

Each iteration runs a cohort analysis back from the survivors, and calibrates every index against
its numbers. Each index value then gives an estimate of its cohort's log survivors, with

    weight = time taper / (max(s.e., min_nse)^2 ECF)

ECF is the exponential of F summed from that value's age to the cohort's end. The new log survivors
are the weighted mean of these estimates and of the shrinkage estimates.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.engine.catch_equation import f_from_share_caught, numbers_from_catch
from yearclass.engine.cohort.closures import closed_after, closed_years, fill_plus_group
from yearclass.engine.cohort.steps import EXACT, POPE
from yearclass.engine.cohort.terminal import Oldest, PlusGroup, checked_inputs
from yearclass.engine.errors import refuse_cells
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.tuning.calibration import Calibration, Fleets
from yearclass.engine.tuning.cohorts import Cohorts
from yearclass.engine.tuning.convergence import StoppingRule
from yearclass.engine.tuning.indices import AbundanceIndex, Tuning
from yearclass.engine.tuning.shrinkage import MeanF, MeanNumbers

_ITERATIONS_BEFORE_REGRESSION = 5
"""The power model for q starts only once the first iterations have set the stock's size."""
_MIN_WEIGHT = 1e-300
_COLLAPSED_F = 1e-4
"""With the median F under this, the catch no longer holds back a stock that is still growing."""


@dataclass(frozen=True, kw_only=True)
class XsaOptions:
    """XSA's settings, named as in FLXSA.control. Ages are positions, counted from zero."""

    rage: int = -1
    """The oldest age whose catchability depends on year-class strength."""
    qage: int | None = None
    """Catchability is the same from this age up. None is the age below the oldest true age."""
    fse: float = 0.5
    """The standard error, in logs, of the estimate from F shrinkage."""
    min_nse: float = 0.3
    """The minimum standard error, in logs, of the estimate from an index value."""
    shk_f: bool = True
    shk_yrs: int = 5
    shk_ages: int = 5
    """Whether to shrink to the mean F, and the numbers of years and ages in that mean."""
    shk_n: bool = True
    """Whether to shrink the ages up to `rage` to their mean numbers."""
    tsrange: int = 20
    tspower: int = 3
    """The range, in years, and the power of the time taper."""
    maxit: int = 200
    tol: float = 1e-9
    """The maximum number of iterations, and the tolerance of the stopping rule."""
    vpa: bool = False
    """Whether to use the exact catch equation, in place of Pope's approximation."""

    def taper(self, years: int) -> Array:
        """Return the time taper (year,): (1 - (years ago / tsrange)^tspower)^tspower.

        It is zero from `tsrange` years before the last.
        """
        ago = floats(np.arange(years)[::-1]) / self.tsrange
        weights = (1 - np.minimum(ago, 1) ** self.tspower) ** self.tspower
        return np.where(ago < 1, weights, 0.0)


@dataclass(frozen=True, kw_only=True, eq=False)
class Xsa(Tuning):
    """The result of `xsa`."""

    iterations: int
    f_shrinkage: Array
    n_shrinkage: Array
    """(age,), in the last year: each kind of shrinkage's share of the weight in the survivors."""
    ran_away: bool = False
    """Whether it stopped, without converging, because the stock grew with no limit."""


@dataclass(frozen=True, eq=False)
class _LastIteration:
    """The state in which XSA stopped. `numbers` and `f` are (age, year). Weights are by cohort."""

    iteration: int
    converged: bool
    ran_away: bool
    numbers: Array
    f: Array
    fit: Calibration
    fleet_weights: Array
    f_weight: Array
    n_weight: Array
    variance: Array
    """The variance of the weighted sum of the estimates of log survivors."""


def xsa(
    catch: ArrayLike,
    *,
    m: ArrayLike,
    indices: Sequence[AbundanceIndex],
    oldest: Oldest = "incomplete",
    options: XsaOptions | None = None,
    zero_catch: float = 1.0,
) -> Xsa:
    """Return numbers, F and each index's fit, by XSA (Shepherd 1999; Darby and Flatman 1994).

    catch: (age, year), in any unit of numbers.
    m: per year, as one value, a list by age, or (age, year).
    indices: indices at age, with the ages and years of the catch.
    oldest: "incomplete", or a `PlusGroup` whose numbers come from its own catch.

    A cohort that no index reaches starts from the mean F, even with `shk_f` off. It does so in
    its last year that is not closed, and a zero catch there is replaced by `zero_catch`, which is
    in the unit of the catch. With no mean F, the cohort has the geometric mean numbers of its age.
    """
    options = options or XsaOptions()
    all_catch, all_m = checked_inputs(catch, m, oldest)
    plus = oldest if isinstance(oldest, PlusGroup) else None
    if oldest == "complete" or (plus and plus.fed_by_survivors):
        raise ValueError(
            "XSA needs incomplete fishing at the oldest age, or a plus group from its own catch."
        )
    plus_group = plus is not None
    if all_catch.ndim > 2 or len(all_catch) - plus_group < 2 or all_catch.shape[1] < 2:
        raise ValueError("XSA needs one table, with two or more true ages and years.")
    ages, years = len(all_catch) - plus_group, all_catch.shape[1]
    taper = options.taper(years)
    qage = ages - 2 if options.qage is None else options.qage
    cohorts = Cohorts(all_m[:ages], EXACT if options.vpa else POPE)
    fleets = Fleets(indices, cohorts, taper, rage=options.rage, qage=qage)
    untuned = np.bincount(fleets.cohort, minlength=cohorts.count) == 0
    closed = closed_years(all_catch[:ages])
    if closed.all():
        raise ValueError("XSA needs a catch: it is zero at every true age in every year.")
    shrunk_at = _last_open_cells(cohorts, closed, untuned)
    lifted = np.zeros(all_catch.shape, dtype=bool)
    lifted[shrunk_at] = untuned & (all_catch[shrunk_at] == 0) & ~closed[shrunk_at[1]]
    catch = np.where(lifted, zero_catch, all_catch)
    with np.errstate(all="ignore"):
        last = _iterate(catch[:ages], cohorts, fleets, untuned, shrunk_at, options)
    numbers, f = last.numbers, last.f
    refuse_cells(~np.isfinite(numbers + f), "XSA diverges", "Lower fse, for stronger F shrinkage.")
    if plus:
        numbers, f = _with_plus_group(numbers, f, catch, all_m, plus.f_ratio)
    total = last.fleet_weights.sum(axis=0) + last.f_weight + last.n_weight

    def share_of_weight(by_cohort: Array) -> Array:
        """Divide by each cohort's total weight, and return (..., age) for the last year."""
        by_age = np.full((*by_cohort.shape[:-1], len(all_catch)), np.nan)
        by_age[..., :ages] = ratio(by_cohort, total)[..., ::-1][..., :ages]
        return by_age

    run = Reconstruction(
        numbers=numbers,
        f=f,
        m=all_m,
        catch=catch,
        lifted=lifted,
        plus_group=plus_group,
        converged=last.converged,
    )
    return Xsa(
        history=run,
        fits=fleets.index_fits(last.fit, run, share_of_weight(last.fleet_weights), options.min_nse),
        survivors_cv=share_of_weight(np.sqrt(last.variance)),
        iterations=last.iteration,
        ran_away=last.ran_away,
        f_shrinkage=share_of_weight(last.f_weight),
        n_shrinkage=share_of_weight(last.n_weight),
    )


def _last_open_cells(
    cohorts: Cohorts, closed: Mask, untuned: Mask
) -> tuple[np.ndarray, np.ndarray]:
    """Return each cohort's last age and year. Untuned ones go back to before a closure."""
    ages, years = cohorts.ends
    closed_so_far = np.array(closed_after(closed[::-1]))[::-1] + 1
    back = np.where(untuned & closed[years], closed_so_far[years], 0)
    back = np.minimum(back, np.minimum(ages, years))
    return ages - back, years - back


def _with_plus_group(
    numbers: Array, f: Array, catch: Array, m: Array, f_ratio: float
) -> tuple[Array, Array]:
    """Return numbers and F with a row for the plus group, which `catch` and `m` already have.

    The group's numbers are from its catch, at the F of the age below. Where there is no such F, or
    the last year has no catch of it, they are the survivors of the year before.
    """
    f = np.vstack([f, f_ratio * np.where(f[-1] > 0, f[-1], f[:-1].mean(axis=0))])
    from_survivors = (f[-1] == 0) | ((f[-2] == 0) & (catch[-1] == 0))
    from_survivors[-1] |= catch[-1, -1] == 0
    numbers = np.vstack(
        [numbers, numbers_from_catch(catch[-1], np.where(from_survivors, 1, f[-1]), m[-1])]
    )
    f[-1, from_survivors] = 0
    fill_plus_group(numbers, f + m, from_survivors)
    for year in np.flatnonzero(from_survivors & (catch[-1] > 0)):
        too_many = np.zeros(f.shape, dtype=bool)
        too_many[-1, year] = catch[-1, year] >= numbers[-1, year]
        refuse_cells(too_many, "More fish are caught than survive", "Lower the plus group's age.")
        f[-1, year] = f_from_share_caught(catch[-1, year] / numbers[-1, year], m[-1, year])
        fill_plus_group(numbers, f + m, from_survivors)
    return numbers, f


def _iterate(
    catch: Array,
    cohorts: Cohorts,
    fleets: Fleets,
    untuned: Mask,
    shrunk_at: tuple[np.ndarray, np.ndarray],
    options: XsaOptions,
) -> _LastIteration:
    """Update the survivors until they converge, diverge, or `maxit` is reached."""
    (ages, years), count = catch.shape, cohorts.count
    cohorts.set_catch(catch)
    mean_f = MeanF(cohorts, catch, shrunk_at, untuned, ages=options.shk_ages, years=options.shk_yrs)
    f_weight, n_weight = (
        mean_f.is_shrunk * (untuned | options.shk_f) / options.fse**2,
        np.zeros(count),
    )
    taper, recruit_ages = options.taper(years), min(options.rage + 1, ages - 1)
    shrinks_n = options.shk_n and recruit_ages > 0 and taper.sum() > 1
    mean_n = MeanNumbers(cohorts, taper, recruit_ages) if shrinks_n else None
    # FLXSA starts from the last catch too, but its floor is 1, whatever the unit.
    log_survivors = np.log(np.maximum(catch[cohorts.ends], catch[catch > 0].min()))
    ends, fished = cohorts.cell[cohorts.ends], cohorts.cell[catch > 0]
    rule, converged, ran_away = StoppingRule(options.tol, ages), False, False
    last_year, min_variance = cohorts.cell[:, -1], floats(options.min_nse**2)
    for iteration in range(1, options.maxit + 1):
        numbers, f, inverse_ecf = cohorts.back_calculate(np.exp(log_survivors))
        fit = fleets.calibrate(numbers, f, regress=iteration > _ITERATIONS_BEFORE_REGRESSION)
        weights = (
            fleets.taper
            * inverse_ecf.take(fleets.cell)
            / np.maximum(fit.prediction_variance, min_variance)
        )
        # The step to the weighted mean is sum(weight x (estimate - current)) / sum(weight).
        total = np.bincount(fleets.cohort, weights, count) + f_weight
        score = np.bincount(fleets.cohort, weights * fit.residual, count)
        score += f_weight * (mean_f.log_survivors(numbers, f) - log_survivors)
        if mean_n:
            young = mean_n.cohorts
            log_mean, n_weight[young] = mean_n.log_survivors_and_weights(numbers)
            score[young] += n_weight[young] * (log_mean - log_survivors[young])
            total += n_weight
        log_survivors += (step := score / np.maximum(total, _MIN_WEIGHT))
        rule.record(f.take(last_year), step * inverse_ecf.take(ends))
        if (
            iteration > _ITERATIONS_BEFORE_REGRESSION * (options.rage >= 0) + 1
            and rule.f_converged()
        ):
            converged = rule.numbers_converged()
            ran_away = not converged and bool(
                np.isnan(f).any() or np.median(f.take(fished)) < _COLLAPSED_F
            )
            if converged or ran_away:
                break
    shrinkage_weight = f_weight + n_weight
    return _LastIteration(
        iteration,
        converged,
        ran_away,
        numbers.take(cohorts.cell),
        f.take(cohorts.cell),
        fit,
        fleets.by_fleet_and_cohort(weights),
        f_weight,
        n_weight,
        np.bincount(fleets.cohort, weights * inverse_ecf.take(fleets.cell), count)
        + shrinkage_weight,
    )
