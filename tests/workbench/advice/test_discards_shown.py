"""Landings and discards in the tables and charts of a stock that has them."""

import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.advice.forecast_charts import CATCH
from yearclass.workbench.core.chart import Chart, Cursor, Series
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.table import Table
from yearclass.workbench.drawing.svg import chart_svg
from yearclass.workbench.drawing.text import chart_lines
from yearclass.workbench.history.charts import CATCH_CHART

PLAIN = open_stock("simulated").with_settings(method="pope")
SHARE = Table(tuple(PLAIN.ages), ("all",), np.full(len(PLAIN.ages), 0.75))
STOCK = replace(PLAIN, tables={**PLAIN.tables, "landed-share": SHARE})


@pytest.mark.parametrize(("name", "catch"), [("summary", "yield"), ("projection", "catch")])
def test_two_columns_follow_the_rest(name, catch):
    before, table = (Assessment(each).table(name) for each in (PLAIN, STOCK))
    assert [*table.columns] == [*before.columns, "landings", "discards"]
    assert_allclose(table.landings, 0.75 * before[catch])
    assert_allclose(table.discards, 0.25 * before[catch])


def test_the_charts_have_their_parts():
    bars = CATCH_CHART.draw(Analysis(STOCK), Cursor())
    assert_allclose(bars.discards.y, 0.25 * bars.bar_series.y)
    assert CATCH_CHART.draw(Analysis(PLAIN), Cursor()).discards is None
    landings, *_, ahead = CATCH.fan(Analysis(STOCK), Cursor()).series
    assert_allclose(landings.y[-len(ahead.y) :], 0.75 * ahead.y)


def test_discards_are_drawn_on_top():
    years = np.array([2001.0, 2002.0])
    parts = Series(years, np.array([8.0, 8.0])), Series(years, np.array([4.0, 0.0]), "discards")
    chart = Chart("Catch", "t", parts, bars=True)
    title, *rows = ("".join(text for text, _ in line) for line in chart_lines(chart, 60, 12))
    assert "█ landings  ▒ discards" in title
    assert re.fullmatch("▒{4,5}█{4,5}", "".join(row[10:11] for row in rows[:-1]).strip())
    assert "▒" not in "".join(row[40:] for row in rows)
    assert re.search(r'class="discards" d="M[\d.]+ 140.0V44.0H[\d.]+V140.0z"', chart_svg(chart))
