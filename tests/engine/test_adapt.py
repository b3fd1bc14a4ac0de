"""ADAPT's errors against scipy, the values that it treats apart, and its size limit."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from references import simulate, treated_cells
from scipy.optimize import least_squares

from yearclass.engine import AbundanceIndex, PlusGroup, RatioToYounger, adapt, cohort_analysis

NUMBERS, F, M, CATCH = simulate(np.random.default_rng(3), 4, 4)
INDICES = NUMBERS * np.random.default_rng(4).lognormal(0, 0.02, (2, *NUMBERS.shape))


def tuned(*indices):
    return adapt(CATCH, m=M, indices=indices, ages=range(4), oldest_f=F[-1])


def by_scipy(indices):
    """The fit, with a parameter for each catchability, and each value's pull on log survivors."""

    def history(x):
        return cohort_analysis(CATCH, m=M, last_year_f=np.exp(x), oldest_f=F[-1], method="gulland")

    def log_survivors(x):
        return np.log(history(x).numbers[:, -1]) - np.exp(x) - M[:, -1]

    def misses(x):
        return (np.log(indices / history(x[:4]).numbers) - x[4:].reshape(-1, 4, 1)).ravel()

    found = least_squares(misses, np.full(4 + 4 * len(indices), -1.0), xtol=1e-14, ftol=1e-14)
    x = found.x[:4]
    slopes = (log_survivors(x + 1e-6) - log_survivors(x - 1e-6)) / 2e-6
    return found, slopes[:, None] * np.linalg.pinv(found.jac)[:4]


def test_the_cv_the_scatter_and_each_indexs_weight_agree_with_scipy():
    ours, (theirs, pulls) = tuned(*map(AbundanceIndex, INDICES)), by_scipy(INDICES)
    variance = (pulls**2).sum(axis=1)
    assert_allclose(ours.survivors_cv**2, variance * 2 * theirs.cost / (32 - 12), rtol=1e-3)
    for at, fit in enumerate(ours.fits):
        own = slice(16 * at, 16 * at + 16)
        assert_allclose(fit.se, theirs.fun[own].reshape(4, 4).std(axis=1, ddof=1), rtol=1e-4)
        assert_allclose(fit.log_q, theirs.x[4:].reshape(2, 4)[at], atol=1e-6)
        assert_allclose(fit.weight, (pulls[:, own] ** 2).sum(axis=1) / variance, rtol=1e-4)
        assert fit.treated == {}


def test_the_bootstrap_restores_the_scatter_that_the_fit_took_out():
    theirs, pulls = by_scipy(INDICES[:1])
    variances = np.repeat(theirs.fun.reshape(4, 4).var(axis=1), 4) * 16 / (16 - 8)
    drawn = tuned(AbundanceIndex(INDICES[0])).bootstrap(2000, seed=1)
    logs = np.log(drawn.numbers[..., -1]) - drawn.z[..., -1]
    assert_allclose(logs.std(axis=0), np.sqrt(pulls**2 @ variances), rtol=0.06)


def test_the_oldest_ages_keep_their_ratios_in_the_last_year_too():
    rules = {"oldest_f": RatioToYounger(ratio=0.8, ages=2), "oldest": PlusGroup(f_ratio=0.6)}
    f = adapt(CATCH, m=M, indices=[AbundanceIndex(INDICES[0])], ages=[0, 1], **rules).history.f
    assert_allclose(f[2:], np.outer([0.8, 0.8 * 0.6], f[:2].mean(axis=0)))


def test_a_total_in_the_year_after_the_catch_counts_survivors_and_mean_recruits():
    longer = np.column_stack([INDICES[0], np.full(4, 500.0)])
    found = tuned(AbundanceIndex(longer), AbundanceIndex(longer.sum(axis=0)))
    run, fit = found.history, found.fits[1]
    alive = (run.numbers * np.exp(-run.z))[:-1, -1].sum() + run.numbers[0].mean()
    assert fit.expected[0, -1] == pytest.approx(np.exp(fit.log_q[0]) * alive)


def test_values_that_are_left_out_or_used_unusually_are_named():
    longer = np.column_stack([INDICES[0], np.full(4, 500.0)])
    sparse = np.full(longer.shape, np.nan)
    sparse[1, 2], sparse[2, :3] = 40, [0, 30, 20]
    found = tuned(
        AbundanceIndex(longer, start=0.1, end=0.2),
        AbundanceIndex(sparse),
        AbundanceIndex(longer.sum(axis=0)),
    )
    assert [treated_cells(fit) for fit in found.fits] == [
        {"next recruits": {(0, 4)}, "last mortality": {(1, 4), (2, 4), (3, 4)}},
        {"too few": {(1, 2)}, "not positive": {(2, 0)}},
        {"mean recruits": {(0, 4)}},
    ]


@pytest.mark.parametrize(
    ("indices", "advice"),
    [(1, "last 75 years .* at most 15 of the ages"), (200, "Analyse far fewer ages")],
)
def test_200_ages_by_1000_years_are_refused(indices, advice):
    table = np.ones((200, 1000))
    with pytest.raises(ValueError, match=f"limit is 3,000,000.*{advice}"):
        adapt(table, m=0.1, indices=[AbundanceIndex(table)] * indices, ages=range(199))


def test_too_many_draws_are_refused():
    with pytest.raises(ValueError, match="Set draws to 7812500 or fewer"):
        tuned(AbundanceIndex(INDICES[0])).bootstrap(10**9, seed=1)
