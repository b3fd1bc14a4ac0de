"""The survey data that the method leaves out, though the analyst has not switched them off."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import counted, spans
from yearclass.workbench.data.fleet_settings import FLEET_TABLES, fleet_of
from yearclass.workbench.data.fleets import data_table, fleets_used
from yearclass.workbench.data.window import table_years, window
from yearclass.workbench.methods.data_fits import fitted_data
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.method import DataFit, method_of


class Unused(NamedTuple):
    table: str
    values: int
    text: str


def observed(table: Table) -> Table:
    """Return the table with years in columns, and without a total's CVs and sample sizes."""
    if table.row_name != "year":
        return table
    return Table(("index",), table.rows, table.over(table.rows, ["index"]).T)


def _too_late(analysis: Analysis, name: str, table: Table, years_past: int) -> Unused | None:
    years, last = np.array(table.columns), analysis.read(table_years)[-1]
    late = (table.values > 0) & (years > last + years_past)
    if not (count := int(late.sum())):
        return None
    text = f"{counted(count, 'value')} in {spans(years[late.any(axis=0)])}"
    verb = "is" if count == 1 else "are"
    return Unused(
        name, count, f"{name}: {text} {verb} after the last catch year, and {verb} left out."
    )


@stage
def unused(analysis: Analysis) -> list[Unused]:
    used, estimation = set(analysis.read(fitted_data)), analysis.read(method_of).estimation
    used |= {f"total-{fleet_of(name)}" for name in used if name.startswith("ages-")}
    why = estimation.why_left_out if estimation else "the method is untuned"
    years_past = estimation.years_past_catch if estimation else 0
    found: list[Unused] = []
    for name in (f"{k}-{fleet}" for fleet in analysis.read(fleets_used) for k in FLEET_TABLES):
        if table := data_table(analysis, name):
            table = observed(table)
            if name in used:
                found += filter(None, [_too_late(analysis, name, table, years_past)])
            elif count := int((table.values > 0).sum()):
                found.append(Unused(name, count, f"{name} is left out: {why}."))
    return found


def _ages_left_out(analysis: Analysis, name: str, table: Table, fit: DataFit) -> Unused | None:
    used, ages = window(analysis), np.array(table.rows)
    fitted = np.array(fit.rows)[np.isfinite(fit.observed + fit.expected).any(axis=1)]
    pooled = (ages > used.ages[-1]) & (used.plus_group and used.ages[-1] in fitted)
    values = table.over(table.rows, sorted({*used.years, *fit.years}))
    counts = np.where(np.isin(ages, fitted) | pooled, 0, (values > 0).sum(axis=1))
    if not counts.any():
        return None
    text = (
        f"{name} is left out at age {spans(ages[counts > 0].tolist())}, which the method cannot "
        f"fit. If you intend that, switch the age off ({fleet_of(name)}.off)."
    )
    return Unused(name, int(counts.sum()), text)


def not_fitted(analysis: Analysis) -> Iterator[Unused]:
    """Yield the surveys, and their ages, that the method takes but that are not in its fit."""
    if (estimation := analysis.read(method_of).estimation) is None:
        return
    history(analysis)
    for name in filter(fleet_of, analysis.read(fitted_data)):
        table, fit = data_table(analysis, name), estimation.fits(analysis).get(name)
        if table is None or not (count := int((observed(table).values > 0).sum())):
            continue
        if fit is None or not np.isfinite(fit.observed + fit.expected).any():
            yield Unused(name, count, f"{name} is left out: none of its values can be used.")
        elif table.row_name == "age" and (ages := _ages_left_out(analysis, name, table, fit)):
            yield ages


def report_unused(analysis: Analysis) -> None:
    for each in unused(analysis):
        analysis.assume(each.text, each.table)
