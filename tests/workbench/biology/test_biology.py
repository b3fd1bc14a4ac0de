"""Granfeldt's life table, the catch curves, and the tables that are built."""

from math import exp, log

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from references import PAPERS, by_age, stock_of

from yearclass.workbench import Assessment, StockError, open_stock
from yearclass.workbench.biology.life_table import with_life_table_m
from yearclass.workbench.core.stock import with_table
from yearclass.workbench.core.table import Table, table_of

AGES, FULL, MATURE = range(1, 12), 4, 6
WEIGHTS = [0.9 * (1 - exp(-0.25 * age)) ** 3 for age in AGES]
ITO = {"eastern-slope": "bering-perch", "aleutian": "aleutian-perch", "gulf-of-alaska": "goa-perch"}


def known_population(basic=0.08, step=0.1, predation=1.1):
    """A stock with these mortalities, its M at age and its turnover, by plain loops."""
    alive, numbers, m, dead, standing = 1000.0, [], [], 0.0, 0.0
    for age, weight in zip(AGES, WEIGHTS, strict=True):
        f = 0 if age < FULL else -log(1 - basic)
        z = -log(1 - basic - step * max(age - MATURE, 0))
        z = predation * (weight / WEIGHTS[0]) ** -0.5 if age < FULL else z
        dying = alive * (1 - exp(-z))
        numbers.append(alive if age >= FULL else 0.01)
        m.append(z - f)
        dead, standing, alive = dead + dying * weight, standing + dying / z * weight, alive - dying
    years = range(1970, 1982)
    catch, weights = (pd.DataFrame(dict.fromkeys(years, x), AGES) for x in (numbers, WEIGHTS))
    settings = {"full_age": FULL, "mature_age": MATURE, "turnover": dead / standing}
    return stock_of(settings, catch=catch, weights=weights), m


@pytest.mark.parametrize("estimate", ["yes", "no"])
def test_known_mortalities_are_recovered(estimate):
    stock, m = known_population()
    run = Assessment(stock.with_settings(estimate_stress=estimate))
    means = run.table("mean-mortality").value
    assert_allclose(
        means[["basic mortality", "stress step"]], [8, 10], rtol=0, atol=1e-6
    )  # In percent.
    assert_allclose(run.table("life-table").m, m, rtol=0, atol=1e-8)


def test_formula_2_and_the_stock_size():
    stock, _ = known_population()
    means = Assessment(stock).table("mean-mortality").value
    numbers = stock.tables["catch"].values[FULL - 1 :, 0]
    line = [8 + 10 * max(age - MATURE, 0) for age in AGES[FULL - 1 :]]
    assert means["mean, by numbers"] == pytest.approx(np.average(line, weights=numbers))
    biomass = numbers * WEIGHTS[FULL - 1 :]
    assert means["mean, by biomass"] == pytest.approx(np.average(line, weights=biomass))
    landings = stock.tables["catch"].values[:, 0] @ WEIGHTS
    assert means["mean stock size"] == pytest.approx(landings / -log(0.92))


@pytest.mark.parametrize("sample", ["goa-perch", "goose-island-perch", "simulated"])
def test_turnover_is_met_and_table_1_adds_up(sample):
    table = Assessment(open_stock(sample)).table("turnover").drop(columns="note")
    assert_allclose(table.loc["turnover"], [0.6, 0.75], atol=1e-6, rtol=0)
    parts = ("juvenile", "exploitable")
    whole = sum(table.loc[f"growth, {p}"] * table.loc[f"biomass, {p}"] / 100 for p in parts)
    assert_allclose(table.loc["growth, whole"], whole)


def test_the_maxima_are_marked():
    table = Assessment(known_population()[0]).table("life-table")
    assert "biomass maximum" in table.note[table.biomass.idxmax()]
    assert "greatest yield" in table.note[table["yield"].idxmax()]


def test_the_life_tables_m_enters_the_history_and_the_forecast():
    stock, m = known_population()
    run = Assessment(with_life_table_m(stock))
    assert_allclose(run.table("m")["all"], m, rtol=1e-3, atol=1e-9)
    assert_allclose(run.table("future-biology-used").m, m, rtol=1e-3, atol=1e-9)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: s.with_settings(turnover=0.05), "0.05 cannot be met: the older fish die"),
        (lambda s: s.with_settings(full_age=10), "three or more ages"),
        (
            lambda s: s.with_settings(composition_from="typed", composition=list(AGES)),
            "Numbers rise with age",
        ),
        (lambda s: s.with_cells("weights", {(2, y): 0 for y in s.years}), "zero at age 2"),
    ],
)
def test_what_cannot_be_done_is_explained(change, message):
    with pytest.raises(StockError, match=message):
        Assessment(change(known_population()[0])).table("life-table")


def test_the_cod_catch_curve():
    z = Assessment(open_stock("bering-cod")).table("catch-curves").z
    assert z["mean"] == pytest.approx(0.748, abs=0.0005)


def test_a_cohorts_catch_curve_follows_its_diagonal():
    catch = by_age(PAPERS / "ito" / "gulf-of-alaska-catch.csv")
    ages = np.arange(11, 21)
    slope = np.polyfit(ages, np.log([catch.loc[age, 1955 + age] for age in ages]), 1)[0]
    curves = Assessment(open_stock("goa-perch").with_settings(z_by="cohort")).table("catch-curves")
    assert curves.z["1955"] == pytest.approx(-slope)


def test_z_against_effort_gives_back_a_line_of_itos_table_6():
    stock, effort = open_stock("goa-perch"), np.linspace(5, 30, 17)
    fishery = table_of("year", stock.years, {"effort": effort, "z": 0.193 + 0.0115 * effort})
    line = Assessment(with_table(stock, "fishery", fishery)).table("m-estimates").iloc[1]
    assert_allclose([line.m, line.q], [0.193, 0.0115])


@pytest.mark.parametrize("name", ITO)
def test_itos_landings_and_mean_weights_give_his_catch(name):
    printed = pd.read_csv(PAPERS / "ito" / "printed-landings-and-mean-weights.csv")
    printed = printed[printed.stock == name]
    stock = open_stock(ITO[name])
    catch, sampled = stock.tables["catch"], [y for y in stock.years if not 1973 <= y <= 1976]
    totals = {"landings": 1000 * printed.landings_kt, "mean_weight": printed.mean_weight_kg}
    stock = with_table(stock, "fishery", table_of("year", printed.year.tolist(), totals))
    stock = with_table(stock, "fishery-ages", catch.laid_out(catch.rows, sampled))
    built, table_5 = (Assessment(stock).table(each) for each in ("built-catch", "catch"))
    assert_allclose(built.sum(), totals["landings"] / totals["mean_weight"])
    assert_allclose(built.sum().loc[:1972], table_5.sum().loc[:1972], rtol=0.001)
    assert_allclose(built.sum(), table_5.sum(), rtol=0.0235)  # From 1973 the tables disagree.
    shares = [table[1974] / table[1974].sum() for table in (built, table_5)]
    assert_allclose(*shares, atol=0.001)


@pytest.mark.parametrize("name", ITO)
def test_table_10_gives_the_weights(name):
    built = Assessment(open_stock(ITO[name])).table("built-weights")
    for row in pd.read_csv(PAPERS / "ito" / "growth.csv").query("stock == @name").itertuples():
        length = row.l_inf_cm * (1 - exp(-row.k * (12 - row.t0)))
        assert built.loc[12, row.last_year] == pytest.approx(row.alpha_g * length**row.beta / 1000)


@pytest.mark.parametrize("name", ["aleutian", "gulf-of-alaska"])
def test_cpue_is_that_of_tables_23_and_24(name):
    printed = pd.read_csv(PAPERS / "ito" / f"{name}-printed-cpue.csv", index_col=0)
    cpue = Assessment(open_stock(ITO[name])).table("cpue")
    assert_allclose(cpue[printed.columns], printed, atol=0.005)
    fall = 1 - cpue.combined[1979] / cpue.combined[1968]
    assert 0.84 <= fall < 0.85 if name == "aleutian" else round(fall, 3) == 0.917


def test_perch_modes_cannot_be_separated():
    rng, classes = np.random.default_rng(1), np.arange(18, 46)
    means = 41.13 * (1 - np.exp(-0.1043 * (rng.integers(5, 15, 5000) + 3)))
    counts = np.histogram(rng.normal(means, 0.07 * means), [*classes, 99])[0]
    lengths = Table(tuple(classes.tolist()), (1965,), counts, "length")
    stock = with_table(open_stock("goa-perch"), "fishery-lengths", lengths)
    run = Assessment(stock.with_settings(mixture_groups=6))
    assert run.table("built-ages")[1965].sum() == pytest.approx(5000)
    assert any("cannot be separated in 1965" in note.text for note in run.notes)
