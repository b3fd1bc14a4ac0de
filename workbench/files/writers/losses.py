"""Notes on the data that an export format cannot hold."""

from collections import defaultdict
from collections.abc import Collection, Mapping

import numpy as np

from yearclass.workbench.catalogue import find_input
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.problems import Note
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.settings import years_used
from yearclass.workbench.data.yearly import years_with_values


def years_given(stock: Stock, name: str) -> list[int]:
    """Return the years with values in a table of biology that is by year, and is not overridden."""
    table, declared = stock.tables.get(name), find_input(name)
    if table is None or table.same_every_year or not isinstance(declared, ByAge):
        return []
    overridden = declared.setting and declared.setting.is_set(stock)
    return years_with_values(table) if declared.fills_gaps and not overridden else []


def lost_tables(stock: Stock, kept: Collection[str], holder: str) -> list[Note]:
    """Note the tables that are not `kept`. `holder` names the format, as in "a SAM folder"."""
    if rest := [name for name in stock.tables if name not in kept]:
        return [Note("left out", f"{', '.join(rest)}: {holder} has no place for them.")]
    return []


def lost_years(stock: Stock, written: Mapping[str, range], why: str) -> list[Note]:
    """Warn of biology that is not written, though the assessment or the forecast may use it.

    `written` has each table's years in the export.
    """
    lost, first = defaultdict(list), years_used(stock).start
    for name, years in written.items():
        if outside := [y for y in years_given(stock, name) if y >= first and y not in years]:
            lost[spans(outside)].append(name)
    if not lost:
        return []
    what = "; ".join(f"{', '.join(names)} for {years}" for years, names in lost.items())
    text = f"The export leaves out {what}, so results may differ. {why}"
    return [Note("warning", text)]


def has_gaps(stock: Stock, name: str, years: range) -> bool:
    """Return whether a table of biology has a gap in these years, which the analysis fills."""
    if not years_given(stock, name):
        return False
    return bool(np.isnan(stock.tables[name].over(stock.ages, years)).any())


def filled_in(names: Collection[str]) -> list[Note]:
    """Warn that what the analysis only assumes for these tables is written as data."""
    text = (
        f"{', '.join(dict.fromkeys(names))}: values that are filled in or calculated are written "
        "as if they were given, so a forecast from the export may differ."
    )
    return [Note("warning", text)] if names else []


def flr_range(plus_group: int | None, mean_f: range) -> str:
    """Return the line of R that gives an FLStock its plus group and its ages of mean F."""
    plus = "NA" if plus_group is None else plus_group
    return f'range(x)[c("plusgroup", "minfbar", "maxfbar")] <- c({plus}, {mean_f[0]}, {mean_f[-1]})'
