"""The surveys' and fleets' data, cut to what is analysed and without what is switched off."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from yearclass.engine.arrays import Array, Mask, ratio
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table, cells_where
from yearclass.workbench.core.wording import counted, name_cells, spans
from yearclass.workbench.data.biology import (
    maturity,
    nearest_year_filled,
    spawning_weights,
    weights,
)
from yearclass.workbench.data.fleet_inputs import with_cpue
from yearclass.workbench.data.fleet_settings import fleet_of, fleet_settings
from yearclass.workbench.data.settings import ages_used
from yearclass.workbench.data.window import window

NO_INDEX = (
    'Tuning needs an index. Choose "Add a survey or fleet" under Ctrl+P, or put one beside the '
    "catch as index-NAME.csv. Without an index, method=pope uses an assumed terminal F."
)


def fleets_used(stock: Stock) -> list[str]:
    return [name for name in stock.fleets if fleet_settings(name).use.of(stock) == "yes"]


def tables_at_age(stock: Stock) -> dict[str, str]:
    """Return each fleet's index at age or, if no fleet has one, its age composition, by name."""
    for kinds in (("index",), ("total", "ages")):
        found = {
            name: f"{kinds[-1]}-{name}"
            for name in fleets_used(stock)
            if all(f"{kind}-{name}" in stock.tables for kind in kinds)
        }
        if found:
            break
    return found


def last_tunable_age(stock: Stock) -> int | None:
    """Return the oldest age in any index plus two, or None unless the analysis runs well beyond."""
    tables = (stock.tables.get(f"index-{name}") for name in fleets_used(stock))
    last = max((int(table.trimmed().rows[-1]) + 2 for table in tables if table), default=None)
    return last if last and ages_used(stock).start < last < ages_used(stock).stop - 2 else None


def switched_off(stock: Stock, name: str, table: Table) -> Mask:
    """Return a mask of the cells of a fleet's table that its settings leave out."""
    settings = fleet_settings(fleet_of(name))
    off = np.full(table.values.shape, settings.use.of(stock) == "no")
    rows, columns = np.array(table.rows, dtype=str), np.array(table.columns, dtype=str)
    for age, year in (item.split(":") for item in settings.off.of(stock)):
        if table.row_name == "year":
            off[(age == "*") & ((rows == year) | (year == "*"))] = True
        elif table.row_name == "age" or age == "*":
            off |= np.outer((rows == age) | (age == "*"), (columns == year) | (year == "*"))
    return off


def _without_switched_off(name: str, stock: Stock) -> Table | None:
    if (table := stock.tables.get(name)) is None or not fleet_of(name):
        return table
    table = with_cpue(table)
    off = switched_off(stock, name, table)
    return replace(table, values=np.where(off, np.nan, table.values)) if off.any() else table


@cache
def _table_getter(name: str) -> Callable[[Stock], Table | None]:
    """Return the same function for the same name, so that an analysis calls it only once."""
    return partial(_without_switched_off, name)


def data_table(analysis: Analysis, name: str) -> Table | None:
    """Return a data table, with NaN in the cells that are switched off."""
    return analysis.read(_table_getter(name))


def ages_included(analysis: Analysis, fleet: str) -> Array:
    """Return 0 for each age that is switched off in every year, and 1 for the others."""
    off = analysis[fleet_settings(fleet).off]
    return np.array([float(f"{age}:*" not in off) for age in window(analysis).ages])


def timing(analysis: Analysis, fleet: str) -> tuple[float, float]:
    settings = fleet_settings(fleet)
    start, end = analysis[settings.start], analysis[settings.end]
    if end < start:
        raise StockError(f"{fleet}.end is before {fleet}.start.")
    return start, end


@dataclass(frozen=True)
class Index:
    """Values above zero, or NaN, as (age, year). A total has one row, and no ages."""

    table: str
    ages: range
    values: Array


def _usable(
    analysis: Analysis, name: str, table: Table, values: Array, ages: range, years: range
) -> Index | None:
    """Return the positive values as an index, or None if there are none. Warn of the rest."""
    by_year = table.row_name == "year"
    if zeros := cells_where(values == 0, ages or ["index"], years):
        cells = tuple(cell[::-1] for cell in zeros) if by_year else zeros
        where = (
            f"in {spans(year for _, year in zeros)}" if by_year else f"at {name_cells(zeros, 3)}"
        )
        analysis.warn(
            f"{name}: {counted(len(zeros), 'zero')} left out, {where}, because a zero has no log. "
            "Replace a zero with a small value to use it, or delete it.",
            name,
            cells,
        )
    values = np.where(values > 0, values, np.nan)
    if np.isnan(values).all():
        analysis.warn(
            f"{name} has no values within the ages and years analysed, so it is left out.", name
        )
        return None
    return Index(name, ages, values)


def total_at_age(analysis: Analysis, fleet: str) -> Table | None:
    """Return a fleet's total index, split into numbers at age by its age composition."""
    shares, totals = data_table(analysis, f"ages-{fleet}"), data_table(analysis, f"total-{fleet}")
    if shares is None or totals is None:
        return None
    each = np.ones(1)
    if analysis[fleet_settings(fleet).unit] == "biomass":
        if (weighed := analysis.table("stock-weights") or analysis.table("weights")) is None:
            raise NoData(f"{fleet} is an index of biomass. Its numbers at age need weights.")
        each = nearest_year_filled(weighed, shares.rows, shares.columns)
    whole = np.nansum(shares.values * each, axis=0)
    total = totals.over(shares.columns, ["index"])[:, 0]
    analysis.assume(
        f"The {fleet} index at age is its total index times its age composition.", f"ages-{fleet}"
    )
    return replace(shares, values=shares.values * ratio(total, whole))


def index_at_age(
    analysis: Analysis, name: str, years: range, *, plus_group: bool, own_plus: bool = False
) -> Index | None:
    """Return an index at age, cut to the ages analysed, or None if it has no usable values.

    Ages past the last are summed into a plus group, if `plus_group` and the stock has one.
    `own_plus` is whether the method can fit an index's plus group that is younger than the stock's.
    """
    used, split = window(analysis), name.startswith("ages-")
    table = total_at_age(analysis, fleet_of(name)) if split else data_table(analysis, name)
    if table is None:
        return None
    oldest = used.ages[-1] - (used.plus_group and not plus_group)
    # An index's own plus group can be matched only by the stock's.
    own_oldest = int(table.rows[-1]) - (
        table.plus and not (used.plus_group and (own_plus or int(table.rows[-1]) >= oldest))
    )
    ages = range(max(used.ages[0], int(table.rows[0])), min(oldest, own_oldest) + 1)
    values = table.over(ages, years)
    summed = plus_group and used.plus_group and oldest in ages and own_oldest > oldest
    if summed:
        values[-1] += np.nansum(table.over(range(oldest + 1, own_oldest + 1), years), axis=0)
    counted_ages = range(ages.start, own_oldest + 1) if summed else ages
    seen = np.array(table.rows)[(table.over(table.rows, years) > 0).any(axis=1)].tolist()
    if ages and (others := [age for age in seen if age not in counted_ages]):
        text = (
            f"{name} at age {spans(others)} is outside the ages that are fitted, and is left out."
        )
        analysis.assume(text, name)
    return _usable(analysis, name, table, values, ages, years)


def total_index(analysis: Analysis, fleet: str, years: range) -> Index | None:
    table = data_table(analysis, name := f"total-{fleet}")
    if table is None or "index" not in table.columns:
        return None
    return _usable(analysis, name, table, table.over(years, ["index"]).T, range(0), years)


def per_fish(analysis: Analysis, fleet: str) -> Array:
    """Return what one fish adds to a fleet's total index before selectivity, as (age, year)."""
    settings, used = fleet_settings(fleet), window(analysis)
    selectivity = analysis[settings.selectivity]
    included = ages_included(analysis, fleet)[:, None] * np.ones(len(used.years))
    if selectivity == "mature":
        included = included * maturity(analysis)
    if analysis[settings.unit] == "numbers":
        return included
    if selectivity == "mature":
        return included * spawning_weights(analysis)
    if selectivity == "fishery":
        return included * weights(analysis).mid_year
    return included * weights(analysis).stock
