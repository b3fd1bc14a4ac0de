"""The standard error of a total in XSA's last year, such as SSB, by the delta method.

XSA's internal standard errors (Darby and Flatman 1994) treat catchability as known. But q is
estimated from the same numbers N that it calibrates, so all cohorts can be too large together
while those errors stay small. This module includes the error in q.

The unknowns are x[c], the log survivors of each cohort c at the end of its last age or year.
Each index value I[i] belongs to one fleet, age and year, and so to one cohort c(i). With I
corrected to 1 January, a converged XSA satisfies one estimating equation for each cohort:

    g[c] = sum(w[i] (log I[i] - log q[i] - log N[i])) + s[c] (x_shrink[c] - x[c]) = 0      (1)
    log q = sum(h[i] (log I[i] - log N[i]))                                                (2)

The sum in (1) is over the cohort's values. That in (2) is over the years of one fleet and age,
and ages above `qage` use the q of `qage`.

    p[i]         exp(-F summed from the value's age to the cohort's end), which is 1 / ECF in
                 Darby and Flatman. Under Pope's approximation it is also d log N[i] / dx[c(i)].
    sigma[i]     the standard error of log I for that fleet and age, from XSA's residuals
    w[i]         the value's weight in the survivors: taper p[i] / max(sigma[i], min_nse)^2
    h[i]         its weight in log q: taper / sum(taper)
    x_shrink[c]  the log survivors that the shrinkage mean F would leave
    s[c]         the weight of F shrinkage: 1 / fse^2, or zero if the cohort is not shrunk

A change in log I moves x so that (1) still holds: J dx = (dg / d log I) d log I, where J = -dg/dx.
J has three terms, from N, from q and from shrinkage:

    J = diag(sum(w p)) + sum over fleets of W' (d log q / dx) + diag(s) (1 - dx_shrink / dx)   (3)

Here 1 is the identity, ' is the transpose, and W[a, c] is the sum of w over the fleet's values
in cohort c that use the q of age a. For a total T, one linear solve gives the effect of every
index value (the adjoint method). The errors in log I are taken to be independent.

    J' adjoint = d log T / dx                                                              (4)
    d log T / d log I[i] = w[i] adjoint[c(i)] - h[i] (W adjoint)[age of i]                 (5)
    var(log T) = sum((sigma[i] d log T / d log I[i])^2)                                    (6)

Catch and M are taken as exact, and w and h as fixed. The shrinkage mean has no error of its own, so
stronger shrinkage makes the total look more precise. Three effects are left out: that of x on the
mortality before a survey, the power model for q up to `rage`, and shrinkage to mean numbers. XSA's
own weights also multiply sigma^2 by 1 + 1 / sum(taper), so it satisfies (1) only approximately.
"""

from collections.abc import Sequence

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.cohort.diagonals import cohort_of
from yearclass.engine.tuning.indices import AbundanceIndex, IndexFit
from yearclass.engine.tuning.xsa import Xsa, XsaOptions


def terminal_log_se(
    fit: Xsa, indices: Sequence[AbundanceIndex], options: XsaOptions, total_at_age: Array
) -> float:
    """Return the standard error of log SSB in the last year, or of another total.

    fit: what `xsa` returned for these `indices` and `options`.
    total_at_age: (age,), each age's part of the total, with any plus group, in any unit. Each
        part is taken to be proportional to that age's numbers.

    The result is infinite if J is singular, as the data then do not determine the survivors.
    """
    run = fit.history
    f = run.f[:-1] if run.plus_group else run.f
    ages, years = f.shape
    cohort, cohort_count = cohort_of(ages, years), ages + years - 1
    dlogn_dx = _dlogn_dx(f)

    taper = options.taper(years)
    first_year = years - np.count_nonzero(taper)  # Earlier index values have no weight.
    tapered = np.s_[:ages, first_year:]
    fleets = [
        _Fleet(
            index.logs[tapered],
            index_fit,
            cohort=cohort[tapered],
            dlogn_dx=dlogn_dx[tapered],
            taper=taper[first_year:],
            qage=ages - 2 if options.qage is None else options.qage,
            min_nse=options.min_nse,
        )
        for index, index_fit in zip(indices, fit.fits, strict=True)
    ]

    # Equation 3. A cohort that no index reaches is shrunk even with `shk_f` off.
    wp = sum(fleet.survivor_weights for fleet in fleets) * dlogn_dx[tapered]
    numbers_term = np.bincount(cohort[tapered].ravel(), wp.ravel(), cohort_count)
    last_f = np.concatenate([f[-1], f[-2::-1, -1]])  # By cohort, from the oldest.
    is_shrunk = (numbers_term == 0) | (options.shk_f & (last_f > 0))
    shrinkage_weight = is_shrunk / options.fse**2
    jacobian = _dxshrink_dx(f, dlogn_dx, options)
    jacobian *= -shrinkage_weight[:, None]
    jacobian[np.diag_indices(cohort_count)] += numbers_term + shrinkage_weight
    for fleet in fleets:
        jacobian += fleet.catchability_term(cohort_count)

    # Equation 4. The plus group is taken to change in proportion to the oldest true age.
    shares, gradient = total_at_age / total_at_age.sum(), np.zeros(cohort_count)
    gradient[cohort[:, -1]] = shares[:ages] * dlogn_dx[:, -1]
    gradient[cohort[-1, -1]] += shares[ages:].sum() * dlogn_dx[-1, -1]
    try:
        adjoint = floats(np.linalg.solve(jacobian.T, gradient))
    except np.linalg.LinAlgError:
        return np.inf
    return float(np.sqrt(sum(fleet.variance(adjoint) for fleet in fleets)))


def _dlogn_dx(f: Array) -> Array:
    """Return p (age, year): the derivative of log N in the log survivors of its own cohort."""
    p = np.exp(-f)
    for age in range(len(f) - 2, -1, -1):
        p[age, :-1] *= p[age + 1, 1:]
    return p


def _dxshrink_dx(f: Array, dlogn_dx: Array, options: XsaOptions) -> Array:
    """Return (cohort, cohort): the derivative of each row's x_shrink in each column's x.

    A cohort that ends at the oldest true age is shrunk to the mean F of the `shk_ages` ages below.
    Any other is shrunk to that of the `shk_yrs` years before. Zeros are left out of the mean. By
    Pope's approximation, survivors = C exp(-M/2) / (exp(F) - 1), so

        dx_shrink / d(mean F) = -1 / (1 - exp(-mean F))
        dF / dx = -(exp(F) - 1) p
    """
    ages, years = f.shape
    cohort, df_dx = cohort_of(ages, years), -np.expm1(f) * dlogn_dx
    at_oldest_age = [(ages - 1, year) for year in range(years)]
    in_last_year = [(age, years - 1) for age in range(ages - 1)]
    younger, earlier = slice(-1 - options.shk_ages, -1), slice(-1 - options.shk_yrs, -1)
    derivative = np.zeros((ages + years - 1, ages + years - 1))
    for age, year in at_oldest_age + in_last_year:
        in_mean = (younger, year) if age == ages - 1 else (age, earlier)
        if count := int((f[in_mean] > 0).sum()):
            dxshrink_dmean = 1 / np.expm1(-f[in_mean].sum() / count)
            derivative[cohort[age, year], cohort[in_mean]] = dxshrink_dmean * df_dx[in_mean] / count
    return derivative


class _Fleet:
    """One fleet's terms in the equations. Tables are (true age, year within the time taper)."""

    def __init__(
        self,
        log_index: Array,
        fit: IndexFit,
        *,
        cohort: np.ndarray,
        dlogn_dx: Array,
        taper: Array,
        qage: int,
        min_nse: float,
    ) -> None:
        self._cohort, self._dlogn_dx = cohort, dlogn_dx
        ages = np.arange(len(log_index))
        has_q, plateau_age = np.isfinite(fit.log_q[ages]), np.minimum(ages, qage)
        self._q_age = np.where(has_q[plateau_age], plateau_age, ages)
        """(age,): the age whose q each age uses. It is its own if the fleet has no q at `qage`."""
        self._sigma = np.nan_to_num(fit.se[ages, None])
        taper = taper * (np.isfinite(log_index) & has_q[:, None])
        self.survivor_weights = taper * dlogn_dx / np.maximum(self._sigma, min_nse) ** 2
        """w in equation 1. It is zero where there is no value."""
        self._q_weights = ratio(taper, taper.sum(axis=1, keepdims=True), otherwise=0)
        """h in equation 2."""

    def catchability_term(self, cohort_count: int) -> Array:
        """Return W' (d log q / dx) of equation 3, as (cohort, cohort)."""
        ages = len(self._q_age)
        weight_on_q, dlogq_dx = np.zeros((2, ages, cohort_count))
        np.add.at(weight_on_q, (self._q_age[:, None], self._cohort), self.survivor_weights)
        dlogq_dx[np.arange(ages)[:, None], self._cohort] = -self._q_weights * self._dlogn_dx
        return floats(weight_on_q.T @ dlogq_dx)

    def variance(self, adjoint: Array) -> float:
        """Return this fleet's part of var(log T), by equations 5 and 6. `adjoint` is (cohort,)."""
        direct = self.survivor_weights * adjoint[self._cohort]
        through_q = np.bincount(self._q_age, direct.sum(axis=1), len(direct))
        sensitivity = direct - self._q_weights * through_q[:, None]
        return float(((sensitivity * self._sigma) ** 2).sum())
