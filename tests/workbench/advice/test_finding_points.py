"""Proposing ICES reference points, and adopting them."""

import numpy as np
import pandas as pd
import pytest
from made_up import made_up
from references import said, stock_of

from yearclass.workbench import Assessment, StockError, open_stock, save_stock
from yearclass.workbench.advice.ices import biomass_points, eqsim
from yearclass.workbench.advice.ices.points import adopted
from yearclass.workbench.advice.ices.proposal import FIND_POINTS
from yearclass.workbench.core.stages import Analysis

SSB = np.random.default_rng(1).permutation(np.linspace(100, 1000, 31))
NOISE = np.random.default_rng(2).lognormal(0, 0.03, 31)


@pytest.fixture(autouse=True)
def few_runs(monkeypatch):
    monkeypatch.setattr(eqsim, "RUNS", 40)


def paired(ssb, recruits, **settings):
    """Only age 2 spawns, and each fish weighs a tonne."""

    def table(young, old):
        values = np.array(np.broadcast_arrays(young, old, ssb)[:2], dtype=float)
        return pd.DataFrame(values, [1, 2], range(1990, 1990 + len(ssb)))

    units = {"number_unit": "thousands", "weight_unit": "kg"}
    return stock_of(
        {"method": "given", "framework": "ices", "oldest": "plus", "m": 0.2, **units, **settings},
        given_numbers=table(np.roll(recruits, 1), ssb),
        given_f=table(0.1, 0.3),
        catch=table(0.09 * np.roll(recruits, 1), 0.24 * ssb),
        weights=table(1, 1),
        stock_weights=table(1, 1),
        maturity=table(0, 1),
    )


@pytest.mark.parametrize(
    ("ssb", "recruits", "kind", "blim"),
    [
        (SSB, np.where(np.isin(SSB, [310, 550, 670, 910]), 4000, 100), "type 1", 310),
        (SSB, np.minimum(SSB, 400), "type 2", 400),
        (SSB, SSB**1.1, "type 3", 1000),
        (SSB, 9000 / SSB**0.5, "type 4", 100 / 1.39),
        (SSB, 500, "type 5", 100),
        (SSB + 3000, 500, "type 6", 3100 / 1.39),
    ],
)
def test_blim_follows_the_pattern_of_the_pairs(ssb, recruits, kind, blim):
    analysis = Analysis(paired(ssb, recruits * NOISE))
    points = biomass_points.in_use(analysis)
    assert points.blim == pytest.approx(blim, rel=0.03)
    assert points.btrigger == points.bpa == pytest.approx(1.39 * points.blim, rel=0.006)
    assert f"taken as {kind}" in said(analysis)


def test_bpa_allows_for_the_error_that_the_assessment_gives():
    stock = open_stock("simulated").with_settings(blim=50_000)
    last = Assessment(stock).table("intervals").iloc[-1]
    expected = 50_000 * last["ssb_95"] / last["ssb"]
    assert biomass_points.in_use(Analysis(stock)).bpa == pytest.approx(expected, rel=0.002)


def entered(stock, row=0):
    return FIND_POINTS.sheet(Analysis(stock)).links[row].change(stock)


def test_adopting_caps_fmsy_and_then_nothing_moves():
    stock = paired(SSB, np.minimum(SSB, 400) * NOISE**12)
    f, after = Assessment(stock).table("eqsim")["f"], entered(stock)
    points = adopted(Analysis(after))
    assert f["Fmsy upper"] > f["Fp05"]
    assert points.fpa == points.fmsy_upper == pytest.approx(f["Fp05"], rel=0.005)
    assert points.fmsy == pytest.approx(min(f["Fmsy"], f["Fp05"]), rel=0.005)
    assert entered(after) == after
    moved = Assessment(after.with_settings(m=0.3)).table("find-points")
    assert moved.loc["Fpa", "adopted"] == points.fpa != moved.loc["Fpa", "proposed"]


def test_a_typed_blim_is_used_and_kept_until_its_own_row_is_chosen():
    stock = paired(SSB, 500 * NOISE, blim=300)
    assert Assessment(stock).table("eqsim").loc["Flim", "ssb"] == pytest.approx(300, rel=0.03)
    assert [entered(stock).setting(key) for key in ("blim", "bpa")] == [300, 417]
    taken = entered(stock, row=7)
    assert [taken.setting(key) for key in ("blim", "btrigger", "fmsy")] == [100, 139, None]


def test_flim_is_left_out_where_the_rule_makes_a_higher_f_safe():
    points = adopted(Analysis(entered(paired(SSB, 500 * NOISE, blim=500, btrigger=1500))))
    assert points.fpa
    assert points.flim is None


def test_a_rough_answer_cannot_be_adopted_or_reused():
    stock = made_up()
    preview = Analysis(stock, preview=True)
    rough = FIND_POINTS.sheet(preview)
    assert rough.waiting
    assert not rough.links
    whole = FIND_POINTS.sheet(Analysis(stock, reuse=preview))
    assert whole.table == FIND_POINTS.sheet(Analysis(stock)).table != rough.table


def test_adopting_does_not_run_it_again():
    before = Analysis(made_up())
    stock = FIND_POINTS.sheet(before).links[0].change(before.stock)
    assert not FIND_POINTS.sheet(Analysis(stock, reuse=before, preview=True)).waiting


def test_a_blim_that_is_out_of_reach_gives_no_f():
    run = Assessment(paired(SSB, 500 * NOISE, blim=1e6))
    assert run.table("find-points")["proposed"].iloc[:5].isna().all()
    assert "no F is precautionary" in said(run)


@pytest.mark.parametrize(
    ("settings", "message", "remedy"),
    [
        ({"first_year": 2017}, "5 or more years", {"first_year": 2015}),
        ({"btrigger": 50}, "above MSY Btrigger", {"blim": 40}),
        ({"eqsim_biology_years": "1980-1995"}, "in 1990-2020", {"eqsim_biology_years": 1990}),
    ],
)
def test_refusals_and_their_remedies(settings, message, remedy):
    stock = paired(SSB, 500 * NOISE, **settings)
    with pytest.raises(StockError, match=message):
        Assessment(stock).table("eqsim")
    assert Assessment(stock.with_settings(**remedy)).table("eqsim").loc["Fp05", "f"] > 0


@pytest.mark.parametrize("curves", ["segmented-blim", "segmented, Ricker"])
def test_the_list_of_curves_is_stored(curves):
    stock = made_up().with_settings(eqsim_curves=curves, eqsim_fishery_years="2010-2012")
    save_stock(stock, "stock")
    assert open_stock("stock").settings == stock.settings
    with pytest.raises(StockError, match="not one of ricker"):
        stock.with_settings(eqsim_curves="ricker, shepherd")
