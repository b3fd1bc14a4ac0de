"""Saving edits as a scenario, and saying what a scenario changes."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from yearclass.workbench.analysis.scenarios import CURRENT
from yearclass.workbench.inputs.catalogue import find_input
from yearclass.workbench.inputs.layouts import ByColumn
from yearclass.workbench.patch import Patch, difference
from yearclass.workbench.problems import StockError
from yearclass.workbench.settings.catalogue import find_setting
from yearclass.workbench.stock import Stock
from yearclass.workbench.table import Table, differing
from yearclass.workbench.wording import counted, exact, name_cells, rounded, spans

LONGEST_NAME = 40
NO_SCENARIOS = "There are no scenarios yet. Edit the stock, then press s to save the edits as one."


def scenario_between(base: Stock, changed: Stock) -> Patch:
    """The settings and cells that differ. A plan is kept whole, so that it stays one plan."""
    patch = difference(base, changed)
    whole = [name for name in patch.cells if isinstance(find_input(name), ByColumn)]
    return Patch(
        settings=patch.settings,
        cells={name: cells for name, cells in patch.cells.items() if name not in whole},
        tables={**patch.tables, **{name: changed.tables[name] for name in whole}},
    )


def check_name(name: str) -> None:
    if not name.strip() or len(name) > LONGEST_NAME or name == CURRENT:
        raise StockError(
            f'A scenario needs a name of 1 to {LONGEST_NAME} letters, not "{CURRENT}".'
        )


def with_scenario_saved(base: Stock, changed: Stock, name: str) -> Stock:
    """The base stock again, now holding the changes as a scenario."""
    check_name(name)
    scenarios = {**changed.scenarios, name: scenario_between(base, changed)}
    return replace(changed, settings=base.settings, tables=base.tables, scenarios=scenarios)


def without_scenario(stock: Stock, name: str) -> Stock:
    return replace(
        stock, scenarios={key: kept for key, kept in stock.scenarios.items() if key != name}
    )


def differences(stock: Stock, patch: Patch) -> list[tuple[str, int, str]]:
    """For each setting or table that the patch changes: its name, how many values, and how."""
    found = []
    for key, value in patch.settings.items():
        setting = find_setting(key)
        old = setting.kind.write(setting.of(stock))
        new = "its default" if value is None else setting.kind.write(value)
        if new != old:
            found.append((key, 1, f"{key} {new}, not {old}"))
    for name, cells in patch.cells.items():
        text = f"{name} at {name_cells(cells, 3)}"
        if len(cells) == 1 and name in stock.tables:
            ((row, column), new_value), *_ = cells.items()
            old_value = stock.tables[name].over([row], [column]).item()
            text += f": {rounded(new_value, 6)}, not {rounded(old_value, 6)}"
        found.append((name, len(cells), text))
    for name, table in patch.tables.items():
        if table is None:
            found += [(name, 0, f"no {name} table")] if name in stock.tables else []
        elif table != stock.tables.get(name):
            found.append(
                (name, table.values.size, f"{name}: {_in_brief(table, stock.tables.get(name))}")
            )
    return found


def _in_brief(table: Table, before: Table | None) -> str:
    if table.row_name != "year":
        return f"a table of {counted(table.values.size, 'cell')}"
    before = before or table.laid_out((), ())
    years = sorted({*table.rows, *before.rows})
    parts = []
    for column in dict.fromkeys((*table.columns, *before.columns)):
        old, new = (each.over(years, [column])[:, 0] for each in (before, table))
        changed = [(years[row], exact(new[row])) for row in np.flatnonzero(differing(old, new))]
        for value, run in groupby(changed, lambda cell: cell[1]):
            what = f"{column} {value}" if value else f"no {column}"
            parts.append(f"{what} in {spans(year for year, _ in run)}")
    return ", ".join(parts)
