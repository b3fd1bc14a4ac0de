"""Small formulas of the cohort analysis, the summaries and the diagnostics, worked by hand."""

from math import exp, log, sqrt

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from yearclass import engine
from yearclass.engine.biology.life_table import MortalityLine, life_table, monthly_growth
from yearclass.engine.checks.effects import robust_fit
from yearclass.engine.cohort.pooling import pool_weights
from yearclass.engine.cohort.reliability import cumulative_f_of_total
from yearclass.engine.sampling import r_hat
from yearclass.engine.summaries.weights import end_of_year_weights, start_of_year_weights

WEIGHTS = np.array([[1.0, 2], [4, 9], [16, 25]])


def test_heinckes_f_is_that_of_the_ages_taken_together():
    rule = engine.RatioToYounger(ratio=0.9, ages=2, heincke=True)
    ours = rule.of(np.array([0.1, 0.3, 0.8]), np.array([900.0, 300, 50]))
    assert ours == pytest.approx(0.9 * log((300 * exp(0.3) + 50 * exp(0.8)) / 350))


def test_a_cohort_that_is_fished_out_gives_f_over_z_of_itself():
    ends = {"last_year_f": 0.5, "oldest_f": 0.5, "oldest": "complete"}
    run = engine.cohort_analysis([[9, 9], [10, 20]], m=0.2, **ends)
    assert_allclose(run.numbers[-1], [14, 28])


def test_a_total_passes_on_the_mean_error_of_its_parts():
    ours = cumulative_f_of_total(np.array([[30.0], [10]]), np.log([[2.0], [10]]))
    assert_allclose(np.exp(-ours), (15 + 1) / 40)


def test_rivards_weights_at_the_edges_of_the_table():
    start = start_of_year_weights(WEIGHTS)
    assert_allclose(start, [[1 / 3, 4 / sqrt(18)], [1.6, 3], [8, 10]])
    assert_allclose(end_of_year_weights(WEIGHTS, start), [[3, sqrt(18)], [10, 27], [32, 62.5]])


def test_a_plus_group_keeps_its_mid_year_weight():
    start = start_of_year_weights(WEIGHTS, plus_group=True)
    assert_allclose(start[-1], [16, 25])
    assert_allclose(end_of_year_weights(WEIGHTS, start, plus_group=True)[-1], [25, 25])


def test_pooled_weights_follow_the_catch_or_else_the_youngest_age():
    catch = np.array([[5.0, 5], [3, 0], [1, 0]])
    assert_allclose(pool_weights(WEIGHTS, catch, 2), [[1, 2], [7, 9]])


def test_a_catch_curve_and_its_error_agree_with_scipy():
    ours = engine.catch_curve([3, 4, 5, 6, 7], [900, 410, 0, 160, 60])
    theirs = stats.linregress([3, 4, 6, 7], np.log([900, 410, 160, 60]))
    assert_allclose([ours.z, ours.z_se, ours.points], [-theirs.slope, theirs.stderr, 4])


def test_hoenigs_line():
    assert engine.m_from_longevity(exp(3)) == pytest.approx(exp(1.46 - 3.03))


def test_monthly_growth_compounds():
    assert_allclose(monthly_growth(np.array([1, 1.1**12, 1.1**12 * 1.05**12])), [0.1, 0.05, 0.05])


def test_other_m_is_taken_from_fishing_and_acts_at_every_age():
    line = MortalityLine(basic=1 - exp(-0.3), step=0)
    table = life_table([1, 2, 3], [0, 0, 1], line=line, juvenile_ages=1, turnover=None, other_m=0.1)
    assert_allclose([table.fishing, table.m], [[0, 0.2, 0.2], [0.1, 0.1, 0.1]])


def test_predation_falls_as_a_power_of_weight():
    given = {"line": MortalityLine(basic=0.2, step=0), "juvenile_ages": 2, "turnover": 0.6}
    predation = life_table([1, 2, 3], [0, 0, 1], predation_power=2, **given).predation
    assert_allclose(predation / predation[0], [1, 0.25, 0])


def test_modes_are_apart_by_their_mean_standard_deviation():
    edges = np.arange(0.0, 60)
    below = stats.norm.cdf(np.append(edges, 99)[:, None], [20, 35], [2, 4]).sum(axis=1)
    found = engine.fit_mixture(edges, 1000 * np.diff(below), groups=2, spread="free")
    assert_allclose(found.separation, [15 / 3], rtol=1e-3)


def test_split_r_hat():
    """The halves have means of 1, 3, 5 and 7, and each a variance of 2."""
    chains = np.array([[0.0, 2, 2, 4], [4, 6, 6, 8]])[..., None]
    assert_allclose(r_hat(chains), sqrt((2 / 2 + 20 / 3) / 2))


def test_a_tables_misfits_are_measured_in_their_own_standard_deviation():
    rng = np.random.default_rng(1)
    logs = rng.normal(size=(20, 1)) + rng.normal(size=40) + rng.normal(0, 0.3, (20, 40))
    found = robust_fit(logs, least_sd=0)
    assert np.median(found.sd) == pytest.approx(0.3, rel=0.05)
