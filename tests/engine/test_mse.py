"""The strategy evaluation, against the plain forecast and a plain loop."""

from dataclasses import replace
from functools import partial
from math import exp

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.mse import MseModel, Outcome, ShortCut, outcomes, performance
from yearclass.engine.forecast.projection import project
from yearclass.engine.forecast.recruitment import Curve
from yearclass.engine.forecast.rules import FortyTen, IcesMsy, LastYear, ManagementPlan, Ramp
from yearclass.engine.forecast.targets import Target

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


def rules(kind=IcesMsy, limit=0.0):
    return [kind(target=f, trigger=ssb, limit=limit) for f, ssb in zip(F, TRIGGER, strict=True)]


def errors(replicates=1, sd=0.0):
    return np.random.default_rng(1).lognormal(0, sd, (3, replicates, YEARS))


def made(replicates=1, sd=0.0, **changes):
    noise = errors(replicates, sd)
    model = MseModel(
        numbers=np.array(START),
        biology=BIOLOGY,
        curve=CURVE,
        noise=noise[0],
        catch_error=noise[2],
        opening=[Target("f", 0.4)],
        earlier_spawners=np.array([200.0]),
        f_cap=2.0,
    )
    return replace(model, **changes)


@pytest.mark.parametrize("lag", [0, 1, 3])
@pytest.mark.parametrize("opening", [[], [Target("catch", 50.0), Target("f", 0.3)]])
@pytest.mark.parametrize("kind", [Ramp, FortyTen])
def test_with_no_error_it_is_the_plain_forecast(lag, opening, kind):
    late = replace(BIOLOGY, f_before_spawning=0.3, m_before_spawning=0.2)
    late = replace(late, maturity=np.array([0.3, 0.5, 1, 1]))
    shared = {"biology": late, "earlier_spawners": np.full(lag, 200.0), "known_recruits": {1: 70.0}}
    thin = replace(late, m=late.m * 2, stock_weights=late.stock_weights * 0.7)
    shared["biology_by_year"] = {0: thin, 3: replace(thin, catch_weights=late.catch_weights / 2)}
    runs = outcomes(made(opening=opening, **shared), ShortCut(errors()[1]), rules(kind, 20.0))
    for rule, run in zip(rules(kind, 20.0), runs, strict=True):
        targets = opening + [Target("rule", rule=rule)] * (YEARS - len(opening))
        plain = project(START, targets=targets, curve=CURVE, f_cap=2.0, **shared)
        for name in Outcome._fields:
            assert_allclose(getattr(run, name)[0], getattr(plain, name), rtol=1e-9)


@pytest.mark.parametrize("lagged", [False, True])
@pytest.mark.parametrize("opening", [[], [Target("f", 0.3)]])
@pytest.mark.parametrize("kind", [IcesMsy, partial(ManagementPlan, lowest=0.1)])
def test_it_follows_the_same_ssb_and_tac_as_the_plain_forecast(kind, opening, lagged):
    late = replace(BIOLOGY, f_before_spawning=0.7, m_before_spawning=0.7)
    shared = {"biology": late, "earlier_spawners": np.array([200.0])}
    known = {len(opening): LastYear(np.nan if opening else 350.0, 30.0)}
    tried = [
        replace(each, trigger=each.trigger / 2, lagged=lagged, tac_range=(0.9, 1.2), known=known)
        for each in rules(kind, 20.0)
    ]
    runs = outcomes(made(opening=opening, **shared), ShortCut(errors()[1]), tried)
    for rule, run in zip(tried, runs, strict=True):
        targets = opening + [Target("rule", rule=rule)] * (YEARS - len(opening))
        plain = project(START, targets=targets, curve=CURVE, f_cap=2.0, **shared)
        for name in Outcome._fields:
            assert_allclose(getattr(run, name)[0], getattr(plain, name), rtol=1e-7)
    assert run.catch[0, len(opening)] == pytest.approx(1.2 * 30)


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


def advised_f(numbers, rule):
    def surplus(f):
        return spawning(next_year(numbers, f)) - rule.limit

    f = rule.target * min(1, spawning(numbers) / rule.trigger)
    if spawning(numbers) >= rule.limit or surplus(f) >= 0:
        return f
    return brentq(surplus, 0, f) if surplus(0) > 0 else 0


def plain_loop(model, error, replicate, rule):
    numbers, tac = [0.4 * 200, *START[1:]], None
    for year in range(YEARS):
        seen = [n * error[replicate, year] for n in numbers]
        numbers[0] *= model.noise[replicate, year]
        f = f_to_catch(numbers, tac * model.catch_error[replicate, year]) if year else 0.4
        yield spawning(numbers), f, caught(numbers, f)
        tac = tac if year else caught(numbers, f)
        ahead = next_year(seen, f_to_catch(seen, tac))
        advice = caught(ahead, advised_f(ahead, rule))
        if rule.tac_range and tac and advised_f(ahead, rule) == rule.target:
            advice = min(max(advice, 0.85 * tac), 1.15 * tac)
        numbers, tac = next_year(numbers, f), advice


@pytest.mark.parametrize("tac_range", [None, (0.85, 1.15)])
@pytest.mark.parametrize(("quick", "close"), [(False, 1e-8), (True, 1e-3)])
@pytest.mark.parametrize("blim", [0.0, 200.0])
def test_with_errors_it_is_a_plain_loop(tac_range, quick, close, blim):
    model, error = made(6, 0.3), errors(6, 0.3)[1]
    tried = [replace(each, tac_range=tac_range) for each in rules(limit=blim)]
    runs = list(outcomes(model, ShortCut(error), tried, quick=quick))
    assert (runs[-1].f.min() == 0) if blim else (runs[-1].f.max() == 2)
    for rule, run in zip(tried, runs, strict=True):
        expected = [list(plain_loop(model, error, replicate, rule)) for replicate in range(6)]
        # Near a zero catch, the clause on Blim makes F the small difference of two SSBs.
        slack = 10 * close if blim else 0
        assert_allclose(np.stack(run[:3], axis=-1), expected, rtol=close, atol=slack)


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
    error = errors(3, 0.2)[1]
    *_, together = outcomes(model, ShortCut(error), rules(limit=200.0))
    (alone,) = outcomes(model.first(1), ShortCut(error[:1]), rules(limit=200.0)[-1:])
    assert_allclose(together.catch[:1], alone.catch)


def test_the_three_risks_and_the_change_in_catch():
    ssb = np.array([[0, 1, 9, 9], [0, 1, 1, 9], [0, 9, 9, 1], [0, 9, 9, 9.0]])
    catch = np.tile([10, 20, 10, 10.0], (4, 1))
    found = performance(Outcome(ssb, ssb, catch, catch / 2), 5, range(1, 4))
    assert_allclose(found, [4 / 12, 3 / 4, 2 / 4, 10, 5, 20 / 40, 9])
