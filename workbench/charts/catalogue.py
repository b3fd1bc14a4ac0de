"""Every chart by name."""

from yearclass.workbench.analysis.data_fits import fitted_data
from yearclass.workbench.charts import (
    biology,
    building,
    checks,
    diagnostics,
    forecast,
    history,
    targets,
)
from yearclass.workbench.charts.chart import NamedChart
from yearclass.workbench.charts.diagnostics import FIT, chart_of_data
from yearclass.workbench.results.diagnostics import RESIDUALS
from yearclass.workbench.stock import Stock

CHARTS: dict[str, NamedChart] = {
    chart.name: chart
    for subject in (history, checks, diagnostics, biology, building, forecast, targets)
    for chart in subject.CHARTS
}


def chart_named(name: str) -> NamedChart:
    return CHARTS.get(name) or chart_of_data(name)


def chart_names(stock: Stock) -> list[str]:
    return [*CHARTS, *(kind + data for data in fitted_data(stock) for kind in (FIT, RESIDUALS))]
