"""The survey data that the method leaves out, though the analyst has not switched them off."""

from typing import NamedTuple

import numpy as np

from yearclass.workbench.analysis.data_fits import fitted_data
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import counted, spans
from yearclass.workbench.data.fleet_settings import FLEET_TABLES, fleet_of
from yearclass.workbench.data.fleets import data_table, fleets_used, tables_at_age
from yearclass.workbench.data.window import table_years
from yearclass.workbench.settings.cohort import is_adapt, is_untuned, is_xsa


class Unused(NamedTuple):
    table: str
    values: int
    text: str


def _observed(table: Table) -> Table:
    """With years in columns, and without the CVs and sample sizes of a total."""
    if table.row_name != "year":
        return table
    return Table(("index",), table.rows, table.over(table.rows, ["index"]).T)


def _why_not(analysis: Analysis, name: str) -> str:
    if analysis.read(is_untuned):
        return "the method is untuned"
    if name.startswith("total-"):
        return "XSA takes only indices at age"
    return f"{'XSA' if analysis.read(is_xsa) else 'ADAPT'} takes no {name.partition('-')[0]}"


def _too_late(analysis: Analysis, name: str, table: Table) -> Unused | None:
    """ADAPT also sees the survivors, in the year after the last catch."""
    years, last = np.array(table.columns), analysis.read(table_years)[-1]
    late = (table.values > 0) & (years > last + analysis.read(is_adapt))
    if not (count := int(late.sum())):
        return None
    text = f"{counted(count, 'value')} in {spans(years[late.any(axis=0)])}"
    verb = "is" if count == 1 else "are"
    return Unused(
        name, count, f"{name}: {text} {verb} after the last catch year, and {verb} left out."
    )


@stage
def unused(analysis: Analysis) -> list[Unused]:
    used = set(analysis.read(fitted_data))
    found: list[Unused] = []
    if analysis.read(is_xsa):
        split = (name for name in analysis.read(tables_at_age).values() if name.startswith("ages-"))
        used |= {f"total-{fleet_of(name)}" for name in split}
    for name in (f"{k}-{fleet}" for fleet in analysis.read(fleets_used) for k in FLEET_TABLES):
        if table := data_table(analysis, name):
            table = _observed(table)
            if name in used:
                found += filter(None, [_too_late(analysis, name, table)])
            elif count := int((table.values > 0).sum()):
                found.append(
                    Unused(name, count, f"{name} is left out: {_why_not(analysis, name)}.")
                )
    return found


def report_unused(analysis: Analysis) -> None:
    for each in unused(analysis):
        analysis.assume(each.text, each.table)
