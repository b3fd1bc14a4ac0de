"""EqSim against plain loops, the steady state, and other ways of fitting."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.curve_bootstrap import CURVES, best_fit, bootstrap, fit_shape
from yearclass.engine.forecast.eqsim import EqsimInputs, ResamplingPool, Scan, draws, scan
from yearclass.engine.forecast.eqsim_points import f_at_risk, loess, mean_pool, msy_range
from yearclass.engine.forecast.equilibrium import equilibrium
from yearclass.engine.forecast.recruitment import Curve

SSB = np.linspace(200, 3000, 25)
TRUE = {
    "ricker": Curve("ricker", 2.0, 6e-4),
    "beverton-holt": Curve("beverton-holt", 3.0, 2e-3),
    "segmented": Curve("hockey-stick", 1.5, SSB[6]),
    "segmented-blim": Curve("hockey-stick", 1.5, 700),
}
NOISY = TRUE["beverton-holt"](SSB) * np.random.default_rng(1).lognormal(0, 0.4, len(SSB))


def pool(early=0.3):
    rng = np.random.default_rng(2)

    def varied(values, years):
        return np.outer(values, np.ones(years)) * rng.uniform(0.8, 1, (4, years))

    return ResamplingPool(
        m=varied([0.4, 0.3, 0.2, 0.2], 3),
        mature_weights=varied([0, 0.4, 1.2, 2], 3),
        landings_weights=varied([0.3, 0.8, 1.3, 2.1], 3),
        f_before_spawning=varied([early] * 4, 3),
        m_before_spawning=varied([0.25] * 4, 3),
        selectivity=varied([0.3, 0.9, 1.2, 1.1], 2),
        landed_share=varied([0.2, 0.7, 1, 1], 2),
    )


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("lag", [0, 2])
def test_with_no_noise_the_stock_settles_at_its_steady_state(name, lag):
    means, f = mean_pool(pool()), np.array([0, 0.1, 0.3, 0.5])
    fits = replace(best_fit(name, SSB, TRUE[name](SSB), 700), sd=np.zeros(1))
    found = scan(EqsimInputs(pool=means, fits=fits, initial_recruits=900, blim=700, lag=lag), f)
    one = {key: values[:, 0] for key, values in vars(means).items()}
    biology = Biology(
        m=one["m"],
        selectivity=one["selectivity"],
        catch_weights=one["landings_weights"] * one["landed_share"],
        stock_weights=one["mature_weights"],
        maturity=np.ones(4),
        f_before_spawning=one["f_before_spawning"],
        m_before_spawning=one["m_before_spawning"],
        plus_group=True,
    )
    steady = equilibrium(f, biology, TRUE[name])
    rtol = 0.01 if name == "beverton-holt" else 1e-4  # Its bend is found on a grid.
    assert_allclose(found.ssb, steady.ssb, rtol=rtol)
    assert_allclose(found.landings, steady.catch, rtol=rtol)


def by_loops(setup, target, run):
    """Each year's landings and SSB."""
    past, fits, drawn, ages = setup.pool, setup.fits, draws(setup), range(4)
    z = past.m.mean(axis=1) + target * past.selectivity.mean(axis=1)
    numbers = [setup.initial_recruits * math.exp(-sum(z[:age])) for age in ages]
    numbers[-1] /= 1 - math.exp(-z[-1]) if setup.plus_group else 1
    f, results = target, []
    for year in range(setup.years):
        b, s = drawn.biology[year, run], drawn.fishery[year, run]
        numbers[0] = setup.initial_recruits
        if year >= setup.lag:
            ssb = results[year - setup.lag][1]
            numbers[0] = fits.a[run] * min(ssb, fits.breakpoint[run]) * drawn.recruits[year, run]
            numbers[0] *= math.exp(-fits.ricker_b[run] * ssb) / (
                1 + fits.beverton_holt_b[run] * ssb
            )
        mature = numbers * past.mature_weights[:, b]
        mature *= np.exp(-past.m[:, b] * past.m_before_spawning[:, b])
        early = past.selectivity[:, s] * past.f_before_spawning[:, b]
        seen = sum(mature * np.exp(-f * early)) * drawn.ssb[year, run]
        f = target * min(1, seen / setup.btrigger) * drawn.f[year, run]
        landings, alive = 0, []
        for age in ages:
            fishing = f * past.selectivity[age, s]
            total = fishing + past.m[age, b]
            caught = numbers[age] * fishing / total * (1 - math.exp(-total))
            landings += caught * past.landed_share[age, s] * past.landings_weights[age, b]
            alive.append(numbers[age] * math.exp(-total))
        results.append((landings, sum(mature * np.exp(-f * early))))
        numbers = [0, *alive[:2], alive[2] + alive[3] * setup.plus_group]
    return results


def noisy(runs, **changes):
    fits = bootstrap(CURVES[:3], SSB, NOISY, runs=runs, seed=1, autocorrelated=True)[0]
    errors = {"f_cv": 0.2, "f_phi": 0.4, "ssb_cv": 0.3}
    setup = EqsimInputs(
        pool=pool(), fits=fits, initial_recruits=900, blim=900, btrigger=1500, **errors
    )
    return replace(setup, **changes)


@pytest.mark.parametrize(("early", "lag", "plus_group"), [(0, 1, True), (0.3, 3, False)])
def test_a_scan_equals_plain_loops(early, lag, plus_group):
    setup = noisy(8, pool=pool(early), lag=lag, plus_group=plus_group, years=25, kept=10)
    found = scan(setup, np.array([0.2, 0.7]))
    for place, f in enumerate(found.f):
        kept = np.concatenate([by_loops(setup, f, run)[-10:] for run in range(8)])
        assert_allclose([found.landings[place], found.ssb[place]], np.median(kept, 0), rtol=1e-4)
        assert found.risk[place] == np.mean(kept[:, 1] < 900)


def test_the_errors_have_the_spread_and_memory_asked_for():
    setup = noisy(500)
    setup.fits.rho[:], setup.fits.sd[:] = 0.6, 0.5
    drawn = draws(setup)
    for series, sd, rho in ((drawn.f, 0.2 / 0.84**0.5, 0.4), (drawn.recruits, 0.5, 0.6)):
        logs = np.log(series)
        assert logs.std() == pytest.approx(sd, rel=0.02)
        assert np.mean(logs[1:] * logs[:-1]) / logs.var() == pytest.approx(rho, abs=0.02)
    assert abs(np.log(drawn.recruits)).max() == pytest.approx(1.5)


@pytest.mark.parametrize("name", CURVES[:3])
def test_the_true_curve_wins_the_resamples(name):
    recruits = TRUE[name](SSB) * np.random.default_rng(3).lognormal(0, 0.01, len(SSB))
    fits, shares = bootstrap(CURVES[:3], SSB, recruits, runs=50, seed=1)
    assert shares[CURVES.index(name)] > 0.9
    assert_allclose(np.median(fits(SSB[:, None]), axis=1), TRUE[name](SSB), rtol=0.02)


def test_a_resample_is_fitted_as_its_repeated_pairs_would_be():
    picked = np.random.default_rng(4).integers(len(SSB), size=len(SSB))
    fit = fit_shape("ricker", SSB, NOISY, np.bincount(picked, minlength=25)[None] / 25)
    logs = np.log(NOISY / SSB)[picked]
    slope, level = np.polyfit(SSB[picked], logs, 1)
    spread = np.std(logs - slope * SSB[picked])
    assert_allclose([fit.a[0], fit.ricker_b[0], fit.sd[0]], [np.exp(level), -slope, spread])


def test_the_points_of_a_parabola():
    f = np.linspace(0, 1, 41)
    found = Scan(f, f * (1 - f), 1 - f, np.clip(f - 0.31, 0, 1))
    half = 0.05**0.5 / 2
    assert_allclose(loess(f, found.landings, np.array([0.01, 0.33])), [0.0099, 0.2211])
    assert_allclose(msy_range(found), [0.5, 0.5 - half, 0.5 + half], atol=0.001)
    assert f_at_risk(found, 0.05) == pytest.approx(0.36)
    assert np.isnan([f_at_risk(found, 0.9), *msy_range(replace(found, landings=f))]).all()
