"""Comparing many runs takes the memory of a few."""

import tracemalloc
from dataclasses import replace

import pytest

from yearclass.workbench import open_stock
from yearclass.workbench.catalogue import chart_named, result_named
from yearclass.workbench.compare import charts
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.stages import Analysis, Earlier

LIMIT = {"risk_below": "typed", "threshold": 10_000}
GULF = open_stock("goa-perch").with_settings(futures=4000, forecast_years=5, **LIMIT)
SHELF = open_stock("shelf").with_settings(first_year=2010, futures=4000, framework="ices")
STEPS = {
    "m": 0.2,
    "forecast_years": 4,
    "recruit_years": 8,
    "recruit_sd": 0.5,
    "recruit_rho": 0.2,
    "bias_correction": "no",
    "seed": 2,
    "average_years": 4,
}


def ms(count):
    return [round(0.15 + 0.01 * step, 2) for step in range(1, count + 1)]


def m_axis(count):
    return f"m {' '.join(map(str, ms(count)))}"


def table(name, stock, since=None):
    analysis = Analysis(stock, since=since and Earlier("", since))
    result_named(name).sheet(analysis)
    return analysis


def grid_by_column(count):
    table("what-if", GULF.with_settings(what_if_rows="f 0.1 0.2", what_if_columns=m_axis(count)))


def grid_by_row(count):
    table("what-if", GULF.with_settings(what_if_rows=m_axis(count), what_if_columns="f 0.1 0.2"))


def grid_with_draws(count):
    axes = {"what_if_rows": "f 0.1", "what_if_columns": m_axis(count // 2)}
    table("what-if", SHELF.with_settings(what_if_shows="ssb", **axes))


def scenarios(count):
    stock = replace(GULF, scenarios={str(m): Patch({"m": (m,)}) for m in ms(count)})
    analysis = table("scenarios", stock)
    for chart in charts.CHARTS:
        chart_named(chart.name).draw(analysis, Cursor())


def bridge(count):
    table("bridge", GULF.with_settings(**dict([*STEPS.items()][: count + 1])), GULF)


def peak(work, count):
    tracemalloc.start()
    try:
        work(count)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("work", [grid_by_column, grid_by_row, grid_with_draws, scenarios, bridge])
def test_memory_does_not_grow_with_the_number_of_runs(work, shared_fits):
    """Keeping each run's replicates would take twice as much, or more."""
    work(2)
    assert peak(work, 8) < 1.3 * peak(work, 2)
