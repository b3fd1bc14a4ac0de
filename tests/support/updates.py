"""Last year's stock, made from this year's."""

from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.workbench import open_stock, save_stock
from yearclass.workbench.core.stock import with_table

BRIDGE_TABS = ("bridge", "advice-change", "numbers-change")


def a_year_ago(stock):
    """Each table by year loses its own last one."""
    for name, table in stock.tables.items():
        if table.row_name == "year":
            stock = with_table(stock, name, table.laid_out(table.rows[:-1], table.columns))
        elif not table.same_every_year:
            stock = with_table(stock, name, table.laid_out(table.rows, table.columns[:-1]))
    return stock


def scaled(stock, name, times, *, ages=None, years=None):
    table = stock.tables[name]
    chosen = np.outer(
        [age in (ages or table.rows) for age in table.rows],
        [year in (years or table.columns) for year in table.columns],
    )
    return with_table(stock, name, replace(table, values=np.where(chosen, times, 1) * table.values))


def edited(stock):
    """With a change that the bridge can follow in any sample, and that moves the advice."""
    return scaled(stock, "weights", 1.1)


def save_two_years():
    """Small stocks in the folders `old` and `new`. A survey is revised between them."""
    few = {"futures": 20, "draws": 80, "peels": 1, "forecast_years": 2}
    new = open_stock("shelf").with_settings(method="xsa", first_year=2012, **few)
    save_stock(a_year_ago(new), "old")
    save_stock(scaled(new, "index-winter", 1.5, years=range(2020, 2026)), "new")


def _revised_survey(old, new):
    years = old.tables["index-winter"].columns[-5:]
    return old, scaled(new, "index-winter", 1.5, years=(*years, years[-1] + 1))


def slip_in_a_catch(years_back, old, new):
    return old, scaled(new, "catch", 10, ages=[4], years=[new.years[-1 - years_back]])


def _new_m(old, new):
    return old, scaled(new, "m", 1.5)


PLANTED = {
    "revised winter": _revised_survey,
    "revised catch": partial(slip_in_a_catch, 1),
    "new catch": partial(slip_in_a_catch, 0),
    "revised m": _new_m,
}
"""By the step that should be blamed: an update of the shelf stock with one cause planted in it."""
