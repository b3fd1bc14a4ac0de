"""Catch at age from landings, and CPUE from catch and effort (Ito 1982)."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.biology.landings import catch_from_landings, fill_compositions
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, refusals, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.biology import nearest_year_filled, tonnes_per_unit
from yearclass.workbench.data.fleets import data_table, fleets_used
from yearclass.workbench.data.window import table_years, window


def has_any_effort(stock: Stock) -> bool:
    return any("effort" in table.columns for table in stock.tables.values())


@dataclass(frozen=True)
class BuiltCatch:
    table: Table
    filled: list[int]
    """The years whose age composition comes from neighbouring years."""


@stage
def built_catch(analysis: Analysis) -> BuiltCatch:
    """Return the catch at age. Years that have no total keep the catch that they have."""
    years, fishery = analysis.read(table_years), analysis.table("fishery")
    now, ages = analysis.table("catch"), analysis.table("fishery-ages") or analysis.table("catch")
    if fishery is None or ages is None:
        raise NoData(
            "This needs landings and mean_weight in the Fishery table, and counts or proportions "
            "in the "
            "Fishery ages table. Press t to find them."
        )
    counts = ages.over(ages.rows, years)
    landings, numbers, mean_weight = fishery.over(years, ["landings", "numbers", "mean_weight"]).T
    with refusals():
        shares = fill_compositions(counts)
        unweighed = np.isnan(mean_weight) & np.isfinite(landings) & np.isnan(numbers)
        if unweighed.any() and (weights := analysis.table("weights")):
            each = nearest_year_filled(weights, ages.rows, years)
            mean_weight = np.where(unweighed, (each * shares).sum(axis=0), mean_weight)
            named = spans(np.array(years)[unweighed].tolist())
            analysis.assume(f"The mean weight of the catch in {named} is from the Weights table.")
        tonnes = mean_weight * tonnes_per_unit(analysis)
        catch = catch_from_landings(landings, mean_weight=tonnes, shares=shares)
    catch = np.where(np.isnan(catch), shares * numbers, catch)
    built = np.isfinite(catch).all(axis=0)
    unsampled = ~(np.nansum(counts, axis=0) > 0)
    if ages is now:
        built &= unsampled
    if not built.any():
        raise NoData(
            "No year needs filling. To rebuild the catch, fill in the Fishery ages table."
            if ages is now and not unsampled.any()
            else "This needs numbers, or landings and mean_weight, in the Fishery table."
        )
    if now and now.rows != ages.rows:
        raise StockError("The Fishery ages table needs the same ages as the Catch table.")
    catch = np.where(built, catch, now.over(ages.rows, years) if now else np.nan)
    if left := np.array(years)[np.isnan(catch).all(axis=0)].tolist():
        analysis.warn(
            f"The catch in {spans(left)} stays missing, because the Fishery table has no total for "
            "it.",
            "fishery",
        )
    table = Table(ages.rows, tuple(years), catch, plus=ages.plus)
    return BuiltCatch(table, np.array(years)[built & unsampled].tolist())


@stage
def catch_and_effort(analysis: Analysis) -> dict[str, Array]:
    """Return catch and effort, as (2, year), for each fleet with both, or else for the fishery."""
    years, found = window(analysis).years, {}
    for name in analysis.read(fleets_used):
        if (table := data_table(analysis, f"total-{name}")) and "effort" in table.columns:
            found[name] = table.over(years, ["catch", "effort"]).T
    if not found and (table := analysis.table("fishery")):
        for total in ("numbers", "landings"):
            if {total, "effort"} <= {*table.columns}:
                found["fishery"] = table.over(years, [total, "effort"]).T
    if not found:
        raise NoData(
            "CPUE needs landings and effort in the Fishery table, or catch and effort in a "
            "fleet's total index."
        )
    return found
