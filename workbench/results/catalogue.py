"""Every table by name: the inputs as they are stored, and the results."""

from yearclass.workbench.analysis.stages import Analysis
from yearclass.workbench.editing.editable import editable
from yearclass.workbench.inputs import INPUTS
from yearclass.workbench.problems import unknown
from yearclass.workbench.results import by_age, by_year
from yearclass.workbench.table import Table

RESULTS = {result.name: result for result in by_age.RESULTS + by_year.RESULTS}
TABLE_HELP = {name: table.help for name, table in INPUTS.items()} | {
    name: result.help for name, result in RESULTS.items()
}


def named_table(analysis: Analysis, name: str) -> Table:
    if name in INPUTS:
        return editable(analysis.stock, name).stored()
    if name not in RESULTS:
        raise unknown("table", name, TABLE_HELP)
    return RESULTS[name].sheet(analysis).table
