"""M, weights and maturity for the ages and years analysed, with gaps filled and reported."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.engine.cohort.pooling import pool_weights
from yearclass.engine.summaries.weights import start_of_year_weights
from yearclass.workbench.core.problems import Label, NoData, StockError
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table, cells_where
from yearclass.workbench.core.wording import EVERY_YEAR, name_cells, rounded, spans
from yearclass.workbench.data.inputs import by_age
from yearclass.workbench.data.settings import NUMBER_UNIT, START_WEIGHTS, TONNES_IN, WEIGHT_UNIT
from yearclass.workbench.data.window import fish_per_unit, known_catch, setting_values, window

SOP_TOLERANCE = 0.2
MAX_WEIGHT_JUMP = 100
ZERO_M = "M is zero at every age, so no fish die naturally. Is that intended?"


def nearest_year_filled(table: Table, ages: Sequence[Label], years: Sequence[Label]) -> Array:
    """Return (age, year) values, each gap filled from the nearest year (the earlier of two)."""
    values = table.over(ages, years)
    gaps = np.isnan(values)
    if gaps.any() and not table.same_every_year:
        known = table.over(ages, table.columns)
        distance = np.abs(np.subtract.outer(np.array(years), np.array(table.columns)))
        for row in np.flatnonzero(gaps.any(axis=1)):
            nearest = np.where(np.isnan(known[row]), np.inf, distance).argmin(axis=1)
            values[row] = known[row, nearest]
    return values


def input_values(analysis: Analysis, name: str, ages: range | None = None) -> Array:
    """Return an input as (age, year), from its setting if that is given, or else from its table."""
    used, declared, table = window(analysis), by_age(name), analysis.table(name)
    ages, years = ages or used.ages, used.years
    setting = declared.setting
    if setting and (table is None or analysis.read(setting.is_set)):
        if table is not None:
            analysis.assume(f"The setting {setting.key} overrides the {declared.title} table.")
        return np.repeat(setting_values(analysis, setting, ages)[:, None], len(years), axis=1)
    if table is None:
        raise NoData(f"This needs {name}. Type or paste into the {declared.title} table.")
    if reason := analysis.read(lambda stock: stock.assumed.get(name)):
        analysis.assume(reason, name)
    values = nearest_year_filled(table, ages, years)
    if empty := [age for age, row in zip(ages, values, strict=True) if np.isnan(row).any()]:
        text = f"The {declared.title} table has no value at age {spans(empty)}."
        columns = (EVERY_YEAR,) if table.same_every_year else years
        cells = tuple((age, year) for age in empty for year in columns)
        if setting:
            raise StockError(f"{text} Type one.", table=name, cells=cells)
        analysis.warn(f"{text} Results that need it are left empty.", name, cells)
        raise NoData(f"{text} Type one.")
    gaps = np.isnan(table.over(ages, years))
    if gaps[:, -1:].all() and not table.same_every_year:
        last = int(table.trimmed().columns[-1])
        later = np.array(years) > last
        if carried := cells_where(gaps & later, ages, years):
            when = spans(year for _, year in carried)
            text = f"{declared.title} for {when}: the values of {last} are carried forward."
            analysis.assume(text, name, carried)
        gaps &= ~later
    if filled := cells_where(gaps, ages, years):
        text = f"{declared.title} missing at {name_cells(filled)}: the nearest year is used."
        analysis.assume(text, name, filled)
    return values


@stage
def natural_mortality(analysis: Analysis) -> Array:
    m = input_values(analysis, "m")
    if not m.any():
        analysis.warn(ZERO_M, "m")
    return m


@stage
def maturity(analysis: Analysis) -> Array:
    return input_values(analysis, "maturity")


@dataclass(frozen=True)
class Weights:
    """Tonnes for one unit of numbers, as (age, year)."""

    mid_year: Array
    stock: Array


@stage
def weights(analysis: Analysis) -> Weights:
    _check_landings(analysis)
    has_catch_weights = analysis.table("weights") is not None
    if analysis.table("stock-weights") is not None:
        stock = _in_tonnes(analysis, "stock-weights")
        if not has_catch_weights:
            analysis.assume("There are no catch weights, so the stock weights are used instead.")
        return Weights(_in_tonnes(analysis, "weights") if has_catch_weights else stock, stock)
    mid_year = _in_tonnes(analysis, "weights")
    if analysis[START_WEIGHTS] == "same":
        return Weights(mid_year, mid_year)
    analysis.assume("Start-of-year weights are calculated from the mid-year weights (Rivard).")
    plus_group = window(analysis).plus_group
    return Weights(mid_year, start_of_year_weights(mid_year, plus_group=plus_group))


@stage
def spawning_weights(analysis: Analysis) -> Array:
    given = analysis.table("spawning-weights") is not None
    return _in_tonnes(analysis, "spawning-weights") if given else weights(analysis).stock


def spawning_output(analysis: Analysis, *, in_eggs: bool) -> Array:
    """Return the eggs, or weight times maturity, of one fish at spawning, as (age, year)."""
    if in_eggs:
        return input_values(analysis, "fecundity")
    return spawning_weights(analysis) * maturity(analysis)


class SumOfProducts(NamedTuple):
    """The landings in the Fishery table, and numbers at age times weights, in tonnes by year."""

    landings: Array
    products: Array
    without_discards: bool = False
    """Whether the products are of the landed fish alone."""


@stage
def sum_of_products(analysis: Analysis) -> SumOfProducts:
    """Return the sum of products (SOP) and the reported landings.

    Files give tonnes with or without discards, so the SOP is of the whole catch or of the landed
    fish, whichever is nearer to them.
    """
    years = window(analysis).years
    fishery = analysis.table("fishery")
    catch = analysis.table("catch")
    landings = fishery.over(years, ["landings"])[:, 0] if fishery else np.full(len(years), np.nan)
    name = "weights" if analysis.table("weights") else "stock-weights"
    if catch is None or (table := analysis.table(name)) is None or np.isnan(landings).all():
        raise NoData("This needs catch at age, weights, and landings in the Fishery table.")

    def tonnes(numbers: Array, weighed: Table) -> Array:
        each = nearest_year_filled(weighed, catch.rows, years)
        total: Array = np.where(numbers == 0, 0, numbers * each).sum(axis=0)
        return total * tonnes_per_unit(analysis)

    def distance(products: Array) -> float:
        ratios = ratio(products, landings)
        return float(np.median(abs(np.log(ratios[ratios > 0])))) if (ratios > 0).any() else np.inf

    caught = catch.over(catch.rows, years)
    whole = tonnes(caught, table)
    if shares := analysis.table("landed-share"):
        kept = np.where(caught == 0, 0, caught * nearest_year_filled(shares, catch.rows, years))
        landed = tonnes(kept, analysis.table("landings-weights") or table)
        if distance(landed) < distance(whole):
            analysis.assume(
                "The landings in the Fishery table are taken to leave out the discards, as they "
                "are nearer to the sum of products of the landed fish than of the whole catch.",
                "sum-of-products",
            )
            return SumOfProducts(landings, landed, without_discards=True)
    return SumOfProducts(landings, whole)


def _check_landings(analysis: Analysis) -> None:
    if (found := optional(sum_of_products, analysis)) is None:
        return
    ratios = found.products / found.landings
    known = np.isfinite(ratios) & (ratios > 0)
    usual = float(np.median(ratios[known])) if known.any() else 1.0
    if not 0.01 < usual < 100:
        size = f"{rounded(usual)} times" if usual > 1 else f"1/{rounded(1 / usual)} of"
        analysis.warn(
            f"The sum of products is {size} the landings, so a unit is wrong. Catch is read as "
            f"{analysis[NUMBER_UNIT]}, weights as {analysis[WEIGHT_UNIT]} and landings as tonnes: "
            "set number_unit or weight_unit.",
            "sum-of-products",
        )
    elif years := np.array(window(analysis).years)[
        known & (abs(ratios - 1) > SOP_TOLERANCE)
    ].tolist():
        text = f"The sum of products differs from the landings by over 20% in {spans(years)}."
        analysis.warn(text, "sum-of-products")


def _in_tonnes(analysis: Analysis, name: str) -> Array:
    used = window(analysis)
    values = input_values(analysis, name, used.pooled_ages)
    catch = known_catch(analysis)
    if zeros := cells_where((values == 0) & (catch > 0), used.pooled_ages, used.years):
        text = f"{by_age(name).title} are zero where fish were caught: {name_cells(zeros)}."
        analysis.warn(text, name, zeros)
    factors = ratio(values[:, 1:], values[:, :-1]) * (catch[:, 1:] * catch[:, :-1] > 0)
    jumps = (factors > MAX_WEIGHT_JUMP) | ((factors > 0) & (factors < 1 / MAX_WEIGHT_JUMP))
    if cells := cells_where(jumps, used.pooled_ages, used.years[1:]):
        text = f"{by_age(name).title} change over {MAX_WEIGHT_JUMP}-fold in a year"
        analysis.warn(f"{text}: {name_cells(cells)}.", name, cells)
    if used.pooled_ages != used.ages:
        values = pool_weights(values, catch, len(used.ages))
    return values * tonnes_per_unit(analysis)


def tonnes_per_unit(analysis: Analysis) -> float:
    """Return the factor that converts the tables' numbers times their weights into tonnes."""
    return TONNES_IN[analysis[WEIGHT_UNIT]] * fish_per_unit(analysis)


def with_m(m: float | Sequence[float], stock: Stock) -> Stock:
    """Return the stock with this M in both the assessment and the forecast."""
    if typed := stock.tables.get("future-biology"):
        layout = stock.declared.input("future-biology")
        columns = [name for name in typed.columns if layout.split(name)[0] == "m"]
        if cells := {(age, name): math.nan for age in typed.rows for name in columns}:
            stock = stock.with_cells("future-biology", cells)
    return stock.with_settings(m=m)
