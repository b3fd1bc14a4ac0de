"""XSA against FLXSA, ADAPT against NOAA's, and Mohn's rho against icesAdvice."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from references import PUBLIC, by_age, needs_public_data, stock_of

from yearclass.engine import mohns_rho
from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.methods.xsa.method import xsa_run

pytestmark = [needs_public_data, pytest.mark.filterwarnings("ignore::UserWarning")]
RESULTS = PUBLIC / "results"
FLOUNDER_FLEETS = "us-sp", "can-sp", "us-a"


def xsa_of(name, **settings):
    folder = RESULTS / name / "input"
    tables = {"catch": by_age(folder / "catch.n.csv"), "m": by_age(folder / "m.csv")}
    for fleet in pd.read_csv(folder / "fleets.csv").itertuples():
        tables[f"index_f{fleet.k}"] = by_age(folder / f"index_{fleet.k}.csv")
        settings |= {f"f{fleet.k}.start": fleet.startf, f"f{fleet.k}.end": fleet.endf}
    return Assessment(stock_of({"method": "xsa", "oldest": "plus", **settings}, **tables))


def assert_agrees(run, numbers, f, rtol):
    ours = run.table("numbers")
    numbers, f = numbers.reindex_like(ours), f.reindex_like(ours)
    assert numbers.notna().all(axis=None)
    assert_allclose(ours, numbers, rtol=rtol)
    # Where nothing was caught, FLXSA's F is a rounding error.
    assert_allclose(run.table("f"), f, rtol=rtol, atol=1e-15)


def stored(name):
    return by_age(RESULTS / name / "N.csv"), by_age(RESULTS / name / "F.csv")


def test_haddock():
    settings = {"fse": 2, "shk_ages": 3, "shk_n": "no", "qage": 6, "tsrange": 100, "tspower": 0}
    run = xsa_of("xsa-haddock", **settings)
    assert_agrees(run, *stored("xsa-haddock"), rtol=1e-12)
    further = xsa_of("xsa-haddock", **settings, tol=1e-20, maxit=5000)
    assert round(100 * abs(further.table("f") / run.table("f") - 1).max(axis=None), 1) == 0.4


def test_plaice():
    run = xsa_of("xsa-plaice", maxit=30, fse=0.5, shk_ages=5, rage=0, qage=9)
    assert_agrees(run, *stored("xsa-plaice"), rtol=1e-12)


@pytest.mark.parametrize("number", range(1, 17))
def test_cod(number):
    settings = pd.read_csv(RESULTS / "xsa-cod" / "runs.csv", index_col=0).loc[number]
    run = xsa_of("xsa-cod", maxit=30, rage=0, tsrange=100, tspower=100, **settings)
    theirs = pd.read_csv(RESULTS / "xsa-cod" / "N_F.csv").query("run == @number")
    tables = (theirs.pivot(index="age", columns="year", values=each) for each in "NF")
    assert_agrees(run, *tables, rtol=1.3e-4)


def stored_run(name, letter):
    """A stock with the settings of one of FLXSA's, and its N and F."""
    folder = RESULTS / name / "results"
    settings = pd.read_csv(folder / "runs.csv", index_col=0, dtype=str).loc[letter]
    settings = settings.replace({"TRUE": "yes", "FALSE": "no"})
    stock = open_stock(RESULTS / name / "input").with_settings(method="xsa", **settings)
    return stock, *(by_age(folder / f"{each}_{letter}.csv") for each in "NF")


@pytest.mark.parametrize("letter", "abcd")
@pytest.mark.parametrize("name", ["xsa-ple7a", "xsa-her4"])
def test_irish_sea_plaice_and_north_sea_herring(name, letter):
    """Run c has recruit ages and the exact catch equation, which each program solves its way."""
    stock, numbers, f = stored_run(name, letter)
    assert_agrees(Assessment(stock), numbers, f, rtol=1e-8 if letter == "c" else 1e-12)


def test_a_survey_with_a_negative_slope_is_used_and_named():
    found = xsa_run(Analysis(stored_run("xsa-ple7a", "c")[0]))
    falling = [
        (name, np.flatnonzero(fit.treated["negative slope"].any(axis=1)).tolist())
        for name, fit in zip(found.indices, found.result.fits, strict=True)
        if "negative slope" in fit.treated
    ]
    assert falling == [("index-f3", [0, 1])]


def test_without_f_shrinkage_only_the_cohorts_that_no_index_reaches_differ():
    """FLXSA gives those no survivors, and an F of zero at the oldest age."""
    stock, numbers, f = stored_run("xsa-ple7a", "e")
    run = Assessment(stock)
    reached = np.subtract.outer(numbers.columns.to_numpy(), numbers.index.to_numpy()).T > 1978
    reached[-1] = reached[-2]  # The plus group has the F of the age below.
    assert_allclose(run.table("numbers").to_numpy()[reached], numbers.to_numpy()[reached], 1e-12)
    assert_allclose(run.table("f").to_numpy()[reached], f.to_numpy()[reached], 1e-12, 1e-15)


def with_the_surveys_of_2017(stock, folder):
    """NOAA's run had them, but its input file has zeros. Each follows from its catchability."""
    numbers, q = by_age(folder / "N.csv"), pd.read_csv(folder / "catchability.csv").qcalc
    for at, fleet in enumerate(FLOUNDER_FLEETS):
        logs = np.log(Assessment(stock).table(f"index-{fleet}") / numbers)
        log_q = np.log(q.to_numpy()[7 * at : 7 * at + 7])
        values = numbers[2017] * np.exp(log_q * (logs.count(axis=1) + 1) - logs.sum(axis=1))
        lacking = values[abs(logs.mean(axis=1) - log_q) > 2e-5]
        stock = stock.with_cells(f"index-{fleet}", {(age, 2017): v for age, v in lacking.items()})
    return stock


def test_winter_flounder():
    folder = RESULTS / "adapt-winter-flounder"
    stock = open_stock(PUBLIC / "files" / "winterflounder-gb" / "GBWINTER_VPA.dat")
    run = Assessment(with_the_surveys_of_2017(stock, folder))
    assert sum(run.table(f"index-{fleet}")[2017].count() for fleet in FLOUNDER_FLEETS) == 17
    theirs, ours = pd.read_csv(folder / "survivors.csv", index_col=0), run.table("survivors")
    assert_allclose(ours.survivors[theirs.index], theirs.pred, rtol=4e-5)
    assert_allclose(run.table("ssb").sum(), by_age(folder / "SSB_at_age.csv").sum(), rtol=2e-5)
    assert_allclose(ours.cv[theirs.index], theirs.cv, rtol=0.017)


def test_winter_flounder_from_its_input_file_alone():
    folder = RESULTS / "adapt-winter-flounder"
    run = Assessment(open_stock(PUBLIC / "files" / "winterflounder-gb" / "GBWINTER_VPA.dat"))
    theirs = pd.read_csv(folder / "survivors.csv", index_col=0).pred
    lower = 100 * (1 - run.table("survivors").survivors[theirs.index] / theirs)
    assert (round(lower.min()), round(lower.max())) == (1, 28)
    lower = 100 * (1 - run.table("ssb").sum() / by_age(folder / "SSB_at_age.csv").sum())
    assert round(lower.max(), 1) == 4.6


@pytest.mark.parametrize(("peels", "rho"), [(5, -0.2310701), (3, -0.1873526)])
def test_mohns_rho(peels, rho):
    runs = pd.read_csv(RESULTS / "mohn-hake" / "shake.csv", index_col=0)
    whole, *shorter = (runs[name].dropna().to_numpy() for name in runs)
    assert mohns_rho(whole, shorter[:peels]) == pytest.approx(rho, abs=5e-8)
