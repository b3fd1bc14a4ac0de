"""XSA's equations (Darby and Flatman 1994) by plain loops, and the values that it treats apart."""

from math import exp, expm1, log, sqrt

import numpy as np
import pytest
from numpy.testing import assert_allclose
from references import simulate, treated_cells
from scipy.stats import linregress

from yearclass.engine import AbundanceIndex, PlusGroup, XsaOptions, xsa
from yearclass.engine.tuning.convergence import StoppingRule

AGES, YEARS = 6, 12
NUMBERS, F, M, CATCH = simulate(np.random.default_rng(3), AGES, YEARS)
INDEX = NUMBERS * np.random.default_rng(4).lognormal(-3, 0.4, NUMBERS.shape)
PLAIN = {"shk_ages": 2, "shk_yrs": 3, "tspower": 0, "qage": AGES - 1, "tol": 1e-26, "maxit": 900}


def tuned(*indices, oldest="incomplete", **options):
    given = [AbundanceIndex(each) for each in indices]
    return xsa(CATCH, m=M, indices=given, oldest=oldest, options=XsaOptions(**PLAIN | options))


def implied(index, numbers, *, regressed):
    """The log numbers that each value of one age implies, and their variances."""
    u, n = np.log(index), np.log(numbers)
    if regressed:
        line = linregress(n, u)
        logs, leverage = (u - line.intercept) / line.slope, (u - u.mean()) ** 2 / u.var() / YEARS
    else:
        logs, leverage = u - (u - n).mean(), np.zeros(YEARS)
    return logs, ((logs - n) ** 2).sum() / (YEARS - 1 - regressed) * (1 + 1 / YEARS + leverage)


def estimates(age, index, run, rage):
    """Of the survivors of one age: the log, the weight and the share not fished since."""
    for back in range(age + 1):
        a, y = age - back, YEARS - 1 - back
        logs, variances = implied(index[a], run.numbers[a], regressed=a <= rage)
        fished = sum(run.f[a + step, y + step] for step in range(back + 1))
        died = sum(M[a + step, y + step] for step in range(back + 1))
        yield logs[y] - fished - died, exp(-fished) / max(variances[y], 0.3**2), exp(-fished)
    f = run.f[-3:-1, -1].mean() if age == AGES - 1 else run.f[age, -4:-1].mean()
    z = f + M[age, -1]
    yield log(CATCH[age, -1] * z / f / expm1(z)), 1 / 0.5**2, 1
    if age <= rage:
        older = np.log(run.numbers[age + 1])
        yield older.mean(), 1 / older.var(ddof=1), 1


@pytest.mark.parametrize(("rage", "power"), [(-1, 1), (1, 1.5), (1, -1), (1, 0.02)])
def test_survivors_are_the_weighted_mean_and_their_cv_is_its_error(rage, power):
    index = INDEX.copy()
    index[0] **= power
    found = tuned(index, rage=rage)
    run = found.history
    for age in range(AGES):
        logs, weights, left = np.array(list(estimates(age, index, run, rage))).T
        survivors = log(run.numbers[age, -1]) - run.z[age, -1]
        assert survivors == pytest.approx(np.average(logs, weights=weights), abs=1e-8)
        assert found.survivors_cv[age] == pytest.approx(sqrt(weights @ left) / weights.sum())
        assert found.f_shrinkage[age] == pytest.approx(4 / weights.sum())
        assert found.fits[0].weight[age] == pytest.approx(weights[: age + 1].sum() / weights.sum())
    falling = {(0, year) for year in range(YEARS)} if power < 0 else None
    assert treated_cells(found.fits[0]).get("negative slope") == falling


def test_catchability_and_scatter_are_tapered_means():
    found = tuned(INDEX, tsrange=8, tspower=3, qage=3)
    taper = [(1 - (ago / 8) ** 3) ** 3 if ago < 8 else 0 for ago in reversed(range(YEARS))]
    ratios = np.log(INDEX / found.history.numbers)
    log_q = np.average(ratios, weights=taper, axis=1)[[0, 1, 2, 3, 3, 3]]
    assert_allclose(found.fits[0].log_q, log_q)
    assert_allclose(
        found.fits[0].se ** 2, (ratios - log_q[:, None]) ** 2 @ taper / (sum(taper) - 1)
    )
    assert_allclose(found.fits[0].expected, np.exp(log_q)[:, None] * found.history.numbers)


def test_the_plus_group_has_its_ratio_of_f_and_its_own_catch():
    run = tuned(INDEX, oldest=PlusGroup(f_ratio=0.7), qage=3).history
    assert_allclose(run.f[-1], 0.7 * run.f[-2])
    assert_allclose(run.numbers[-1] * run.f[-1] / run.z[-1] * -np.expm1(-run.z[-1]), CATCH[-1])


def only(cells):
    index = np.full(INDEX.shape, np.nan)
    for cell in cells:
        index[cell] = INDEX[cell]
    return index


def at(ages, years):
    return {(age, year) for age in ages for year in years}


def test_an_ordinary_index_is_not_treated_apart():
    assert tuned(INDEX, min_nse=0.01).fits[0].treated == {}


@pytest.mark.parametrize(
    ("given", "options", "how", "cells"),
    [
        (at([2], range(12)), {"tsrange": 9}, "before taper", at([2], range(3))),
        (at([2], [5]) | at([3], [1, 4, 5, 9]), {}, "too few", at([2], [5])),
        (at([4, 5], [7, 8]), {"oldest": PlusGroup(), "qage": 4}, "plus group", at([5], [7, 8])),
    ],
)
def test_values_that_are_left_out_are_named_and_change_nothing(given, options, how, cells):
    found = tuned(INDEX, only(given), min_nse=1e-6, **options)
    assert treated_cells(found.fits[1]) == {how: cells}
    without = tuned(INDEX, only(given - cells), min_nse=1e-6, **options)
    assert_allclose(found.history.numbers, without.history.numbers)


@pytest.mark.parametrize(
    ("cells", "options", "how"),
    [
        (at([0], range(4)), {"rage": 0}, "too few for slope"),
        (at([4, 5], range(12)), {"qage": 2}, "other plateau"),
        (at([2], [0, 1]), {"tsrange": 12, "tspower": 3, "min_nse": 0.3}, "no scatter"),
        (at([2], range(12)), {"min_nse": 5}, "least se"),
    ],
)
def test_values_that_are_used_unusually_are_named(cells, options, how):
    fit = tuned(INDEX, only(cells), **{"min_nse": 1e-6} | options).fits[1]
    assert treated_cells(fit) == {how: cells}


def test_a_recruit_index_that_never_varies_has_no_slope_and_a_zero_is_named():
    index = only([])
    index[0] = [0] + [7] * 11
    fit = tuned(INDEX, index, rage=0, min_nse=1e-6).fits[1]
    assert treated_cells(fit) == {"not positive": {(0, 0)}, "no slope": at([0], range(1, 12))}
    assert fit.power[0] == 1


@pytest.mark.parametrize(
    ("first", "rate", "settled"),
    [(1e-4, 0.9, True), (1e-2, 0.9, False), (1e-4, 0.9999, False), (1e-4, -1, False)],
    ids=["settling", "long steps", "a slow drift", "a cycle"],
)
def test_numbers_have_settled_only_if_little_is_still_to_come(first, rate, settled):
    rule = StoppingRule(1e-9, ages=2)
    for number in range(5):
        rule.record(np.zeros(2), np.array([0, first * rate**number]))
    assert rule.f_converged()
    assert rule.numbers_converged() == settled
