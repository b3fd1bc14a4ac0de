"""The stock and its scenarios, each with its analysis."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from yearclass.workbench.advice.assumptions.inputs import FUTURE_BIOLOGY, PLAN
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table, differing
from yearclass.workbench.core.wording import counted, exact, name_cells, rounded, spans
from yearclass.workbench.data.inputs import uses_table
from yearclass.workbench.data.titles import column_title, setting_title, table_title

CURRENT = "current"
FORECAST_TABLES = (PLAN.name, FUTURE_BIOLOGY.name)
"""The inputs that are choices, and not data."""


class Case(NamedTuple):
    name: str
    letter: str
    """The letter that marks the scenario in charts."""
    analysis: Analysis | StockError


def cases(analysis: Analysis) -> Iterator[Case]:
    stock = analysis.stock
    yield Case(CURRENT, "*", analysis)
    for index, name in enumerate(stock.scenarios):
        letter = ascii_uppercase[index % len(ascii_uppercase)]
        try:
            changed: Analysis | StockError = analysis.warm_started_run(
                name, stock.with_scenario(name)
            )
        except StockError as error:
            changed = error
        yield Case(name, letter, changed)


NO_SCENARIOS = "There are no scenarios yet. Edit the stock, then press s to save the edits as one."


def differences(
    stock: Stock, patch: Patch, *, in_words: bool = False
) -> list[tuple[str, int, str]]:
    """Return (name, number of values, description) for each setting or table in the patch."""
    title = table_title if in_words else str
    found = []
    for key, value in patch.settings.items():
        setting = stock.declared.setting(key)
        write = setting.kind.words if in_words else setting.kind.write
        from_table = uses_table(setting, stock)
        old = "its table" if from_table else write(setting.of(stock))
        new = "its default" if value is None else write(value)
        if new != old and (value is not None or not from_table):
            found.append((key, 1, f"{setting_title(key) if in_words else key} {new}, not {old}"))
    for name, cells in patch.cells.items():
        text = f"{title(name)} at {name_cells(cells, 3)}"
        if len(cells) == 1 and name in stock.tables:
            ((row, column), new_value), *_ = cells.items()
            old_value = stock.tables[name].over([row], [column]).item()
            text += f": {rounded(new_value, 6)}, not {rounded(old_value, 6)}"
        found.append((name, len(cells), text))
    for name, table in patch.tables.items():
        if table is None:
            found += [(name, 0, f"no {title(name)} table")] if name in stock.tables else []
        elif table != stock.tables.get(name):
            column_words = partial(column_title, name) if in_words else str
            brief = _describe_table(table, stock.tables.get(name), column_words)
            found.append((name, table.values.size, f"{title(name)}: {brief}"))
    return found


def _describe_table(table: Table, before: Table | None, words: Callable[[str], str]) -> str:
    if table.row_name != "year":
        return f"a table of {counted(table.values.size, 'cell')}"
    before = before or table.laid_out((), ())
    years = sorted({*table.rows, *before.rows})
    parts = []
    for column in dict.fromkeys((*table.columns, *before.columns)):
        old, new = (each.over(years, [column])[:, 0] for each in (before, table))
        changed = [(years[row], exact(new[row])) for row in np.flatnonzero(differing(old, new))]
        for value, run in groupby(changed, lambda cell: cell[1]):
            what = f"{words(str(column))} {value}" if value else f"no {words(str(column))}"
            parts.append(f"{what} in {spans(year for year, _ in run)}")
    return ", ".join(parts)
