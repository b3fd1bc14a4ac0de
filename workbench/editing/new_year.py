"""Adds years at the end of a stock, and carries its biology forward into them."""

from yearclass.workbench.catalogue import find_input
from yearclass.workbench.core.stock import Stock, with_table
from yearclass.workbench.data.checklist import MissingYear, checklist
from yearclass.workbench.data.yearly import is_yearly, over_years, years_of, years_with_values
from yearclass.workbench.editing.reshape import with_extent


def extended(stock: Stock, *, ages: range | None = None, years: range) -> Stock:
    """Resize as `with_extent` does, but keep a table that is a year ahead of the catch ahead."""
    grown = with_extent(stock, ages=ages, years=years)
    if years.stop <= stock.years.stop:
        return grown
    for name, table in grown.tables.items():
        if not is_yearly(find_input(name), table) or name == stock.years_table:
            continue
        own = years_of(table)
        if years_with_values(table)[-1:] == [stock.years.stop] and own[-1] < years.stop:
            grown = with_table(grown, name, over_years(table, range(own[0], years.stop + 1)))
    return grown


def carried_forward(stock: Stock) -> tuple[Stock, list[MissingYear]]:
    """Cut the empty final years from each biology table, so that its last values apply to them.

    Return the stock and the tables that were cut. No number is copied, so assumed values can always
    be told from measured ones.
    """
    carried = [lack for lack in checklist(stock).values() if lack.can_carry_forward]
    for lack in carried:
        table = stock.tables[lack.table]
        kept = range(years_of(table)[0], years_with_values(table)[-1] + 1)
        stock = with_table(stock, lack.table, over_years(table, kept))
    return stock, carried
