"""Extended Survivors Analysis (Shepherd 1999; Darby and Flatman 1994).

Each round runs a cohort analysis from the survivors, calibrates every index against it, and takes
each cohort's new survivors as the weighted mean of what all its index values and shrinkage imply.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.engine.catch_equation import numbers_from_catch
from yearclass.engine.cohort.diagonals import Diagonals, cohort_of
from yearclass.engine.cohort.steps import EXACT, POPE
from yearclass.engine.cohort.terminal import Oldest, PlusGroup, checked_inputs
from yearclass.engine.errors import refuse_cells
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.tuning.calibration import Calibration, Fleets
from yearclass.engine.tuning.indices import AbundanceIndex, IndexFit, Treatment, Tuning

_PLAIN_ROUNDS = 5
"""Recruit ages get their regression only once the first rounds have settled the stock's size."""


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


def _mean_of_fished(f: Array, axis: int) -> Array:
    return ratio(f.sum(axis=axis), (f > 0).sum(axis=axis))


def _from_mean_f(f: Array, catch: Array, m: Array, options: XsaOptions) -> Array:
    """Log survivors of each cohort if its last F were the mean of the years or ages before."""
    younger = _mean_of_fished(f[-1 - options.shk_ages : -1], 0)
    earlier = _mean_of_fished(f[:-1, -1 - options.shk_yrs : -1], 1)
    mean = np.concatenate([younger, earlier[::-1]])
    return floats(np.log(numbers_from_catch(catch, mean, m)) - mean - m)


def _from_mean_numbers(logs: Array, taper: Array, options: XsaOptions) -> tuple[Array, Array]:
    """For each cohort: the usual log survivors of its age, and their weight if it is a recruit."""
    ages, years = logs.shape
    means, weights = np.zeros((2, ages + years - 1))
    if options.shk_n and (count := min(options.rage + 1, ages - 1)) > 0 and taper.sum() > 1:
        usual = logs[1 : count + 1] @ taper / taper.sum()
        variance = (logs[1 : count + 1] - usual[:, None]) ** 2 @ taper / (taper.sum() - 1)
        means[::-1][:count], weights[::-1][:count] = usual, ratio(1, variance, otherwise=0)
    return means, weights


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

    A cohort that no index reaches starts from the mean F, even with `shk_f` off. If its last
    catch is zero, that is lifted to `zero_catch`.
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
    catch, m, taper = whole[:ages].copy(), whole_m[:ages], options.taper(years)
    qage = ages - 2 if options.qage is None else options.qage
    fleets = Fleets(indices, catch.shape, taper, rage=options.rage, qage=qage)
    cohort, count = cohort_of(ages, years), ages + years - 1
    ends = np.minimum(np.arange(count)[::-1], ages - 1), np.minimum(np.arange(count), years - 1)

    def by_cohort(values: Array) -> Array:
        return floats(np.bincount(cohort.ravel(), values.ravel()))

    untuned, lifted = by_cohort(fleets.weights.sum(axis=0)) == 0, np.zeros(whole.shape, dtype=bool)
    lifted[ends] = untuned & (catch[ends] == 0)
    catch[lifted[:ages]] = zero_catch
    diagonals = Diagonals(catch, m, EXACT if options.vpa else POPE)
    log_unfished, survivors = np.log(diagonals.unfished), np.zeros(catch.shape)
    logs, last_f = np.log(np.maximum(catch[ends], 1)), [np.ones(ages), np.zeros(ages)]
    with np.errstate(all="ignore"):
        for iteration in range(1, options.maxit + 1):
            survivors[ends] = np.exp(logs)
            numbers, f = diagonals.back_from(survivors)
            log_numbers = np.log(numbers)
            fit = fleets.calibrated(log_numbers, f + m, regress=iteration > _PLAIN_ROUNDS)
            to_end = log_numbers - logs[cohort]
            precision = 1 / np.maximum(fit.se, options.min_nse) ** 2
            weights = fleets.weights * precision * np.exp(log_unfished - to_end)
            from_f = _from_mean_f(f, catch[ends], m[ends], options)
            f_weight = np.isfinite(from_f) * (untuned | options.shk_f) / options.fse**2
            from_n, n_weight = _from_mean_numbers(log_numbers, taper, options)
            total = by_cohort(weights.sum(axis=0)) + f_weight + n_weight
            summed = by_cohort((weights * (fit.log_numbers - to_end)).sum(axis=0))
            summed += np.where(f_weight > 0, from_f, 0) * f_weight + from_n * n_weight
            logs = np.where(total > 0, summed / total, logs)
            last_f.append(f[:, -1])
            change = ((last_f[-1] - last_f[-3]) ** 2).mean()
            settled = iteration > _PLAIN_ROUNDS * (options.rage >= 0) + 1
            if (converged := bool(change <= options.tol and settled)) or np.isnan(change):
                break
    refuse_cells(~np.isfinite(numbers + f), "XSA runs away", "Shrink F harder, with a lower fse.")
    catch = np.vstack([catch, whole[ages:]])
    if plus:
        f = np.vstack([f, plus.f_ratio * np.where(f[-1] > 0, f[-1], f[:-1].mean(axis=0))])
        group = numbers_from_catch(catch[-1], np.maximum(f[-1], 1e-9), whole_m[-1])
        numbers = np.vstack([numbers, group])

    def in_last_year(by_cohorts: Array) -> Array:
        return np.append(by_cohorts[::-1][:ages], [np.nan] * plus_group)

    shares = [in_last_year(ratio(by_cohort(each), total)) for each in weights]
    spread = by_cohort((weights * np.exp(log_unfished - to_end)).sum(axis=0)) + f_weight + n_weight
    return Xsa(
        history=Reconstruction(
            numbers=numbers,
            f=f,
            m=whole_m,
            catch=catch,
            lifted=lifted,
            plus_group=plus_group,
            converged=converged,
        ),
        fits=_index_fits(indices, fit, fleets, shares, plus_group, options),
        survivors_cv=in_last_year(ratio(np.sqrt(spread), total)),
        iterations=iteration,
        f_shrinkage=in_last_year(ratio(f_weight, total)),
        n_shrinkage=in_last_year(ratio(n_weight, total)),
    )


def _index_fits(
    indices: Sequence[AbundanceIndex],
    fit: Calibration,
    fleets: Fleets,
    shares: list[Array],
    plus_group: bool,
    options: XsaOptions,
) -> tuple[IndexFit, ...]:
    treatments, shape = fleets.treatments(fit, options.min_nse), fleets.weights.shape

    def treated(fleet: int) -> dict[Treatment, Mask]:
        rows = len(indices[fleet].logs)
        where: dict[Treatment, Mask] = {"plus group": np.arange(rows)[:, None] >= shape[1]}
        for how, cells in treatments.items():
            where[how] = np.pad(
                np.broadcast_to(cells, shape)[fleet], ((0, rows - shape[1]), (0, 0))
            )
        return indices[fleet].values_treated(where)

    def known(values: Array, fleet: int) -> Array:
        values = np.where(fleets.calibrated_ages[fleet], values[fleet], np.nan)
        return np.vstack([values, np.full((int(plus_group), values.shape[1]), np.nan)])

    return tuple(
        IndexFit(
            expected=known(np.exp(fit.log_expected), fleet),
            log_q=known(fit.log_q, fleet)[:, 0],
            power=known(fit.power, fleet)[:, 0],
            se=known(fit.scatter, fleet)[:, 0],
            points=known(fleets.points, fleet)[:, 0],
            weight=share,
            treated=treated(fleet),
        )
        for fleet, share in enumerate(shares)
    )
