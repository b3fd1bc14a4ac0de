"""Changes to the shape of a stock: its ages and years, and tables that vary by year."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from yearclass.workbench.catalogue import find_setting, input_named
from yearclass.workbench.core.kinds import NumberList, Numbers
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.problems import Label, StockError
from yearclass.workbench.core.stock import Stock, with_table
from yearclass.workbench.core.table import MOST_AGES, MOST_YEARS, Table, empty_table
from yearclass.workbench.core.wording import EVERY_YEAR
from yearclass.workbench.data import settings as window
from yearclass.workbench.data.inputs import follows_stock
from yearclass.workbench.editable import editable

Axis = Literal["age", "year"]


def check_extent(ages: range, years: range) -> None:
    if len(ages) < 2 or not years:
        raise StockError("A stock needs at least two ages and one year.")
    if len(ages) > MOST_AGES or len(years) > MOST_YEARS:
        raise StockError(f"The limit is {MOST_AGES} ages by {MOST_YEARS:,} years.")
    if (
        ages[0] < 0
        or ages[-1] > window.OLDEST_AGE
        or years[0] < 0
        or years[-1] > window.LATEST_YEAR
    ):
        raise StockError(
            f"Ages run from 0 to {window.OLDEST_AGE}, and years from 0 to {window.LATEST_YEAR}."
        )


def new_stock(name: str, *, ages: range, years: range, main_table: str = "catch") -> Stock:
    """Return a stock with one empty table."""
    check_extent(ages, years)
    return Stock(name=name, tables={main_table: empty_table(ages, years)})


def with_extent(stock: Stock, *, ages: range | None = None, years: range | None = None) -> Stock:
    """Add or remove ages and years in every table and list. New cells are missing."""
    ages = stock.ages if ages is None else ages
    years = stock.years if years is None else years
    check_extent(ages, years)
    tables = {}
    for name, table in stock.tables.items():
        if not follows_stock(name):
            tables[name] = (
                table.laid_out(years, table.columns) if name == stock.years_table else table
            )
            continue
        rows = _moved(table.rows, stock.ages, ages)
        columns = table.columns
        if not table.same_every_year:
            columns = _moved(columns, stock.years, years)
        if rows and columns:
            plus = table.plus and rows[-1] == table.rows[-1]
            tables[name] = replace(table.laid_out(rows, columns), plus=plus)
    settings = _moved_settings(stock, {"age": ages, "year": years})
    if stock.ends_in_plus and ages[-1] != stock.ages[-1]:
        settings.setdefault(window.OLDEST.key, "plus")
    return replace(stock, tables=tables, settings=settings)


def _moved(labels: tuple[Label, ...], old: range, new: range) -> tuple[Label, ...]:
    kept = [int(label) for label in labels]
    first = new.start if new.start != old.start else kept[0]
    last = new[-1] if new[-1] < old[-1] else max(kept[-1], new[-1] if new[-1] > old[-1] else 0)
    return tuple(range(first, last + 1))


def moved_list(values: Numbers, was: range, now: range) -> Numbers:
    """Return a list by age or year for another range. New labels take the nearest value."""
    if was == now or len(values) == 1:
        return values
    return tuple(values[min(max(label - was.start, 0), len(values) - 1)] for label in now)


def _moved_settings(stock: Stock, extent: Mapping[str, range]) -> dict[str, object]:
    settings = dict(stock.settings)
    old = {"age": stock.ages, "year": stock.years}
    for key, values in stock.settings.items():
        kind = find_setting(key).kind
        if isinstance(kind, NumberList) and kind.by:
            settings[key] = moved_list(values, old[kind.by], extent[kind.by])
    for axis, first, last in (
        ("age", window.FIRST_AGE, window.LAST_AGE),
        ("year", window.FIRST_YEAR, window.LAST_YEAR),
    ):
        was, now = old[axis], extent[axis]
        for setting, end, room in ((first, 0, now[:-1]), (last, -1, now[1:])):
            # A window that reached the table's edge follows it.
            value = setting.of(stock)
            if was != now and (value == was[end] or value not in room):
                settings.pop(setting.key, None)
    return settings


def varied_by_year(stock: Stock, name: str) -> Stock:
    """Give a table that holds for every year a column for each year."""
    declared = input_named(name)
    table = editable(stock, name).stored()
    if not isinstance(declared, ByAge) or not table.same_every_year:
        raise StockError("Only a table with one column for all years can be spread over years.")
    if declared.setting and declared.setting.is_set(stock):
        if name in stock.tables:
            raise StockError(
                f"The {declared.title} setting overrides a table by year. "
                "To use that table, press Delete on the setting."
            )
        stock = stock.with_settings(**{declared.setting.key: None})
    return with_table(stock, name, table.laid_out(table.rows, stock.years))


def same_every_year(stock: Stock, name: str, year: Label) -> Stock:
    """Keep one year's column of a table, and use it for every year."""
    table, declared = editable(stock, name).sheet().table, input_named(name)
    if not isinstance(declared, ByAge) or not declared.fills_gaps or table.same_every_year:
        raise StockError("This table cannot be reduced to one column for all years.")
    return with_table(stock, name, Table(table.rows, (EVERY_YEAR,), table.column(year)))
