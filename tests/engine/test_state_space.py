"""The state-space model against plain loops, dense algebra and finite differences."""

from dataclasses import replace

import numpy as np
import pytest
from state_space import dense, joint, simulated, with_fleet

from yearclass.engine.state_space.draws import draw_last_states
from yearclass.engine.state_space.fit import build_structure, fit_model
from yearclass.engine.state_space.joint import JointDensity, JointEvaluation
from yearclass.engine.state_space.laplace import laplace_approximation
from yearclass.engine.state_space.model import NO_F, Fleet
from yearclass.engine.state_space.start import initial_parameters, initial_states
from yearclass.engine.state_space.tridiagonal import BlockTridiagonal, Factorisation
from yearclass.engine.state_space.uncertainty import parameter_hessian, uncertainty

SMALL, N, F = simulated(1, years=5)
SEEN = SMALL.fleets[1].observed
GAPPY = np.where(np.eye(4, 5, 1) + (np.arange(5) == 0), np.nan, SEEN)
WEIGHTS = np.where(np.arange(5) < 3, np.linspace(0.1, 2, 20).reshape(4, 5), np.nan)


def with_total(kind, model=SMALL):
    per_fish = np.outer([0, 1, 2, 3], np.linspace(1, 1.4, 5))
    observed = (N * per_fish).sum(axis=0, keepdims=True) * [0.9, 1.1, np.nan, 0.8, 1]
    index = Fleet(
        name="index", observed=observed, kind=kind, time=0.3, per_fish=per_fish, sd=["i"], q=["i"]
    )
    fleets = [*model.fleets, replace(index, power=["i"])]
    return replace(model, fleets=fleets, f_before_spawning=0.2, m_before_spawning=0.4)


UNFISHED = replace(SMALL, f_states=[NO_F, 0, 1, 1], f_sd=["a", "b"], plus_group=False)
MODELS = {
    "defaults": SMALL,
    "independent F": replace(SMALL, f_process="independent", f_sd=["a", "b", "b"]),
    "compound symmetry in F": replace(SMALL, f_process="alike"),
    "separable F": replace(SMALL, f_process="separable"),
    "an unfished age, and no plus group": UNFISHED,
    "recruit levels": replace(SMALL, recruit_levels=[*"aaabb"]),
    "catch scaling": with_fleet(SMALL, 0, scale={(0, 2): "a", (1, 2): "a", (3, 3): "b"}),
    "extra sd": with_fleet(SMALL, 0, extra_sd={(0, 2): "a", (1, 3): "a"}),
    "power": with_fleet(SMALL, 1, power=["a", "a", "", "b"]),
    "a survey's plus group": with_fleet(
        SMALL, 1, observed=SEEN[1:3], first_age=1, plus_group=True, sd="tt", q="ab", power="pp"
    ),
    "AR(1)": with_fleet(SMALL, 1, observed=GAPPY, correlation="ar1", gaps="abb"),
    "AR(1) in two blocks": with_fleet(SMALL, 0, correlation="ar1", gaps=["a", "", "b"]),
    "unstructured": with_fleet(SMALL, 1, observed=GAPPY, correlation="unstructured", power="pppp"),
    "weights": with_fleet(SMALL, 1, weights=WEIGHTS, correlation="ar1", gaps="aaa"),
    "variances": with_fleet(SMALL, 0, weights=WEIGHTS, weights_are_variances=True),
    "link": with_fleet(SMALL, 1, link=["a", "a", "b", ""], power="pppp", weights=WEIGHTS),
    "correlated link": with_fleet(SMALL, 0, link="aaaa", correlation="ar1", gaps="aaa"),
    "spawners": with_total("spawners"),
    "fishable": with_total("fishable", UNFISHED),
    "total": with_total("total"),
}
each_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
LINK_WITH_GAPS = with_fleet(SMALL, 1, observed=GAPPY, link="aabb", power="pppp")


def somewhere(model):
    """The approximation at parameters that are neither the best nor special."""
    structure, states = build_structure(model), initial_states(model)
    theta = initial_parameters(structure, states, np.full(len(structure.parameters), np.nan))
    theta += np.random.default_rng(0).normal(0, 0.03, len(theta))
    return structure, laplace_approximation(JointDensity(structure, theta), states, 1e-20)


def central_differences(function, at, step=1e-5):
    steps = step * np.eye(at.size).reshape(-1, *at.shape)
    return np.array([(function(at + s) - function(at - s)) / (2 * step) for s in steps])


@pytest.mark.parametrize("years", [1, 2, 3, 4, 7, 12])
def test_cyclic_reduction_agrees_with_dense_algebra(years):
    rng = np.random.default_rng(years)
    roots, upper = rng.normal(size=(2, years, 3, 3))
    upper[-1] = 0
    matrix = BlockTridiagonal(roots @ roots.swapaxes(1, 2) + 6 * np.eye(3), upper)
    factorisation, whole, right = (
        Factorisation(matrix),
        dense(matrix),
        rng.normal(size=(years, 3, 2)),
    )
    assert factorisation.log_determinant == pytest.approx(np.linalg.slogdet(whole)[1])
    np.testing.assert_allclose(
        whole @ factorisation.solve(right).reshape(-1, 2), right.reshape(-1, 2)
    )
    near = dense(BlockTridiagonal(*np.ones((2, years, 3, 3))))
    np.testing.assert_allclose(
        dense(factorisation.inverse_subset()), near * np.linalg.inv(whole), atol=1e-12
    )


@each_model
def test_the_approximation_is_that_of_the_plain_density(model):
    structure, found = somewhere(model)
    named = dict(zip(structure.parameters.positions, found.theta, strict=True))
    value = joint(model, named, found.states)
    assert abs(central_differences(lambda x: joint(model, named, x), found.states)).max() < 1e-5
    moved = found.states + np.random.default_rng(1).normal(0, 0.1, found.states.shape)
    assert JointEvaluation(found.point.density, moved).value == pytest.approx(
        joint(model, named, moved)
    )
    hessian = central_differences(
        lambda x: JointEvaluation(found.point.density, x).gradient.ravel(), found.states
    )
    volume = np.linalg.slogdet(hessian / (2 * np.pi))[1]
    assert found.value == pytest.approx(value + volume / 2, abs=1e-6)


@pytest.mark.parametrize("model", [*MODELS.values(), LINK_WITH_GAPS], ids=[*MODELS, "link, gaps"])
def test_gradients_agree_with_finite_differences(model):
    structure, found = somewhere(model)

    def outcome(theta):
        there = laplace_approximation(JointDensity(structure, theta), found.states, 1e-20)
        return np.append(there.value, there.states)

    expected = central_differences(outcome, found.theta)
    np.testing.assert_allclose(found.gradient, expected[:, 0], rtol=1e-5, atol=1e-6)
    followed = found.state_jacobian.reshape(-1, len(found.theta))
    np.testing.assert_allclose(followed, expected[:, 1:].T, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("name", ["defaults", "fishable", "correlated link"])
def test_the_documented_terms_sum_to_the_derivative_of_the_log_determinant(name):
    """The four terms of g, as `laplace` writes them, by dense algebra."""
    model = MODELS[name]
    found, ages = somewhere(model)[1], model.ages
    density, u = found.point.density, found.point.states

    def jacobian(states):
        """J as (year * prediction, year * state)."""
        within = JointEvaluation(density, states).predictions.jacobian
        whole = np.einsum("ypi,yz->ypzi", within, np.eye(model.years))
        for year in range(model.years - 1):
            whole[year, :ages, year + 1, :ages] = -np.eye(ages)
        return whole.reshape(-1, u.size)

    def weights(states):
        likelihood = JointEvaluation(density, states).observation_likelihood
        count = likelihood.predicted.shape[1]
        within = np.zeros((model.years, ages + count, ages + count))
        within[:-1, :ages, :ages] = np.diag(density.survival.precision)
        identity = np.tile(np.eye(count), (model.years, 1, 1))
        within[:, ages:, ages:] = likelihood.hessian_times(identity, exact=True)
        return dense(BlockTridiagonal(within, np.zeros(within.shape)))

    def half_log_det(states):
        return Factorisation(JointEvaluation(density, states).hessian()).log_determinant / 2

    def bias(states):
        return np.einsum("ipj,ij->p", central_differences(jacobian, states, 1e-4), inverse) / 2

    inverse, j, w = np.linalg.inv(dense(found.point.hessian())), jacobian(u), weights(u)
    terms = (
        np.einsum("kpi,pi->k", central_differences(jacobian, u), w @ j @ inverse),
        central_differences(bias, u, 1e-3) @ found.point.scores.ravel(),
        j.T @ w @ bias(u),
        np.einsum("kpq,pq->k", central_differences(weights, u), j @ inverse @ j.T) / 2,
    )
    np.testing.assert_allclose(sum(terms), central_differences(half_log_det, u), atol=1e-5)
    np.testing.assert_allclose(sum(terms), found._log_det.state_gradient.ravel(), atol=1e-5)


@pytest.fixture(scope="module")
def fitted():
    fit = fit_model(simulated(2)[0])
    return fit, uncertainty(fit, parameter_hessian(fit))


def test_a_standard_error_is_that_of_the_profile_likelihood(fitted):
    fit, known = fitted
    at = fit.names.index("q.1")
    step = known.standard_errors[at] / 10
    ends = [
        fit_model(fit.model, fixed={"q.1": np.exp(fit.best.theta[at] + side * step)}, earlier=fit)
        for side in (-1, 1)
    ]
    assert sum(end.best.value - fit.best.value for end in ends) == pytest.approx(0.01, rel=0.01)
    assert ends[0].aic == pytest.approx(2 * ends[0].best.value + 2 * (len(fit.names) - 1))


def test_draws_and_directions_have_the_covariance_of_dense_algebra(fitted):
    fit, known = fitted
    size, years = fit.model.size, fit.model.years
    followed = fit.best.state_jacobian.reshape(size * years, -1)
    whole = np.linalg.inv(dense(fit.best.point.hessian()))
    whole += followed @ np.linalg.inv(parameter_hessian(fit)) @ followed.T
    last = known.covariance_factor()[:, -1]
    np.testing.assert_allclose(last.T @ last, whole[-size:, -size:], atol=1e-9)
    drawn = np.cov(
        draw_last_states(fit, known.parameter_root, years=years, count=20_000, seed=1)
        .reshape(20_000, -1)
        .T
    )
    sd = np.sqrt(whole.diagonal())
    assert abs((drawn - whole) / np.outer(sd, sd)).max() < 0.04


def test_a_warm_start_ends_where_a_cold_one_does(fitted):
    fit, _ = fitted
    catch = fit.model.fleets[0].observed.copy()
    catch[1, 20] *= 1.2
    edited = with_fleet(fit.model, 0, observed=catch)
    for model in (edited, replace(edited, f_states=[0, 1, 1, 1], f_sd="ab")):
        warm, cold = fit_model(model, earlier=fit), fit_model(model)
        assert warm.converged
        np.testing.assert_allclose(warm.best.states, cold.best.states, atol=1e-4)
    assert fit_model(edited, earlier=fit).steps < fit_model(edited).steps


@pytest.mark.parametrize("factor", [-1, 1e14], ids=["negative", "huge"])
def test_a_spoilt_hessian_is_not_taken_for_convergence(fitted, factor):
    fit, _ = fitted
    edited = with_fleet(fit.model, 1, observed=1.5 * fit.model.fleets[1].observed)
    found = fit_model(
        edited, earlier=replace(fit, approximate_hessian=factor * fit.approximate_hessian)
    )
    # Catchability takes up the factor, so the stock is the same.
    assert found.converged
    np.testing.assert_allclose(found.best.states, fit.best.states, atol=1e-4)


def test_a_second_start_is_tried_if_the_first_fails(fitted, monkeypatch):
    fit, _ = fitted
    monkeypatch.setattr("yearclass.engine.state_space.fit.HIGH_F", np.nan)
    np.testing.assert_allclose(fit_model(fit.model).best.states, fit.best.states, atol=1e-4)


def test_intervals_cover_the_truth_about_as_often_as_they_claim():
    inside = []
    for seed in range(30):
        model, numbers, f = simulated(seed, years=30)
        fit = fit_model(model)
        directions = uncertainty(fit, parameter_hessian(fit)).covariance_factor()
        errors = fit.best.states - np.log([*numbers, *f[:-1]]).T
        inside.append(abs(errors) < 1.645 * np.sqrt((directions**2).sum(axis=0)))
    assert 0.85 < np.mean(inside) < 0.94


def test_a_standard_deviation_that_runs_to_zero_is_named():
    model, numbers, f = simulated(3)
    exact = numbers * f / (f + 0.2) * (1 - np.exp(-f - 0.2))
    fit = fit_model(with_fleet(model, 0, observed=exact, sd=["catch", "catch", "old", "old"]))
    assert fit.converged
    known = uncertainty(fit, parameter_hessian(fit))
    assert {name for name, at in zip(fit.names, known.at_limit, strict=True) if at} & {
        "sd.catch",
        "sd.old",
    }


@pytest.mark.parametrize("seed", [2, 3, 6])
def test_a_correlation_that_runs_to_one_still_converges(seed):
    fit = fit_model(replace(simulated(seed, years=20)[0], f_states=[0, 1, 1, 1], f_sd="ab"))
    assert fit.converged
    assert uncertainty(fit, parameter_hessian(fit)).at_limit[fit.names.index("f_rho.ages")]


def test_the_likelihood_is_smooth_where_the_correlation_of_f_is_nearly_one():
    """Its noise must be well under 1e-5, the gain that the search may leave to rounding."""
    model = simulated(1, ages=8)[0]
    structure, states = build_structure(model), initial_states(model)
    theta = initial_parameters(structure, states, np.full(len(structure.parameters), np.nan))
    theta[structure.fishing.positions] = -3, 6.5
    first = laplace_approximation(JointDensity(structure, theta), states, 1e-13)
    steps = np.random.default_rng(0).normal(0, 1e-7, (5, len(theta)))
    values = [
        laplace_approximation(JointDensity(structure, theta + s), first.states, 1e-13).value
        for s in steps
    ]
    np.testing.assert_allclose(values - steps @ first.gradient, first.value, atol=2e-6, rtol=0)


def test_a_model_that_is_too_large_is_refused():
    with pytest.raises(ValueError, match="too large"):
        fit_model(simulated(0, ages=60, years=300)[0])
