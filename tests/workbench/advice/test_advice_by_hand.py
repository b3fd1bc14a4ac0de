"""The forecast's settings reach its equations: each result is worked out from other tables."""

from math import exp

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import brentq

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.advice.forecast.projection import forecast
from yearclass.workbench.advice.risk.probabilities import risk, threshold
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.history.intervals import Interval, interval

GULF = open_stock("goa-perch").with_settings(forecast_years=3, futures=20)
STEADY = GULF.with_settings(recruit_sd=0)


def per_recruit(run, f):
    """Yield and spawning biomass, by a plain loop over the ages."""
    alive, landed, spawning = 1.0, 0.0, 0.0
    for age in run.table("future-biology-used").itertuples():
        z = f * age.selectivity + age.m
        landed += alive * (z - age.m) / z * (1 - exp(-z)) * age.weights
        spawning += alive * age.stock_weights * age.maturity
        alive *= exp(-z)
    return landed, spawning


def test_f01_and_fmed():
    run = Assessment(open_stock("simulated").with_settings(method="pope", forecast_plus_group="no"))
    points, pairs = run.table("reference-points").f, run.table("stock-recruit")

    def slope(f):
        return per_recruit(run, f + 1e-6)[0] - per_recruit(run, f - 1e-6)[0]

    assert slope(points["F0.1"]) / slope(0) == pytest.approx(0.1, rel=1e-4)
    median = (pairs.recruits / pairs.spawners).median()
    fmed = brentq(lambda f: per_recruit(run, f)[1] * median - 1, 0, 5)
    assert points["Fmed"] == pytest.approx(fmed, rel=1e-6)


def test_the_ramp_and_the_risk_are_set_in_shares_of_unfished_spawning_biomass():
    rule = {"rule": "ramp", "rule_trigger": 0.9, "rule_limit": 0.02, "target": "rule"}
    stock = STEADY.with_settings(reference="typed", reference_f=0.2, **rule)
    run = Assessment(stock)
    ahead = run.table("projection")
    unfished = ahead.recruits.iloc[0] * per_recruit(run, 0)[1]
    assert ahead.f.between(0.01, 0.19).all()
    assert_allclose(ahead.f, 0.2 * (ahead.ssb / unfished - 0.02) / 0.88)
    at_risk = stock.with_settings(risk_below="limit", limit_depletion=0.15)
    assert threshold(Analysis(at_risk)) == pytest.approx(0.15 * unfished)


def test_the_worst_years_risk_is_the_highest_after_the_first_advised_catch():
    stock = GULF.with_settings(forecast_years=12, target="f", forecast_f=0.45, risk_in="worst")
    by_year, analysis = Assessment(stock).table("risk").risk.iloc[1:], Analysis(stock)
    assert by_year.mean() < by_year.max() == risk(analysis, forecast(analysis).run)


def test_the_advice_years_own_ssb_is_not_counted_in_the_worst_years_risk():
    """No catch in the advice year can change it."""
    closed = STEADY.with_settings(target="f", forecast_f=0, risk_in="worst", risk_below="typed")
    ssb = Assessment(closed).table("projection").ssb
    analysis = Analysis(closed.with_settings(threshold=ssb.iloc[:2].mean()))
    assert ssb.is_monotonic_increasing
    assert risk(analysis, forecast(analysis).run) == 0


def test_the_catch_options_change_from_the_year_before_the_advice_year():
    options = Assessment(STEADY.with_cells("plan", {(1980, "catch"): 1500})).table("catch-options")
    assert_allclose(options.catch[["last catch", "catch +10%"]], [1500, 1650])
    assert_allclose(options.catch_change, 100 * (options.catch / 1500 - 1), atol=1e-6)


def test_recruits_vary_as_much_as_the_past_ones_did():
    past = Assessment(GULF).table("summary").recruits.iloc[-8:]
    stock = GULF.with_settings(recruit_years=8)
    typed = stock.with_settings(recruit_sd=np.log(past).std(ddof=0))
    assert_allclose(*(Assessment(each).table("projection").recruits for each in (stock, typed)))


@pytest.mark.parametrize(("corrected", "bias"), [("no", 0), ("yes", 0.5**2 / 2)])
def test_the_last_recruitment_residual_is_carried_into_the_forecast(corrected, bias):
    """With one replicate, the run without autocorrelation shows the random numbers."""
    stock = GULF.with_settings(
        recruit_years=8, recruit_sd=0.5, futures=1, bias_correction=corrected
    )
    past = Assessment(stock).table("summary").recruits.iloc[-8:]

    def first_deviation(rho):
        ahead = Assessment(stock.with_settings(recruit_rho=rho)).table("projection")
        return np.log(ahead.recruits.iloc[0] / past.mean()) + bias

    last = np.log(past.iloc[-1] / past.mean()) + bias
    assert first_deviation(0.6) == pytest.approx(0.6 * last + 0.8 * first_deviation(0))


def test_an_interval_holds_90_percent_of_a_lognormal():
    band = Interval(np.array(50.0), np.array(0.3))
    assert_allclose([band.low, band.high], stats.lognorm(0.3, scale=50).interval(0.9))


def test_the_last_years_interval_has_the_cv_of_its_recruits():
    """One cohort's N is its survivors and its catch, so an error in log N is a known share."""
    stock = open_stock("simulated").with_settings(method="adapt", vpa="no")
    run = Assessment(stock)
    survivors, n = run.table("survivors").iloc[0], run.table("numbers").iloc[0, -1]
    log_se = survivors.cv * survivors.survivors * exp(0.2) / n
    assert interval(Analysis(stock), "recruits").log_se[-1] == pytest.approx(log_se, rel=1e-3)
