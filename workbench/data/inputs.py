"""The input tables of the catch and the biology."""

from collections.abc import Collection
from typing import Any

from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.kinds import Number, Numbers
from yearclass.workbench.core.layouts import ByAge, ByColumn, ByLength, Column, Input
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.biology_settings import (
    A_SHARE,
    AN_M,
    F_BEFORE_SPAWNING,
    M_BEFORE_SPAWNING,
    M,
)
from yearclass.workbench.data.fleet_inputs import FISHERY, at_age
from yearclass.workbench.data.settings import NUMBER_UNIT, WEIGHT_UNIT

A_WEIGHT = Number(0, 1e9)

CATCH = ByAge("catch", "Catch", "Catch in numbers at age", Number(), NUMBER_UNIT, fills_gaps=False)
WEIGHTS = ByAge(
    "weights", "Weights", "Mid-year weight of a fish in the catch", A_WEIGHT, WEIGHT_UNIT
)
MATURITY = ByAge("maturity", "Maturity", "Proportion mature at age", A_SHARE, starts_by_year=False)
M_TABLE = ByAge("m", "M", "Natural mortality", AN_M, "per year", M)
LANDED_SHARE = ByAge(
    "landed-share", "Landed share", "Proportion of the catch in numbers that is landed", A_SHARE
)
LANDINGS_WEIGHTS = ByAge(
    "landings-weights", "Landings weights", "Weight of a landed fish", A_WEIGHT, WEIGHT_UNIT
)
DISCARD_WEIGHTS = ByAge(
    "discard-weights", "Discard weights", "Weight of a discarded fish", A_WEIGHT, WEIGHT_UNIT
)
START_NUMBERS = ByAge(
    "start-numbers",
    "Start numbers",
    "Numbers at age from a survey or another assessment, for a forecast to start from",
    Number(),
    NUMBER_UNIT,
    fills_gaps=False,
)
FISHERY_AGES = at_age(
    "fishery-ages", "Fishery ages", "Age composition of the catch, as counts or proportions"
)
SOURCE_RESULTS = ByColumn(
    "source-results",
    "Source results",
    "The results in a saved SAM fit, which the source check compares with this run",
    "year",
    lambda stock: stock.years,
    {
        "ssb": Column(Number(), Heading("SSB", "", "SSB, in the unit of numbers times weights")),
        "mean_f": Column(Number(), Heading("Mean F", "", "Mean F, over the source's own ages")),
        "recruits": Column(Number(), Heading("Recruits", "fish", "Numbers at the first age")),
    },
)

INPUTS: tuple[Input, ...] = (
    CATCH,
    WEIGHTS,
    MATURITY,
    M_TABLE,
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
    ByAge("fecundity", "Fecundity", "Eggs per fish, in any unit", Number(), starts_by_year=False),
    ByAge(
        "f-before-spawning",
        "F before spawning",
        "Proportion of the year's F that occurs before spawning",
        A_SHARE,
        setting=F_BEFORE_SPAWNING,
    ),
    ByAge(
        "m-before-spawning",
        "M before spawning",
        "Proportion of the year's M that occurs before spawning",
        A_SHARE,
        setting=M_BEFORE_SPAWNING,
    ),
    LANDED_SHARE,
    LANDINGS_WEIGHTS,
    DISCARD_WEIGHTS,
    START_NUMBERS,
    FISHERY,
    FISHERY_AGES,
    ByLength(
        "fishery-lengths",
        "Fishery lengths",
        "Length composition of the catch, as counts or proportions",
        Number(),
    ),
    ByLength(
        "age-length",
        "Age-length",
        "Age-length key: aged fish by length and age, as counts or proportions",
        Number(),
        across="age",
    ),
    SOURCE_RESULTS,
)
OVERRIDDEN_TABLE: dict[Setting[Numbers], str] = {
    table.setting: table.name for table in INPUTS if isinstance(table, ByAge) and table.setting
}


def main_table_of(names: Collection[str]) -> str:
    """Return the table that sets the stock's ages: with only yearly totals, the weights."""
    order = ("catch", "weights", "fishery-ages") if "fishery" in names else ("catch",)
    return next((name for name in (*order, "start-numbers") if name in names), "")


def years_table_of(names: Collection[str]) -> str:
    return "fishery" if "fishery" in names and "catch" not in names else main_table_of(names)


def by_age(name: str) -> ByAge:
    return next(each for each in INPUTS if each.name == name and isinstance(each, ByAge))


def follows_stock(name: str) -> bool:
    """Return whether a table has the stock's ages and years, and not a range of its own."""
    return isinstance(declared := Stock.declared.input(name), ByAge) and not declared.own_extent


def uses_table(setting: Setting[Any], stock: Stock) -> bool:
    """Return whether a setting is unset, so that the table which it would override is used."""
    return OVERRIDDEN_TABLE.get(setting) in stock.tables and not setting.is_set(stock)
