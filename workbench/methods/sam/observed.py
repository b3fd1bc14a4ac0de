"""The catch and the surveys that the state-space model is fitted to."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.cohort.pooling import pool_numbers
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import name_cells, spans
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.fleets import (
    data_table,
    fleets_used,
    index_at_age,
    switched_off,
    total_index,
)
from yearclass.workbench.data.window import NO_CATCH, report_filled, window

CATCH = "catch"


@dataclass(frozen=True)
class Observed:
    """One fleet's `values` as (age, year), each above zero or NaN. A total index has one row."""

    fleet: str
    table: str
    ages: range
    values: Array
    years: range
    """The years that its table covers."""
    plus_group: bool = False


def survey_tables(stock: Stock) -> list[str]:
    """Return one table name for each fleet: its index at age, or else its total index."""
    tables = (
        next(
            (name for kind in ("index", "total") if (name := f"{kind}-{fleet}") in stock.tables), ""
        )
        for fleet in fleets_used(stock)
    )
    return list(filter(None, tables))


def years_with_data(stock: Stock, name: str) -> list[int]:
    table = stock.tables[name]
    known = table.values > 0
    if fleet_of(name):
        known &= ~switched_off(stock, name, table)
    if table.row_name == "year":
        return list(map(int, np.array(table.rows)[known.any(axis=1)]))
    return list(map(int, np.array(table.columns)[known.any(axis=0)]))


def _survey_years(stock: Stock) -> Iterator[int]:
    return (year for name in survey_tables(stock) for year in years_with_data(stock, name))


def first_year(stock: Stock) -> int:
    return min([stock.years[0], *_survey_years(stock)])


def last_year(stock: Stock) -> int:
    return max([stock.years[-1], *_survey_years(stock)])


def _years_of(table: Table) -> range:
    years = table.rows if table.row_name == "year" else table.columns
    return range(int(years[0]), int(years[-1]) + 1)


def _catch(analysis: Analysis) -> Observed:
    used, table = window(analysis), analysis.table(CATCH)
    if table is None:
        raise NoData(NO_CATCH)
    report_filled(analysis)
    whole, count = table.over(used.pooled_ages, used.years), len(used.ages)
    # An empty cell past the plus group's first age is taken to be in the ages below it.
    whole[count:] = np.nan_to_num(whole[count:])
    values = pool_numbers(whole, count)
    known = np.isfinite(values).any(axis=0)
    if years := np.array(used.years)[~known].tolist():
        analysis.assume(
            f"There is no catch in {spans(years)}: F there is predicted from the other years."
        )
    if closed := np.array(used.years)[known & ~(values > 0).any(axis=0)].tolist():
        analysis.warn(
            f"The catch is zero at every age in {spans(closed)}. The state-space model cannot fit "
            "a closed fishery, so F there is predicted from the other years and is too high.",
            CATCH,
        )
    if gaps := used.cells(~(values > 0) & known):
        text = f"The catch is zero or missing at {name_cells(gaps, 3)}, and is not fitted there."
        analysis.assume(text, CATCH, gaps)
    return Observed(CATCH, CATCH, used.ages, np.where(values > 0, values, np.nan), _years_of(table))


@stage
def observed(analysis: Analysis) -> list[Observed]:
    """Return the data of each fleet, with the catch first."""
    used, found = window(analysis), [_catch(analysis)]
    for name in analysis.read(survey_tables):
        table, fleet = data_table(analysis, name), fleet_of(name)
        assert table is not None
        if fleet == CATCH:
            raise StockError(f"The method sam cannot tell {name} from the catch. Rename its file.")
        if name.startswith("total-"):
            index = total_index(analysis, fleet, used.years)
        else:
            index = index_at_age(analysis, name, used.years, plus_group=True, own_plus=True)
        if index:
            plus = table.plus and int(table.rows[-1]) in index.ages
            found.append(Observed(fleet, name, index.ages, index.values, _years_of(table), plus))
    return found
