"""Result tables on how far an estimate can be trusted, whatever its method."""

from functools import partial

from yearclass.engine.arrays import Array, floats
from yearclass.engine.summaries.retrospective import mohns_rho
from yearclass.workbench.analysis import uncertainty
from yearclass.workbench.analysis.data_fits import RESIDUALS, data_fit
from yearclass.workbench.analysis.history import history, nearby
from yearclass.workbench.analysis.retrospective import peeled, peels, ran_away
from yearclass.workbench.core.sheet import Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.window import window
from yearclass.workbench.results.measures import MEASURES

WATCHED = ("ssb", "mean_f", "recruits", "biomass")


def _intervals(analysis: Analysis) -> Sheet:
    nearby(analysis)
    found = {name: optional(partial(uncertainty.interval, name=name), analysis) for name in WATCHED}
    found["depletion"] = optional(uncertainty.depletion_interval, analysis)
    columns: dict[str, tuple[Array, str]] = {}
    for name, each in found.items():
        if each:
            columns[name] = (
                each.best,
                MEASURES[name].help if name in MEASURES else "SSB over unfished",
            )
            columns[f"{name}_5"] = each.low, "The low end of its 90% interval"
            columns[f"{name}_95"] = each.high, "The high end of its 90% interval"
    return sheet_of("year", window(analysis).years, columns)


@stage
def _retrospective(analysis: Analysis) -> Sheet:
    ends = [f"to {window(peel).years[-1]}" for peel in peels(analysis)]
    columns: dict[str, tuple[Array, str]] = {}
    for name in WATCHED:
        if series := optional(partial(peeled, name=name), analysis):
            whole, shorter = series
            each = [mohns_rho(whole, [peel]) for peel in shorter]
            help = "The run's last value over the whole run's for that year, less 1"
            columns[name] = floats([mohns_rho(whole, shorter), *each]), help
    away = ["Ran away" * ran_away(analysis, peel) for peel in peels(analysis)]
    remarks = ["With the runs that ran away", *away] if any(away) else []
    return sheet_of("run", ["Mohn's rho", *ends], columns, remarks)


def _residuals(name: str, analysis: Analysis) -> Sheet:
    history(analysis)
    fit = data_fit(analysis, name)
    if fit.row_name:
        return Sheet(Table(fit.rows, fit.years, fit.residuals, fit.row_name), fit.kind)
    columns = {
        "observed": (fit.observed[0], ""),
        "expected": (fit.expected[0], ""),
        "residual": (fit.residuals[0], "Log observed less log expected"),
    }
    return sheet_of("year", fit.years, columns)


def residuals_of(data: str) -> Result:
    title = data.removeprefix("total-").removeprefix("index-")
    return Result(
        RESIDUALS + data, f"{title} fit", f"Residuals of {data}", partial(_residuals, data)
    )


RESULTS = (
    Result("intervals", "Intervals", "90% intervals from the standard errors", _intervals),
    Result(
        "retrospective", "Retrospective", "Mohn's rho, from runs that end earlier", _retrospective
    ),
)
