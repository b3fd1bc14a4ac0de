"""The forecast's adjustment for Mohn's rho."""

import numpy as np
import pytest
from made_up import made_up
from numpy.testing import assert_allclose
from references import said
from scipy.optimize import brentq
from three_ages import ICES, MATURE, NUMBERS, WEIGHT, F, M, stock

from yearclass.workbench import Assessment, StockError, open_stock
from yearclass.workbench.advice.forecast.projection import central_model, operating_model
from yearclass.workbench.core.stages import Analysis


def caught(n, f, m):
    return n * f / (f + m) * (1 - np.exp(-f - m))


@pytest.mark.parametrize("rho", [0.5, -0.3])
def test_numbers_are_divided_and_f_takes_the_same_catch(rho):
    def solved(n, f, m):
        return brentq(lambda own: caught(n / (1 + rho), own, m) - caught(n, f, m), 0, 9)

    f = np.array(list(map(solved, NUMBERS, F, M)))
    left = NUMBERS / (1 + rho) * np.exp(-f - M)
    start = np.array([1000, left[0], left[1] + left[2]])
    run = Assessment(stock(ICES | {"rho_adjustment": rho}))
    first, status_quo = run.table("projection").iloc[0], f[1:].mean()
    assert_allclose([first.ssb, first.f], [start @ (WEIGHT * MATURE), status_quo])
    assert_allclose(first.catch, caught(start, F / 0.4 * status_quo, M) @ WEIGHT)
    assert f"adjusted for a Mohn's rho of {rho}" in said(run)
    assert run.table("summary").equals(Assessment(stock(ICES)).table("summary"))


def test_yes_takes_the_rho_of_the_retrospective():
    tuned = made_up(method="xsa", peels=2, recruit_sd=0)
    ssb = Assessment(tuned).table("summary").ssb
    peels = [Assessment(tuned.with_settings(last_year=year)) for year in ssb.index[-3:-1]]
    last = [peel.table("summary").ssb.iloc[-1] for peel in peels]
    rho = np.mean(last / ssb.iloc[-3:-1]) - 1
    found, typed, plain = (
        Assessment(tuned.with_settings(rho_adjustment=each)).table("projection").ssb
        for each in ("yes", rho, "no")
    )
    assert_allclose(found, typed, rtol=1e-6)
    assert not np.allclose(found, plain, rtol=1e-4)


def test_the_draws_are_adjusted_too():
    adjusted = Analysis(open_stock("shelf").with_settings(rho_adjustment=0.4, futures=50))
    plain = Analysis(adjusted.stock.with_settings(rho_adjustment=None), reuse=None)
    plain.borrow_from(adjusted)
    drawn = operating_model(adjusted).numbers[:, 1:]
    assert_allclose(drawn.mean(axis=0), central_model(adjusted).numbers[1:])
    assert (drawn.sum(axis=1) < operating_model(plain).numbers.sum(axis=1) / 1.35).all()


def test_a_catch_that_the_adjusted_numbers_cannot_give_is_named():
    run = Assessment(stock({"rho_adjustment": 3}))
    assert np.isfinite(run.table("projection").ssb).all()
    assert "catch at age 2-3 in 2015 needs more than the maximum F" in said(run)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (-1, "rho_adjustment: .* it must be above -1"),
        ("-1.5", "it must be above -1"),
        ("perhaps", "is not yes, no, or a number"),
        ("yes", "needs a retrospective.* Type Mohn's rho"),
    ],
)
def test_a_rho_that_cannot_be_used_is_explained(typed, message):
    with pytest.raises(StockError, match=message):
        Assessment(stock({"rho_adjustment": typed})).table("projection")
