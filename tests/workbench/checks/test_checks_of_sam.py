"""The checks, with the state-space model."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from yearclass.workbench import Assessment, StockError, open_stock
from yearclass.workbench.catalogue import chart_named
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.methods.sam import fitting
from yearclass.workbench.pages.listing import CHECKS

HELD = "n_sd.stock.2-10=0.1 f_rho.ages=0.8 sd.catch.1-10=0.1"
STOCK = open_stock("simulated").with_settings(method="sam", fixed=HELD, peels=2)
RUN = Assessment(STOCK)
LAST = STOCK.years[-1]


def test_residuals_are_standardised_and_say_what_they_are():
    for name in ("index-spring", "catch"):
        assert np.nanstd(RUN.table(f"residuals-{name}")) == pytest.approx(1, abs=0.25)
    total = RUN.table("residuals-total-trawl")
    assert total.residual.std() == pytest.approx(1, abs=0.25)
    assert np.log(total.observed / total.expected).std() < 0.3
    assert "linearised about the fit" in str(RUN.notes)


def test_process_residuals_have_tabs_and_maps():
    analysis = Analysis(STOCK)
    for name in ("process-n", "process-f"):
        assert name in CHECKS.tab_names(STOCK)
        assert CHECKS.chart_names(STOCK, name)[0] == name
        assert_allclose(chart_named(name).compute(analysis, Cursor()).heat.values, RUN.table(name))
        assert list(RUN.table(name).columns) == list(STOCK.years[1:])
    assert RUN.table("process-f").isna().all(axis=1).tolist() == [False] * 9 + [True]


@pytest.mark.parametrize(("on", "table"), [("ssb", "summary"), ("catch", "projection")])
def test_the_influence_map_is_near_new_fits(on, table):
    def result(run):
        return run.table(table)[on].iloc[-1 if table == "summary" else 0]

    found = Assessment(STOCK.with_settings(influence_on=on)).table("influence").stack()
    for cell in found.abs().nlargest(2).index:
        more = 1.1 * STOCK.tables["catch"].over([cell[0]], [cell[1]]).item()
        change = result(Assessment(STOCK.with_cells("catch", {cell: more}))) / result(RUN) - 1
        assert found[cell] == pytest.approx(100 * change, rel=0.1)


def test_a_run_without_the_only_fleet_of_the_last_year_is_compared_a_year_sooner():
    longer = STOCK.with_cells("index-spring", {(3, LAST + 1): 10.0})
    whole = Assessment(longer)
    rest = Assessment(longer.with_settings(**{"spring.use": "no"}))
    assert whole.table("summary").index[-1] == LAST + 1
    change = rest.table("summary").ssb[LAST] / whole.table("summary").ssb[LAST] - 1
    assert whole.table("leave-one-out").ssb["spring"] == pytest.approx(100 * change, abs=0.05)
    assert whole.table("leave-one-out").note["spring"] == f"In {LAST}, where this run ends"
    lines = chart_named("without-ssb").compute(whole._analysis, Cursor()).series
    assert [line.x[-1] for line in lines if line.label == "without spring"] == [LAST]


def test_runs_that_fail_are_named_and_the_rest_are_used(monkeypatch):
    fit_model = fitting.fit_model

    def failing(model, **options):
        if model.years == 28 or "autumn" not in [fleet.name for fleet in model.fleets]:
            raise ValueError("No stock is found.")
        return fit_model(model, **options)

    monkeypatch.setattr(fitting, "fit_model", failing)
    run = Assessment(STOCK)
    said = run.table("verdict").note
    assert f"over 1 peel. No peel to {LAST - 2} gave a result." in said["retrospective"]
    assert "There is no result without autumn." in said["surveys agree"]
    assert run.table("leave-one-out").ssb.isna().tolist() == [True, False, False]
    assert "without autumn is left out" in str(run.notes)


def test_the_posterior_says_what_it_is_and_agrees_with_the_intervals():
    drawn, last = RUN.table("posterior"), RUN.table("intervals").iloc[-1]
    assert_allclose(
        drawn.loc["ssb", ["low", "high"]].tolist(), last[["ssb_5", "ssb_95"]], rtol=0.03
    )
    assert "not from an MCMC" in str(RUN.notes)
    with pytest.raises(StockError, match="for the method sam"):
        Assessment(STOCK.with_settings(method="pope")).table("process-n")
