"""Each setting reaches EqSim and the short-cut MSE, and has the effect that the manual gives it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from made_up import frames, made_up
from numpy.testing import assert_allclose

from yearclass.engine.forecast import eqsim_points
from yearclass.engine.forecast.eqsim import draws, scan
from yearclass.workbench import Assessment
from yearclass.workbench.advice.ices import biomass_points, eqsim, mse_inputs
from yearclass.workbench.core.stages import Analysis

POINTS = {"framework": "ices", "blim": 5000, "bpa": 7000, "btrigger": 9000, "fmsy": 0.3}
STOCK = made_up(**POINTS, futures=2000)


def lag_one(logs):
    """Of (replicate, year)."""
    return np.mean(logs[:, 1:] * logs[:, :-1]) / logs.var()


def test_eqsim_draws_the_errors_that_are_set():
    stock = STOCK.with_settings(eqsim_f_cv=0.3, eqsim_f_phi=0.8, eqsim_ssb_cv=0.4)
    drawn = draws(eqsim.eqsim_inputs(Analysis(stock)))
    f, ssb = np.log(drawn.f).T, np.log(drawn.ssb).T
    assert_allclose([f.std(), lag_one(f), ssb.std()], [0.3 / 0.6, 0.8, 0.4], rtol=0.02)
    assert f[:, 0].std() == pytest.approx(0.5, rel=0.1), "The error starts stationary."
    assert abs(lag_one(ssb)) < 0.02


def test_eqsim_takes_the_stocks_points_lag_and_spawning_time(short_runs):
    stock = STOCK.with_settings(recruit_lag=2, f_before_spawning=0.1, m_before_spawning=0.4)
    setup = eqsim.eqsim_inputs(Analysis(stock))
    assert (setup.blim, setup.btrigger, setup.lag) == (5000, 9000, 2)
    assert_allclose(setup.pool.f_before_spawning, 0.1)
    assert_allclose(setup.pool.m_before_spawning, 0.4)


def test_eqsim_lands_the_landed_share_at_the_landings_weights():
    tables = frames()
    tables["landed_share"] = tables["weights"] * 0 + 0.25
    tables["landings_weights"] = tables["weights"] * 1.3
    pool = eqsim.pool(Analysis(made_up(tables, **POINTS)))
    expected = 0.25 * 1.3 * tables["weights"].iloc[:, -10:]
    assert_allclose(pool.landed_share * pool.landings_weights, expected)


def test_each_scan_has_the_errors_and_the_rule_of_its_reference_point(short_runs):
    """Fmsy has advice error and no rule. Fp05 has both. Flim has neither, and mean biology."""
    analysis = Analysis(STOCK)
    setup, at_blim = (
        replace(eqsim.eqsim_inputs(analysis), years=20, kept=5),
        eqsim._at_blim(analysis),
    )
    rough = eqsim_points.coarse_scans(setup, at_blim)
    found = eqsim_points.full_scans(setup, at_blim, rough, lambda done: None)
    means = {name: each.mean(axis=1, keepdims=True) for name, each in vars(setup.pool).items()}
    exact = replace(setup, pool=replace(setup.pool, **means), fits=at_blim, f_cv=0, btrigger=0)
    for ours, its in zip(
        [found.constant_f, found.with_rule, found.limit],
        [replace(setup, btrigger=0), setup, exact],
        strict=True,
    ):
        assert_allclose(ours.ssb, scan(its, ours.f).ssb)


def test_eqsims_autocorrelation_is_that_of_each_curves_residuals(short_runs):
    analysis = Analysis(STOCK)
    fits, pairs = eqsim.curves(analysis)[0], biomass_points.ssb_pairs(analysis)
    residuals = pd.DataFrame(np.log(pairs.recruits[:, None] / fits(pairs.spawners[:, None])))
    assert_allclose(fits.rho, residuals.apply(pd.Series.autocorr))


def test_bpa_allows_for_the_error_of_the_last_years_ssb():
    stock = STOCK.with_settings(method="adapt")
    errors = Assessment(stock).table("intervals").eval("log(ssb_95 / ssb)") / 1.6448536
    assert errors.iloc[-1] > 1.1 * errors.iloc[-2]
    assert biomass_points.sigma(Analysis(stock)) == pytest.approx(errors.iloc[-1], rel=1e-3)


def test_the_mse_draws_the_errors_that_are_set_and_each_on_its_own():
    errors = {"assessment_sd": 0.3, "assessment_rho": 0.7, "implementation_sd": 0.15}
    analysis = Analysis(STOCK.with_settings(**errors, recruit_sd=0.5, recruit_rho=0.4))
    trial = mse_inputs.mse_model(analysis)
    logs = np.log([mse_inputs.short_cut(analysis).error, trial.catch_error, trial.noise])
    assert_allclose(logs.std(axis=(1, 2)), [0.3, 0.15, 0.5], rtol=0.03)
    assert_allclose([lag_one(each) for each in logs], [0.7, 0, 0.4], atol=0.03)
    assert_allclose(np.corrcoef(logs.reshape(3, -1)), np.eye(3), atol=0.03)
    assert_allclose(logs.mean(axis=(1, 2)), 0, atol=0.02)


def test_the_mses_short_term_is_the_first_five_years_of_advice():
    exact = {"assessment_sd": 0, "implementation_sd": 0, "recruit_sd": 0, "futures": 1, "blim": 1}
    run = Assessment(STOCK.with_settings(**exact))
    planned = run.table("projection").loc[2022:2026]
    short = run.table("rule-test").iloc[0]
    assert_allclose([short.catch, short.ssb], planned[["catch", "ssb"]].median(), rtol=1e-6)


def test_a_limit_on_the_change_in_tac_steadies_the_catch():
    def change(**limit):
        safe = {"blim": 1, "bpa": 1, "btrigger": 1, "fmsy": 0.1, "implementation_sd": 0}
        stock = STOCK.with_settings(**safe, futures=20, assessment_sd=0.4, **limit)
        return Assessment(stock).table("rule-test").variability.iloc[-1]

    assert change(tac_change=0.05) <= 0.05 + 1e-9 < change() / 2
