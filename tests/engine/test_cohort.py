import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from references import simulate
from scipy.optimize import brentq

from yearclass.engine import (
    CellError,
    PlusGroup,
    RatioToYounger,
    RecentMean,
    cohort_analysis,
    murphy_analysis,
)

seeds = st.integers(0, 10_000).map(np.random.default_rng)
ends = {"last_year_f": 0.4, "oldest_f": 0.4}


@given(seeds, st.integers(2, 12), st.integers(1, 15), st.sampled_from(["gulland", "murphy"]))
def test_a_simulated_stock_is_recovered(rng, ages, years, method):
    numbers, f, m, catch = simulate(rng, ages, years)
    run = cohort_analysis(catch, m=m, last_year_f=f[:, -1], oldest_f=f[-1], method=method)
    assert_allclose(run.numbers, numbers, rtol=1e-9)
    assert_allclose(run.f, f, rtol=1e-9)


@given(seeds)
def test_pope_comes_near_the_truth(rng):
    numbers, f, m, catch = simulate(rng)
    run = cohort_analysis(catch, m=m, last_year_f=f[:, -1], oldest_f=f[-1])
    assert_allclose(run.numbers, numbers, rtol=0.06)


@given(seeds)
def test_gulland_solves_murphys_catch_ratio(rng):
    _, _, m, catch = simulate(rng, 4, 4)
    run = cohort_analysis(catch, m=m, method="gulland", **ends)

    def share(f, m):
        return f / (f + m) * (1 - np.exp(-f - m))

    def miss(f, age, later_f):
        later = np.exp(-f - m[age, age]) * share(later_f, m[age + 1, age + 1])
        return later / share(f, m[age, age]) - catch[age + 1, age + 1] / catch[age, age]

    f = 0.4
    for age in (2, 1, 0):
        f = brentq(miss, 1e-9, 20, args=(age, f), xtol=1e-14)
        assert run.f[age, age] == pytest.approx(f, rel=1e-9)


@given(seeds)
def test_gulland_and_murphy_agree_from_the_oldest_age(rng):
    _, _, m, catch = simulate(rng)
    murphy = murphy_analysis(catch, m=m, f=0.4, start_age=7)
    gulland = cohort_analysis(catch, m=m, method="gulland", **ends)
    assert_allclose(murphy.numbers, gulland.numbers, rtol=1e-9)


def separable(rng, selectivity, years=10):
    level = rng.uniform(0.1, 0.5, years)
    f = np.outer(selectivity, level)
    numbers = rng.uniform(500, 2000, f.shape)
    for year in range(1, years):
        numbers[1:, year] = (numbers * np.exp(-f - 0.2))[:-1, year - 1]
    return numbers, f, level, numbers * f / (f + 0.2) * (1 - np.exp(-f - 0.2))


@given(seeds, st.integers(0, 5))
def test_murphy_runs_both_ways_from_any_age(rng, age):
    selectivity = [0.2, 0.6, 1, 1, 1, 1]
    numbers, f, level, catch = separable(rng, selectivity)
    run = murphy_analysis(catch, m=0.2, f=level, start_age=age, selectivity=selectivity)
    assert_allclose(run.numbers, numbers, rtol=1e-7)
    assert_allclose(run.f, f, rtol=1e-7)


@given(seeds, st.integers(0, 9))
def test_murphy_links_cohorts_from_one_f(rng, year):
    selectivity = [0.2, 0.6, 1, 1, 1, 1]
    numbers, _, level, catch = separable(rng, selectivity)
    run = murphy_analysis(
        catch, m=0.2, f=level[year], start_age=3, link_year=year, selectivity=selectivity
    )
    assert_allclose(run.numbers, numbers, rtol=1e-6)


def test_murphy_names_the_cell_where_a_forward_run_fails():
    catch = simulate(np.random.default_rng(1))[3]
    with pytest.raises(CellError, match="fewer fish than were caught"):
        murphy_analysis(catch, m=0.2, f=5, start_age=0)


@given(
    seeds,
    st.floats(1e-3, 1e6),
    st.sampled_from(["pope", "gulland"]),
    st.sampled_from(["incomplete", "complete", PlusGroup(), PlusGroup(fed_by_survivors=True)]),
)
def test_scaling_the_catch_scales_numbers_and_leaves_f(rng, factor, method, oldest):
    _, _, m, catch = simulate(rng)
    one, scaled = (
        cohort_analysis(catch * times, m=m, method=method, oldest=oldest, **ends)
        for times in (1, factor)
    )
    assert_allclose(scaled.numbers, one.numbers * factor, rtol=1e-9)
    assert_allclose(scaled.f, one.f, rtol=1e-9)


@given(seeds)
def test_a_batch_equals_its_members(rng):
    catch = simulate(rng)[3]
    m, f = np.array([0.1, 0.2]), np.array([0.2, 0.4, 0.8])
    batch = cohort_analysis(
        catch, m=m[:, None, None, None], last_year_f=f[:, None], oldest_f=f[:, None]
    )
    one = cohort_analysis(catch, m=0.2, last_year_f=0.8, oldest_f=0.8)
    assert batch.numbers.shape == (2, 3, *catch.shape)
    assert_allclose(batch.numbers[1, 2], one.numbers, rtol=1e-12)


def test_a_plus_group_fed_by_survivors_balances():
    _, _, m, catch = simulate(np.random.default_rng(2))
    oldest = PlusGroup(fed_by_survivors=True, f_ratio=0.8)
    run = cohort_analysis(catch, m=m, last_year_f=0.3, method="gulland", oldest=oldest)
    left = run.numbers * np.exp(-run.z)
    assert_allclose(run.numbers[-1, 1:], left[-1, :-1] + left[-2, :-1], rtol=1e-9)
    assert_allclose(run.f[-1, :-1], 0.8 * run.f[-2, :-1], rtol=1e-9)


def test_terminal_rules_hold_in_the_result():
    _, _, m, catch = simulate(np.random.default_rng(3))
    rule = RatioToYounger(ratio=0.9, ages=2)
    run = cohort_analysis(catch, m=m, last_year_f=0.4, oldest_f=rule)
    assert_allclose(run.f[-1, :-1], 0.9 * run.f[-3:-1, :-1].mean(axis=0))
    run = cohort_analysis(catch, m=m, last_year_f=RecentMean(years=3), oldest_f=0.4)
    assert run.converged
    assert_allclose(run.f[:, -1], run.f[:, -4:-1].mean(axis=1), rtol=1e-8)


def test_cumulative_f_says_how_much_of_an_error_gets_through():
    catch = simulate(np.random.default_rng(4))[3]
    one, other = (cohort_analysis(catch, m=0.2, last_year_f=f, oldest_f=f) for f in (0.3, 0.6))
    error = other.numbers / one.numbers - 1
    assert error[0, 0] == pytest.approx(error[7, 7] * np.exp(-one.cumulative_f[0, 0]))


@pytest.mark.parametrize("method", ["pope", "gulland"])
def test_zeros(method):
    catch = simulate(np.random.default_rng(5))[3]
    catch[2, 3] = catch[4, -1] = 0
    run = cohort_analysis(catch, m=0.2, method=method, zero_catch=0.5, **ends)
    assert run.f[2, 3] == 0
    assert np.argwhere(run.lifted).tolist() == [[4, 11]]
    assert run.catch[4, -1] == 0.5
    assert np.isfinite(run.numbers).all()


def test_a_missing_catch_is_not_a_zero():
    catch = np.ones((3, 3))
    catch[1, 2] = np.nan
    with pytest.raises(CellError, match="missing") as refusal:
        cohort_analysis(catch, m=0.2, **ends)
    assert refusal.value.cells == [(1, 2)]


def test_a_guess_before_a_closure_is_passed_back_by_the_f_since():
    catch = simulate(np.random.default_rng(4))[3]
    catch[:, 7] = 0
    one, other = (cohort_analysis(catch, m=0.2, last_year_f=f, oldest_f=f) for f in (0.3, 0.6))
    error = other.numbers / one.numbers - 1
    assert one.f[6, 6] == 0.3
    assert error[0, 0] == pytest.approx(error[6, 6] * np.exp(-one.cumulative_f[0, 0]))
