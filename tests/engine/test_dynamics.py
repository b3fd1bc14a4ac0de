"""One year of fishing, against a plain loop, and the quicker kernels against that year."""

from dataclasses import replace
from math import exp

import numpy as np
import pytest
from numpy.testing import assert_allclose

from yearclass.engine.forecast import eqsim
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.curve_bootstrap import RecruitmentFits
from yearclass.engine.forecast.dynamics import AtFixedF, AtReplicateF, fish_year
from yearclass.engine.forecast.fishery import Fishery, Fleet

WEIGHTS, NUMBERS = np.array([1, 2, 3, 5.0]), np.array([[90, 60, 30, 20.0], [10, 80, 5, 40]])
BIOLOGY = Biology(
    m=np.array([0.3, 0.2, 0.2, 0.25]),
    selectivity=np.array([0.2, 0.7, 1, 0.9]),
    catch_weights=WEIGHTS,
    stock_weights=0.9 * WEIGHTS,
    maturity=np.array([0, 0.5, 1, 1]),
    landed_weights=np.array([0, 1, 3, 5.0]),
    f_before_spawning=0.3,
    m_before_spawning=0.2,
    plus_group=True,
)


@pytest.mark.parametrize("m", [BIOLOGY.m, np.outer([1, 2], BIOLOGY.m)], ids=["shared", "own"])
def test_two_fleets_share_the_deaths_as_baranov_says(m):
    fleets = [
        Fleet(np.array([0.6, 1, 0.4, 0.1]), WEIGHTS, WEIGHTS / 2),
        Fleet(np.array([0, 0.2, 1, 1]), 1.2 * WEIGHTS, WEIGHTS),
    ]
    f = np.array([[0.3, 0.1], [0.2, 0.7]])
    older, taken = fish_year(NUMBERS.T, f, Fishery(replace(BIOLOGY, m=m), 10, (2,), fleets=fleets))
    for stock, alive in enumerate(NUMBERS):
        partial = [f[index, stock] * each.selectivity for index, each in enumerate(fleets)]
        z = sum(partial) + np.broadcast_to(m, (2, 4))[stock]
        left = [n * exp(-each) for n, each in zip(alive, z, strict=True)]
        assert_allclose(older[:, stock], [0, left[0], left[1], left[2] + left[3]])
        for index, fleet in enumerate(fleets):
            caught = (alive - left) * partial[index] / z
            expected = caught @ fleet.catch_weights, caught @ fleet.landed, caught.sum()
            assert_allclose([each[index, stock] for each in taken], expected)


@pytest.mark.parametrize("plus_group", [True, False])
def test_the_short_cut_at_a_fixed_f_is_the_same_year(plus_group):
    biology, f = replace(BIOLOGY, plus_group=plus_group), np.array(0.4)
    quick, quick_older = AtFixedF(biology, f, frozenset()).year(NUMBERS)
    totals, older = AtReplicateF(biology, f, 10).year(NUMBERS)
    assert_allclose(quick_older, older, rtol=1e-12)
    assert quick.keys() == totals.keys()
    assert_allclose([quick[name] for name in totals], list(totals.values()), rtol=1e-12)


@pytest.mark.parametrize("plus_group", [True, False])
def test_eqsims_kernel_is_the_same_year(plus_group):
    pool = {
        "m": BIOLOGY.m,
        "mature_weights": BIOLOGY.stock_weights * BIOLOGY.maturity,
        "landings_weights": WEIGHTS,
        "f_before_spawning": np.full(4, 0.3),
        "m_before_spawning": np.full(4, 0.2),
        "selectivity": BIOLOGY.selectivity,
        "landed_share": BIOLOGY.landed / WEIGHTS,
    }
    fits = RecruitmentFits(*(np.full(3, each) for each in (0.4, 250.0, 0.0, 0.0, 0.5, 0.0)))
    setup = eqsim.EqsimInputs(
        pool=eqsim.ResamplingPool(**{name: each[:, None] for name, each in pool.items()}),
        fits=fits,
        initial_recruits=100.0,
        blim=100.0,
        plus_group=plus_group,
        f_cv=0.3,
        years=15,
        kept=15,
    )
    drawn, target = eqsim.draws(setup), np.array([0.5])
    fishery = Fishery(replace(BIOLOGY, plus_group=plus_group), 10, (3,))
    numbers = eqsim._equilibrium_numbers(setup, target).repeat(3, axis=1)
    spawners = None
    for year, (landings, ssb) in enumerate(eqsim._simulated_years(setup, drawn, target)):
        numbers[0] = fits(spawners) * drawn.recruits[year] if year else 100
        f = target * drawn.f[year]
        spawners = BIOLOGY.spawning(numbers.T, f)[0]
        numbers, taken = fish_year(numbers, f[None], fishery)
        assert_allclose([landings[0], ssb[0]], [taken.landings[0], spawners], rtol=1e-4)
    assert year == 14
