"""The forecast's equations, worked by hand, by plain loops or by scipy."""

from dataclasses import replace
from math import exp, log

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize_scalar

from yearclass.engine.forecast import reference_points as find
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.equilibrium import equilibrium
from yearclass.engine.forecast.noise import lognormal_noise, resampled
from yearclass.engine.forecast.projection import project
from yearclass.engine.forecast.recruitment import Curve, fit_r0
from yearclass.engine.forecast.risk import probability_below, probability_reached, quantiles
from yearclass.engine.forecast.rules import FortyTen, Ramp
from yearclass.engine.forecast.targets import Target

M, SELECTED, MATURE = [0.4, 0.3, 0.2], [0.1, 0.6, 1.0], [0.0, 0.5, 1.0]
CAUGHT, IN_SEA, SPAWNING = [0.6, 2.0, 6.0], [0.5, 1.8, 5.5], [0.7, 2.1, 5.8]
START, AGES = [1000.0, 500.0, 400.0], range(3)
BIOLOGY = Biology(
    m=np.array(M),
    selectivity=np.array(SELECTED),
    catch_weights=np.array(CAUGHT),
    stock_weights=np.array(IN_SEA),
    spawning_weights=np.array(SPAWNING),
    maturity=np.array(MATURE),
    f_before_spawning=0.5,
    m_before_spawning=0.25,
    plus_group=True,
    first_fished=1,
)


def fish_caught(numbers, f):
    z = [f * SELECTED[a] + M[a] for a in AGES]
    return [numbers[a] * f * SELECTED[a] / z[a] * (1 - exp(-z[a])) for a in AGES]


def landed(numbers, f):
    return np.dot(fish_caught(numbers, f), CAUGHT)


def spawning(numbers, f):
    alive = [numbers[a] * exp(-0.5 * f * SELECTED[a] - 0.25 * M[a]) for a in AGES]
    return sum(alive[a] * SPAWNING[a] * MATURE[a] for a in AGES)


def a_year_on(numbers, f, recruits):
    left = [numbers[a] * exp(-f * SELECTED[a] - M[a]) for a in AGES]
    return [recruits, left[0], left[1] + left[2]]


def per_recruit(f):
    numbers = [1, 0, 0]
    for _ in range(200):
        numbers = a_year_on(numbers, f, 1)
    return numbers


def projected(*targets):
    return project(START, biology=BIOLOGY, targets=targets, curve=Curve("constant", 1000))


def test_every_total_of_a_projection():
    run, numbers = projected(Target("f", 0.3), Target("f", 0.8), Target("f", 0.1)), START
    for year, f in enumerate([0.3, 0.8, 0.1]):
        totals = {
            "numbers": sum(numbers),
            "biomass": np.dot(numbers, IN_SEA),
            "fished_biomass": np.dot(numbers[1:], IN_SEA[1:]),
            "ssb": spawning(numbers, f),
            "catch": landed(numbers, f),
            "catch_numbers": sum(fish_caught(numbers, f)),
        }
        assert {name: getattr(run, name)[year] for name in totals} == pytest.approx(totals)
        numbers = a_year_on(numbers, f, 1000)


def test_a_ramp_multiplies_f_by_how_far_ssb_before_fishing_is_from_the_limit():
    target = Target("rule", rule=Ramp(target=0.6, trigger=5000, limit=1000))
    run, numbers = projected(target, target), START
    for year in range(2):
        f = 0.6 * (spawning(numbers, 0) - 1000) / 4000
        assert 0.1 < f < 0.5
        assert run.f[year] == pytest.approx(f)
        assert run.catch_without_rule[year] == pytest.approx(landed(numbers, 0.6))
        numbers = a_year_on(numbers, f, 1000)


def test_the_40_10_rule_draws_its_line_in_catch():
    run = projected(Target("rule", rule=FortyTen(target=0.6, trigger=4000, limit=1000)))
    ssb = spawning(START, 0)
    catch = landed(START, 0.6) * 4000 / ssb * (ssb - 1000) / 3000
    assert run.f[0] == pytest.approx(brentq(lambda f: landed(START, f) - catch, 0, 1))


def test_a_rate_is_a_share_of_the_fished_biomass():
    assert projected(Target("rate", 0.2)).catch[0] == pytest.approx(0.2 * (500 * 1.8 + 400 * 5.5))


def test_without_a_lag_last_years_f_stands_in_for_the_fishing_before_spawning():
    targets, curve = [Target("f", 0.3), Target("f", 0.8)], Curve("hockey-stick", 0.5, 1e9)
    run = project(START, biology=BIOLOGY, targets=targets, curve=curve)
    first = 0.5 * spawning(START, 0)
    second = 0.5 * spawning(a_year_on([first, *START[1:]], 0.3, 0), 0.3)
    assert_allclose(run.recruits, [first, second])


def test_the_steady_state_is_where_a_stock_ends_up():
    steady = equilibrium(0.3, BIOLOGY)
    assert_allclose(steady.numbers, per_recruit(0.3))
    assert steady.catch == pytest.approx(landed(per_recruit(0.3), 0.3))
    eggs = equilibrium(0, replace(BIOLOGY, fecundity=np.array([0, 0, 7.0]))).spawners
    assert eggs == pytest.approx(7 * per_recruit(0)[2] * exp(-0.25 * 0.2))


def test_reference_points_agree_with_scipy():
    def slope(f):
        return landed(per_recruit(f + 1e-6), f + 1e-6) - landed(per_recruit(f - 1e-6), f - 1e-6)

    def ssb(f):  # R = 2 S / (1 + S / 1000), and S = R times spawners per recruit.
        return 1000 * (2 * spawning(per_recruit(f), f) - 1)

    def steady_yield(f):
        return landed(per_recruit(f), f) * ssb(f) / spawning(per_recruit(f), f)

    curve, unfished = Curve("beverton-holt", 2, 0.001), spawning(per_recruit(0), 0)
    pairs = [
        (find.f_at_slope(BIOLOGY, 0.1), lambda f: slope(f) - 0.1 * slope(0)),
        (find.f_at_slope(BIOLOGY, 0), slope),
        (find.f_at_spr(BIOLOGY, 0.35), lambda f: spawning(per_recruit(f), f) - 0.35 * unfished),
        (find.f_at_depletion(BIOLOGY, curve, 0.4), lambda f: ssb(f) - 0.4 * ssb(0)),
        (find.f_msy(BIOLOGY, curve), lambda f: steady_yield(f + 1e-5) - steady_yield(f - 1e-5)),
    ]
    for ours, miss in pairs:
        assert ours == pytest.approx(brentq(miss, 0.01, 2), rel=1e-4)


@pytest.mark.parametrize("shape", ["beverton-holt", "ricker"])
def test_unfished_recruitment_at_a_given_steepness_agrees_with_scipy(shape):
    spawners, recruits = np.array([300.0, 900, 1500, 2600]), np.array([410.0, 820, 700, 1150])

    def squares(r0):
        share = spawners / (3 * r0)
        if shape == "ricker":
            expected = r0 * share * (5 * 0.7) ** (1.25 * (1 - share))
        else:
            expected = 4 * 0.7 * r0 * share / (0.3 + (5 * 0.7 - 1) * share)
        return (np.log(recruits / expected) ** 2).sum()

    theirs = minimize_scalar(squares, bounds=(100, 5000)).x
    assert fit_r0(shape, 0.7, 3, spawners, recruits) == pytest.approx(theirs, rel=1e-5)


def test_noise_carries_on_from_the_last_deviation():
    draws = np.array([[1.0, -2.0, 0.0]])
    noise = lognormal_noise(draws, sd=0.5, rho=0.6, bias_corrected=False, last=log(2))
    first = 0.6 * log(2) + 0.8 * 0.5
    assert_allclose(np.log(noise[0]), [first, 0.6 * first - 0.8, 0.36 * first - 0.48])


def test_resampling_draws_each_value_equally_often():
    drawn = resampled(np.array([0.0, 1, 2]), 1, 1000, 9).astype(int)
    assert_allclose(np.bincount(drawn.ravel()), [3000] * 3, rtol=0.05)


def test_probabilities_and_quantiles_count_the_replicates():
    replicates = np.array([[1.0, 6, 2], [2, 3, 5], [3, 1, 1], [4, 4, 4]])
    assert_allclose(probability_below(replicates, 3), [0.5, 0.25, 0.5])
    assert_allclose(probability_reached(replicates, 5), [0, 0.25, 0.5])
    ranks = np.random.default_rng(1).permutation(101)[:, None]
    assert quantiles(ranks, (0.05, 0.5, 0.95)).ravel().tolist() == [5, 50, 95]
