"""Every input table by name."""

from collections.abc import Collection

from yearclass.workbench.core.kinds import Number, Numbers
from yearclass.workbench.core.layouts import ByAge, ByColumn, ByLength, Column, Input
from yearclass.workbench.core.problems import unknown
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.data.biology_settings import (
    A_SHARE,
    AN_M,
    F_BEFORE_SPAWNING,
    M_BEFORE_SPAWNING,
    M,
)
from yearclass.workbench.data.fleet_inputs import FISHERY, at_age, fleet_input
from yearclass.workbench.data.settings import NUMBER_UNIT, WEIGHT_UNIT, ages_used
from yearclass.workbench.inputs.plan import PLAN

A_WEIGHT = Number(0, 1e9)

CATCH = ByAge("catch", "Catch", "Catch in numbers at age", Number(), NUMBER_UNIT, fills_gaps=False)
FUTURE_BIOLOGY = ByColumn(
    "future-biology",
    "Future biology",
    "Values by age for the forecast and targets. Empty cells are recent means",
    "age",
    ages_used,
    {
        "selectivity": Column(Number(0, 100, step=0.05), "F at age over the fishery's F"),
        "weights": Column(A_WEIGHT, "Weight in the catch"),
        "stock_weights": Column(A_WEIGHT, "Weight at the start of the year"),
        "maturity": Column(A_SHARE, "The share that is mature"),
        "m": Column(AN_M, "Natural mortality"),
    },
    stand_in="future-biology-used",
)
_DECLARED: tuple[Input, ...] = (
    CATCH,
    ByAge("weights", "Weights", "Mid-year weight of a fish in the catch", A_WEIGHT, WEIGHT_UNIT),
    ByAge(
        "maturity", "Maturity", "The share of fish that are mature", A_SHARE, starts_by_year=False
    ),
    ByAge("m", "M", "Natural mortality", AN_M, "per year", M),
    ByAge(
        "stock-weights",
        "Stock weights",
        "Weight of a fish in the stock, for biomass and spawning biomass",
        A_WEIGHT,
        WEIGHT_UNIT,
    ),
    ByAge(
        "spawning-weights",
        "Spawning weights",
        "Weight at spawning time, if it is not the stock weight",
        A_WEIGHT,
        WEIGHT_UNIT,
    ),
    ByAge("fecundity", "Fecundity", "Eggs a fish, in any unit", Number(), starts_by_year=False),
    ByAge(
        "f-before-spawning",
        "F before spawning",
        "The share of the year's F that acts before spawning",
        A_SHARE,
        setting=F_BEFORE_SPAWNING,
    ),
    ByAge(
        "m-before-spawning",
        "M before spawning",
        "The share of the year's M that acts before spawning",
        A_SHARE,
        setting=M_BEFORE_SPAWNING,
    ),
    ByAge(
        "start-numbers",
        "Start numbers",
        "Numbers at age from a survey or another assessment, for a forecast to start from",
        Number(),
        NUMBER_UNIT,
        fills_gaps=False,
    ),
    FISHERY,
    at_age("fishery-ages", "Fishery ages", "The ages in the catch, as counts or shares"),
    ByLength(
        "fishery-lengths",
        "Fishery lengths",
        "The lengths in the catch, as counts or shares",
        Number(),
    ),
    ByLength(
        "age-length",
        "Age-length",
        "Aged fish by length and age, as counts or shares",
        Number(),
        across="age",
    ),
    ByColumn(
        "size-at-age",
        "Size at age",
        "Mean length and weight at age, for fitting the growth curves",
        "age",
        lambda stock: stock.ages,
        {
            "length": Column(Number(0, 1e5), "Mean length (cm)"),
            "weight": Column(Number(0, 1e9), "Mean weight (g)"),
        },
        measured=True,
        skips_rows=True,
    ),
    ByColumn(
        "growth-curves",
        "Growth curves",
        "Von Bertalanffy and length-weight parameters. Each holds until a later year has one",
        "year",
        lambda stock: stock.years,
        {
            "l_inf": Column(Number(0, 1e5, above_low=True), "The length that fish grow towards"),
            "k": Column(Number(0, 20, above_low=True, step=0.01), "How fast they do (per year)"),
            "t0": Column(Number(-100, 100, step=0.1), "The age at which length would be zero"),
            "alpha": Column(Number(0, 1e6, above_low=True), "Grams are alpha times length ** beta"),
            "beta": Column(Number(0, 10, above_low=True, step=0.01), "The power of length"),
        },
        sparse=True,
        skips_rows=True,
    ),
    PLAN,
    FUTURE_BIOLOGY,
)
INPUTS = {table.name: table for table in _DECLARED}
TABLE_BEHIND: dict[Setting[Numbers], str] = {
    table.setting: table.name for table in _DECLARED if isinstance(table, ByAge) and table.setting
}


def input_named(name: str) -> Input | None:
    return INPUTS.get(name) or fleet_input(name)


def find_input(name: str) -> Input:
    if declared := input_named(name):
        return declared
    raise unknown("input table", name, INPUTS)


def by_age(name: str) -> ByAge:
    declared = find_input(name)
    assert isinstance(declared, ByAge)
    return declared


def main_table_of(names: Collection[str]) -> str:
    """With yearly totals and no catch at age, the ages are those of the weights."""
    order = ("catch", "weights", "fishery-ages") if "fishery" in names else ("catch",)
    return next((name for name in (*order, "start-numbers") if name in names), "")


def years_table_of(names: Collection[str]) -> str:
    return "fishery" if "fishery" in names and "catch" not in names else main_table_of(names)
