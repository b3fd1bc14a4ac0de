"""Every table by name: the inputs as they are stored, and the results."""

from yearclass.workbench.analysis.data_fits import fitted_data
from yearclass.workbench.analysis.stages import Analysis
from yearclass.workbench.editing.editable import editable
from yearclass.workbench.inputs.catalogue import INPUTS, find_input, input_named
from yearclass.workbench.problems import unknown
from yearclass.workbench.results import (
    biology,
    building,
    by_age,
    by_year,
    checks,
    compare,
    diagnostics,
    fit,
    forecast,
    posterior,
    targets,
    tuning,
)
from yearclass.workbench.results.diagnostics import RESIDUALS, residuals_of
from yearclass.workbench.results.sheet import Result
from yearclass.workbench.stock import Stock
from yearclass.workbench.table import Table

RESULTS: dict[str, Result] = {
    result.name: result
    for subject in (
        *(by_age, by_year, checks, tuning, fit, diagnostics, posterior),
        *(biology, building, forecast, targets, compare),
    )
    for result in subject.RESULTS
}


def result_named(name: str) -> Result:
    return RESULTS.get(name) or residuals_of(name.removeprefix(RESIDUALS))


def results_of(stock: Stock | None) -> list[Result]:
    """Those that every stock has, and the residuals of each set of data that this one fits."""
    return [*RESULTS.values(), *map(residuals_of, fitted_data(stock) if stock else ())]


def table_help(stock: Stock | None = None) -> dict[str, str]:
    """The name of each table, and a line on what it holds."""
    inputs = {name: find_input(name).help for name in (*INPUTS, *(stock.tables if stock else ()))}
    return inputs | {result.name: result.help for result in results_of(stock)}


def named_table(analysis: Analysis, name: str) -> Table:
    if name not in (known := table_help(analysis.stock)):
        raise unknown("table", name, known)
    if input_named(name):
        return editable(analysis.stock, name).stored()
    return result_named(name).sheet(analysis).table
