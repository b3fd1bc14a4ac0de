"""One-step and process residuals, and how a fit follows its catches."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from state_space import M, simulated, with_fleet

from yearclass.engine.state_space.fit import fit_model
from yearclass.engine.state_space.influence import Influence
from yearclass.engine.state_space.residuals import one_step_residuals, process_residuals
from yearclass.engine.state_space.uncertainty import parameter_hessian, uncertainty

FIXED = {
    "sd.catch": 0.15,
    "sd.trawl": 0.25,
    "f_sd.f": 0.12,
    "f_rho.ages": 0.8,
    "n_sd.recruits": 0.3,
    "n_sd.older": 0.1,
    "gap.g": 1.0,
    "q.0": 0.01,
    "q.1": 0.01,
    "power.p": 1.1,
}


def next_and_observed(state):
    """Of three ages, the last two with one F."""
    n, f = np.exp(state[:3]), np.exp(state[[3, 4, 4]])
    z = f + M
    left = n * np.exp(-z)
    catch, seen = n * f / z * (1 - np.exp(-z)), 0.01 * (n * np.exp(-0.4 * z)) ** [1.1, 1, 1]
    return np.log([n[0], left[0], left[1] + left[2], *f[:2], *catch, *seen])


def test_one_step_residuals_are_those_of_conditioning_one_large_normal():
    years, model = 5, simulated(1, ages=3, years=5)[0]
    model.fleets[1].observed[1, 3] = model.fleets[0].observed[0, 2] = np.nan
    model = with_fleet(model, 1, correlation="ar1", gaps=["g", "g"], power=["p", "", ""])
    fit = fit_model(model, fixed=FIXED)
    process = np.diag([0.3, 0.1, 0.1, 0.12, 0.12]) ** 2
    process[3, 4] = process[4, 3] = 0.8 * 0.12**2
    errors = np.eye(6) * 0.15**2
    errors[3:, 3:] = 0.25**2 * 0.5 ** abs(np.subtract.outer(range(3), range(3)))

    # Each state and observation as a mean, plus loadings on independent standard normals.
    mean, loadings = fit.best.states[0], 10 * np.eye(5, 5 * years + 5)
    means, rows = [], []
    for year, at in enumerate(fit.best.states):
        steps = [next_and_observed(at + d) - next_and_observed(at - d) for d in 1e-5 * np.eye(5)]
        jacobian = np.transpose(steps) / 2e-5
        both, loaded = next_and_observed(at) + jacobian @ (mean - at), jacobian @ loadings
        means, rows = [*means, *both[5:]], [*rows, *loaded[5:]]
        mean, loadings = both[:5], loaded[:5]
        loadings[:, 5 * year + 5 : 5 * year + 10] = np.linalg.cholesky(process)
    covariance = np.inner(rows, rows) + np.kron(np.eye(years), errors)
    misses = np.log(np.vstack([fleet.observed for fleet in model.fleets])).T.ravel() - means
    seen = np.isfinite(misses)
    wanted = np.linalg.solve(np.linalg.cholesky(covariance[np.ix_(seen, seen)]), misses[seen])

    found = one_step_residuals(fit).ravel()
    assert np.isnan(found[~seen]).all()
    kept = np.isfinite(found[seen])
    assert np.flatnonzero(~kept).tolist() == [0, 1, 2, 3, 4]
    assert_allclose(found[seen][kept], wanted[kept], atol=1e-3)


@pytest.fixture(scope="module")
def fits():
    return [fit_model(simulated(seed, years=40)[0]) for seed in range(12)]


@pytest.mark.parametrize("kind", ["one step", "n", "f"])
def test_residuals_of_simulated_stocks_are_independent_and_standard_normal(fits, kind):
    if kind == "one step":
        found = np.array([one_step_residuals(fit)[3:] for fit in fits])
    else:
        found = np.array(
            [process_residuals(fit, seed)[kind == "f"] for seed, fit in enumerate(fits)]
        )
    assert found.mean() == pytest.approx(0, abs=0.08)
    assert found.std() == pytest.approx(1, abs=0.06)
    assert (abs(found) > 1.96).mean() == pytest.approx(0.05, abs=0.02)
    for years, ages in ((1, 0), (0, 1), (1, 1)):
        earlier = found[:, : found.shape[1] - years, : found.shape[2] - ages]
        assert (found[:, years:, ages:] * earlier).mean() == pytest.approx(0, abs=0.08)


def test_residuals_do_not_depend_on_the_unit_of_numbers(fits):
    model = fits[0].model
    fleets = [replace(fleet, observed=1e6 * fleet.observed) for fleet in model.fleets]
    assert_allclose(
        one_step_residuals(fit_model(replace(model, fleets=fleets))),
        one_step_residuals(fits[0]),
        atol=2e-3,
    )


@pytest.mark.parametrize("correlated", [False, True])
def test_the_derivatives_in_a_catch_are_those_of_new_fits(correlated):
    model = simulated(2)[0]
    if correlated:
        model = with_fleet(model, 0, correlation="ar1", gaps=["g"] * 3)
    fit = fit_model(model, fixed={"gap.g": 2.0})
    changes = np.zeros((3, model.years, model.ages))
    changes[[0, 1, 2], [24, 22, 5], [1, 3, 0]] = 0.02
    moved = Influence(uncertainty(fit, parameter_hessian(fit))).states(changes) - fit.best.states
    for change, found in zip(changes, moved, strict=True):
        up, down = (
            fit_model(
                with_fleet(model, 0, observed=model.fleets[0].observed * np.exp(way * change.T)),
                fixed={"gap.g": 2.0},
            ).best.states
            for way in (1, -1)
        )
        assert_allclose(found, (up - down) / 2, atol=0.01 * abs(found).max())
