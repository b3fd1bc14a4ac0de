"""Charts of the forecast: fans, chances, and the scenarios over one another."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast.risk import quantiles
from yearclass.workbench.analysis.forecast import biology, risk
from yearclass.workbench.analysis.forecast.calibration import calibration
from yearclass.workbench.analysis.forecast.projection import forecast, years_ahead
from yearclass.workbench.analysis.forecast.recruitment import is_uncertain
from yearclass.workbench.analysis.scenarios import cases
from yearclass.workbench.core.chart import Band, Chart, Cursor, Guide, NamedChart, Series
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis, Stage
from yearclass.workbench.core.wording import percent
from yearclass.workbench.data.window import fish_per_unit
from yearclass.workbench.history.measures import MEASURES
from yearclass.workbench.history.past import past, past_biomass, past_ssb
from yearclass.workbench.results.forecast import projection
from yearclass.workbench.settings.advice import RISK_LEVEL, RISK_OF, TARGET_DEPLETION


def _past_f(analysis: Analysis) -> Array | None:
    f = past(analysis).f
    return None if f is None else biology.on_scale(analysis, f)


def _past_catch(analysis: Analysis) -> Array | None:
    return None if past(analysis).f is None else MEASURES["yield"].values(analysis)


@dataclass(frozen=True)
class _Quantity:
    """`name` is a field of the projection, and a column of its table."""

    name: str
    title: str
    unit: str
    needs: Stage[object]
    before: Stage[Array | None]

    def chart(self, analysis: Analysis, series: list[Series]) -> Chart:
        title = f"F: {biology.f_scale(analysis)}" if self.name == "f" else self.title
        guides = []
        if self.name == analysis[RISK_OF] and is_uncertain(analysis):
            guides.append(Guide("y", risk.threshold(analysis), "risk"))
        return Chart(title, self.unit, tuple(series), guides=tuple(guides))

    def scale(self, analysis: Analysis) -> float:
        self.needs(analysis)
        return fish_per_unit(analysis) if self.unit == "fish" else 1.0

    def mean(self, analysis: Analysis) -> tuple[Array, Array]:
        scale, table = self.scale(analysis), projection(analysis).table
        return floats(table.rows), table.column(self.name) * scale

    def fan(self, analysis: Analysis, cursor: Cursor) -> Chart:
        (x, y), scale = self.mean(analysis), self.scale(analysis)
        series = [Series(x, y, "forecast")]
        if (before := self.before(analysis)) is not None:
            shown = slice(-max(min(len(x) // 3, 10), 2), None)
            years, values = floats(past(analysis).years)[shown], before[shown] * scale
            if years[-1] < x[0]:
                years, values = np.append(years, x[0]), np.append(values, y[0])
            series.insert(0, Series(years, values))
        uncut = projection(analysis).table.column("catch_without_rule")
        if self.name == "catch" and np.isfinite(uncut).any():
            series.insert(0, Series(x, uncut, "other", "no rule"))
        futures = getattr(forecast(analysis).run, self.name)
        bands: tuple[Band, ...] = ()
        if np.ptp(futures[:, -1]) > 0:
            low, lower, upper, high = quantiles(futures, (0.05, 0.25, 0.75, 0.95)) * scale
            bands = Band(x, low, high, "90%"), Band(x, lower, upper)
        return replace(self.chart(analysis, series), bands=bands)

    def compared(self, analysis: Analysis, cursor: Cursor) -> Chart:
        return self.chart(analysis, _overlaid(analysis, cursor, self.mean))


_QUANTITIES = (
    _Quantity("biomass", "Biomass", "t", biology.weighed_biology, past_biomass),
    _Quantity("ssb", "SSB", "t", biology.mature_biology, past_ssb),
    _Quantity("catch", "Catch", "t", biology.weighed_biology, _past_catch),
    _Quantity("f", "F", "", biology.future_biology, _past_f),
    _Quantity("recruits", "Recruits", "fish", past, lambda analysis: past(analysis).numbers[0]),
)


def _overlaid(
    analysis: Analysis, cursor: Cursor, line: Callable[[Analysis], tuple[Array, Array]]
) -> list[Series]:
    """A line for the stock and each scenario, with the one under the cursor on top."""
    current, others, picked = Series(*line(analysis), mark="*"), [], []
    for case in list(cases(analysis))[1:]:
        if isinstance(case.analysis, Analysis):
            with suppress(StockError):
                x, y = line(case.analysis)
                if case.name == cursor.name:
                    picked.append(Series(x, y, "picked", case.name, case.letter))
                else:
                    others.append(Series(x, y, "scenario", mark=case.letter))
    return [*others, current, *picked]


def _risk_line(analysis: Analysis) -> tuple[Array, Array]:
    return floats(years_ahead(analysis)), 100 * risk.risk_by_year(analysis, forecast(analysis).run)


def _risk_chart(analysis: Analysis, series: list[Series], x_name: str = "year") -> Chart:
    accepted = Guide("y", 100 * analysis[RISK_LEVEL])
    title = f"Chance of {risk.risk_name(analysis)}"
    return Chart(title, "%", tuple(series), x_name=x_name, guides=(accepted,))


def _risk_by_year(analysis: Analysis, cursor: Cursor) -> Chart:
    return _risk_chart(analysis, [Series(*_risk_line(analysis))])


def _risk_compared(analysis: Analysis, cursor: Cursor) -> Chart:
    return _risk_chart(analysis, _overlaid(analysis, cursor, _risk_line))


def _risk_by_f(analysis: Analysis, cursor: Cursor) -> Chart:
    found = risk.against_f(analysis)
    return _risk_chart(analysis, [Series(found.f, 100 * found.risk)], "F")


def _rebuilding(analysis: Analysis, cursor: Cursor) -> Chart:
    line = Series(floats(years_ahead(analysis)), 100 * risk.rebuilt_by_year(analysis))
    title = f"Chance of rebuilding to {percent(analysis[TARGET_DEPLETION])}"
    return Chart(title, "%", (line,), guides=(Guide("y", 50),))


def _cumulative_line(analysis: Analysis) -> tuple[Array, Array]:
    biology.weighed_biology(analysis)
    table = projection(analysis).table
    return floats(table.rows), table.column("cumulative_catch")


def _cumulative(analysis: Analysis, cursor: Cursor) -> Chart:
    return Chart("Cumulative catch", "t", (Series(*_cumulative_line(analysis)),))


def _cumulative_compared(analysis: Analysis, cursor: Cursor) -> Chart:
    return Chart("Cumulative catch", "t", tuple(_overlaid(analysis, cursor, _cumulative_line)))


def _calibration(analysis: Analysis, cursor: Cursor) -> Chart:
    found = calibration(analysis)
    best = Guide("x", found.best, f"{found.best:g}")
    line = Series(found.m, found.misfit)
    return Chart("Misfit to the later surveys", "", (line,), x_name="M", guides=(best,))


def _compared(name: str, title: str, draw: Callable[[Analysis, Cursor], Chart]) -> NamedChart:
    return NamedChart(
        f"compare-{name}", f"{title} in each scenario", draw, follows_cursor=True, has_ghost=False
    )


CHARTS = (
    *(NamedChart(f"future-{q.name}", f"{q.title} in the forecast", q.fan) for q in _QUANTITIES),
    NamedChart("risk", "Risk by year", _risk_by_year),
    NamedChart("risk-by-f", "Risk against F", _risk_by_f),
    NamedChart("rebuilding", "The chance of having rebuilt", _rebuilding),
    NamedChart("cumulative-catch", "Cumulative catch", _cumulative),
    NamedChart("calibration", "Calibration of M to later surveys", _calibration),
    *(_compared(q.name, q.title, q.compared) for q in _QUANTITIES),
    _compared("risk", "Risk", _risk_compared),
    _compared("cumulative-catch", "Cumulative catch", _cumulative_compared),
)
