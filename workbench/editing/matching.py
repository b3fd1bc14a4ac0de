"""Puts new files' tables in an open stock's terms: its surveys, units and plus group."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from yearclass.workbench.catalogue import find_input
from yearclass.workbench.core.layouts import ByColumn
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.inputs import follows_stock
from yearclass.workbench.data.settings import (
    has_plus_group,
)
from yearclass.workbench.data.units import SIZES, columns_in, converted
from yearclass.workbench.data.yearly import is_yearly, over_years, years_with_values
from yearclass.workbench.editing.plus_group import without_ages_above
from yearclass.workbench.editing.scales import ANOTHER_UNIT, is_beyond, times, usual_ratio
from yearclass.workbench.files.new_files import NewFiles


class WhichSurvey(StockError):
    """The files have a survey that the stock lacks, and lack some that it has."""

    def __init__(self, fleet: str, candidates: list[str]) -> None:
        super().__init__(f"The stock has no survey {fleet}. Is it one of these by a new name?")
        self.fleet, self.candidates = fleet, candidates


def with_our_surveys(stock: Stock, new: NewFiles, same_as: Mapping[str, str]) -> NewFiles:
    """`same_as` answers `WhichSurvey`: the stock's name for a fleet, or its own if it is new."""
    theirs = set(map(fleet_of, new.tables)) - {""}
    spare = [each for each in stock.fleets if each not in (*theirs, *same_as.values())]
    if spare and (strangers := sorted(theirs - {*stock.fleets, *same_as})):
        raise WhichSurvey(strangers[0], spare)

    def table_name(name: str) -> str:
        kind, _, fleet = name.partition("-")
        is_fleets = fleet_of(name) or (fleet in theirs and kind in ("weighting", "variance"))
        return f"{kind}-{same_as.get(fleet, fleet)}" if is_fleets else name

    def setting_key(key: str) -> str:
        fleet, point, field = key.rpartition(".")
        return f"{same_as.get(fleet, fleet)}{point}{field}"

    return replace(
        new,
        tables={table_name(name): table for name, table in new.tables.items()},
        settings={setting_key(key): value for key, value in new.settings.items()},
    )


def in_our_units(stock: Stock, new: NewFiles) -> tuple[dict[str, Table], list[str]]:
    """Also says what was converted or assumed. Numbers that belie their unit are refused."""
    tables, said = dict(new.tables), []
    for setting, sizes in SIZES.items():
        columns = {name: columns_in(setting, name, table) for name, table in tables.items()}
        if not (names := [name for name, found in columns.items() if found]):
            continue
        ours, what = setting.of(stock), setting.label.removesuffix(" in").lower()
        theirs = new.settings.get(setting.key, ours)
        for name in names:
            tables[name] = table = converted(setting, name, tables[name], theirs, ours)
            ratio = _ratio(stock, name, table.laid_out(table.rows, columns[name]))
            if is_beyond(ratio, ANOTHER_UNIT):
                doubt = (
                    f"Read as {theirs}, the new {find_input(name).title} values are about "
                    f"{times(ratio)} the stock's."
                )
                if setting.key in new.answered:
                    raise StockError(
                        f"{doubt} Choose another unit, or correct the stock's, which is {ours}."
                    )
                choices = {
                    f"{setting.key}={unit}": f"the new {what} are in {unit}" for unit in sizes
                }
                raise Ambiguous(f"{doubt} Which unit are the new files in?", "set", choices)
        if theirs != ours:
            said.append(f"The new {what} are converted from {theirs} to {ours}.")
        elif setting.key not in new.settings:
            said.append(f"The files give no unit for {what}, so the stock's is taken: {ours}.")
    return tables, said


def _ratio(stock: Stock, name: str, table: Table) -> float:
    """The usual ratio to the stock's values in the same cells, or else to its latest values.

    Weights of a kind that the stock lacks are compared with those that it has.
    """
    if name.endswith("weights"):
        name = next((n for n in (name, "weights", "stock-weights") if n in stock.tables), name)
    if (old := stock.tables.get(name)) is None:
        return 1.0
    if table.same_every_year:
        table = table.laid_out(table.rows, old.columns)
    before = old.over(table.rows, table.columns)
    if not np.any((before > 0) & (table.values > 0)):
        if not is_yearly(find_input(name), old) or not (years := years_with_values(old)):
            return 1.0
        if old.row_name == "year":
            before = old.over(years[-1:], table.columns)
        else:
            before = over_years(old, years[-1:]).over(table.rows, years[-1:])
        before = np.broadcast_to(before, table.values.shape)
    return usual_ratio(table.values, before)


def with_our_plus_group(
    stock: Stock, tables: dict[str, Table], *, plus: bool
) -> tuple[dict[str, Table], list[str]]:
    """`plus` is whether the files' last age is a plus group. Older ages are pooled into ours."""
    last, ours, said = stock.ages[-1], has_plus_group(stock), []
    catch = tables.get("catch")
    if ours and catch and int(catch.rows[-1]) > last:
        pooled, how = without_ages_above(
            Stock(name="", tables=tables, settings={"oldest": "plus"}), last
        )
        said.append(f"The files run to age {catch.rows[-1]}, and are pooled. {how}")
        tables = dict(pooled.tables)
    elif plus and not ours and catch and catch.rows[-1] == last and not stock.ends_in_plus:
        said.append(f"Age {last} is a plus group in the files, but the stock's setting stands.")
    for name, table in tables.items():
        old = stock.tables.get(name)
        if table.row_name != "age" or isinstance(find_input(name), ByColumn):
            continue
        if follows_stock(name):
            ends = {last, *(old.rows[-1:] if old else ())}
            mine, theirs = ours, table.plus or plus
            if table.rows[-1] in ends or (catch and catch.rows[-1] == last):
                continue
            end = last
        elif old is None or old.rows[-1] == table.rows[-1]:
            continue
        else:
            mine, theirs, end = old.plus, table.plus, int(old.rows[-1])
        if mine or theirs:
            raise StockError(
                f"{find_input(name).title} ends at age {table.rows[-1]}{'+' * theirs} in the new "
                f"files, and at {end}{'+' * mine} in the stock, so the last ages hold different "
                "fish. Give the files the stock's ages, or press i to change the stock's."
            )
    return tables, said
