"""Mean F that is weighted by numbers at the start of the year."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from three_ages import ICES, NUMBERS, WEIGHT, M, stock, table

from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.curve_bootstrap import best_fit
from yearclass.engine.forecast.eqsim import EqsimInputs, ResamplingPool, scan
from yearclass.engine.forecast.equilibrium import equilibrium
from yearclass.engine.forecast.mse import MseModel, Outcome, ShortCut, outcomes
from yearclass.engine.forecast.projection import project
from yearclass.engine.forecast.recruitment import Curve
from yearclass.engine.forecast.rules import IcesMsy
from yearclass.engine.forecast.targets import Target
from yearclass.workbench import Assessment

F = np.array([0.1, 0.2, 0.6])
BIOLOGY = Biology(
    m=np.array([0.3, 0.2, 0.2, 0.2]),
    selectivity=np.array([0.1, 0.3, 1, 1.7]),
    catch_weights=np.array([1.0, 2, 3, 5]),
    stock_weights=np.array([1.0, 2, 3, 5]),
    maturity=np.array([0, 0.5, 1, 1]),
    f_before_spawning=0.3,
    plus_group=True,
    weighted_ages=slice(1, 4),
)
START, CURVE = [0, 60.0, 30, 20], Curve("hockey-stick", 0.5, 200.0)


def weighted(**settings):
    shares = table([0.2, 0.5, 1])
    given = stock(ICES | {"mean_f_weighting": "numbers"}, given_f=table(F), landed_share=shares)
    return Assessment(given.with_settings(**settings))


def test_the_history_the_forecast_and_the_options_have_one_f():
    status_quo, numbers, catches = (600 * 0.2 + 500 * 0.6) / 1100, NUMBERS, []
    f = F
    for target in (status_quo, 0.4):
        left = numbers * np.exp(-f - M)
        numbers = np.array([1000, left[0], left[1] + left[2]])
        f = F * target / np.average(F[1:], weights=numbers[1:])
        catches.append(numbers * f / (f + M) * (1 - np.exp(-f - M)) @ WEIGHT)
    run = weighted()
    assert_allclose(run.table("summary").mean_f, status_quo)
    ahead, advice = run.table("projection").iloc[:2], run.table("catch-options").loc["advice"]
    assert_allclose(ahead[["f", "mean_f"]].T, [[status_quo, 0.4]] * 2)
    assert_allclose(ahead.catch, catches)
    landed = np.average(f[1:] * [0.5, 1], weights=numbers[1:])
    assert_allclose(advice[["f", "catch", "f_landings"]].astype(float), [0.4, catches[1], landed])
    assert_allclose(weighted(interim_catch=catches[0]).table("projection").f.iloc[0], status_quo)


@pytest.mark.parametrize("ages", [slice(1, 4), slice(0, 3)])
def test_the_equilibrium_is_where_a_long_forecast_settles(ages):
    biology, f = replace(BIOLOGY, weighted_ages=ages), np.array([0, 0.1, 0.3])
    long = [Target("f", f)] * 400
    run = project(START, biology=biology, targets=long, curve=CURVE, earlier_spawners=[300.0])
    found = equilibrium(f, biology, CURVE)
    assert_allclose([found.ssb, found.catch], [run.ssb[:, -1], run.catch[:, -1]], rtol=1e-8)


def test_eqsim_settles_at_the_weighted_equilibrium():
    ssb, f, ones = np.linspace(40, 1000, 25), np.array([0.1, 0.3]), np.ones((4, 1))
    pool = ResamplingPool(
        m=BIOLOGY.m[:, None],
        mature_weights=(BIOLOGY.stock_weights * BIOLOGY.maturity)[:, None],
        landings_weights=BIOLOGY.catch_weights[:, None],
        f_before_spawning=0.3 * ones,
        m_before_spawning=0 * ones,
        selectivity=BIOLOGY.selectivity[:, None],
        landed_share=ones,
    )
    fits = replace(best_fit("segmented", ssb, CURVE(ssb), 200), sd=np.zeros(1))
    setup = EqsimInputs(
        pool=pool, fits=fits, initial_recruits=100, blim=200, weighted_ages=slice(1, 4)
    )
    found, steady = scan(setup, f), equilibrium(f, BIOLOGY, CURVE)
    assert_allclose([found.ssb, found.landings], [steady.ssb, steady.catch], rtol=1e-4)


@pytest.mark.parametrize(("trigger", "limit"), [(100.0, 0.0), (600.0, 0.0), (300.0, 290.0)])
def test_the_mse_with_no_error_is_the_weighted_forecast(trigger, limit):
    rule, opening = IcesMsy(target=0.5, trigger=trigger, limit=limit), [Target("f", 0.4)]
    shared = {"biology": BIOLOGY, "curve": CURVE, "earlier_spawners": np.array([200.0])}
    ones = np.ones((1, 8))
    model = MseModel(
        numbers=np.array(START), noise=ones, catch_error=ones, opening=opening, **shared
    )
    (run,) = outcomes(model, ShortCut(ones), [rule])
    plain = project(START, targets=opening + [Target("rule", rule=rule)] * 7, **shared)
    for name in Outcome._fields:
        assert_allclose(getattr(run, name)[0], getattr(plain, name), rtol=1e-6, atol=1e-9)
