"""The standard error of XSA's last year, with catchability taken as estimated.

XSA's own errors take catchability as known, so they miss an error in the size of the whole stock.
Here its equations are made linear about their solution, and solved for every cohort at once.
"""

from collections.abc import Sequence

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.engine.cohort.diagonals import cohort_of
from yearclass.engine.tuning.indices import AbundanceIndex, IndexFit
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


class _Fleet:
    """Its values' weights in their cohorts and in catchability, as (age, year)."""

    def __init__(
        self, logs: Array, fit: IndexFit, taper: Array, passed: Array, plateau: int, min_nse: float
    ) -> None:
        ages = np.arange(len(logs))
        calibrated, lender = np.isfinite(fit.log_q[ages]), np.minimum(ages, plateau)
        self.lender = np.where(calibrated[lender], lender, ages)
        self._scatter = np.nan_to_num(fit.se[ages, None])
        taper = taper * (np.isfinite(logs) & calibrated[:, None])
        self.weights = taper * passed / np.maximum(self._scatter, min_nse) ** 2
        self.in_q = ratio(taper, taper.sum(axis=1, keepdims=True), otherwise=0)

    def variance(self, pull: Array) -> float:
        """That its scatter gives a total, which follows each value's cohort by `pull`."""
        direct = self.weights * pull
        through_q = np.bincount(self.lender, direct.sum(axis=1), len(direct))
        return float((((direct - self.in_q * through_q[:, None]) * self._scatter) ** 2).sum())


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
    # Only the years within the taper have weight.
    taper = options.taper(years)
    recent = np.s_[:ages, -np.count_nonzero(taper) :]
    plateau = ages - 2 if options.qage is None else options.qage
    fleets = [
        _Fleet(index.logs[recent], fit, taper[recent[1]], passed[recent], plateau, options.min_nse)
        for index, fit in zip(indices, found.fits, strict=True)
    ]

    weights = sum(fleet.weights for fleet in fleets) * passed[recent]
    own = np.bincount(cohort[recent].ravel(), weights.ravel(), count)
    last_f = np.concatenate([f[-1], f[-2::-1, -1]])
    shrunk = ((own == 0) | (options.shk_f & (last_f > 0))) / options.fse**2
    equations = _shrinkage(f, passed, options)
    equations *= -shrunk[:, None]
    equations[np.diag_indices(count)] += own + shrunk
    for fleet in fleets:
        # The weight that each cohort puts on each age's catchability, and how that follows it.
        on_q, q_follows = np.zeros((2, ages, count))
        np.add.at(on_q, (fleet.lender[:, None], cohort[recent]), fleet.weights)
        q_follows[np.arange(ages)[:, None], cohort[recent]] = fleet.in_q * passed[recent]
        equations -= on_q.T @ q_follows

    shares, wanted = worth / worth.sum(), np.zeros(count)
    wanted[cohort[:, -1]] = shares[:ages] * passed[:, -1]
    wanted[cohort[-1, -1]] += shares[ages:].sum() * passed[-1, -1]
    try:
        pull = np.linalg.solve(equations.T, wanted)
    except np.linalg.LinAlgError:
        return np.inf
    return float(np.sqrt(sum(fleet.variance(pull[cohort[recent]]) for fleet in fleets)))
