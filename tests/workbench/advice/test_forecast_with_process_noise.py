"""With sam, each replicate starts from a draw of the states, and survives at random."""

from dataclasses import replace
from math import exp

import numpy as np
import pytest
from numpy.testing import assert_allclose
from state_space import dense

from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.noise import survival_noise
from yearclass.engine.forecast.projection import project
from yearclass.engine.forecast.recruitment import Curve
from yearclass.engine.forecast.targets import Target
from yearclass.engine.state_space.draws import draw_last_states
from yearclass.workbench import Assessment, StockError, open_stock
from yearclass.workbench.advice.assumptions import assessment_draws
from yearclass.workbench.advice.forecast.projection import forecast, operating_model
from yearclass.workbench.advice.risk.probabilities import risk_name
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.sam import fitting

HELD = "n_sd.stock.2-10=0.15 f_rho.ages=0.8 sd.catch.1-10=0.1"
STOCK = open_stock("simulated").with_settings(method="sam", forecast_years=4, fixed=HELD)
BASE = Analysis(STOCK)


def changed(**settings):
    fitting.uncertainty(BASE)
    run = Assessment(STOCK)
    run._analysis = Analysis(STOCK.with_settings(**settings), reuse=BASE)
    return run


def dense_covariance(known):
    """Of all the states, from the inverse of their whole Hessian."""
    best = known.fit.best
    moved = (best.state_jacobian @ known.parameter_root).reshape(best.states.size, -1)
    return np.linalg.inv(dense(best.point.hessian())) + moved @ moved.T


def test_draws_of_the_last_years_have_the_joint_covariance():
    known = fitting.uncertainty(BASE)
    drawn = draw_last_states(known.fit, known.parameter_root, years=3, count=20_000, seed=1)
    count = drawn[0].size
    wanted = dense_covariance(known)[-count:, -count:]
    scale = np.sqrt(np.outer(wanted.diagonal(), wanted.diagonal()))
    assert_allclose(np.cov(drawn.reshape(-1, count).T) / scale, wanted / scale, atol=0.04)
    fewer = draw_last_states(known.fit, known.parameter_root, years=1, count=20_000, seed=1)
    assert_allclose(fewer[:, 0], drawn[:, -1])


def test_a_cohort_gains_the_variance_of_each_age_and_keeps_its_mean():
    sd, last = np.array([0.1, 0.2, 0.3]), np.eye(4)[3]
    ones = np.ones(4)
    run = project(
        [0, 100, 0, 0],
        biology=Biology(
            m=0.2 * ones, selectivity=ones, catch_weights=ones, stock_weights=ones, maturity=last
        ),
        targets=[Target("f", 0.3)] * 3,
        curve=Curve("constant", 0.0),
        survival_noise=survival_noise(sd, 1, 50_000, 3),
    )
    assert run.ssb[:, 2].mean() == pytest.approx(100 * exp(-1), rel=0.005)
    assert np.log(run.ssb[:, 2]).var() == pytest.approx(0.01 + 0.04 + 0.09, rel=0.02)


def test_the_futures_spread_as_in_a_plain_simulation():
    run = changed(futures=10_000, target="f", forecast_f=0.3, recruit_sd=0.4)
    ages = run.table("future-biology-used")
    known = fitting.uncertainty(BASE)
    model, random = known.fit.model, np.random.default_rng(5)
    size, covariance = 10 * model.size, dense_covariance(known)
    logs = random.multivariate_normal(
        known.fit.best.states.ravel()[-size:] - covariance.diagonal()[-size:] / 2,
        covariance[-size:, -size:],
        3000,
    )
    counted = [4 <= age <= 8 for age in ages.index]
    m, mature = ages.m.to_numpy(), (ages.stock_weights * ages.maturity).to_numpy()
    ssb = np.zeros((len(logs), 4))
    for replicate, states in enumerate(np.exp(logs).reshape(len(logs), 10, -1)):
        alive, f = states[-1, : model.ages], states[:, model.ages :][:, model.f_states]
        z, pattern = f[-1] + model.m[:, -1], f[-3:].mean(axis=0)
        for year in range(4):
            left = alive * np.exp(-z)
            alive = np.append(0, left[:-1])
            alive[-1] += left[-1] * model.plus_group
            alive *= random.lognormal(-(0.15**2) / 2, 0.15, model.ages)
            alive[0] = states[:, 0].mean() * random.lognormal(-0.08, 0.4)
            z = 0.3 * pattern / pattern[counted].mean() + m
            ssb[replicate, year] = alive @ mature
    found = forecast(run._analysis).run.ssb
    points = (0.05, 0.5, 0.95)
    assert_allclose(np.quantile(found, points, 0), np.quantile(ssb, points, 0), rtol=0.04)


def test_the_first_year_follows_on_from_the_history_and_is_less_certain():
    drawn, plain = changed(), changed(forecast_from="survivors")
    first = [each.table("projection").iloc[0] for each in (drawn, plain)]
    assert first[0].ssb == pytest.approx(first[1].ssb, rel=0.01)
    assert first[0].f == pytest.approx(first[1].f)
    widths = [each.table("risk").eval("ssb_95 / ssb_5").iloc[0] for each in (drawn, plain)]
    assert widths[0] > 1.2 > widths[1]
    for text in ("its own draw of N and F", "log-scale SD 0.15"):
        assert [text in str(each.notes) for each in (drawn, plain)] == [True, False]


def test_options_and_longer_forecasts_share_their_random_numbers():
    run = changed()
    ahead, option = run.table("projection"), run.table("catch-options").loc["status quo F"]
    assert_allclose([option.catch, option.next_ssb], [ahead.catch.iloc[0], ahead.ssb.iloc[1]])
    assert_allclose(changed(forecast_years=9).table("projection").ssb[:4], ahead.ssb)
    assert not np.allclose(changed(seed=2).table("projection").ssb, ahead.ssb)


@pytest.mark.parametrize("lag", [0, 1, 3])
def test_a_curve_takes_each_draws_own_spawners(lag):
    curve = {"recruitment": "hockey-stick", "curve_from": "typed", "curve_b": 1e12, "recruit_sd": 0}
    drawn, plain = (
        forecast(changed(**curve, recruit_lag=lag, forecast_from=start)._analysis).run.recruits
        for start in ("draws", "survivors")
    )
    assert drawn[:, 0].mean() == pytest.approx(plain[0, 0], rel=0.02)
    assert drawn[:, 0].std() > 0.02 * plain[0, 0]


def test_too_many_replicates_are_refused():
    with pytest.raises(StockError, match="at most 1,998 replicates"):
        changed(futures=3000, forecast_years=1000).table("projection")


def test_without_standard_errors_it_still_forecasts_and_warns(monkeypatch):
    def refuse(*given):
        raise ValueError("The data do not determine q.")

    monkeypatch.setattr(fitting.errors, "uncertainty", refuse)
    run = Assessment(STOCK)
    assert run.table("risk").eval("ssb_95 / ssb_5").iloc[0] > 1.2
    assert "takes the parameters as known" in str(run.notes)


def test_risk_names_a_level_only_if_all_futures_share_it():
    named = [
        risk_name(changed(**settings)._analysis)
        for settings in ({}, {"risk_below": "limit"}, {"risk_below": "typed", "threshold": 500})
    ]
    assert named == ["SSB < 2025 level", "SSB < 25% unfished", "SSB < 500 t"]


def test_the_drawn_survivors_have_the_estimates_as_their_mean():
    analysis = changed(futures=50)._analysis
    drawn = operating_model(analysis).numbers[:, 1:]
    assert (drawn.std(axis=0) > 0).all()
    assert_allclose(drawn.mean(axis=0), history(analysis).survivors[1:], rtol=1e-9)


def test_each_replicate_keeps_the_m_of_its_own_history():
    analysis, times = changed(futures=3)._analysis, np.array([0.5, 1, 2])
    drawn = assessment_draws.drawn_histories(analysis)
    m = history(analysis).m[:, -1:] * times[:, None, None]
    starts = assessment_draws.starts(analysis, replace(drawn, runs=replace(drawn.runs, m=m)))
    assert_allclose(starts.biology.m, np.outer(times, changed().table("future-biology-used").m))
