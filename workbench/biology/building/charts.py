"""Charts of each built table, beside its source data or the table that it would replace."""

from collections.abc import Callable
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.workbench.biology.building import ageing, catch, growth
from yearclass.workbench.biology.building.catch import has_any_effort
from yearclass.workbench.biology.building.settings import AGEING
from yearclass.workbench.biology.building.tables import ALL_FLEETS, cpue
from yearclass.workbench.core.chart import Chart, Cursor, NamedChart, Series, heatmap, nearest
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, optional
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.settings import WEIGHT_UNIT
from yearclass.workbench.data.window import fish_per_unit, window
from yearclass.workbench.history.measures import MEASURES


def _built_and_current(
    name: str, built: Callable[[Analysis], Table], analysis: Analysis, cursor: Cursor
) -> Chart:
    table, now = built(analysis), analysis.table(name)
    years = window(analysis).years if table.same_every_year else table.columns
    year, ages = nearest(map(int, years), cursor.year), floats(table.rows)
    scale = fish_per_unit(analysis) if name == "catch" else 1
    series = [Series(ages, scale * table.over(table.rows, [year])[:, 0], label="built")]
    if now:
        series.append(Series(ages, scale * now.over(table.rows, [year])[:, 0], "points", "current"))
    unit = {"catch": "fish", "weights": analysis.read(WEIGHT_UNIT.of)}.get(name, "")
    return Chart(f"{name.capitalize()}, {year}", unit, tuple(series), x_name="age")


def _built(name: str, built: Callable[[Analysis], Table]) -> NamedChart:
    draw = partial(_built_and_current, name, built)
    return NamedChart(
        f"built-{name}", f"Built {name}", draw, follows_cursor=True, shows_baseline=False
    )


def _grid(values: Array) -> Array:
    return np.linspace(np.nanmin(values), np.nanmax(values), 40)


def _growth_curve(analysis: Analysis, cursor: Cursor) -> Chart:
    fit = growth.growth_fit(analysis)
    line = Series(ages := _grid(fit.ages), fit.curve.length(ages), label="fit")
    return Chart("Length", "", (line, Series(fit.ages, fit.lengths, "points")), x_name="age")


def _length_weight(analysis: Analysis, cursor: Cursor) -> Chart:
    fit = growth.growth_fit(analysis)
    if fit.length_weight is None:
        raise NoData("This needs weights in the Size at age table.")
    line = Series(lengths := _grid(fit.lengths), fit.length_weight.weight(lengths), label="fit")
    return Chart("Weight", "g", (line, Series(fit.lengths, fit.weights, "points")), x_name="length")


def _lengths(analysis: Analysis, cursor: Cursor) -> Chart:
    table = ageing.lengths(analysis)
    sampled = [int(year) for year in table.columns if (table.column(year) > 0).any()]
    year, lengths = nearest(sampled, cursor.year), floats(table.rows)
    series = [Series(lengths, table.column(year), "points")]
    if analysis[AGEING] == "mixture" and (fit := ageing.mixtures(analysis).get(year)):
        series.insert(0, Series(lengths, fit.expected, label="mixture"))
    return Chart(f"Length frequency, {year}", "", tuple(series), x_name="length")


def _ages(analysis: Analysis, cursor: Cursor) -> Chart:
    return heatmap("Built ages", ageing.built_ages(analysis))


def _cpue(analysis: Analysis, cursor: Cursor) -> Chart:
    """CPUE is scaled to the biomass, so that only their trends are compared."""
    years = floats(window(analysis).years)
    rate = cpue(analysis).table.over(window(analysis).years, [ALL_FLEETS])[:, 0]
    if (biomass := optional(MEASURES["mean_biomass"].values, analysis)) is None or not (
        both := (rate > 0) & (biomass > 0)
    ).any():
        return Chart("CPUE", "", (Series(years, rate),))
    scaled = rate * np.exp(np.log(biomass[both] / rate[both]).mean())
    series = Series(years, biomass), Series(years, scaled, "points", "CPUE, scaled")
    return Chart("Mean biomass", "t", series)


GROWTH_CURVE = NamedChart("growth-curve", "Fitted growth curve", _growth_curve)
LENGTH_WEIGHT = NamedChart("length-weight", "Fitted length-weight curve", _length_weight)
LENGTHS = NamedChart(
    "lengths", "Length frequency", _lengths, follows_cursor=True, shows_baseline=False
)
CPUE_CHART = NamedChart("cpue", "CPUE and the estimated biomass", _cpue, applies=has_any_effort)
BUILT_AGES = NamedChart("built-ages", "Built ages", _ages)
BUILT_CATCH = _built("catch", lambda analysis: catch.built_catch(analysis).table)
BUILT_WEIGHTS = _built("weights", growth.built_weights)
BUILT_MATURITY = _built("maturity", growth.built_maturity)
CHARTS = (
    *(BUILT_CATCH, BUILT_WEIGHTS, BUILT_MATURITY),
    *(GROWTH_CURVE, LENGTH_WEIGHT, LENGTHS, BUILT_AGES, CPUE_CHART),
)
