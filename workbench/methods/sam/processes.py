"""The process residuals of N and of F, as tables and maps."""

from functools import partial

import numpy as np

from yearclass.engine.state_space.residuals import process_residuals
from yearclass.workbench.core.chart import Chart, Cursor, NamedChart, heatmap
from yearclass.workbench.core.sheet import Result, Sheet
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.sam.fitting import converged_fit
from yearclass.workbench.methods.settings import SEED


@stage
def _residuals(analysis: Analysis) -> dict[str, Table]:
    """Return the tables of N and of F. Ages that share an F have its residual at the youngest."""
    fit, used = converged_fit(analysis), window(analysis)
    of_n, by_state = process_residuals(fit, analysis[SEED])
    of_f = np.full(of_n.shape, np.nan)
    of_f[:, [fit.model.f_states.index(state) for state in range(by_state.shape[1])]] = by_state
    analysis.assume(
        "Process residuals are from one random draw of the states, so they depend on the seed."
    )
    ages, years = tuple(used.ages), tuple(used.years[1:])
    return {"N": Table(ages, years, of_n.T), "F": Table(ages, years, of_f.T)}


def _sheet(name: str, analysis: Analysis) -> Sheet:
    return Sheet(_residuals(analysis)[name], "process residuals, one draw")


def _map(name: str, analysis: Analysis, cursor: Cursor) -> Chart:
    table = _residuals(analysis)[name]
    return heatmap(f"{name} process residuals", table, signed=True)


_HELP = {
    "N": "Standardised process errors in recruitment and survival",
    "F": "Standardised yearly changes in log F",
}
TABLES = tuple(
    Result(f"process-{name.lower()}", f"{name} process", help, partial(_sheet, name))
    for name, help in _HELP.items()
)
MAPS = tuple(
    NamedChart(
        table.name, f"Process residuals of {name}", partial(_map, name), shows_baseline=False
    )
    for name, table in zip(_HELP, TABLES, strict=True)
)
