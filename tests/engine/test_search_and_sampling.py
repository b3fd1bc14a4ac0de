import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import minimize, rosen, rosen_der

from yearclass.engine.minimise import minimise
from yearclass.engine.sampling import effective_sample_size, hamiltonian_monte_carlo, r_hat
from yearclass.engine.statistical.observations import ageing_error


@pytest.mark.parametrize("high", [10.0, 0.6])
def test_the_search_agrees_with_scipy_within_bounds(high):
    def function(x):
        return np.array([rosen(each) for each in x]), np.array([rosen_der(each) for each in x])

    start, low, highs = np.full(3, -1.0), np.full(3, -5.0), np.array([high, 10, 10])
    ours = minimise(function, start, estimated=np.ones(3, bool), low=low, high=highs, gain=1e-16)
    theirs = minimize(
        rosen, start, jac=rosen_der, bounds=[*zip(low, highs, strict=True)], tol=1e-15
    )
    assert_allclose(ours.x, theirs.x, atol=1e-6)
    assert ours.free.tolist() == [high > 1, True, True]


def test_the_sampler_recovers_a_skewed_correlated_distribution():
    """The first value is the log of a gamma(3), and the second is normal about it."""

    def function(x):
        miss = (x[:, 1] - x[:, 0]) / 0.25
        gradient = np.column_stack([np.exp(x[:, 0]) - 3 - miss, miss])
        return np.exp(x[:, 0]) - 3 * x[:, 0] + 0.125 * miss**2, gradient

    options = {"draws": 1000, "chains": 8, "warm_up": 100, "seed": 1}
    draws = hamiltonian_monte_carlo(function, np.ones(2), np.eye(2), **options).draws
    shares = [0.05, 0.25, 0.5, 0.75, 0.95]
    assert_allclose(
        np.quantile(np.exp(draws[..., 0]), shares), stats.gamma(3).ppf(shares), rtol=0.06
    )
    assert np.diff(draws).std() == pytest.approx(0.5, rel=0.05)
    assert (r_hat(draws) < 1.01).all()
    assert_allclose(
        hamiltonian_monte_carlo(function, np.ones(2), np.eye(2), **options).draws, draws, rtol=0
    )


def test_mixing_measures_match_theory():
    draws = np.random.default_rng(1).standard_normal((4, 5000, 1))
    for step in range(1, 5000):
        draws[:, step] += 0.8 * draws[:, step - 1]
    assert effective_sample_size(draws)[0] == pytest.approx(20_000 * 0.2 / 1.8, rel=0.15)
    draws[0] += 3
    assert r_hat(draws)[0] > 1.2


def test_ageing_error_is_a_rounded_normal():
    matrix = ageing_error(range(3, 26), 0.064)
    assert_allclose(matrix.sum(axis=0), 1)
    assert matrix[8, 7] == pytest.approx(np.diff(stats.norm(10, 0.64).cdf([10.5, 11.5]))[0])
