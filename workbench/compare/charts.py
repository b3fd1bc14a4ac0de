"""Charts that overlay the scenarios."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from yearclass.engine.arrays import Array
from yearclass.workbench.advice.forecast_charts import (
    BIOMASS,
    CATCH,
    RECRUITS,
    SSB,
    F,
    Quantity,
    cumulative_line,
    risk_chart,
)
from yearclass.workbench.compare.scenarios import CURRENT, cases
from yearclass.workbench.compare.summaries import risk_line, summarised
from yearclass.workbench.core.chart import Chart, Cursor, NamedChart, Series
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis


def _overlaid(
    analysis: Analysis, cursor: Cursor, line: Callable[[Analysis], tuple[Array, Array]]
) -> list[Series]:
    """Return a line for the stock and each scenario, with the one under the cursor on top."""
    current, others, picked = Series(*line(analysis), mark="*"), [], []
    for shade, case in enumerate(list(cases(analysis))[1:]):
        if isinstance(case.analysis, Analysis):
            with suppress(StockError):
                x, y = line(summarised(case.analysis))
                if case.name == cursor.name:
                    picked.append(Series(x, y, "picked", case.name, case.letter, shade=shade))
                else:
                    others.append(Series(x, y, "scenario", case.name, case.letter, shade=shade))
    return [*others, replace(current, label=CURRENT if others or picked else ""), *picked]


def _risk_compared(analysis: Analysis, cursor: Cursor) -> Chart:
    return risk_chart(analysis, _overlaid(analysis, cursor, risk_line))


def _cumulative_compared(analysis: Analysis, cursor: Cursor) -> Chart:
    return Chart("Cumulative catch", "t", tuple(_overlaid(analysis, cursor, cumulative_line)))


def _compared(name: str, title: str, draw: Callable[[Analysis, Cursor], Chart]) -> NamedChart:
    return NamedChart(
        f"compare-{name}",
        f"{title} in each scenario",
        draw,
        follows_cursor=True,
        shows_baseline=False,
    )


def _each_scenario(of: Quantity) -> NamedChart:
    def draw(analysis: Analysis, cursor: Cursor) -> Chart:
        lines = _overlaid(analysis, cursor, of.mean)
        return replace(of.chart(analysis, lines), from_zero=len(lines) == 1)

    return replace(_compared(of.name, of.title, draw), applies=of.applies)


CHARTS = (
    *map(_each_scenario, (BIOMASS, CATCH)),
    _compared("risk", "Risk", _risk_compared),
    *map(_each_scenario, (SSB, F)),
    _compared("cumulative-catch", "Cumulative catch", _cumulative_compared),
    _each_scenario(RECRUITS),
)
