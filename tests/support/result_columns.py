"""The columns of every result table, from stocks that between them give them all."""

from dataclasses import replace

import numpy as np
from references import ROOT

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.catalogue import results_of
from yearclass.workbench.core.stock import with_table
from yearclass.workbench.core.table import table_of

FEW = {"futures": 10, "draws": 80, "peels": 1, "forecast_years": 3}
POINTS = {"framework": "ices", "blim": 60_000, "btrigger": 200_000, "fmsy": 0.3}
BY_SIZE = "scenarios bridge methods retrospective goal-seek risk risk-by-f sensitivity summary"


def _sample(name, **settings):
    return open_stock(name).with_settings(**FEW | settings)


def _without(stock, *tables):
    return replace(stock, tables={k: v for k, v in stock.tables.items() if k not in tables})


def _cases():
    """Each stock, and the names of the tables to take from it."""
    gulf, shelf = _sample("goa-perch"), _sample("shelf", first_year=2012, method="pope")
    lean = _sample("bering-perch")
    yield (
        gulf,
        """numbers f biomass mean-biomass ssb yield start-weights growth-shares relative-f
        cumulative-f summary production year-classes sensitivity projection catch-options goal-seek
        risk risk-by-f future-biology-used reference-points status per-recruit equilibrium
        stock-recruit scenarios what-if bridge advice-change numbers-change verdict suspects
        influence influence-of-settings retrospective life-table turnover mortality mean-mortality
        catch-curves m-estimates built-weights built-maturity cpue""",
    )
    yield lean.with_settings(z_by="cohort"), "methods catch-curves"
    yield _without(lean, "maturity"), BY_SIZE
    yield _without(lean, "maturity", "weights"), "bridge methods retrospective sensitivity"
    yield shelf, "sum-of-products summary projection catch-options"
    yield (
        shelf.with_settings(**POINTS, previous_advice=50_000),
        """catch-options advice-assumptions find-points eqsim rule-test rule-map projection risk
        status reference-points per-recruit equilibrium goal-seek""",
    )
    tuned = "survivors catchability leave-one-out residuals-index-winter"
    yield shelf.with_settings(method="xsa"), tuned
    yield shelf.with_settings(method="adapt"), f"{tuned} intervals posterior decision"
    yield (
        shelf.with_settings(method="sam"),
        "fit parameters model process-n process-f intervals residuals-catch",
    )
    yield (
        shelf.with_settings(method="sam", forecast_method="stochastic", **POINTS),
        "forecast-intervals catch-options",
    )
    yield (
        _sample("goose-island-perch"),
        "fit parameters fitted-selectivity profile intervals residuals-fishery-ages built-catch",
    )
    yield gulf.with_settings(method="adapt"), "residuals-total-class-4"
    saved = open_stock(ROOT / "tests/fixtures/r/model.RData")
    yield saved.with_settings(method="given"), "source-check"
    yield _sample("bering-cod"), "calibration differences"
    yield _sample("simulated"), "built-ages"
    ages = np.arange(1.0, 9)
    sizes = table_of("age", range(1, 9), {"length": 60 * (1 - np.exp(-0.3 * ages))})
    yield with_table(shelf, "size-at-age", sizes), "growth-fit"


def result_columns():
    """Each table's name, with its index's and its columns', but for years and periods."""
    found = {result.name: set() for result in results_of(None)}
    for stock, names in _cases():
        run = Assessment(stock, since=stock.with_settings(m=0.25))
        for name in names.split():
            frame = run.table(name)
            labels = (frame.index.name, *frame.columns)
            found.setdefault(name, set()).update(e for e in labels if not str(e)[0].isdigit())
    return found
