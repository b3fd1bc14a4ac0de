from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import least_squares

from yearclass.engine.forecast import reference_points as find
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.equilibrium import equilibrium
from yearclass.engine.forecast.noise import lognormal_noise, standard_draws
from yearclass.engine.forecast.projection import project
from yearclass.engine.forecast.recruitment import Curve, fit_curve, from_steepness
from yearclass.engine.forecast.rules import Ramp
from yearclass.engine.forecast.targets import SAME_F, Target, f_for_catch

AGES = np.arange(1.0, 9)
WEIGHTS = 5 * (1 - np.exp(-0.3 * AGES)) ** 3
BIOLOGY = Biology(
    m=np.full(8, 0.2),
    selectivity=1 / (1 + np.exp(3 - AGES)),
    catch_weights=WEIGHTS * 1.1,
    stock_weights=WEIGHTS,
    maturity=np.clip((AGES - 1) / 3, 0, 1),
    f_before_spawning=0.3,
    m_before_spawning=0.25,
    plus_group=True,
)
PER_RECRUIT = float(equilibrium(0, BIOLOGY).spawners)
CURVES = [
    from_steepness("ricker", 0.7, 1000, PER_RECRUIT),
    from_steepness("beverton-holt", 0.7, 1000, PER_RECRUIT),
    Curve("hockey-stick", 0.8, 1200),
    Curve("constant", 1000),
]


@pytest.mark.parametrize("lag", [0, 1, 3])
@pytest.mark.parametrize("curve", CURVES, ids=lambda curve: curve.shape)
def test_a_long_projection_at_fmsy_settles_on_msy(curve, lag):
    f = find.f_msy(BIOLOGY, curve)
    run = project(
        np.full(8, 900.0),
        biology=BIOLOGY,
        targets=[Target("f", f)] * 400,
        curve=curve,
        earlier_spawners=[5000.0] * lag,
    )
    yields = equilibrium([0.98 * f, f, 1.02 * f], BIOLOGY, curve).catch
    assert run.catch[-1] == pytest.approx(yields[1], rel=1e-6)
    assert yields.argmax() == 1


@pytest.mark.parametrize("curve", CURVES[:2], ids=lambda curve: curve.shape)
def test_steepness_means_what_it_says(curve):
    assert_allclose(curve(np.array([0.2, 1]) * 1000 * PER_RECRUIT), [700, 1000])


@given(st.integers(0, 999), st.floats(0, 1.2), st.floats(0.1, 10))
def test_a_catch_is_taken_exactly_or_f_stops_at_its_cap(seed, share, cap):
    rng = np.random.default_rng(seed)
    numbers = rng.lognormal(3, 2, (5, 8))
    biology = replace(BIOLOGY, selectivity=rng.uniform(0, 1.3, 8) ** 4, m=rng.uniform(0, 1, 8))
    wanted = share * numbers @ biology.catch_weights
    f, capped = f_for_catch(wanted, numbers, biology, cap)
    z = f[:, None] * biology.selectivity + biology.m
    taken = (numbers * (z - biology.m) / z * (1 - np.exp(-z))) @ biology.catch_weights
    assert_allclose(taken[capped == 0], wanted[capped == 0], rtol=1e-9, atol=1e-9)
    assert (f[capped == 1] == cap).all()
    assert (taken < wanted)[capped == 1].all()


def test_recruits_follow_the_spawners_of_lag_years_before():
    curve = Curve("hockey-stick", 0.5, 1e9)
    run = project(
        np.full(8, 100.0),
        biology=BIOLOGY,
        targets=[Target("f", 0.2)] * 6,
        curve=curve,
        earlier_spawners=[10.0, 20.0],
        known_recruits={4: 7.0},
    )
    assert_allclose(run.recruits, [5, 10, run.ssb[0] / 2, run.ssb[1] / 2, 7, run.ssb[3] / 2])


def test_a_ramp_cuts_f_in_a_line():
    rule = Ramp(target=1.0, trigger=400, limit=100)
    assert_allclose(rule.share_at(np.array([0, 100, 250, 400, 900.0])), [0, 0, 0.5, 1, 1])


def test_noise_has_the_spread_bias_and_autocorrelation_asked_for():
    draws = standard_draws(1, 40_000, 6)
    noise = lognormal_noise(draws, sd=0.6, rho=0.7, bias_corrected=True)
    assert_allclose(noise.mean(axis=0), 1, atol=0.015)
    assert_allclose(np.log(noise).std(axis=0), 0.6, atol=0.01)
    assert np.corrcoef(np.log(noise[:, 3:5]).T)[0, 1] == pytest.approx(0.7, abs=0.01)
    plain = lognormal_noise(draws, sd=0.6, bias_corrected=False)
    assert plain.mean() == pytest.approx(np.exp(0.18), abs=0.01)
    assert_allclose(standard_draws(1, 40_000, 3), draws[:, :3])


@pytest.mark.parametrize("truth", CURVES[:3], ids=lambda curve: curve.shape)
def test_curve_fits_agree_with_scipy(truth):
    spawners = np.linspace(300, 6000, 25)
    recruits = truth(spawners) * np.random.default_rng(2).lognormal(0, 0.15, 25)
    ours, bends = fit_curve(truth.shape, spawners, recruits)
    theirs = least_squares(
        lambda logs: np.log(recruits / Curve(truth.shape, *np.exp(logs))(spawners)),
        np.log([truth.a, truth.b]),
        ftol=1e-14,
    )
    assert bends
    assert_allclose([ours.a, ours.b], np.exp(theirs.x), rtol=1e-4)


def test_points_that_do_not_exist_are_none():
    no_growth = replace(BIOLOGY, catch_weights=np.ones(8))
    assert find.f_at_slope(no_growth, 0) is None
    assert find.f_msy(no_growth, CURVES[3]) is None
    assert find.f_msy(BIOLOGY, Curve("ricker", 0.5 / PER_RECRUIT, 1e-3)) is None


def test_the_stock_dies_out_just_past_crash_f():
    crash = find.f_at_spawners_per_recruit(BIOLOGY, 1 / CURVES[1].a)
    before, after = equilibrium([0.99 * crash, 1.01 * crash], BIOLOGY, CURVES[1]).ssb
    assert (before > 0, after) == (True, 0)


@pytest.mark.parametrize("own_biology", [False, True])
def test_many_futures_at_a_catch_are_as_each_alone_at_its_f(own_biology):
    """They fill more than one block, and range from lightly fished to fished out."""
    rng = np.random.default_rng(1)
    numbers = rng.lognormal(3, 1, (5000, 1)) * np.exp(-0.3 * AGES)
    m = rng.uniform(0.05, 0.5, (5000, 8)) if own_biology else BIOLOGY.m
    shared = {"curve": CURVES[1], "earlier_spawners": [30.0], "f_cap": 3.0}
    catches = np.array([[5.0], [30.0]])
    targets = [Target("catch", catches), SAME_F]
    run = project(numbers, biology=replace(BIOLOGY, m=m), targets=targets, **shared)
    assert 0 < run.capped[1, :, 0].mean() < 0.5
    taken = run.catch[..., 0] / catches
    assert_allclose(taken[run.capped[..., 0] == 0], 1, rtol=1e-9)
    for replicate in (0, 4200, int(run.f[1, :, 0].argmax())):
        biology = replace(BIOLOGY, m=m[replicate] if own_biology else m)
        targets = [Target("f", run.f[1, replicate, 0])] * 2
        alone = project(numbers[replicate], biology=biology, targets=targets, **shared)
        for name in ("numbers", "biomass", "ssb", "catch", "catch_numbers", "landings", "f"):
            assert_allclose(getattr(run, name)[1, replicate], getattr(alone, name), rtol=1e-12)


def test_no_fish_give_no_catch():
    f, capped = f_for_catch(np.array([0.0, 1.0]), np.zeros(8), BIOLOGY, 2.0)
    assert (f.tolist(), capped.tolist()) == ([0, 2], [0, 1])
