"""Charts of the forecast: fan charts and probabilities."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast.risk import quantiles
from yearclass.workbench.advice.assumptions import future_biology as biology
from yearclass.workbench.advice.assumptions.forecast_settings import (
    ADVICE_YEAR,
    ends_in_intermediate_year,
    planned_years,
)
from yearclass.workbench.advice.assumptions.recruitment import is_uncertain
from yearclass.workbench.advice.forecast.calibration import calibration
from yearclass.workbench.advice.forecast.projection import forecast, years_ahead
from yearclass.workbench.advice.forecast.tables import projection
from yearclass.workbench.advice.framework import counts_depletion, framework_of
from yearclass.workbench.advice.reference.settings import TARGET_DEPLETION
from yearclass.workbench.advice.risk import probabilities as risk
from yearclass.workbench.advice.risk.settings import RISK_BELOW, RISK_LEVEL, RISK_OF
from yearclass.workbench.core.chart import Band, Chart, Cursor, Guide, NamedChart, Series
from yearclass.workbench.core.stages import Analysis, Stage, optional
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import percent
from yearclass.workbench.data.discards import has_discards
from yearclass.workbench.data.settings import has_maturity
from yearclass.workbench.data.window import fish_per_unit
from yearclass.workbench.history.measures import LANDINGS, MEASURES
from yearclass.workbench.history.past import past, past_biomass, past_ssb

_PAST_YEARS, _LEAST_PAST_YEARS = 15, 5


def recent(values: Array, most_years: int, highest: float) -> slice:
    """Return the past years to draw, leaving out any so high that they flatten the forecast."""
    since = len(values) - 1 - np.flatnonzero(values > highest).max(initial=-1)
    return slice(-max(min(since, most_years), _LEAST_PAST_YEARS), None)


def _charted(analysis: Analysis) -> slice:
    """Return the forecast years to draw: those of the advice, and any with a typed plan."""
    if (after := analysis.read(framework_of).years_charted_after_advice) is None:
        return slice(None)
    last = max(analysis[ADVICE_YEAR] + after, analysis.read(planned_years).stop)
    return slice(last + 1 - years_ahead(analysis).start)


def _short_line(analysis: Analysis, x: Array, y: Array) -> Series:
    return Series(x[_charted(analysis)], y[_charted(analysis)], "forecast")


def _assumed(analysis: Analysis, name: str) -> float | None:
    """Return the advice's value for the intermediate year, if the assessment ends in it."""
    if (
        analysis.read(ends_in_intermediate_year)
        and analysis[ADVICE_YEAR] == years_ahead(analysis)[0]
    ):
        return analysis.read(framework_of).intermediate_values(analysis).get(name)
    return None


def _past_f(analysis: Analysis) -> Array | None:
    return None if past(analysis).f is None else biology.history_f(analysis)


def _past_catch(analysis: Analysis) -> Array | None:
    return None if past(analysis).f is None else MEASURES["yield"].values(analysis)


def _landings(analysis: Analysis, drawn: list[Series]) -> Series:
    """Return the landings, over the same years as the lines of the catch."""
    table = projection(analysis).table
    years, tonnes = (
        floats(table.rows)[_charted(analysis)],
        table.column(LANDINGS.name)[_charted(analysis)],
    )
    if (assumed := _assumed(analysis, LANDINGS.name)) is not None:
        years, tonnes = np.r_[years[0] - 1, years], np.r_[assumed, tonnes]
    if _past_catch(analysis) is not None:
        before = floats(past(analysis).years)
        shown = (before >= min(each.x[0] for each in drawn)) & (before < years[0])
        years, tonnes = np.r_[before[shown], years], np.r_[LANDINGS.values(analysis)[shown], tonnes]
    return Series(years, tonnes, "scenario", "landings", mark="L")


def _with_observed_apart(analysis: Analysis, chart: Chart, before: Series) -> Chart:
    """Rule off the past catches from the forecast, and mark any of them that are fitted."""
    is_fitted = MEASURES["yield"].assumed(analysis)
    fitted = np.intersect1d(floats(past(analysis).years)[is_fitted], before.x)
    guides = (*chart.guides, Guide("x", before.x[-1] + 0.5, "forecast >"))
    return replace(chart, guides=guides, assumed=tuple(fitted.tolist()), assumed_word="fitted")


def _threshold(analysis: Analysis) -> Guide:
    if analysis[RISK_BELOW] == "start":
        return Guide("y", risk.threshold(analysis), f"{years_ahead(analysis)[0]} level")
    framework = analysis.read(framework_of)
    is_adopted = analysis[RISK_BELOW] == "limit" and not framework.counts_depletion
    name = framework.limit_name(analysis) if is_adopted else "limit"
    return Guide("y", risk.threshold(analysis), name, limit=True)


@dataclass(frozen=True)
class Quantity:
    """A quantity to chart. `name` is a field of the projection, and a column of its table."""

    name: str
    title: str
    unit: str
    needs: Stage[object]
    before: Stage[Array | None]
    applies: Callable[[Stock], bool] = lambda stock: True

    def chart(self, analysis: Analysis, series: list[Series]) -> Chart:
        detail = biology.f_detail(analysis) if self.name == "f" else ""
        at_risk = self.name == analysis[RISK_OF] and is_uncertain(analysis)
        guides = tuple(filter(None, [optional(_threshold, analysis)])) if at_risk else ()
        return Chart(self.title, self.unit, tuple(series), guides=guides, detail=detail)

    def scale(self, analysis: Analysis) -> float:
        self.needs(analysis)
        return fish_per_unit(analysis) if self.unit == "fish" else 1.0

    def mean(self, analysis: Analysis) -> tuple[Array, Array]:
        scale, table = self.scale(analysis), projection(analysis).table
        return floats(table.rows), table.column(self.name) * scale

    def spread(self, analysis: Analysis) -> Array | None:
        """Return the edges of the bands. As a stage, it sorts the baseline's values only once."""
        values = getattr(forecast(analysis).run, self.name)
        return quantiles(values, (0.05, 0.25, 0.75, 0.95)) if np.ptp(values[:, -1]) > 0 else None

    def lines(self, analysis: Analysis) -> list[Series]:
        """Return the line of the recent past, if there is one, and that of the forecast."""
        ahead = _short_line(analysis, *self.mean(analysis))
        if (before := self.before(analysis)) is None:
            return [ahead]
        years, values = floats(past(analysis).years), before * self.scale(analysis)
        if (assumed := _assumed(analysis, self.name)) is not None:
            ahead = replace(ahead, x=np.r_[years[-1], ahead.x], y=np.r_[assumed, ahead.y])
            years, values = years[:-1], values[:-1]
        shown = recent(values, max(len(ahead.x), _PAST_YEARS), 3 * ahead.y.max())
        years, values = years[shown], values[shown]
        if years[-1] < ahead.x[0] and self.name != "catch":
            years, values = np.append(years, ahead.x[0]), np.append(values, ahead.y[0])
        return [Series(years, values), ahead]

    def fan(self, analysis: Analysis, cursor: Cursor) -> Chart:
        lines, table, charted = self.lines(analysis), projection(analysis).table, _charted(analysis)
        series, x = list(lines), floats(table.rows)[charted]
        uncut = table.column("catch_without_rule")[charted]
        if self.name == "catch" and np.isfinite(uncut).any():
            series.insert(0, Series(x, uncut, "other", "without HCR"))
        if self.name == "catch" and analysis.read(has_discards):
            series.insert(0, _landings(analysis, series))
        bands: tuple[Band, ...] = ()
        if (spread := analysis.run(self.spread)) is not None:
            low, lower, upper, high = spread[:, charted] * self.scale(analysis)
            bands = Band(x, low, high, "90% CI"), Band(x, lower, upper)
        chart = replace(self.chart(analysis, series), bands=bands)
        if self.name == "catch" and len(lines) > 1:
            return _with_observed_apart(analysis, chart, lines[0])
        return chart


BIOMASS = Quantity("biomass", "Biomass", "t", biology.weighed_biology, past_biomass)
SSB = Quantity("ssb", "Spawning biomass", "t", biology.mature_biology, past_ssb, has_maturity)
CATCH = Quantity("catch", "Catch", "t", biology.weighed_biology, _past_catch)
F = Quantity("f", "F", "/yr", biology.future_biology, _past_f)
RECRUITS = Quantity(
    "recruits", "Recruits", "fish", past, lambda analysis: past(analysis).numbers[0]
)


def risk_line(analysis: Analysis) -> tuple[Array, Array]:
    return floats(years_ahead(analysis)), 100 * risk.risk_by_year(analysis, forecast(analysis).run)


def risk_chart(analysis: Analysis, series: list[Series], x_name: str = "year") -> Chart:
    accepted = Guide("y", 100 * analysis[RISK_LEVEL], "accepted", limit=True)
    title = risk.risk_title(analysis)
    return Chart(title, "%", tuple(series), x_name=x_name, guides=(accepted,))


def _risk_by_year(analysis: Analysis, cursor: Cursor) -> Chart:
    return risk_chart(analysis, [_short_line(analysis, *risk_line(analysis))])


def _risk_by_f(analysis: Analysis, cursor: Cursor) -> Chart:
    found = risk.against_f(analysis)
    return risk_chart(analysis, [Series(found.f, 100 * found.risk)], "F")


def _rebuilding(analysis: Analysis, cursor: Cursor) -> Chart:
    line = Series(floats(years_ahead(analysis)), 100 * risk.rebuilt_by_year(analysis), "forecast")
    target = f"to {percent(analysis[TARGET_DEPLETION])}"
    return Chart(
        "Probability rebuilt", "%", (line,), guides=(Guide("y", 50, "50%"),), detail=target
    )


def cumulative_line(analysis: Analysis) -> tuple[Array, Array]:
    biology.weighed_biology(analysis)
    table = projection(analysis).table
    return floats(table.rows), table.column("cumulative_catch")


def _cumulative(analysis: Analysis, cursor: Cursor) -> Chart:
    return Chart("Cumulative catch", "t", (_short_line(analysis, *cumulative_line(analysis)),))


def _calibration(analysis: Analysis, cursor: Cursor) -> Chart:
    found = calibration(analysis)
    best = Guide("x", found.best, f"best {found.best:g}")
    line = Series(found.m, found.rmse)
    return Chart("RMSE of log biomass", "", (line,), x_name="M", guides=(best,))


def _fan(of: Quantity) -> NamedChart:
    return NamedChart(
        f"future-{of.name}", f"{of.title} in the forecast", of.fan, applies=of.applies
    )


RISK_BY_YEAR = NamedChart("risk", "Risk by year", _risk_by_year)
FANS = (_fan(BIOMASS), _fan(CATCH), _fan(SSB), RISK_BY_YEAR, _fan(F), _fan(RECRUITS))
RISK_AGAINST_F = NamedChart("risk-by-f", "Risk against F", _risk_by_f)
REBUILDING = NamedChart(
    "rebuilding", "Probability of rebuilding", _rebuilding, applies=counts_depletion
)
CUMULATIVE_CATCH = NamedChart("cumulative-catch", "Cumulative catch", _cumulative)
MISFIT = NamedChart("calibration", "Calibration of M to later surveys", _calibration)
CHARTS = (*FANS, RISK_AGAINST_F, REBUILDING, CUMULATIVE_CATCH, MISFIT)
