"""With no noise, every long run ends where the reference points say."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from references import stock_of

from yearclass.engine.forecast.curve_bootstrap import RecruitmentFits
from yearclass.engine.forecast.eqsim import EqsimInputs, scan
from yearclass.engine.forecast.mse import outcomes
from yearclass.engine.forecast.rules import IcesMsy
from yearclass.workbench import Assessment
from yearclass.workbench.advice.ices import eqsim, mse_inputs
from yearclass.workbench.core.stages import Analysis

WEIGHT, MATURE = np.array([8, 14, 19, 22, 24]) / 1000, np.array([0.5, 1, 1, 1, 1])
PATTERN, M, F = np.array([0.25, 0.65, 1, 1, 1]), 0.9, 0.8
CURVES = {"beverton-holt": (200, 5e-5), "ricker": (250, 3e-5), "hockey-stick": (200, 9000)}
TIMINGS = [(0, 0), (0.5, 0.3)]


def stock(shape="beverton-holt", lag=0, timing=(0, 0), **settings):
    """Half of age 0 is mature."""

    def table(values):
        return pd.DataFrame(dict.fromkeys(range(2010, 2015), values), range(5))

    numbers, f = 2e6 * np.exp(-1.2 * np.arange(5)), F * PATTERN
    usual = {
        **{"method": "given", "m": M, "oldest": "plus", "mean_f_from": 2, "mean_f_to": 3},
        **{"recruitment": shape, "curve_from": "typed", "recruit_lag": lag, "recruit_sd": 0},
        **dict(zip(("curve_a", "curve_b"), CURVES[shape], strict=True)),
        **dict(zip(("f_before_spawning", "m_before_spawning"), timing, strict=True)),
        "forecast_years": 300,
    }
    return stock_of(
        usual | settings,
        catch=table(numbers * f / (f + M) * (1 - np.exp(-f - M))),
        given_numbers=table(numbers),
        given_f=table(f),
        weights=table(WEIGHT),
        stock_weights=table(WEIGHT),
        maturity=table(MATURE),
    )


def steady(shape, timing):
    """SSB and catch, from spawners per recruit."""
    f, (a, b) = F * PATTERN, CURVES[shape]
    alive = np.exp(-np.cumsum([0, *(f + M)[:-1]]))
    alive[-1] /= 1 - np.exp(-f[-1] - M)
    per_recruit = sum(alive * WEIGHT * MATURE * np.exp(-f * timing[0] - M * timing[1]))
    ssb = {
        "beverton-holt": (a * per_recruit - 1) / b,
        "ricker": np.log(a * per_recruit) / b,
        "hockey-stick": a * b * per_recruit,
    }[shape]
    return ssb, ssb / per_recruit * sum(alive * WEIGHT * f / (f + M) * (1 - np.exp(-f - M)))


def test_the_stock_of_the_worked_example():
    assert_allclose(steady("beverton-holt", (0, 0)), [22_365, 6_350], atol=0.5)


@pytest.mark.parametrize("timing", TIMINGS)
@pytest.mark.parametrize("lag", [0, 1, 3])
@pytest.mark.parametrize("shape", CURVES)
class TestEachCurveLagAndSpawningTime:
    def test_the_forecast_and_the_reference_points(self, shape, lag, timing):
        run, expected = Assessment(stock(shape, lag, timing)), steady(shape, timing)
        assert_allclose(run.table("projection")[["ssb", "catch"]].iloc[-1], expected, rtol=1e-6)
        point = run.table("reference-points").loc["recent F"]
        assert_allclose(point[["ssb", "yield"]].astype(float), expected)

    def test_eqsim(self, shape, lag, timing):
        (a, b), terms = CURVES[shape], {"hockey-stick": np.inf, "ricker": 0, "beverton-holt": 0}
        fits = RecruitmentFits(*np.array([[a, *(terms | {shape: b}).values(), 0, 0]], float).T)
        pool = eqsim.pool(Analysis(stock(shape, lag, timing, framework="ices")))
        setup = EqsimInputs(pool=pool, fits=fits, initial_recruits=1e6, blim=1, lag=lag, btrigger=1)
        found = scan(replace(setup, kept=1), np.array([F]))
        assert_allclose([found.ssb[0], found.landings[0]], steady(shape, timing), rtol=1e-3)

    def test_the_short_cut_mse(self, shape, lag, timing, monkeypatch):
        monkeypatch.setattr(mse_inputs, "YEARS", 200)
        rule = {"framework": "ices", "blim": 1, "btrigger": 2, "fmsy": F, "futures": 1}
        exact = stock(shape, lag, timing, assessment_sd=0, implementation_sd=0, **rule)
        analysis, rules = Analysis(exact), [IcesMsy(target=F, trigger=2.0)]
        (run,) = outcomes(mse_inputs.mse_model(analysis), mse_inputs.short_cut(analysis), rules)
        assert_allclose([run.ssb[0, -1], run.catch[0, -1]], steady(shape, timing), rtol=1e-3)


@pytest.mark.parametrize("shape", CURVES)
def test_with_no_lag_each_years_recruits_are_those_of_its_own_ssb(shape):
    run = Assessment(stock(shape, forecast_years=6, target="f", forecast_f=1.9)).table("projection")
    (a, b), ssb = CURVES[shape], run.ssb.to_numpy()
    expected = {
        "beverton-holt": a * ssb / (1 + b * ssb),
        "ricker": a * ssb * np.exp(-b * ssb),
        "hockey-stick": a * np.minimum(ssb, b),
    }
    assert_allclose(run.recruits, expected[shape], rtol=1e-10)
