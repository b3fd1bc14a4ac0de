"""The edits that put a built table into the stock."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from yearclass.engine.arrays import Array
from yearclass.workbench.core.problems import Cell
from yearclass.workbench.core.stock import Stock, with_table
from yearclass.workbench.core.table import Table, table_of
from yearclass.workbench.data.fleet_settings import fleet_name_for
from yearclass.workbench.data.settings import FILLED_YEARS, WEIGHT_UNIT
from yearclass.workbench.methods.method import METHOD


def with_built(name: str, table: Table, stock: Stock) -> Stock:
    """Return the stock with this table, which is no longer marked as assumed."""
    assumed = {each: reason for each, reason in stock.assumed.items() if each != name}
    kept = {WEIGHT_UNIT.key: WEIGHT_UNIT.of(stock)} if name == "weights" else {}
    return replace(with_table(stock, name, table), assumed=assumed).with_settings(**kept)


def with_built_catch(table: Table, filled: Sequence[int], stock: Stock) -> Stock:
    earlier = () if "fishery-ages" in stock.tables else FILLED_YEARS.of(stock)
    settings = {FILLED_YEARS.key: [*earlier, *filled] or None, METHOD.key: METHOD.of(stock)}
    return with_built("catch", table, stock).with_settings(**settings)


def with_growth_curves(year: int, parameters: Mapping[str, float], stock: Stock) -> Stock:
    year = min(max(year, stock.years[0]), stock.years[-1])
    cells: dict[Cell, float] = {
        (year, name): float(f"{value:.6g}") for name, value in parameters.items()
    }
    return stock.with_cells("growth-curves", cells)


def with_cpue_index(years: range, cpue: Array, parts: Sequence[str], stock: Stock) -> Stock:
    """Return the stock with CPUE as a new fleet, and with the fleets in `parts` switched off."""
    name = fleet_name_for("cpue", stock.fleets)
    stock = with_table(stock, f"total-{name}", table_of("year", years, {"index": cpue}))
    settings = {"start": 0, "end": 1, "selectivity": "fishery"}
    return stock.with_settings(
        **{f"{name}.{key}": value for key, value in settings.items()},
        **{f"{part}.use": "no" for part in parts if part in stock.fleets},
    )
