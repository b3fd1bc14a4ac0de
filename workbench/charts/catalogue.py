"""Every chart by name. Subjects load on first use, as those of the tables do."""

from collections.abc import Iterator
from functools import cache
from importlib import import_module

from yearclass.workbench.analysis.data_fits import FIT, RESIDUALS, fitted_data
from yearclass.workbench.core.chart import NamedChart
from yearclass.workbench.core.stock import Stock

_SUBJECTS = ("history", "forecast", "targets", "checks", "diagnostics", "biology", "building")


def _declared() -> Iterator[NamedChart]:
    for subject in _SUBJECTS:
        yield from import_module(f"{__package__}.{subject}").CHARTS


@cache
def chart_named(name: str) -> NamedChart:
    if name.startswith((FIT, RESIDUALS)):
        from yearclass.workbench.charts.diagnostics import chart_of_data

        return chart_of_data(name)
    return next(chart for chart in _declared() if chart.name == name)


def chart_names(stock: Stock) -> list[str]:
    of_data = (kind + data for data in fitted_data(stock) for kind in (FIT, RESIDUALS))
    return [*(chart.name for chart in _declared()), *of_data]
