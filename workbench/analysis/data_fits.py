"""What was observed beside what the method expects, for each set of data that it is fitted to."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.problems import Label, NoData
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.fleet_settings import FLEET_TABLES
from yearclass.workbench.data.fleets import fleets_used, tables_at_age
from yearclass.workbench.data.settings import has_ages, has_total
from yearclass.workbench.data.window import window
from yearclass.workbench.settings.cohort import is_adapt, is_statistical, is_xsa
from yearclass.workbench.settings.likelihood import POOLED_AGE

FIT, RESIDUALS = "fit-", "residuals-"
"""What the names of the charts and tables of a set of data start with."""


@dataclass(frozen=True)
class DataFit:
    """Arrays are (row, year). A total has one row, and no name for it."""

    row_name: str
    rows: tuple[Label, ...]
    years: tuple[int, ...]
    observed: Array
    expected: Array
    residuals: Array
    kind: str
    """What the residuals are."""


def fitted_data(stock: Stock) -> list[str]:
    """The names of the data that the stock's method may be fitted to."""
    if is_xsa(stock):
        return list(tables_at_age(stock).values())
    if not is_statistical(stock):
        kinds = ("index", "total") * is_adapt(stock)
        names = [f"{kind}-{fleet}" for fleet in fleets_used(stock) for kind in kinds]
        return [name for name in names if name in stock.tables]
    names = [f"{kind}-{fleet}" for fleet in fleets_used(stock) for kind in FLEET_TABLES]
    names = [name for name in (*names, "fishery-lengths") if name in stock.tables]
    aged = has_ages(stock)
    return [*["effort"] * has_total(stock, "effort"), *["fishery-ages"] * aged, *names, "catch"]


def of_logs(
    row_name: str, rows: tuple[Label, ...], years: tuple[int, ...], observed: Array, expected: Array
) -> DataFit:
    return DataFit(
        row_name, rows, years, observed, expected, np.log(observed / expected), "log residuals"
    )


@stage
def _statistical_fits(analysis: Analysis) -> dict[str, DataFit]:
    from yearclass.engine.statistical.observations import Lognormal
    from yearclass.workbench.analysis.statistical.data import age_bins
    from yearclass.workbench.analysis.statistical.fitting import converged_fit

    fit, used, fits = converged_fit(analysis), window(analysis), {}
    model = fit.objective.model
    index_ages = {
        f"index-{each.name}": each.ages for each in model.surveys if each.ages is not None
    }
    for name, data in model.data.items():
        span = range(data.years[0], data.years[-1] + 1)
        years, expected = (
            tuple(used.years[span.start : span.stop]),
            fit.outcome.expected[name].value[0],
        )

        def spread(
            values: Array, at: Any = data.years - span.start, count: int = len(span)
        ) -> Array:
            whole = np.full((len(values), count), np.nan)
            whole[:, at] = values
            return whole

        if isinstance(data, Lognormal):
            ages = tuple(used.ages[row] for row in index_ages.get(name, ()))
            fits[name] = of_logs(
                "age" * bool(ages), ages, years, spread(data.values), spread(np.exp(expected))
            )
            continue
        table = analysis.table(name) or analysis.table("catch")
        assert table is not None
        pooled = analysis[POOLED_AGE] if name == "fishery-ages" else used.ages[-1]
        rows = (
            table.rows if table.row_name == "length" else tuple(age_bins(analysis, table, pooled))
        )
        pearson = (data.shares - expected) * np.sqrt(
            data.samples / (expected * (1 - expected) + 1e-9)
        )
        fits[name] = DataFit(
            table.row_name,
            rows,
            years,
            spread(data.shares),
            spread(expected),
            spread(pearson),
            "Pearson residuals",
        )
    totals = [fits[name] for name in ("catch-numbers", "catch-weight") if name in fits]
    return fits | {"catch": max(totals, key=lambda each: np.isfinite(each.observed).sum())}


@stage
def _tuned_fits(analysis: Analysis) -> dict[str, DataFit]:
    """Ages and years at a table's edges stay, even if switched off, to be switched on again."""
    from yearclass.workbench.analysis.tuning import tuned

    found, ages, fits = tuned(analysis), window(analysis).ages, {}
    for (name, index), fit in zip(found.indices.items(), found.result.fits, strict=True):
        table = analysis.table(name)
        assert table is not None
        given = table.trimmed()
        own_ages, own_years = ((), given.rows) if index.is_total else (given.rows, given.columns)
        rows, years = np.isin(ages, own_ages), np.isin(found.years, own_years)
        cells = np.ix_(np.array([True]) if index.is_total else rows, years)
        fits[name] = of_logs(
            "" if index.is_total else "age",
            tuple(np.array(ages)[rows].tolist()),
            tuple(np.array(found.years)[years].tolist()),
            np.exp(index.logs)[cells],
            fit.expected[cells],
        )
    return fits


def data_fit(analysis: Analysis, name: str) -> DataFit:
    fits = _statistical_fits(analysis) if analysis.read(is_statistical) else _tuned_fits(analysis)
    if name not in fits:
        raise NoData(f"{name} has no values that are used.")
    return fits[name]
