"""Every table by name: the inputs as they are stored, and the results.

Subjects load when one of their tables is first asked for, which keeps the start short.
"""

from collections.abc import Iterator
from functools import cache
from importlib import import_module

from yearclass.workbench.analysis.data_fits import RESIDUALS, fitted_data
from yearclass.workbench.analysis.soundness import doubts
from yearclass.workbench.core.problems import unknown
from yearclass.workbench.core.sheet import Result
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.inputs import INPUTS, find_input

_SUBJECTS = (
    *("by_age", "by_year", "forecast", "targets", "compare"),
    *("verdict", "checks", "diagnostics", "tuning", "fit", "posterior", "biology", "building"),
)


def _declared() -> Iterator[Result]:
    for subject in _SUBJECTS:
        yield from import_module(f"{__package__}.{subject}").RESULTS


@cache
def result_named(name: str) -> Result:
    if name.startswith(RESIDUALS):
        from yearclass.workbench.results.diagnostics import residuals_of

        return residuals_of(name.removeprefix(RESIDUALS))
    return next(result for result in _declared() if result.name == name)


def results_of(stock: Stock | None) -> Iterator[Result]:
    """Those that every stock has, and the residuals of each set of data that this one fits."""
    yield from _declared()
    yield from (result_named(RESIDUALS + data) for data in (fitted_data(stock) if stock else ()))


def table_help(stock: Stock | None = None) -> dict[str, str]:
    """The name of each table, and a line on what it holds."""
    inputs = {name: find_input(name).help for name in (*INPUTS, *(stock.tables if stock else ()))}
    return inputs | {result.name: result.help for result in results_of(stock)}


def named_table(analysis: Analysis, name: str) -> Table:
    if name in INPUTS or name in analysis.stock.tables:
        from yearclass.workbench.editing.editable import editable

        return editable(analysis.stock, name).stored()
    for result in results_of(analysis.stock):
        if result.name == name:
            table = result.sheet(analysis).table
            doubts(analysis)
            return table
    raise unknown("table", name, table_help(analysis.stock))
