"""Mean F that is weighted by numbers at the start of the year."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from three_ages import ICES, NUMBERS, WEIGHT, M, stock, table

from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.equilibrium import equilibrium
from yearclass.engine.forecast.projection import project
from yearclass.engine.forecast.recruitment import Curve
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
