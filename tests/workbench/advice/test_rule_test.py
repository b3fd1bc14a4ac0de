"""The short-cut MSE, and the grid of rules around the adopted one."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.advice.forecast.projection import forecast
from yearclass.workbench.advice.ices.mse_inputs import mse_model, terms
from yearclass.workbench.advice.ices.mse_tables import RULE_MAP, RULE_MAP_CHART
from yearclass.workbench.advice.ices.points import adopted
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.drawing.svg import chart_svg
from yearclass.workbench.drawing.text import chart_lines

BARE = open_stock("goa-perch").with_settings(framework="ices", futures=50)
POINTS = {"blim": 20_000, "btrigger": 30_000, "fmsy": 0.3}
GULF = BARE.with_settings(**POINTS)
EXACT = {"assessment_sd": 0, "implementation_sd": 0, "recruit_sd": 0}


def test_without_error_a_cell_is_the_forecast_of_the_plan_that_it_links_to():
    stock = GULF.with_settings(forecast_years=35, futures=1, blim=100, **EXACT)
    analysis = Analysis(stock)
    grid, years = RULE_MAP.sheet(analysis).for_people, terms(analysis)["long"]
    planned = Analysis(grid.cell_links[grid.table.rows[7], grid.table.columns[9]].change(stock))
    landings = forecast(planned).run.landings[0, years.start : years.stop]
    assert_allclose(grid.table.values[7, 9], np.median(landings), rtol=1e-4)
    assert adopted(planned) == adopted(analysis)


def test_the_map_takes_in_the_adopted_rule_and_marks_the_best_safe_one():
    run = Assessment(GULF)
    rules, long = run.table("rule-map"), run.table("rule-test").iloc[1]
    own = rules[(rules.f == 0.3) & (rules.btrigger == 30_000)].iloc[0]
    assert_allclose([own.landings, own.prob3], [long.landings, long.prob3], rtol=1e-3)
    safe = rules[rules.prob3 <= 0.05]
    assert 0 < len(safe) < len(rules) == 100
    assert rules[rules.best == 1].landings.tolist() == [safe.landings.max()]
    chart = RULE_MAP_CHART.draw(Analysis(GULF), Cursor())
    plot = "".join(text for line in chart_lines(chart, 80, 12)[1:-1] for text, _ in line)
    assert (plot.count("*"), plot.count("x")) == (1, 100 - len(safe))
    assert chart_svg(chart).count(">x<") == 100 - len(safe)


def test_constant_recruits_fall_below_blim_and_scatter_as_in_the_past():
    analysis = Analysis(GULF.with_settings(recruitment="constant", recruits=500))
    setup = mse_model(analysis)
    assert_allclose(setup.curve(np.array([10_000, 20_000, 1e6])), [250, 500, 500])
    assert setup.noise.std() > 0.1
    assert any("at Blim" in note.text for note in analysis.notes)


def test_a_previewed_map_is_provisional():
    quick = Analysis(GULF, preview=True)
    RULE_MAP.sheet(quick)
    assert "a preview" in quick.pending


@pytest.mark.parametrize(
    ("stock", "says", "cure"),
    [
        (BARE, "needs blim, fmsy, btrigger", POINTS),
        (GULF.with_settings(framework=None), "Set framework=ices", {"framework": "ices"}),
        (
            GULF.with_settings(futures=30_000),
            "at most .* Lower the setting futures",
            {"futures": 20},
        ),
    ],
)
def test_refusals_say_what_to_do(stock, says, cure):
    with pytest.raises(StockError, match=says):
        Assessment(stock).table("rule-test")
    assert len(Assessment(stock.with_settings(**cure)).table("rule-test")) == 2
