import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from yearclass import engine


def test_hoenig_gives_hamels_range():
    assert_allclose(engine.m_from_longevity([70, 90]), [0.059, 0.046], atol=0.002)


def test_the_growth_curve_agrees_with_scipy():
    ages, rng = np.repeat(np.arange(3.0, 21), 2), np.random.default_rng(1)

    def length(age, l_inf, k, t0):
        return l_inf * (1 - np.exp(-k * (age - t0)))

    lengths = length(ages, 41.13, 0.1043, -3.0046) + rng.normal(0, 0.6, len(ages))
    theirs = optimize.curve_fit(length, ages, lengths, (40, 0.1, -1), xtol=1e-14, ftol=1e-14)[0]
    ours = engine.fit_growth(ages, lengths)
    assert_allclose([ours.l_inf, ours.k, ours.t0], theirs, rtol=1e-5)


def test_the_length_weight_curve_agrees_with_scipy():
    lengths, rng = np.arange(20.0, 45), np.random.default_rng(2)
    weights = 0.015 * lengths**2.95 * rng.lognormal(0, 0.05, len(lengths))
    theirs = stats.linregress(np.log(lengths), np.log(weights))
    ours = engine.fit_length_weight(lengths, weights)
    assert_allclose([np.log(ours.alpha), ours.beta], [theirs.intercept, theirs.slope])


def test_z_against_effort_agrees_with_scipy():
    effort = np.array([5.0, 9, 14, 20, 26, 31])
    z = 0.193 + 0.0115 * effort + [0.01, -0.02, 0, 0.02, -0.01, 0]
    theirs, ours = stats.linregress(effort, z), engine.z_against_effort(z, effort)
    assert_allclose(
        [ours.m, ours.q, ours.m_se, ours.q_se],
        [theirs.intercept, theirs.slope, theirs.intercept_stderr, theirs.stderr],
    )


@pytest.mark.parametrize("spread", ["cv", "equal", "free"])
def test_the_mixture_agrees_with_scipy(spread):
    rng, edges = np.random.default_rng(3), np.arange(10.0, 72, 2)
    fish = [rng.normal(mean, 0.1 * mean, n) for mean, n in ((20, 900), (35, 1500), (50, 600))]
    counts = np.bincount(np.digitize(np.concatenate(fish), edges[1:]), minlength=len(edges))

    def parts(x):
        shares = np.exp([0, *x[:2]]) / np.exp([0, *x[:2]]).sum()
        return shares, x[2:5], np.exp(x[5:]) * (x[2:5] if spread == "cv" else np.ones(3))

    def negative_log_likelihood(x):
        shares, means, sds = parts(x)
        below = stats.norm.cdf(edges[1:, None], means, sds) @ shares
        return -counts @ np.log(np.diff(below, prepend=0, append=1) + 1e-300)

    start = [0, 0, 21, 34, 49, *{"cv": [-2], "equal": [1], "free": [1, 1, 1.5]}[spread]]
    theirs = parts(optimize.minimize(negative_log_likelihood, start, method="BFGS").x)
    ours = engine.fit_mixture(edges, counts, groups=3, spread=spread)
    assert_allclose([ours.shares, ours.means, ours.sds], theirs, rtol=1e-3)
    assert ours.converged
    assert (ours.separation > 2).all()


def test_a_key_shares_each_length_among_its_ages():
    assert_allclose(engine.ages_from_key([100, 40, 7], [[3, 1], [0, 5], [0, 0]]), [75, 65])


def test_the_ogive_passes_through_its_two_ages():
    assert_allclose(engine.logistic_maturity([4, 7, 10], a50=7, a95=10), [0.05, 0.5, 0.95])


def test_missing_years_take_the_mean_of_their_neighbours():
    nan = np.nan
    shares = engine.fill_compositions([[nan, 1, nan, nan, 30], [nan, 3, nan, nan, 10]])
    assert_allclose(shares[0], [0.25, 0.25, 0.5, 0.5, 0.75])


@pytest.mark.parametrize(
    ("fit", "message"),
    [
        (lambda: engine.fit_growth([1, 2, 3], [10, 20, 25]), "four or more ages"),
        (lambda: engine.fit_growth([1, 2, 3, 4], [30, 20, 15, 12]), "do not rise"),
        (lambda: engine.fit_length_weight([1, 2, 3], [0, 8, 27]), "is zero"),
        (lambda: engine.catch_curve([1, 2, 3], [9, 0, 1]), "three or more"),
        (lambda: engine.fit_mixture([1, 2, 3], [4, 5, 6], groups=2), "too few length classes"),
    ],
)
def test_too_little_or_wrong_data_is_explained(fit, message):
    with pytest.raises(ValueError, match=message):
        fit()
