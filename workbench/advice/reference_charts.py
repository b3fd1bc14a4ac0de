"""Charts against F, the recruitment curve, and the Kobe plot."""

from collections.abc import Callable

import numpy as np

from yearclass.engine.arrays import floats
from yearclass.workbench.advice.assumptions import future_biology as biology
from yearclass.workbench.advice.assumptions import recruitment
from yearclass.workbench.advice.forecast.projection import forecast, years_ahead
from yearclass.workbench.advice.forecast.tables import projection
from yearclass.workbench.advice.forecast_charts import recent
from yearclass.workbench.advice.framework import counts_depletion, framework_of
from yearclass.workbench.advice.reference import points as reference
from yearclass.workbench.advice.reference.settings import LIMIT_DEPLETION, TARGET_DEPLETION
from yearclass.workbench.advice.reference.tables import per_recruit
from yearclass.workbench.core.chart import Chart, Cursor, Guide, NamedChart, Series
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.data.biology_settings import SPAWNERS
from yearclass.workbench.data.settings import WEIGHT_UNIT, has_maturity
from yearclass.workbench.data.window import fish_per_unit
from yearclass.workbench.history.past import past, past_ssb

_JOINED_YEARS = 6
"""The Kobe plot shows earlier years as dots, as one line through them all is a tangle."""


def _guides(analysis: Analysis, *kinds: str) -> tuple[Guide, ...]:
    top = reference.f_range(analysis)
    return tuple(
        Guide("x", point.f, point.name)
        for point in reference.points(analysis)
        if point.f and point.f <= top and point.kind in kinds
    )


def _yield_per_recruit(analysis: Analysis, cursor: Cursor) -> Chart:
    table, guides = per_recruit(analysis).table, _guides(analysis, "f0.1", "max")
    line = Series(floats(table.rows), table.column("ypr"))
    return Chart("Yield per recruit", analysis[WEIGHT_UNIT], (line,), x_name="F", guides=guides)


def _spawners_per_recruit(analysis: Analysis, cursor: Cursor) -> Chart:
    biology.spawning_biology(analysis)
    table, guides = per_recruit(analysis).table, _guides(analysis, "spr")[:1]
    line = Series(floats(table.rows), table.column("spr_percent"))
    return Chart("Spawners per recruit", "%", (line,), x_name="F", guides=guides)


def _against_f(name: str, title: str, guide_kind: str) -> Callable[[Analysis, Cursor], Chart]:
    def draw(analysis: Analysis, cursor: Cursor) -> Chart:
        biology.weighed_biology(analysis)
        f = reference.f_levels(analysis, 100)
        series = [Series(f, getattr(reference.equilibrium_at(analysis, f), name))]
        if recruitment.is_stochastic(analysis):
            levels, biomass, catch = reference.stochastic_equilibrium(analysis)
            noisy = catch if name == "catch" else biomass
            series.insert(0, Series(levels, noisy, "scenario", "stochastic"))
        return Chart(title, "t", tuple(series), x_name="F", guides=_guides(analysis, guide_kind))

    return draw


def _stock_recruit(analysis: Analysis, cursor: Cursor) -> Chart:
    biology.spawning_biology(analysis)
    seen = recruitment.pairs(analysis)
    curve = recruitment.curve(analysis)
    fish = fish_per_unit(analysis)
    unfished = float(reference.equilibrium_at(analysis, 0).spawners)
    top = 1.1 * max(seen.spawners.max(initial=0), 0 if seen.years else unfished) or 1.0
    x = np.linspace(0, top, 80)
    years = floats(seen.years) if seen.years else None
    points = Series(seen.spawners, seen.recruits * fish, "points", years=years)
    series = (Series(x, curve(x) * fish, "forecast", "curve"), points)
    name, unit = ("SSB", "t") if analysis[SPAWNERS] == "ssb" else ("eggs", "units")
    return Chart("Recruits", "fish", series, x_name=name, x_unit=unit)


def _depletion(analysis: Analysis, cursor: Cursor) -> Chart:
    unfished, ahead = reference.unfished_ssb(analysis) / 100, projection(analysis).table
    before = past_ssb(analysis) / unfished
    shown = recent(before, len(before), 250)
    series = (
        Series(floats(past(analysis).years)[shown], before[shown]),
        Series(floats(ahead.rows), ahead.column("ssb") / unfished, "forecast", "forecast"),
    )
    guides = (
        Guide("y", 100 * analysis[LIMIT_DEPLETION], "limit", limit=True),
        Guide("y", 100 * analysis[TARGET_DEPLETION], "target"),
    )
    return Chart("SSB", "% of unfished", series, guides=guides)


def _kobe(analysis: Analysis, cursor: Cursor) -> Chart:
    biology.mature_biology(analysis)
    name, f = reference.reference(analysis)
    ssb = float(reference.equilibrium_at(analysis, f).ssb)
    across = f"SSB/{reference.reference_point(analysis).biomass_name}"
    if trigger := analysis.read(framework_of).adopted_trigger:
        ssb, across = trigger(analysis), "SSB/Btrigger"
    if not (f > 0 and ssb > 0):
        raise NoData(f"The Kobe plot needs {name} and its equilibrium SSB to be above zero.")
    run = forecast(analysis).run
    x, y = run.ssb.mean(axis=0)[-1:] / ssb, run.f.mean(axis=0)[-1:] / f
    end = floats(years_ahead(analysis))[-1:]
    series = [Series(floats([0, 2]), floats([np.nan, np.nan]), "other")]  # Shows all four quarters.
    series.append(Series(floats([np.nan]), floats([1.5]), "other"))
    if (history := biology.history_f(analysis)) is None:
        series.append(Series(x, y, "forecast", f"plan {end[0]:.0f}", "◆", years=end))
    else:
        series.append(Series(x, y, "forecast", f"plan {end[0]:.0f}", "◆"))
        x, y = past_ssb(analysis) / ssb, history / f
        years, last = floats(past(analysis).years), slice(-_JOINED_YEARS, None)
        series += [
            Series(x, y, "trail", years=years),
            Series(x[last], y[last], mark="●", tag=f"{years[-1]:.0f}", years=years[last]),
        ]
    guides = (Guide("x", 1), Guide("y", 1))
    most = max(4, 1.2 * series[-1].x.max()), max(6, 1.2 * series[-1].y.max())
    return Chart(
        f"Kobe: F/{name}",
        "",
        tuple(series),
        x_name=across,
        guides=guides,
        quadrants=True,
        most=most,
    )


YPR = NamedChart("ypr", "Yield per recruit", _yield_per_recruit)
SPR_CHART = NamedChart("spr", "Spawners per recruit", _spawners_per_recruit, applies=has_maturity)
STEADY_YIELD = NamedChart(
    "steady-yield", "Equilibrium yield against F", _against_f("catch", "Equilibrium yield", "msy")
)
STEADY_BIOMASS = NamedChart(
    "steady-biomass",
    "Equilibrium biomass against F",
    _against_f("biomass", "Equilibrium biomass", "depletion"),
)
RECRUITS_BY_SPAWNERS = NamedChart(
    "stock-recruit", "Stock-recruit plot", _stock_recruit, applies=has_maturity
)
DEPLETION = NamedChart(
    "depletion", "Depletion, with its limit and target", _depletion, applies=counts_depletion
)
KOBE = NamedChart("kobe", "Kobe plot", _kobe, applies=has_maturity)
CHARTS = (STEADY_YIELD, KOBE, YPR, DEPLETION, RECRUITS_BY_SPAWNERS, STEADY_BIOMASS, SPR_CHART)
