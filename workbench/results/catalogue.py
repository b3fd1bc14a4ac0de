"""Every table by name: the inputs as they are stored, and the results."""

from yearclass.workbench.analysis.stages import Analysis
from yearclass.workbench.editing.editable import editable
from yearclass.workbench.inputs.catalogue import INPUTS, find_input, input_named
from yearclass.workbench.problems import unknown
from yearclass.workbench.results import by_age, by_year, compare, forecast, targets
from yearclass.workbench.results.sheet import Result
from yearclass.workbench.stock import Stock
from yearclass.workbench.table import Table

RESULTS: dict[str, Result] = {
    result.name: result
    for subject in (by_age, by_year, forecast, targets, compare)
    for result in subject.RESULTS
}


def table_help(stock: Stock | None = None) -> dict[str, str]:
    """The name of each table, and a line on what it holds."""
    inputs = {name: find_input(name).help for name in (*INPUTS, *(stock.tables if stock else ()))}
    return inputs | {name: result.help for name, result in RESULTS.items()}


def named_table(analysis: Analysis, name: str) -> Table:
    if input_named(name) and name in table_help(analysis.stock):
        return editable(analysis.stock, name).stored()
    if name not in RESULTS:
        raise unknown("table", name, table_help(analysis.stock))
    return RESULTS[name].sheet(analysis).table
