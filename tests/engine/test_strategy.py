"""The strategy evaluation, against the plain forecast and a plain loop."""

from dataclasses import replace
from math import exp

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.projection import project
from yearclass.engine.forecast.recruitment import Curve
from yearclass.engine.forecast.strategy import MseModel, Outcome, outcomes, performance
from yearclass.engine.forecast.targets import ControlRule, Target

M, PICKED, WEIGHT, MATURE = [0.3, 0.2, 0.2, 0.2], [0.2, 0.7, 1, 1], [1, 2, 3, 5], [0, 0.5, 1, 1]
BIOLOGY = Biology(
    m=np.array(M),
    selectivity=np.array(PICKED),
    catch_weights=np.array(WEIGHT, float),
    stock_weights=np.array(WEIGHT, float),
    maturity=np.array(MATURE),
    landed_weights=np.array([0, 1, 3, 5.0]),
    plus_group=True,
)
START, CURVE, YEARS = [0, 60.0, 30, 20], Curve("hockey-stick", 0.4, 250.0), 12
F, TRIGGER = np.array([0.2, 0.6, 1.2]), np.array([600.0, 300, 100])


def made(replicates=1, sd=0.0, **changes):
    noise = np.random.default_rng(1).lognormal(0, sd, (3, replicates, YEARS))
    model = MseModel(
        numbers=np.array(START),
        biology=BIOLOGY,
        curve=CURVE,
        noise=noise[0],
        assessment_error=noise[1],
        catch_error=noise[2],
        opening=[Target("f", 0.4)],
        earlier_spawners=np.array([200.0]),
        f_cap=2.0,
    )
    return replace(model, **changes)


@pytest.mark.parametrize("lag", [0, 1, 3])
@pytest.mark.parametrize("opening", [[], [Target("catch", 50.0), Target("f", 0.3)]])
def test_with_no_error_it_is_the_plain_forecast(lag, opening):
    late = replace(BIOLOGY, f_before_spawning=0.3, m_before_spawning=0.2)
    late = replace(late, maturity=np.array([0.3, 0.5, 1, 1]))
    shared = {"biology": late, "earlier_spawners": np.full(lag, 200.0), "known_recruits": {1: 70.0}}
    thin = replace(late, m=late.m * 2, stock_weights=late.stock_weights * 0.7)
    shared["biology_by_year"] = {0: thin, 3: replace(thin, catch_weights=late.catch_weights / 2)}
    runs = outcomes(made(opening=opening, **shared), F, TRIGGER)
    for f, trigger, run in zip(F, TRIGGER, runs, strict=True):
        rule = Target("f", f, ControlRule(trigger=trigger, limit=0.0))
        targets = opening + [rule] * (YEARS - len(opening))
        plain = project(START, targets=targets, curve=CURVE, f_cap=2.0, **shared)
        for name in Outcome._fields:
            assert_allclose(getattr(run, name)[0], getattr(plain, name), rtol=1e-9)


def caught(numbers, f):
    ages = zip(numbers, PICKED, M, WEIGHT, strict=True)
    return sum(n * w * s * f / (s * f + m) * (1 - exp(-s * f - m)) for n, s, m, w in ages)


def f_to_catch(numbers, catch):
    return 2 if caught(numbers, 2) < catch else brentq(lambda f: caught(numbers, f) - catch, 0, 2)


def spawning(numbers):
    return sum(n * w * p for n, w, p in zip(numbers, WEIGHT, MATURE, strict=True))


def next_year(numbers, f):
    left = [n * exp(-s * f - m) for n, s, m in zip(numbers, PICKED, M, strict=True)]
    return [0.4 * min(spawning(numbers), 250), left[0], left[1], left[2] + left[3]]


def plain_loop(model, replicate, target, trigger):
    numbers, tac = [0.4 * 200, *START[1:]], None
    for year in range(YEARS):
        seen = [n * model.assessment_error[replicate, year] for n in numbers]
        numbers[0] *= model.noise[replicate, year]
        f = f_to_catch(numbers, tac * model.catch_error[replicate, year]) if year else 0.4
        yield spawning(numbers), f, caught(numbers, f)
        tac = tac if year else caught(numbers, f)
        ahead = next_year(seen, f_to_catch(seen, tac))
        advice = caught(ahead, target * min(1, spawning(ahead) / trigger))
        if model.max_tac_change and spawning(ahead) >= trigger:
            advice = min(max(advice, 0.85 * tac), 1.15 * tac)
        numbers, tac = next_year(numbers, f), advice


@pytest.mark.parametrize("most_change", [None, 0.15])
@pytest.mark.parametrize(("quick", "close"), [(False, 1e-8), (True, 1e-3)])
def test_with_errors_it_is_a_plain_loop(most_change, quick, close):
    model = made(6, 0.3, max_tac_change=most_change)
    runs = list(outcomes(model, F, TRIGGER, quick=quick))
    assert runs[-1].f.max() == 2
    for f, trigger, run in zip(F, TRIGGER, runs, strict=True):
        expected = [list(plain_loop(model, replicate, f, trigger)) for replicate in range(6)]
        assert_allclose(np.stack(run[:3], axis=-1), expected, rtol=close)


def test_futures_with_their_own_start_and_survival_are_each_run_as_if_alone():
    scale = np.array([0.8, 1.0, 1.3])
    model = made(
        3,
        0.2,
        numbers=np.outer(scale, START),
        biology=replace(BIOLOGY, selectivity=np.outer(scale, PICKED)),
        curve=Curve("hockey-stick", 0.4 * scale, 250.0),
        survival_noise=np.random.default_rng(2).lognormal(0, 0.1, (YEARS, 3, 4)),
    )
    *_, together = outcomes(model, F, TRIGGER)
    (alone,) = outcomes(model.first(1), F[-1:], TRIGGER[-1:])
    assert_allclose(together.catch[:1], alone.catch)


def test_the_three_risks_and_the_change_in_catch():
    ssb = np.array([[0, 1, 9, 9], [0, 1, 1, 9], [0, 9, 9, 1], [0, 9, 9, 9.0]])
    catch = np.tile([10, 20, 10, 10.0], (4, 1))
    found = performance(Outcome(ssb, ssb, catch, catch / 2), 5, range(1, 4))
    assert_allclose(found, [4 / 12, 3 / 4, 2 / 4, 10, 5, 20 / 40, 9])
