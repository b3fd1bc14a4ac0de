"""Ito's (1982) printed results, from the samples' settings and the catch that he ran."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from references import PAPERS, as_table, by_age

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.core.stock import with_table
from yearclass.workbench.methods.cohort.selectivity import with_derived_selectivity

ITO = PAPERS / "ito"
SAMPLES = {
    "gulf-of-alaska": "goa-perch",
    "aleutian": "aleutian-perch",
    "eastern-slope": "bering-perch",
}
each_stock = pytest.mark.parametrize("name", SAMPLES)


def as_run(name, **settings):
    catch = as_table(by_age(ITO / f"{name}-catch-as-run.csv"))
    return with_table(open_stock(SAMPLES[name]), "catch", catch).with_settings(**settings)


def base_run(name):
    """The base runs rounded last-year F to three decimals."""
    stock = as_run(name)
    f = [round(value, 3) for value in stock.setting("last_year_f")]
    return Assessment(stock.with_settings(last_year_rule="typed", last_year_f=f))


@each_stock
def test_samples_hold_table_5(name):
    table = Assessment(open_stock(SAMPLES[name])).table("catch")
    assert_allclose(table, by_age(ITO / f"{name}-catch.csv"), rtol=0)


def test_the_catch_that_ito_ran_differs_from_table_5_in_two_ways():
    changes = set()
    for name in SAMPLES:
        ran = by_age(ITO / f"{name}-catch-as-run.csv").stack()
        printed = by_age(ITO / f"{name}-catch.csv").stack()[ran.index]
        changes |= set(zip(printed[printed != ran], ran[printed != ran], strict=True))
    assert changes == {(0, 1), (888, 88)}


@each_stock
def test_every_cell_of_numbers_and_f(name):
    run = base_run(name)
    within = 5 if name == "gulf-of-alaska" else 0.5
    numbers, f = (by_age(ITO / f"{name}-printed-{table}.csv") for table in ("numbers", "f"))
    assert_allclose(run.table("numbers"), numbers, rtol=0, atol=within)
    assert_allclose(run.table("f"), f, rtol=0, atol=0.0005)


@pytest.mark.parametrize("name", ["aleutian", "eastern-slope"])
def test_mean_biomass_tables_13_and_16(name):
    printed = by_age(ITO / f"{name}-printed-mean-biomass.csv")
    assert_allclose(base_run(name).table("mean-biomass"), printed, rtol=0.004, atol=1)


@each_stock
def test_sensitivity_tables_25_to_27(name):
    printed = pd.read_csv(ITO / "printed-sensitivity-1964.csv").query("stock == @name")
    printed = printed.sort_values(["m", "terminal_f"])
    ours = Assessment(as_run(name)).table("sensitivity")
    assert len(printed) == 25
    assert_allclose(ours.index, printed.m)
    assert_allclose(ours.terminal_f, printed.terminal_f)
    columns = ["numbers", "start_biomass_t", "mean_biomass_t"]
    assert_allclose(ours[["numbers", "biomass", "mean_biomass"]], printed[columns], rtol=1e-4)


def year_class_1958(table):
    return np.array([table.loc[age, 1958 + age] for age in range(5, 21)])


def test_table_8_f_converges_from_any_terminal_f():
    printed = pd.read_csv(ITO / "printed-table-8.csv", index_col=0)
    runs = {f: Assessment(as_run("gulf-of-alaska", terminal_f=f)).table("f") for f in printed}
    miss = (printed - np.column_stack([year_class_1958(f) for f in runs.values()])).abs().stack()
    # One of the 96 cells lies just past the rounding: 0.29353 is printed as 0.293.
    assert miss[miss > 0.0005].round(5).to_dict() == {(15, "5"): 0.00053}


@pytest.mark.parametrize("method", ["pope", "gulland", "murphy"])
def test_table_11_three_methods(method):
    printed = pd.read_csv(ITO / "printed-three-methods-1958-class.csv")
    run = Assessment(as_run("gulf-of-alaska", method=method))
    assert_allclose(year_class_1958(run.table("numbers")), printed[f"{method}_n"], rtol=0, atol=3)
    assert_allclose(year_class_1958(run.table("f")), printed[f"{method}_f"], rtol=0, atol=0.0005)


@each_stock
@pytest.mark.parametrize(
    ("series", "settings"),
    [
        ("base", {}),
        ("to_1972", {"last_year": 1972}),
        ("to_1972_ages_5_25", {"last_year": 1972, "last_age": 25, "oldest": "complete"}),
    ],
)
def test_tables_28_to_30(name, series, settings):
    printed = pd.read_csv(ITO / "printed-tables-28-30-numbers.csv", index_col="year")
    printed = printed.query("stock == @name")[series]
    if (name, series) == ("eastern-slope", "to_1972_ages_5_25"):
        printed = printed.drop([1968, 1969])  # These two do not follow from the printed catch.
    # Only Table 5 has the ages past 20.
    stock = open_stock(SAMPLES[name]) if "last_age" in settings else as_run(name)
    numbers = Assessment(stock.with_settings(**settings)).table("summary").numbers
    assert_allclose(numbers[printed.index], printed, rtol=0.001)


@each_stock
def test_table_21_pre_and_post_recruits(name):
    printed = pd.read_csv(ITO / "printed-table-21.csv", index_col="year").query("stock == @name")
    columns = ["pre_recruits", "post_recruits"]
    ours = base_run(name).table("summary").loc[printed.index, columns]
    assert_allclose(ours, printed[columns], rtol=1e-4)


def test_table_31_relative_f():
    ours = base_run("gulf-of-alaska").table("relative-f")
    printed = [0.06, 0.13, 0.31, 0.63, 0.92, 1.03, 1.0]
    assert_allclose(ours.loc[5:11, "1966-1968"], printed, rtol=0, atol=0.011)


def test_derived_selectivity():
    stock, outcome = with_derived_selectivity(as_run("gulf-of-alaska"))
    independent = [0.060, 0.152, 0.295, 0.529, 0.810, 0.957, 1.0]
    assert_allclose(stock.setting("selectivity"), independent, rtol=0, atol=0.00051)
    assert "1963-1974" in outcome


@pytest.mark.parametrize(
    ("name", "fall"), [("gulf-of-alaska", 94.5), ("eastern-slope", 84.6), ("aleutian", 91.1)]
)
def test_fall_in_mean_biomass_to_1976(name, fall):
    biomass = base_run(name).table("summary").mean_biomass
    assert 100 * (1 - biomass[1976] / biomass.iloc[0]) == pytest.approx(fall, abs=0.06)
