"""Converts the tables of new files to an open stock's survey names, units and plus group."""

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
from yearclass.workbench.data.gears import total_of
from yearclass.workbench.data.inputs import follows_stock
from yearclass.workbench.data.settings import NUMBER_UNIT, WEIGHT_UNIT, has_plus_group
from yearclass.workbench.data.units import SIZES, columns_in, converted
from yearclass.workbench.data.yearly import is_yearly, over_years, years_with_values
from yearclass.workbench.editing.plus_group import without_ages_above
from yearclass.workbench.editing.scales import ANOTHER_UNIT, is_beyond, median_ratio, ratio_in_words
from yearclass.workbench.files.new_files import NewFiles

_MEASURED_IN = {NUMBER_UNIT: "numbers", WEIGHT_UNIT: "weights"}
"""What each unit setting applies to, as messages name it."""


class WhichSurvey(StockError):
    """The files have a survey that the stock lacks, which may be one of the stock's renamed."""

    def __init__(self, fleet: str, candidates: list[str]) -> None:
        super().__init__(f"The stock has no survey {fleet}. Is it one of these, renamed?")
        self.fleet, self.candidates = fleet, candidates


def with_stock_survey_names(stock: Stock, new: NewFiles, same_as: Mapping[str, str]) -> NewFiles:
    """Return the files' tables and settings with their surveys named as in the stock.

    `same_as` answers `WhichSurvey`. It maps a fleet to the stock's name for it, or to its own name
    if it is new.
    """
    theirs = set(map(fleet_of, new.tables)) - {""}
    spare = [each for each in stock.fleets if each not in (*theirs, *same_as.values())]
    if spare and (unmatched := sorted(theirs - {*stock.fleets, *same_as})):
        raise WhichSurvey(unmatched[0], spare)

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


def in_stock_units(stock: Stock, new: NewFiles) -> tuple[dict[str, Table], list[str]]:
    """Return the tables in the stock's units, and messages on what was converted or assumed.

    Values that are far too large or small for their stated unit are refused.
    """
    tables, messages = dict(new.tables), []
    for setting, sizes in SIZES.items():
        columns = {name: columns_in(setting, name, table) for name, table in tables.items()}
        if not (names := [name for name, found in columns.items() if found]):
            continue
        ours, what = setting.of(stock), _MEASURED_IN[setting]
        theirs = new.settings.get(setting.key, ours)
        for name in names:
            tables[name] = table = converted(setting, name, tables[name], theirs, ours)
            ratio = _ratio(stock, name, table.laid_out(table.rows, columns[name]))
            if is_beyond(ratio, ANOTHER_UNIT):
                doubt = (
                    f"Read as {theirs}, the new {find_input(name).title} values are about "
                    f"{ratio_in_words(ratio)} the stock's."
                )
                if setting.key in new.answered:
                    raise StockError(
                        f"{doubt} Choose another unit, or correct the stock's unit ({ours})."
                    )
                choices = {
                    f"{setting.key}={unit}": f"the new {what} are in {unit}" for unit in sizes
                }
                raise Ambiguous(f"{doubt} Which unit are the new files in?", "set", choices)
        if theirs != ours:
            messages.append(f"The new {what} are converted from {theirs} to {ours}.")
        elif setting.key not in new.settings:
            messages.append(
                f"The files give no unit for {what}, so the stock's unit is used: {ours}."
            )
    return tables, messages


def _ratio(stock: Stock, name: str, table: Table) -> float:
    """Return the median ratio to the stock's values in the same cells, or else to its latest.

    Weights of a kind that the stock lacks are compared with the weights that it has.
    """
    if name.endswith("weights") or total_of(name) == "weights":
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
    return median_ratio(table.values, before)


def with_stock_plus_group(
    stock: Stock, tables: dict[str, Table], *, plus: bool
) -> tuple[dict[str, Table], list[str]]:
    """Return the tables with older ages pooled into the stock's plus group, and messages.

    `plus` is whether the files' last age is a plus group.
    """
    last, ours, messages = stock.ages[-1], has_plus_group(stock), []
    catch = tables.get("catch")
    if ours and catch and int(catch.rows[-1]) > last:
        pooled, how = without_ages_above(
            Stock(name="", tables=tables, settings={"oldest": "plus"}), last
        )
        messages.append(
            f"The files run to age {catch.rows[-1]}, so the older ages are pooled. {how}"
        )
        tables = dict(pooled.tables)
    elif plus and not ours and catch and catch.rows[-1] == last and not stock.ends_in_plus:
        messages.append(f"Age {last} is a plus group in the files, but not in the stock.")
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
            in_files = f"{table.rows[-1]}+" if theirs else table.rows[-1]
            in_stock = f"{end}+" if mine else end
            raise StockError(
                f"{find_input(name).title} ends at age {in_files} in the new files, and at "
                f"{in_stock} in the stock, so the last ages hold different fish. "
                "Give the files the stock's ages, or press i to change the stock's ages."
            )
    return tables, messages
