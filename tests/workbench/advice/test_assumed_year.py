"""One year has one catch, where the assessment runs into the intermediate year."""

import re
from pathlib import Path

import numpy as np
import pytest

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.catalogue import chart_named, result_named
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.pages.listing import DATA, STOCK

pytestmark = pytest.mark.usefixtures("short_runs", "shared_fits")

TYPED, YEAR = 4321.0, 2025
FITTED = open_stock("shelf").with_settings(futures=20, peels=1)
ADVISED = FITTED.with_settings(framework="ices", interim_catch=TYPED, fmsy=0.3, btrigger=2e4)


def shown(analysis, name):
    return result_named(name).sheet(analysis).compact(scaled=False)


def drawn_in(year, analysis, name):
    chart = chart_named(name).draw(analysis, Cursor())
    lines = (each for each in chart.series if each.role in ("now", "forecast"))
    return chart, {each.role: each.y[each.x == year].item() for each in lines if year in each.x}


def test_the_tables_and_charts_show_the_typed_catch_as_assumed():
    analysis = Analysis(ADVISED)
    summary, f = (
        shown(analysis, "summary"),
        shown(analysis, "advice-assumptions").table.values[0, 0],
    )
    assert summary.table.over([YEAR], ["yield", "mean_f"])[0] == pytest.approx([TYPED, f])
    assert summary.table.over([YEAR], ["landings", "discards"]).sum() == pytest.approx(TYPED)
    assert summary.assumed[-1, summary.table.columns.index("yield")]
    assert shown(analysis, "yield").foot[1][-1] == pytest.approx(TYPED)
    assert shown(analysis, "production").table.column("catch_weight")[-1] == pytest.approx(TYPED)
    chart, values = drawn_in(YEAR, analysis, "catch")
    assert (values, chart.assumed) == ({"now": pytest.approx(TYPED)}, (YEAR,))
    assert drawn_in(YEAR, analysis, "future-catch")[1] == {"forecast": pytest.approx(TYPED)}
    assert drawn_in(YEAR, analysis, "mean-f")[1] == {"now": pytest.approx(f)}


def test_the_f_at_age_that_is_shown_takes_the_typed_catch():
    analysis, run = Analysis(ADVISED), Assessment(ADVISED)
    f, m = shown(analysis, "f").table.column(YEAR), run.table("m")["all"].to_numpy()
    caught = run.table("numbers")[YEAR].to_numpy() * f / (f + m) * (1 - np.exp(-f - m))
    weights = run.table("weights")[YEAR - 1].to_numpy()
    assert caught @ weights == pytest.approx(TYPED, rel=1e-3)


def test_the_headlines_show_the_typed_catch_and_the_advice():
    analysis = Analysis(ADVISED.with_settings(target="f", forecast_f=0.9))
    (catch,) = (each for each in STOCK.figures(analysis) if each.label == "Catch")
    assert (catch.value, catch.assumed) == (pytest.approx(TYPED), True)
    advice = DATA.figures(analysis)[1]
    assert (advice.label, advice.value) == ("Advice", framework_of(ADVISED).advice(analysis).catch)


def test_programs_get_the_fit_and_the_report_does_not():
    run = Assessment(ADVISED)
    predicted = run.table("summary")["yield"][YEAR]
    assert predicted == Assessment(FITTED).table("summary")["yield"][YEAR]
    assert any("keep the fit's prediction" in note.text for note in run.notes)
    run.report("out.html")
    page = Path("out.html").read_text()
    assert f"{predicted:,.0f}" not in page
    assert re.search(f"<th>{YEAR}((?!<tr>).)*<i>{TYPED:,.0f}</i>", page)


def test_a_fitted_catch_is_marked():
    stock = FITTED.with_cells("catch", {(3, 2000): np.nan})
    chart = chart_named("catch").draw(Analysis(stock), Cursor())
    assert (chart.assumed, chart.assumed_word) == ((2000, YEAR), "fitted or assumed")


@pytest.mark.parametrize("name", ["future-ssb", "future-catch", "future-f", "risk"])
def test_ices_charts_end_two_years_after_the_advice_year(name):
    stock = open_stock("goa-perch").with_settings(futures=20, blim=5000)
    ends = [
        max(part.x.max() for part in (*chart.series, *chart.bands))
        for each in (stock.with_settings(framework="ices"), stock)
        for chart in [chart_named(name).with_baseline(Analysis(each), Analysis(stock), Cursor())]
    ]
    assert ends == [1981 + 2, 1989]


def test_a_later_advice_year_takes_the_typed_catch_once():
    later = ADVISED.with_settings(advice_year=YEAR + 2)
    typed, doubled = (
        Assessment(each).table("projection").loc[YEAR + 1]
        for each in (later, later.with_settings(interim_catch=2 * TYPED))
    )
    assert typed.catch == pytest.approx(TYPED)
    assert typed.biomass == pytest.approx(doubled.biomass)
