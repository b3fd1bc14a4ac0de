"""SAM's reference forecasts, as stocks with settings and a plan."""

import warnings
from functools import cache

import pandas as pd
from references import PUBLIC

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.methods.sam import fitting

_COLUMNS = {
    "fscale": "last_f",
    "fval": "f",
    "catchval": "catch",
    "catchval.exact": "catch",
    "landval": "landings",
    "nextssb": "next_ssb",
}
QUANTITIES = {"mean_f": "f", "tsb": "biomass"} | {
    name: name for name in ("ssb", "catch", "landings", "recruits")
}


def reference(name, file):
    return pd.read_csv(PUBLIC / "sam-more" / f"forecast-{name}" / "results" / f"{file}.csv")


@cache
def fitted(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        stock = open_stock(PUBLIC / "sam-more" / f"forecast-{name}" / "input")
    analysis = Analysis(stock.with_settings(framework="ices", forecast_method="stochastic"))
    fitting.uncertainty(analysis)
    return analysis


def beside(analysis, stock):
    """An assessment of a changed stock, which shares the fit."""
    run = Assessment(stock)
    run._analysis = Analysis(stock, reuse=analysis)
    return run


def scenario(name, label, **settings):
    plan = reference(name, "plan").query("scenario == @label")
    first, stock = plan.iloc[0], fitted(name).stock
    last_year = int(reference(name, "plan").groupby("scenario").year.min().max())
    chosen = {
        "average_years": first.average_years,
        "recruit_years": first.recruit_years,
        "selectivity_years": None if pd.isna(first.selection_years) else first.selection_years,
        "forecast_noise": "all" if first.process_noise_f else "no_f",
        "exact_catch": "yes" if "catchval.exact" in set(plan.target) else "no",
        "base_year": "last" if first.year == last_year else "previous",
        "forecast_years": int(plan.year.max()) - last_year,
    }
    cells = {(row.year, _COLUMNS[row.target]): row.value for row in plan.itertuples()}
    return beside(fitted(name), stock.with_settings(**chosen | settings).with_cells("plan", cells))
