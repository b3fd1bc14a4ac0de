"""Years with little or no catch, against a stock whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from made_up import FLAT_TOPPED, M, made_up
from numpy.testing import assert_allclose
from references import said

from yearclass.workbench import Assessment, StockError

AGES, YEARS, F = range(1, 7), range(2005, 2021), 0.4
EXACT_XSA = {"method": "xsa", "vpa": "yes", "qage": 3, "shk_ages": 1}


def fished(times, *, survey_from=YEARS[0], survey_ages=AGES[:-1], steady=False):
    """The tables and true numbers of a stock whose F is multiplied by `times` in some years."""
    f = np.outer(FLAT_TOPPED, np.full(len(YEARS), F))
    for year, multiple in times.items():
        f[:, YEARS.index(year)] *= multiple
    recruits = np.random.default_rng(2).lognormal(9, 0 if steady else 0.4, len(YEARS))
    numbers = np.outer(np.exp(-0.5 * np.arange(len(AGES))), recruits)
    for year in range(1, len(YEARS)):
        alive = numbers[:, year - 1] * np.exp(-f[:, year - 1] - M)
        numbers[1:, year] = alive[:-1]
        numbers[-1, year] += alive[-1]
    true = pd.DataFrame(numbers, AGES, YEARS)
    tables = {
        "catch": true * f / (f + M) * (1 - np.exp(-f - M)),
        "index_trawl": true.loc[survey_ages, survey_from:] / 100,
    }
    return tables, true


def closed(*years, **changes):
    return fished(dict.fromkeys(years, 0), **changes)


@pytest.mark.parametrize("years", [[2020], [2019, 2020], [2012], [2011, 2012, 2018]])
def test_xsa_gives_back_a_stock_with_closed_years(years):
    tables, true = closed(*years)
    run = Assessment(made_up(tables, **EXACT_XSA, tol=1e-18))
    assert_allclose(run.table("numbers"), true, rtol=1e-6)
    assert not run.table("f")[years].any(axis=None)
    assert "the fishery is taken as closed" in said(run)


@pytest.mark.parametrize("left", [0, 1e-6, 1e-3])
def test_xsa_does_not_stop_because_the_last_f_is_small(left):
    tables, true = fished({2020: left})
    run = Assessment(made_up(tables, **EXACT_XSA, shk_f="no"))
    assert_allclose(run.table("numbers"), true, rtol=0.03)  # What the default tol allows.
    assert run.table("verdict").holds["convergence"] == 1
    early = Assessment(made_up(tables, **EXACT_XSA, shk_f="no", maxit=5))
    assert early.table("verdict").holds["convergence"] == 0


def test_xsa_starts_a_cohort_that_no_index_reaches_before_the_closure():
    tables, true = closed(2009, survey_from=2013)
    run = Assessment(made_up(tables, **EXACT_XSA, tol=1e-18))
    assert_allclose(run.table("numbers"), true, rtol=1e-6)


def test_recruits_that_nothing_has_seen_are_the_geometric_mean():
    tables, true = closed(2020, survey_ages=[2, 3, 4, 5])
    run = Assessment(made_up(tables, **EXACT_XSA, tol=1e-18))
    mean = np.exp(np.log(true.loc[1, :2019]).mean())
    assert run.table("numbers").loc[1, 2020] == pytest.approx(mean, rel=1e-6)
    assert "No index covers the cohort of age 1" in said(run)


@pytest.mark.parametrize(
    "times", [[1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 0, 0], [0, 0, 0, 0, 0, 1]], ids=str
)
def test_xsas_last_plus_group_is_survivors_when_its_catch_cannot_give_it(times):
    tables, true = fished({2020: np.array(times)})
    run = Assessment(made_up(tables, **EXACT_XSA, tol=1e-18))
    assert_allclose(run.table("numbers"), true, rtol=1e-6)
    assert run.table("f").loc[6, 2020] == pytest.approx(F * times[-1])


def test_an_earlier_plus_group_with_no_catch_is_empty_as_in_flxsa_and_named():
    run = Assessment(made_up(method="xsa").with_cells("catch", {(6, 2010): 0}))
    assert run.table("numbers").loc[6, 2010] == 0
    assert "The plus group has a zero catch in 2010" in said(run)


def test_a_stock_that_grows_without_limit_has_not_converged():
    tables, _ = fished(dict.fromkeys(YEARS, 0.1))
    tables["index_trawl"] *= np.exp(0.3 * np.arange(len(YEARS)))
    row = Assessment(made_up(tables, method="xsa")).table("verdict").loc["convergence"]
    assert row.holds == 0
    assert "grows with every iteration" in row.note


def test_a_cohort_whose_survivors_fall_without_limit_is_named():
    tables, _ = closed()
    tables["catch"].loc[5, 2012] *= 20
    run = Assessment(made_up(tables, method="xsa", shk_f="no"))
    run.table("f")
    assert "F is not determined at age 5 in 2012" in said(run)


GUESSED = {"terminal_f": F, "selectivity": FLAT_TOPPED}


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "gulland", **GUESSED},
        {"method": "murphy", "oldest_rule": "ratio", **GUESSED},
        {"method": "gulland", "last_year_rule": "recent", **GUESSED},
        {"method": "adapt", "oldest_ratio_ages": 1},
    ],
    ids=["fixed", "ratio", "recent", "adapt"],
)
@pytest.mark.parametrize("years", [[2012], [2008, 2018]])
def test_cohorts_that_end_in_a_closed_year_start_in_the_year_before(settings, years):
    tables, true = closed(*years)
    run = Assessment(made_up(tables, **settings))
    assert_allclose(run.table("numbers"), true, rtol=1e-6)
    assert "replaced by" not in said(run)


def test_a_longer_closure():
    tables, true = closed(2011, 2012)
    run = Assessment(made_up(tables, method="gulland", **GUESSED))
    assert_allclose(run.table("numbers"), true, rtol=1e-9)


@pytest.mark.parametrize("method", ["gulland", "adapt", "xsa"])
def test_a_closed_first_year_borrows_only_its_oldest_fish(method):
    tables, true = closed(2005, survey_from=2008, steady=True)
    settings = EXACT_XSA | {"tol": 1e-18} if method == "xsa" else GUESSED
    numbers = Assessment(made_up(tables, **settings | {"method": method})).table("numbers")
    assert_allclose(numbers.loc[:4], true.loc[:4], rtol=1e-6)
    assert numbers.loc[6, 2005] == numbers.loc[6, 2006]
    assert true.loc[5, 2005] / 2 < numbers.loc[5, 2005] < 2 * true.loc[5, 2005]


@pytest.mark.parametrize("method", ["pope", "gulland", "murphy", "adapt"])
def test_a_terminal_f_cannot_start_a_closed_last_year(method):
    with pytest.raises(StockError, match=r"zero at ages 1-6 in 2020.*Set last_year=2018"):
        Assessment(made_up(closed(2019, 2020)[0], method=method)).table("numbers")


def test_murphys_start_at_an_age_cannot_be_in_a_closed_year():
    stock = made_up(closed(2012)[0], method="murphy", murphy_start="age")
    with pytest.raises(StockError, match=r"in 2012.*murphy_start=terminal"):
        Assessment(stock).table("numbers")


def test_adapt_takes_no_f_from_an_age_that_was_not_caught():
    tables, true = fished({2020: np.array([1, 1, 1, 0, 1, 1])})
    numbers = Assessment(made_up(tables, method="adapt")).table("numbers")
    assert_allclose(numbers[2020], true[2020], rtol=0.01)  # The lifted zero is 0.1% of its age.


@pytest.mark.parametrize("years", [[], [2012]])
def test_the_state_space_model_warns_that_it_cannot_fit_a_closure(years):
    tables, _ = closed(*years)
    noise = np.random.default_rng(3)
    noisy = {name: each * noise.lognormal(0, 0.2, each.shape) for name, each in tables.items()}
    run = Assessment(made_up(noisy, method="sam"))
    run.table("f")
    assert ("cannot fit a closed fishery" in said(run)) == bool(years)
