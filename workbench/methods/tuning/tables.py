"""The tables of survivors and catchability, and the fits to the indices, of XSA and ADAPT."""

from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.tuning.indices import Tuning
from yearclass.workbench.core.chart import Chart, Cursor, NamedChart, Role, Series
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Link, Result, Sheet, sheet_of, sheet_of_rows
from yearclass.workbench.core.stages import Analysis, Stage
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.settings import NUMBER_UNIT, true_ages
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.data_fits import RESIDUALS, log_residual_fit
from yearclass.workbench.methods.method import DataFit
from yearclass.workbench.methods.tuning.indices import Tuned, indices_over

Run = Stage[Tuned[Tuning]]
_SHRINKAGE = {"f_shrinkage": "F shrinkage", "n_shrinkage": "N shrinkage"}


def _catchability(tuned: Run, analysis: Analysis) -> Sheet:
    found, ages, names, links = tuned(analysis), window(analysis).ages, [], {}
    rows: list[list[float]] = []
    indices = indices_over(analysis, found.years)
    for (name, index), fit in zip(indices.items(), found.result.fits, strict=True):
        for at in np.flatnonzero(np.isfinite(fit.log_q)).tolist():
            age = np.nan if index.is_total else ages[at]
            links[len(rows)] = Link("shows its residuals", table=RESIDUALS + name, cell=(age, ""))
            names.append(fleet_of(name))
            rows.append([age, np.exp(fit.log_q[at]), fit.se[at], fit.points[at], fit.power[at]])
    headings = {
        "age": Heading("Age", "", "Empty for a total index"),
        "q": Heading("q", "", "Catchability: the index per unit of abundance"),
        "se": Heading("s.e.", "", "The standard error of the log index, from its residuals"),
        "values": Heading("Values", "", "The number of index values that are used"),
        "power": Heading("Power", "", "The index is q times abundance to this power"),
    }
    return replace(sheet_of_rows("fleet", names, headings, rows), mixed_units=True, links=links)


def _survivors(tuned: Run, others: Stage[dict[str, Array]], analysis: Analysis) -> Sheet:
    found, ages, year = tuned(analysis), analysis.read(true_ages), window(analysis).years[-1]
    result, run = found.result, found.result.history
    weights: dict[str, Array] = {}
    for name, fit in zip(found.indices, result.fits, strict=True):
        weights[fleet_of(name)] = weights.get(fleet_of(name), 0) + fit.weight
    weights |= others(analysis)
    alive = run.numbers[:, -1] * np.exp(-run.z[:, -1])
    columns = {
        "survivors": (
            alive,
            Heading("Survivors", analysis[NUMBER_UNIT], f"Numbers at the start of {year + 1}"),
        ),
        "cv": (result.survivors_cv, Heading("CV", "", "The standard error of log survivors")),
        **{
            name: (
                100 * share,
                Heading(
                    _SHRINKAGE.get(name, name),
                    "% weight",
                    "Share of the weight in the estimate of survivors",
                ),
            )
            for name, share in weights.items()
        },
    }
    true = {name: (values[: len(ages)], heading) for name, (values, heading) in columns.items()}
    return replace(sheet_of("age", [age + 1 for age in ages], true), unit=str(year + 1))


def index_fits(tuned: Run, analysis: Analysis) -> dict[str, DataFit]:
    """Return each index's fit. Ages and years that are off stay, so they can be switched on."""
    found, ages, fits = tuned(analysis), window(analysis).ages, {}
    indices = indices_over(analysis, found.years)
    for (name, index), fit in zip(indices.items(), found.result.fits, strict=True):
        table = analysis.table(name)
        assert table is not None
        given = table.trimmed()
        own_ages, own_years = ((), given.rows) if index.is_total else (given.rows, given.columns)
        rows, years = np.isin(ages, own_ages), np.isin(found.years, own_years)
        cells = np.ix_(np.array([True]) if index.is_total else rows, years)
        fits[name] = log_residual_fit(
            "" if index.is_total else "age",
            tuple(np.array(ages)[rows].tolist()),
            tuple(np.array(found.years)[years].tolist()),
            np.exp(index.logs)[cells],
            fit.expected[cells],
        )
    return fits


def _catchability_chart(tuned: Run, analysis: Analysis, cursor: Cursor) -> Chart:
    table = _catchability(tuned, analysis).table
    fleets, ages, series = np.array(table.rows), table.column("age"), []
    names = list(dict.fromkeys(table.rows))
    for fleet in sorted(names, key=lambda name: name == cursor.name):
        if (own := (fleets == fleet) & np.isfinite(ages)).any():
            q, picked = table.column("q")[own], fleet == cursor.name
            role: Role = "picked" if picked else "scenario"
            series.append(
                Series(ages[own], q / q.max(), role, str(fleet), shade=names.index(fleet))
            )
    if not series:
        raise NoData("There is no catchability at age: a total index has only one q.")
    return Chart("Relative catchability", "", tuple(series), x_name="age")


def tables_and_charts(
    tuned: Run, others: Stage[dict[str, Array]] = lambda analysis: {}
) -> tuple[tuple[Result, ...], tuple[NamedChart, ...]]:
    """Return the tables and charts. `others` gives the weights of shrinkage in the survivors."""
    survivors = Result(
        "survivors",
        "Survivors",
        "Survivors, and each fleet's weight in their estimate",
        partial(_survivors, tuned, others),
    )
    table = Result(
        "catchability",
        "Catchability",
        "Each index's catchability and standard error",
        partial(_catchability, tuned),
    )
    chart = NamedChart(
        "catchability",
        "Catchability at age",
        partial(_catchability_chart, tuned),
        follows_cursor=True,
    )
    return (survivors, table), (replace(chart, applies=lambda stock: False),)
