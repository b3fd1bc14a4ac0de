"""Result tables on what each fleet does to the estimates."""

from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.workbench.analysis.data_fits import RESIDUALS
from yearclass.workbench.analysis.retrospective import without_each_fleet
from yearclass.workbench.core.sheet import Link, Result, Sheet, sheet_of, sheet_of_rows
from yearclass.workbench.core.stages import Analysis, optional
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.settings import NUMBER_UNIT, true_ages
from yearclass.workbench.data.switches import with_fleet_switched
from yearclass.workbench.data.window import window
from yearclass.workbench.results.diagnostics import WATCHED
from yearclass.workbench.results.measures import MEASURES


def catchability(analysis: Analysis) -> Sheet:
    from yearclass.workbench.analysis.tuning import tuned

    found, ages, names, links = tuned(analysis), window(analysis).ages, [], {}
    rows: list[list[float]] = []
    for (name, index), fit in zip(found.indices.items(), found.result.fits, strict=True):
        for at in np.flatnonzero(np.isfinite(fit.log_q)).tolist():
            age = np.nan if index.is_total else ages[at]
            links[len(rows)] = Link("shows its residuals", table=RESIDUALS + name, cell=(age, ""))
            names.append(fleet_of(name))
            rows.append([age, np.exp(fit.log_q[at]), fit.se[at], fit.points[at], fit.power[at]])
    helps = {
        "age": "Empty for a total index",
        "q": "The index for one unit of abundance",
        "se": "The scatter of its values, in logs",
        "values": "How many are used",
        "power": "The index is q times abundance to this power",
    }
    return replace(sheet_of_rows("fleet", names, helps, rows), mixed_units=True, links=links)


def _survivors(analysis: Analysis) -> Sheet:
    from yearclass.engine.tuning.xsa import Xsa
    from yearclass.workbench.analysis.tuning import tuned

    found, ages, year = tuned(analysis), analysis.read(true_ages), window(analysis).years[-1]
    result, run = found.result, found.result.history
    weights: dict[str, Array] = {}
    for name, fit in zip(found.indices, result.fits, strict=True):
        weights[fleet_of(name)] = weights.get(fleet_of(name), 0) + fit.weight
    if isinstance(result, Xsa):
        weights |= {"f_shrinkage": result.f_shrinkage, "n_shrinkage": result.n_shrinkage}
    alive = run.numbers[:, -1] * np.exp(-run.z[:, -1])
    columns = {
        "survivors": (alive, f"At the start of {year + 1} ({analysis[NUMBER_UNIT]})"),
        "cv": (result.survivors_cv, "Their standard error, in logs"),
        **{name: (100 * share, "Its weight in them (%)") for name, share in weights.items()},
    }
    true = {name: (values[: len(ages)], help) for name, (values, help) in columns.items()}
    return replace(sheet_of("age", [age + 1 for age in ages], true), unit=str(year + 1))


def _leave_one_out(analysis: Analysis) -> Sheet:
    runs, year, columns = without_each_fleet(analysis), window(analysis).years[-1], {}
    for name in WATCHED:
        if (whole := optional(MEASURES[name].values, analysis)) is not None:
            last = [
                MEASURES[name].values(run)[-1] if isinstance(run, Analysis) else np.nan
                for run in runs.values()
            ]
            columns[name] = 100 * (floats(last) / whole[-1] - 1), f"The change in {year} (%)"
    remarks = ["" if isinstance(run, Analysis) else str(run) for run in runs.values()]
    links = {
        row: Link("switches it off", partial(with_fleet_switched, name))
        for row, name in enumerate(runs)
    }
    sheet = sheet_of("without", list(runs), columns, remarks if any(remarks) else ())
    return replace(sheet, unit="%", links=links)


RESULTS = (
    Result("survivors", "Survivors", "Survivors, and each fleet's weight in them", _survivors),
    Result("catchability", "Catchability", "Each index's catchability and scatter", catchability),
    Result("leave-one-out", "Leave one out", "The last year without each fleet", _leave_one_out),
)
