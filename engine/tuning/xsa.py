"""Extended Survivors Analysis (Shepherd 1999; Darby and Flatman 1994).

Each round runs a cohort analysis from the survivors, calibrates every index against it, and takes
each cohort's new survivors as the weighted mean of what all its index values and shrinkage imply.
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

_PLAIN_ROUNDS = 5
"""Recruit ages get their regression only once the first rounds have settled the stock's size."""
_NO_WEIGHT = 1e-300
_COLLAPSED_F = 1e-4
"""With the median F under this, the catch no longer holds back a stock that is still growing."""


@dataclass(frozen=True, kw_only=True)
class XsaOptions:
    """Named as in FLXSA. Ages are positions in the table, counted from zero."""

    rage: int = -1
    """The oldest age whose catchability depends on year-class strength."""
    qage: int | None = None
    """Catchability is the same from this age up. None is the age below the oldest true age."""
    fse: float = 0.5
    min_nse: float = 0.3
    shk_f: bool = True
    shk_yrs: int = 5
    shk_ages: int = 5
    shk_n: bool = True
    tsrange: int = 20
    tspower: int = 3
    maxit: int = 200
    tol: float = 1e-9
    vpa: bool = False
    """The exact catch equation, in place of Pope's approximation."""

    def taper(self, years: int) -> Array:
        ago = floats(np.arange(years)[::-1]) / self.tsrange
        weights = (1 - np.minimum(ago, 1) ** self.tspower) ** self.tspower
        return np.where(ago < 1, weights, 0.0)


@dataclass(frozen=True, kw_only=True, eq=False)
class Xsa(Tuning):
    iterations: int
    f_shrinkage: Array
    n_shrinkage: Array
    """By age in the last year: their shares in the survivors."""
    ran_away: bool = False
    """Whether it stopped, without converging, because the stock grew with no limit."""


@dataclass(frozen=True, eq=False)
class _Round:
    """The last. `numbers` and `f` are (age, year), and the weights are by cohort."""

    number: int
    converged: bool
    ran_away: bool
    numbers: Array
    f: Array
    fit: Calibration
    fleet_weights: Array
    f_weight: Array
    n_weight: Array
    variance: Array
    """Of the weighted sum of what the log survivors might be."""


def xsa(
    catch: ArrayLike,
    *,
    m: ArrayLike,
    indices: Sequence[AbundanceIndex],
    oldest: Oldest = "incomplete",
    options: XsaOptions | None = None,
    zero_catch: float = 1.0,
) -> Xsa:
    """Tune one (age, year) catch table to indices at age.

    A cohort that no index reaches starts from the mean F, even with `shk_f` off. It does so in
    its last year that is not closed, and a zero catch there is lifted to `zero_catch`, which is in
    the unit of the catch. Failing that, it has the geometric mean numbers of its age.
    """
    options = options or XsaOptions()
    whole, whole_m = checked_inputs(catch, m, oldest)
    plus = oldest if isinstance(oldest, PlusGroup) else None
    if oldest == "complete" or (plus and plus.fed_by_survivors):
        raise ValueError("In XSA the oldest age is incomplete, or a plus group from its own catch.")
    plus_group = plus is not None
    if whole.ndim > 2 or len(whole) - plus_group < 2 or whole.shape[1] < 2:
        raise ValueError("XSA needs one table, with two or more true ages and years.")
    ages, years = len(whole) - plus_group, whole.shape[1]
    taper = options.taper(years)
    qage = ages - 2 if options.qage is None else options.qage
    cohorts = Cohorts(whole_m[:ages], EXACT if options.vpa else POPE)
    fleets = Fleets(indices, cohorts, taper, rage=options.rage, qage=qage)
    untuned = np.bincount(fleets.cohort, minlength=cohorts.count) == 0
    closed = closed_years(whole[:ages])
    if closed.all():
        raise ValueError("XSA needs a catch: it is zero at every true age in every year.")
    shrunk_at = _last_open_cells(cohorts, closed, untuned)
    lifted = np.zeros(whole.shape, dtype=bool)
    lifted[shrunk_at] = untuned & (whole[shrunk_at] == 0) & ~closed[shrunk_at[1]]
    catch = np.where(lifted, zero_catch, whole)
    with np.errstate(all="ignore"):
        last = _iterate(catch[:ages], cohorts, fleets, untuned, shrunk_at, options)
    numbers, f = last.numbers, last.f
    refuse_cells(~np.isfinite(numbers + f), "XSA runs away", "Shrink F harder, with a lower fse.")
    if plus:
        numbers, f = _with_plus_group(numbers, f, catch, whole_m, plus.f_ratio)
    total = last.fleet_weights.sum(axis=0) + last.f_weight + last.n_weight

    def over_total(by_cohort: Array) -> Array:
        """By age in the last year."""
        by_age = np.full((*by_cohort.shape[:-1], len(whole)), np.nan)
        by_age[..., :ages] = ratio(by_cohort, total)[..., ::-1][..., :ages]
        return by_age

    run = Reconstruction(
        numbers=numbers,
        f=f,
        m=whole_m,
        catch=catch,
        lifted=lifted,
        plus_group=plus_group,
        converged=last.converged,
    )
    return Xsa(
        history=run,
        fits=fleets.index_fits(last.fit, run, over_total(last.fleet_weights), options.min_nse),
        survivors_cv=over_total(np.sqrt(last.variance)),
        iterations=last.number,
        ran_away=last.ran_away,
        f_shrinkage=over_total(last.f_weight),
        n_shrinkage=over_total(last.n_weight),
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
    fed = (f[-1] == 0) | ((f[-2] == 0) & (catch[-1] == 0))
    fed[-1] |= catch[-1, -1] == 0
    numbers = np.vstack([numbers, numbers_from_catch(catch[-1], np.where(fed, 1, f[-1]), m[-1])])
    f[-1, fed] = 0
    fill_plus_group(numbers, f + m, fed)
    for year in np.flatnonzero(fed & (catch[-1] > 0)):
        too_many = np.zeros(f.shape, dtype=bool)
        too_many[-1, year] = catch[-1, year] >= numbers[-1, year]
        refuse_cells(too_many, "More fish are caught than survive", "Lower the plus group's age.")
        f[-1, year] = f_from_share_caught(catch[-1, year] / numbers[-1, year], m[-1, year])
        fill_plus_group(numbers, f + m, fed)
    return numbers, f


def _iterate(
    catch: Array,
    cohorts: Cohorts,
    fleets: Fleets,
    untuned: Mask,
    shrunk_at: tuple[np.ndarray, np.ndarray],
    options: XsaOptions,
) -> _Round:
    (ages, years), count = catch.shape, cohorts.count
    cohorts.fish(catch)
    mean_f = MeanF(cohorts, catch, shrunk_at, untuned, ages=options.shk_ages, years=options.shk_yrs)
    f_weight, n_weight = mean_f.known * (untuned | options.shk_f) / options.fse**2, np.zeros(count)
    taper, recruit_ages = options.taper(years), min(options.rage + 1, ages - 1)
    shrinks_n = options.shk_n and recruit_ages > 0 and taper.sum() > 1
    mean_n = MeanNumbers(cohorts, taper, recruit_ages) if shrinks_n else None
    # FLXSA starts from the last catch too, but its floor is 1, whatever the unit.
    logs = np.log(np.maximum(catch[cohorts.ends], catch[catch > 0].min()))
    ends, fished = cohorts.cell[cohorts.ends], cohorts.cell[catch > 0]
    rule, converged, ran_away = StoppingRule(options.tol, ages), False, False
    last_year, least_variance = cohorts.cell[:, -1], floats(options.min_nse**2)
    for number in range(1, options.maxit + 1):
        numbers, f, escaped = cohorts.back_from(np.exp(logs))
        fit = fleets.calibrated(numbers, f, regress=number > _PLAIN_ROUNDS)
        weights = fleets.taper * escaped.take(fleets.cell) / np.maximum(fit.error, least_variance)
        total = np.bincount(fleets.cohort, weights, count) + f_weight
        pull = np.bincount(fleets.cohort, weights * fit.miss, count)
        pull += f_weight * (mean_f.log_survivors(numbers, f) - logs)
        if mean_n:
            young = mean_n.cohorts
            usual, n_weight[young] = mean_n.log_survivors_and_weights(numbers)
            pull[young] += n_weight[young] * (usual - logs[young])
            total += n_weight
        logs += (step := pull / np.maximum(total, _NO_WEIGHT))
        rule.record(f.take(last_year), step * escaped.take(ends))
        if number > _PLAIN_ROUNDS * (options.rage >= 0) + 1 and rule.f_settled():
            converged = rule.numbers_settled()
            ran_away = not converged and bool(
                np.isnan(f).any() or np.median(f.take(fished)) < _COLLAPSED_F
            )
            if converged or ran_away:
                break
    shrunk = f_weight + n_weight
    return _Round(
        number,
        converged,
        ran_away,
        numbers.take(cohorts.cell),
        f.take(cohorts.cell),
        fit,
        fleets.by_fleet_and_cohort(weights),
        f_weight,
        n_weight,
        np.bincount(fleets.cohort, weights * escaped.take(fleets.cell), count) + shrunk,
    )
