"""The standard error of XSA's last year, with catchability taken as estimated.

XSA's own errors take catchability as known, so they miss an error in the size of the whole stock.
Here its equations are made linear about their solution, and solved for every cohort at once.
"""

from collections.abc import Sequence

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.cohort.diagonals import cohort_of
from yearclass.engine.tuning.indices import AbundanceIndex
from yearclass.engine.tuning.xsa import Xsa, XsaOptions


def _passed_back(f: Array) -> Array:
    """The change in log N for a change in its cohort's log survivors: exp(-F summed to the end)."""
    passed = np.exp(-f)
    for age in range(len(f) - 2, -1, -1):
        passed[age, :-1] *= passed[age + 1, 1:]
    return passed


def _shrinkage(f: Array, passed: Array, options: XsaOptions) -> Array:
    """(cohort, cohort): how the log survivors that mean F implies follow the log survivors."""
    ages, years = f.shape
    cohort, change_in_f = cohort_of(ages, years), -np.expm1(f) * passed
    ends = [(ages - 1, year) for year in range(years)] + [(a, years - 1) for a in range(ages - 1)]
    follows = np.zeros((ages + years - 1,) * 2)
    for age, year in ends:
        younger, earlier = slice(-1 - options.shk_ages, -1), slice(-1 - options.shk_yrs, -1)
        cells = (younger, year) if age == ages - 1 else (age, earlier)
        if fished := int((f[cells] > 0).sum()):
            by_mean_f = 1 / np.expm1(-f[cells].sum() / fished)
            follows[cohort[age, year], cohort[cells]] = by_mean_f * change_in_f[cells] / fished
    return follows


def xsa_error(
    found: Xsa, indices: Sequence[AbundanceIndex], options: XsaOptions, worth: Array
) -> float:
    """Of the log of a last year's total, to which each age adds `worth`, from the indices' scatter.

    It leaves out that mortality before a survey, and any power of a recruit age, change too.
    """
    run = found.history
    f = run.f[: len(run.f) - run.plus_group]
    (ages, years), passed = f.shape, _passed_back(f)
    cohort, count = cohort_of(ages, years), ages + years - 1
    scatter = np.nan_to_num(floats([fit.se[:ages] for fit in found.fits]))[..., None]
    calibrated = np.isfinite([fit.log_q[:ages] for fit in found.fits])
    seen = np.isfinite([index.logs[:ages] for index in indices]) & calibrated[..., None]
    taper = seen * options.taper(years)
    weights = taper * passed / np.maximum(scatter, options.min_nse) ** 2
    in_q = ratio(taper, taper.sum(axis=-1, keepdims=True), otherwise=0)

    # The weight that each cohort puts on each fleet's and age's catchability.
    fleets = np.arange(len(seen))[:, None]
    plateau = ages - 2 if options.qage is None else options.qage
    lender = np.minimum(np.arange(ages), plateau)
    lender = np.where(calibrated[fleets, lender], lender, np.arange(ages))
    on_q, q_follows = np.zeros((2, len(seen), ages, count))
    np.add.at(on_q, (fleets[..., None], lender[..., None], cohort), weights)
    q_follows[:, np.arange(ages)[:, None], cohort] = in_q * passed

    own = np.bincount(cohort.ravel(), (weights * passed).sum(axis=0).ravel())
    shrunk = ((own == 0) | options.shk_f) / options.fse**2
    equations = np.diag(own + shrunk) - shrunk[:, None] * _shrinkage(f, passed, options)
    equations -= on_q.reshape(-1, count).T @ q_follows.reshape(-1, count)

    shares, wanted = worth / worth.sum(), np.zeros(count)
    wanted[cohort[:, -1]] = shares[:ages] * passed[:, -1]
    wanted[cohort[-1, -1]] += shares[ages:].sum() * passed[-1, -1]
    try:
        pull = np.linalg.solve(equations.T, wanted)
    except np.linalg.LinAlgError:
        return np.inf
    by_value = weights * pull[cohort] - in_q * (on_q @ pull)[..., None]
    return float(np.sqrt(((by_value * scatter) ** 2).sum()))
