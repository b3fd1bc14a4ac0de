"""The statistical model's fit to each set of data."""

from typing import Any

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.statistical.observations import Lognormal
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.fleet_settings import FLEET_TABLES
from yearclass.workbench.data.fleets import fleets_used
from yearclass.workbench.data.settings import has_ages, has_total
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.data_fits import log_residual_fit
from yearclass.workbench.methods.method import DataFit
from yearclass.workbench.methods.statistical.data import age_bins
from yearclass.workbench.methods.statistical.fitting import converged_fit
from yearclass.workbench.methods.statistical.weighting import POOLED_AGE


def model_data(stock: Stock) -> list[str]:
    names = [f"{kind}-{fleet}" for fleet in fleets_used(stock) for kind in FLEET_TABLES]
    names = [name for name in (*names, "fishery-lengths") if name in stock.tables]
    effort = ["effort"] if has_total(stock, "effort") else []
    ages = ["fishery-ages"] if has_ages(stock) else []
    return [*effort, *ages, *names, "catch"]


@stage
def model_fits(analysis: Analysis) -> dict[str, DataFit]:
    fit, used, fits = converged_fit(analysis), window(analysis), {}
    model = fit.objective.model
    index_ages = {
        f"index-{each.name}": each.ages for each in model.surveys if each.ages is not None
    }
    for name, data in model.data.items():
        span = range(data.years[0], data.years[-1] + 1)
        years = tuple(used.years[span.start : span.stop])
        expected = fit.output.expected[name].value[0]

        def with_gaps(
            values: Array, at: Any = data.years - span.start, count: int = len(span)
        ) -> Array:
            whole = np.full((len(values), count), np.nan)
            whole[:, at] = values
            return whole

        if isinstance(data, Lognormal):
            ages = tuple(used.ages[row] for row in index_ages.get(name, ()))
            fits[name] = log_residual_fit(
                "age" if ages else "",
                ages,
                years,
                with_gaps(data.values),
                with_gaps(np.exp(expected)),
            )
            continue
        table = analysis.table(name) or analysis.table("catch")
        assert table is not None
        pooled = analysis[POOLED_AGE] if name == "fishery-ages" else used.ages[-1]
        rows = (
            table.rows if table.row_name == "length" else tuple(age_bins(analysis, table, pooled))
        )
        pearson = (data.proportions - expected) * np.sqrt(
            data.sample_sizes / (expected * (1 - expected) + 1e-9)
        )
        fits[name] = DataFit(
            table.row_name,
            rows,
            years,
            with_gaps(data.proportions),
            with_gaps(expected),
            with_gaps(pearson),
            "Pearson residuals",
            is_composition=True,
        )
    totals = [fits[name] for name in ("catch-numbers", "catch-weight") if name in fits]
    return fits | {"catch": max(totals, key=lambda each: np.isfinite(each.observed).sum())}
