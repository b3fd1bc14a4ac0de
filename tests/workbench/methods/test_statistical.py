from math import exp, nan
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from bench_recovery import trials
from numpy.testing import assert_allclose
from references import PUBLIC, ROOT, by_age, needs_public_data, said

from yearclass.engine.statistical.fit import fit_model
from yearclass.engine.statistical.objective import build_objective
from yearclass.sample_data import simulator
from yearclass.workbench import Assessment, StockError, open_stock
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import with_table
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.methods.statistical import fitting
from yearclass.workbench.methods.statistical.model import model

GOOSE, SIMULATED = open_stock("goose-island-perch"), open_stock("simulated")


@pytest.mark.parametrize(
    "stock",
    [
        GOOSE,
        SIMULATED.with_settings(
            model_recruit_rho=0.4, steepness_prior_sd=0.1, m_before_spawning=0.3
        ),
        SIMULATED.with_settings(
            preset="general", selectivity_form="logistic", survey_form="logistic"
        )
        .with_cells("catch", {(3, 2000): nan})
        .with_cells("fishery", {(2000, "landings"): nan, (2000, "effort"): nan}),
        SIMULATED.with_settings(
            oldest="incomplete", f_before_spawning=0.5, **{"trawl.selectivity": "fishery"}
        ),
        open_stock("goa-perch").with_settings(method="statistical"),
    ],
)
def test_gradients_equal_finite_differences(stock):
    objective = build_objective(model(Analysis(stock)))
    start = objective.parameters.start
    x = start + np.random.default_rng(1).normal(0, 0.05, len(start))
    steps = 1e-5 * np.eye(len(x))
    numerical = (objective.value(x + steps) - objective.value(x - steps)) / 2e-5
    assert_allclose(objective.with_gradient(x[None])[1][0], numerical, rtol=1e-5, atol=1e-4)


def test_the_fitted_history_obeys_the_catch_and_survival_equations():
    run = Assessment(SIMULATED.with_settings(estimate_m="no"))
    n, z = run.table("numbers").to_numpy(), run.table("f").to_numpy() + 0.2
    left = n * np.exp(-z)
    assert_allclose(n[1:-1, 1:], left[:-2, :-1])
    assert_allclose(n[-1, 1:], left[-2:, :-1].sum(axis=0))
    tonnes = SIMULATED.tables["weights"].values[:, 0] @ ((z - 0.2) / z * (n - left))
    assert_allclose(run.table("residuals-catch").expected, tonnes)


def test_goose_island_from_a_cold_start():
    run = Assessment(GOOSE)
    biomass = run.table("summary").biomass
    assert biomass[1963] == pytest.approx(82_000, rel=0.02)
    assert biomass[1977] == pytest.approx(13_000, rel=0.1)
    assert biomass[[1963, 1977]].round(-2).tolist() == [83_000, 14_300]
    assert run.table("f")[1977].idxmax() == 15
    assert round(exp(14 * run.table("parameters").value["effort.q_trend"]), 1) == 4.3
    constant = Assessment(GOOSE.with_settings(catchability="constant"))
    worse = constant.table("fit").value["objective"] - run.table("fit").value["objective"]
    assert round(worse) == 13
    assert constant.table("summary").biomass[1977] == pytest.approx(59_000, rel=0.03)
    earlier = Assessment(GOOSE.with_settings(last_year=1974))
    assert earlier.table("summary").biomass[1974] > 5 * biomass[1974]


def test_west_coast_perch_is_as_uncertain_as_the_manual_says():
    """The Hessian is measured up to 1e-6 short of the minimum, where rounding decides.

    That is 0.0014 standard errors. The flattest parameter's is 9 in logs, so the Hessian can
    differ by a few percent between processors, and with it an interval's width in logs.
    """
    run = Assessment(open_stock("west-coast-perch"))
    ssb = run.table("intervals").loc[[1956, 2008]]
    assert_allclose(ssb.ssb, [51_500, 6_500], atol=50, rtol=0)
    assert_allclose(np.log(ssb.ssb / ssb.ssb_5), np.log([51.5 / 36, 6.5 / 0.5]), rtol=0.07)
    assert_allclose(np.log(ssb.ssb_95 / ssb.ssb), np.log([74 / 51.5, 90 / 6.5]), rtol=0.07)
    found = run.table("parameters").value
    assert (round(found["m"], 3), round(found["steepness"], 2)) == (0.049, 0.29)


@pytest.mark.parametrize("factor", [1e-3, 1e3])
@pytest.mark.parametrize("stock", [GOOSE, SIMULATED], ids=["goose", "simulated"])
def test_a_start_from_far_away_ends_at_the_same_fit(stock, factor):
    usual = fit_model(chosen := model(Analysis(stock)))
    parameters = usual.objective.parameters
    start = parameters.start.copy()
    for name in ("recruits", "numbers"):
        start[parameters.slices[name]] += np.log(factor)
    far = fit_model(chosen, start=start)
    assert far.converged
    assert far.minimum.value == pytest.approx(usual.minimum.value, abs=1e-6)


def test_a_refit_equals_a_cold_fit():
    first = Analysis(GOOSE)
    fitting.fit(first)
    edited = GOOSE.with_cells("fishery-ages", {(12, 1977): 20})
    warm, cold = fitting.fit(Analysis(edited, reuse=first)), fitting.fit(Analysis(edited))
    assert_allclose(warm.minimum.x, cold.minimum.x, atol=1e-5)


def test_the_simulated_sample_is_its_generators_and_is_recovered():
    folder = ROOT / "sample_data" / "simulated"
    simulator.write_sample(Path("again"))
    assert open_stock("again") == SIMULATED
    numbers = Assessment(SIMULATED).table("numbers")
    assert (numbers / by_age(folder / "truth" / "numbers.csv") - 1).abs().stack().median() < 0.1


def test_stocks_of_hamels_shape_are_recovered():
    errors, covered = np.array(trials(range(12))).T
    assert len(errors) == 12
    # One stock's error has a standard deviation of about 0.17, so this is three standard errors.
    assert abs(np.log1p(errors).mean()) < 0.15
    assert covered.sum() >= 9


def test_a_survey_is_taken_half_way_between_its_start_and_end():
    stock = SIMULATED.with_settings(**{"trawl.start": 0.25, "trawl.end": 0.75})
    assert {each.name: each.time for each in model(Analysis(stock)).surveys}["trawl"] == 0.5


def test_any_parameter_can_be_fixed():
    stock = SIMULATED.with_settings(fixed="trawl.q=0.3, m = 0.2 recruits_2000=40000 steepness=0.75")
    table = (
        Assessment(stock).table("parameters").loc[["trawl.q", "m", "recruits_2000", "steepness"]]
    )
    assert_allclose(table.value, [0.3, 0.2, 40_000, 0.75])
    assert (table.note == "Fixed").all()


def test_the_profile_agrees_with_fits_at_each_m_and_with_the_standard_error():
    profile = Assessment(GOOSE.with_settings(profile_values=[0.03, 0.1])).table("profile")
    refit = Assessment(GOOSE.with_settings(fixed="m=0.1")).table("fit").value["objective"]
    assert profile.objective[0.1] == pytest.approx(refit, abs=1e-6)
    m = Assessment(SIMULATED).table("parameters").loc["m"]
    values = [m.value - m.se, m.value, m.value + m.se]
    rises = Assessment(SIMULATED.with_settings(profile_values=values)).table("profile").above_best
    assert rises.sum() == pytest.approx(1, abs=0.05)


def test_the_posterior_is_carried_into_the_forecast():
    run = Assessment(SIMULATED.with_settings(forecast_from="draws", recruit_sd=0))
    posterior, last = run.table("posterior"), run.table("intervals").iloc[-1]
    assert posterior.r_hat.max() < 1.05
    assert posterior.ess.min() > 100
    assert_allclose(
        posterior.loc["ssb", ["low", "high"]].astype(float), last[["ssb_5", "ssb_95"]], rtol=0.07
    )
    assert posterior.low["steepness"] < 0.75 < posterior.high["steepness"]
    assert run.table("risk").overfished.iloc[0] == posterior.value["below 25%"]
    decision = run.table("decision")
    assert (decision.ssb_low < decision.ssb_mid).all()
    assert (decision.ssb_mid < decision.ssb_high).all()
    assert decision.depletion_mid.iloc[0] == pytest.approx(posterior.value["depletion"], rel=0.01)


def test_the_retrospective_equals_runs_that_end_earlier():
    whole = Assessment(GOOSE.with_settings(peels=2))
    ssb = whole.table("summary").ssb
    errors = [
        Assessment(GOOSE.with_settings(last_year=year)).table("summary").ssb[year] / ssb[year] - 1
        for year in (1976, 1975)
    ]
    assert_allclose(whole.table("retrospective").ssb, [np.mean(errors), *errors], atol=1e-5)


def test_a_bare_catch_table_fits_and_says_what_holds_it():
    no_cpue = {f"class-{size}.use": "no" for size in range(4, 10)}
    run = Assessment(open_stock("goa-perch").with_settings(method="statistical", **no_cpue))
    assert run.table("f").loc[11, 1979] == pytest.approx(0.35, rel=0.25)
    assert "There is no index or effort" in said(run)


def zeros(stock, name, years):
    table = stock.tables[name]
    return stock.with_cells(name, {(row, year): 0 for row in table.rows for year in years})


@pytest.mark.parametrize(
    ("stock", "message"),
    [
        (GOOSE.with_settings(last_year=1964), "total catch in three or more years"),
        (with_table(GOOSE, "fishery-ages", None), "needs the ages or lengths of the catch"),
        (zeros(GOOSE, "fishery-ages", GOOSE.years), "holds only zeros"),
        (with_table(SIMULATED, "age-length", None), "needs the Age-length table"),
        (GOOSE.with_settings(fixed="effort.qq=1"), 'Did you mean "effort.q"'),
        (GOOSE.with_settings(fixed="effort.q=-1"), "cannot be fixed at -1"),
        (
            GOOSE.with_cells("fishery", {(year, "effort"): nan for year in GOOSE.years[:-1]}),
            "The fit failed: the data do not determine effort.q",
        ),
    ],
)
def test_what_cannot_be_fitted_is_explained(stock, message):
    with pytest.raises(StockError, match=message):
        Assessment(stock).table("summary")


def test_an_empty_composition_and_a_zero_index_are_left_out_with_advice():
    stock = zeros(SIMULATED, "ages-trawl", [2005]).with_cells("total-trawl", {(2001, "index"): 0})
    run = Assessment(stock)
    run.table("summary")
    assert "ages-trawl is empty in 2005" in said(run)
    assert "total-trawl: 1 zero left out, in 2001" in said(run)


def public_fit(folder):
    stock = open_source(PUBLIC / "files" / folder, ReadOptions()).stock
    return Assessment(stock.with_settings(method="statistical"))


@needs_public_data
@pytest.mark.parametrize(
    ("folder", "peer", "median", "last"),
    [("yellowtail-sne-asap3", "asap-yellowtail", 10, 34), ("cod-northsea-sam", "sam-cod", 15, 18)],
)
def test_spawning_biomass_is_near_other_programs(folder, peer, median, last):
    theirs = pd.read_csv(PUBLIC / "results" / peer / "summary.csv", index_col=0).SSB
    percent = 100 * (public_fit(folder).table("summary").ssb / theirs - 1).abs().dropna()
    assert percent.median() < median
    assert percent.iloc[-1] < last


@needs_public_data
def test_herring_fits_despite_two_missing_years():
    run = public_fit("herring-northsea-sam")
    assert run.table("summary").notna().all(axis=None)
    assert "The total catch in 1978-1979 is not known" in said(run)
